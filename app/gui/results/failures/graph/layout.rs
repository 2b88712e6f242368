//! Where the vertices lie: a band for each number of dead nodes, stretched to fill the canvas.

use std::collections::HashMap;

use egui::{Pos2, Rangef, Vec2, pos2, vec2};
use failop_core::analysis::VertexIx;

use crate::gui::results::run::pag::Row;

/// The room between two bands, in lines.
const BAND_GAP: f32 = 0.7;
/// The shape that a cell should come near to.
const CELL_ASPECT: f32 = 2.2;
/// Rows are not wrapped while their cells are this wide, since edges read best that way.
const READABLE_WIDTH: f32 = 64.0;

pub struct Band {
    pub dead: usize,
    pub y: Rangef,
    /// Where an edge can pass beside its cards.
    lanes: Vec<f32>,
}

/// Positions at a zoom of 1, at which everything is in sight.
pub struct Layout {
    pub centers: HashMap<VertexIx, Pos2>,
    pub bands: Vec<Band>,
    /// Whether a band has several lines.
    pub wrapped: bool,
    cell: Vec2,
    gap: f32,
    largest_card: Vec2,
}

impl Layout {
    pub fn new(rows: &[Row], canvas: Vec2, largest_card: Vec2) -> Self {
        let longest = rows.iter().map(|row| row.vertices.len()).max().unwrap_or(1);
        let lines = |columns: usize| rows.iter().map(|row| row.vertices.len().div_ceil(columns)).sum::<usize>() as f32;
        let gaps = rows.len().saturating_sub(1) as f32;
        let cell = |columns: usize| vec2(canvas.x / columns as f32, canvas.y / (lines(columns) + BAND_GAP * gaps));
        let scale = |columns| (cell(columns).x / CELL_ASPECT).min(cell(columns).y);
        let columns = match cell(longest).x >= READABLE_WIDTH {
            true => longest,
            false => (1..=longest).max_by(|&one, &other| scale(one).total_cmp(&scale(other))).unwrap_or(1),
        };
        let cell = cell(columns).min(largest_card * vec2(1.25, 1.15));
        let gap = ((canvas.y - cell.y * lines(columns)) / gaps.max(1.0)).min(cell.y * 1.2 + 30.0);
        let mut top = (canvas.y - cell.y * lines(columns) - gap * gaps) / 2.0;
        let mut layout =
            Self { centers: HashMap::new(), bands: Vec::new(), wrapped: columns < longest, cell, gap, largest_card };
        for row in rows {
            let (start, count, mut lanes) = (top, row.vertices.len(), Vec::new());
            for line in row.vertices.chunks(count.div_ceil(count.div_ceil(columns))) {
                // A short line spreads out a little, which leaves room for its edges' labels.
                let pitch = if count > columns { cell.x } else { (canvas.x / line.len() as f32).min(cell.x * 1.3) };
                let left = (canvas.x - pitch * (line.len() - 1) as f32) / 2.0;
                let center = |(place, &vertex)| (vertex, pos2(left + pitch * place as f32, top + cell.y / 2.0));
                layout.centers.extend(line.iter().enumerate().map(center));
                lanes = (0..=line.len()).map(|place| left + pitch * (place as f32 - 0.5)).collect();
                top += cell.y;
            }
            layout.bands.push(Band { dead: row.dead, y: Rangef::new(start - gap / 2.0, top + gap / 2.0), lanes });
            top += gap;
        }
        layout
    }

    /// Where an edge passes each band that it skips, so that it does not seem to end at a card there.
    pub fn passages(&self, from: VertexIx, to: VertexIx) -> impl Iterator<Item = Pos2> {
        let (from, to) = (self.centers[&from], self.centers[&to]);
        let skipped = self.bands.iter().filter(move |band| !self.wrapped && from.y < band.y.min && band.y.max < to.y);
        skipped.map(move |band| {
            let (y, last) = (band.y.center(), band.lanes.len() - 1);
            let straight = egui::remap(y, from.y..=to.y, from.x..=to.x);
            let nearest = band
                .lanes
                .iter()
                .copied()
                .min_by(|one, other| (one - straight).abs().total_cmp(&(other - straight).abs()));
            pos2(nearest.filter(|_| (band.lanes[0]..band.lanes[last]).contains(&straight)).unwrap_or(straight), y)
        })
    }

    /// A vertex's size on the screen. Text does not scale with it: a larger card says more.
    pub fn card(&self, zoom: f32) -> Vec2 {
        let room = self.cell * zoom * vec2(0.92, if self.wrapped { 0.86 } else { 1.0 });
        room.min(self.largest_card).min(vec2(f32::INFINITY, room.x * 0.62)).max(Vec2::splat(2.0))
    }

    /// The room on the screen between the cards of two bands.
    pub fn gap(&self, zoom: f32) -> f32 {
        (self.gap + self.cell.y) * zoom - self.card(zoom).y
    }

    /// The zoom past which no card grows.
    pub fn closest_zoom(&self) -> f32 {
        (self.largest_card * 1.25 / self.cell).max_elem().max(2.0)
    }
}
