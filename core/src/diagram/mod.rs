//! Where the hardware diagram has its boxes, cables and zones. The window and the report draw the same one.

#![allow(missing_docs, reason = "no part of the promise, so names that explain themselves are left alone")]

mod cable;
mod layout;
mod zones;

use emath::{Pos2, Rect, pos2};
use rustc_hash::FxHashMap;

pub use self::cable::{Cable, grip, reroute};
pub use self::layout::BOX;
pub use self::zones::Patch;
use crate::project::edit::{id_of, items_of};
use crate::project::{AggregateKind, Item, List, Position, Project};
use crate::sorting::SharedSort;

/// Beyond this, a position that was typed or read is drawn at the edge.
const FARTHEST: i32 = 100_000;

/// A box for each node, then one for each aggregate.
#[derive(Clone, Default)]
pub struct Diagram {
    pub parts: Vec<Item>,
    pub centres: Vec<Pos2>,
    /// Each link whose ends exist.
    pub links: Vec<Cable>,
    /// For each zone, the boxes in it.
    zones: Vec<Vec<usize>>,
    pub patches: Vec<Patch>,
    saved: Vec<Option<Pos2>>,
}

impl Diagram {
    /// The project may be half-finished. Keeps the places of `previous` if they still fit, since finding them takes a moment.
    pub fn of(project: &Project, previous: &Self) -> Self {
        let parts = Vec::from_iter(items_of(project, List::Nodes).chain(items_of(project, List::Aggregates)));
        // Backwards, so that a repeated id stands for its first box.
        let boxes = FxHashMap::from_iter(parts.iter().enumerate().rev().map(|(at, &part)| (id_of(project, part), at)));
        let part_of = |id: &str| boxes.get(id).copied();
        let joined = |link: Item| {
            let [one, other] = &project.links[link.index].between;
            Some(Cable::new(link, part_of(one.as_str())?, part_of(other.as_str())?))
        };
        let mut links = Vec::from_iter(items_of(project, List::Links).filter_map(joined));
        let zones = Vec::from_iter(project.zones.iter().map(|zone| {
            let mut members = Vec::from_iter(zone.members.iter().filter_map(|member| part_of(member.as_str())));
            members.shared_sort();
            members.dedup();
            members
        }));
        let ends = project.nodes.iter().map(|it| (it.position, &it.supply));
        let (positions, supplies): (Vec<_>, Vec<_>) =
            ends.chain(project.aggregates.iter().map(|it| (it.position, &it.supply))).unzip();
        let near = |coordinate: i32| coordinate.clamp(-FARTHEST, FARTHEST) as f32;
        let saved = Vec::from_iter(positions.iter().map(|it| it.map(|Position(x, y)| pos2(near(x), near(y)))));
        let joins = |link: &Cable| (link.item, link.ends);
        if (&parts, &zones, &saved) == (&previous.parts, &previous.zones, &previous.saved)
            && links.iter().map(joins).eq(previous.links.iter().map(joins))
        {
            return previous.clone();
        }
        let supply_of = |part: usize| project.supplies.iter().position(|it| Some(&it.id) == supplies[part].as_ref());
        let mut order = Vec::from_iter(0..parts.len());
        order.shared_sort_by_cached_key(|&part| (parts[part].list != List::Nodes, supply_of(part)));
        let ends = Vec::from_iter(links.iter().map(|link| link.ends));
        let centres = layout::arrange(&saved, &ends, &zones::ties(&zones), &order);
        cable::route(&mut links, &centres);
        Self { patches: zones::patches(&zones, &centres), centres, parts, links, zones, saved }
    }

    pub fn bounds(&self) -> Rect {
        Rect::from_points(&self.centres).expand2(BOX / 2.0).expand(if self.patches.is_empty() { 0.0 } else { 28.0 })
    }
}

pub enum Outline {
    Rounded { radius: f32 },
    Polygon(Vec<Pos2>),
}

impl Outline {
    /// Each kind has its own: a node is a box, a sensor a pill, an actuator an arrow, a switch a hexagon and a bus a
    /// slanted bar. An aggregate of no kind is a pill too.
    pub fn of(rect: Rect, list: List, kind: Option<AggregateKind>) -> Self {
        let (Rect { min, max }, middle, slope) = (rect, rect.center().y, rect.height() * 0.3);
        Self::Polygon(match kind {
            Some(AggregateKind::Actuator) => {
                let neck = max.x - 1.5 * slope;
                vec![min, pos2(neck, min.y), pos2(max.x, middle), pos2(neck, max.y), rect.left_bottom()]
            }
            Some(AggregateKind::Switch) => {
                let (left, right) = (min.x + slope, max.x - slope);
                let upper = [pos2(left, min.y), pos2(right, min.y), pos2(max.x, middle)];
                [upper, [pos2(right, max.y), pos2(left, max.y), pos2(min.x, middle)]].concat()
            }
            Some(AggregateKind::Bus) => {
                vec![pos2(min.x + slope, min.y), rect.right_top(), pos2(max.x - slope, max.y), rect.left_bottom()]
            }
            _ => return Self::Rounded { radius: rect.height() * if list == List::Nodes { 0.14 } else { 0.5 } },
        })
    }
}
