//! An edge of the PAG, and a place for its label.

use egui::epaint::CubicBezierShape;
use egui::{Color32, Pos2, Rect, Shape, Stroke, Vec2, vec2};

const TIP: f32 = 5.0;
/// The places along an edge at which its label is tried.
const LABEL_PLACES: u32 = 40;

#[derive(Clone, Copy)]
pub struct Edge {
    pub stroke: Stroke,
    /// The loss of a supply is dashed.
    pub dashed: bool,
}

impl Edge {
    pub fn shapes(self, from: Rect, to: Rect) -> Vec<Shape> {
        let curve = curve(from, to);
        let pieces = if (curve.points[3] - curve.points[0]).length() > 200.0 { 24 } else { 12 };
        let line: Vec<Pos2> = (0..=pieces).map(|piece| curve.sample(piece as f32 / pieces as f32)).collect();
        let (end, along) = (line[pieces], (line[pieces] - line[pieces - 1]).normalized());
        let across = along.rot90() * TIP * 0.6;
        let tip =
            Shape::convex_polygon(vec![end + along * TIP, end - across, end + across], self.stroke.color, Stroke::NONE);
        let mut shapes = if self.dashed {
            Shape::dashed_line(&line, self.stroke, 5.0, 4.0)
        } else {
            vec![Shape::line(line, self.stroke)]
        };
        shapes.push(tip);
        shapes
    }
}

/// From the foot of one card to the top of another, or in a loop at a card's side.
fn curve(from: Rect, to: Rect) -> CubicBezierShape {
    let points = if from == to {
        let (side, reach) = (from.right_center(), vec2(0.0, from.height() / 5.0));
        let out = vec2(20.0, 0.0);
        [side - reach, side - reach + out, side + reach + out, side + reach + vec2(TIP, 0.0)]
    } else {
        // Edges leave and arrive on the side of their other end, so they do not all meet in one point.
        let lean = ((to.center().x - from.center().x) / from.width() / 2.0).tanh() * from.width() * 0.4;
        let (start, end) = (from.center_bottom() + vec2(lean, 0.0), to.center_top() - vec2(lean, TIP));
        let pull = vec2(0.0, (end.y - start.y) * 0.45);
        [start, start + pull, end - pull, end]
    };
    CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::NONE)
}

/// A place on an edge where a label of this size covers nothing that is `taken`. It lies within
/// `reach` of the card that the edge leaves, or enters, so that it is plain which edge it names.
pub fn place_label(ends: [Rect; 2], at_start: bool, reach: f32, size: Vec2, taken: &[Rect]) -> Option<Rect> {
    let [from, to] = ends;
    let curve = curve(from, to);
    let free = |place: &Rect| !taken.iter().any(|other| other.intersects(*place));
    if from == to {
        return Some(Rect::from_center_size(curve.sample(0.5) + vec2(size.x / 2.0, 0.0), size)).filter(free);
    }
    let end = curve.points[if at_start { 0 } else { 3 }];
    let shares = (1..LABEL_PLACES).map(|place| place as f32 / LABEL_PLACES as f32);
    let centers = shares.map(|share| curve.sample(if at_start { share } else { 1.0 - share }));
    let near = centers.filter(|center| (size.y / 2.0 + 1.0..reach).contains(&(center.y - end.y).abs()));
    near.map(|center| Rect::from_center_size(center, size)).find(free)
}
