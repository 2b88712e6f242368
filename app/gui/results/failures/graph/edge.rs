//! An edge of the PAG, and a place for its label.

use egui::epaint::CubicBezierShape;
use egui::{Color32, Pos2, Rect, Shape, Stroke, Vec2, vec2};

const TIP: f32 = 5.0;
/// The straight pieces of one bend.
const PIECES: u32 = 16;

#[derive(Clone)]
pub struct Edge {
    pub stroke: Stroke,
    /// The loss of a supply is dashed.
    pub dashed: bool,
    /// Where on the screen it passes between the cards of each band that it skips.
    pub via: Vec<Pos2>,
}

impl Edge {
    pub fn shapes(&self, from: Rect, to: Rect) -> Vec<Shape> {
        let line = self.route(from, to);
        let end = line[line.len() - 1];
        let along = (end - line[line.len() - 2]).normalized();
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

    /// From the foot of one card to the top of another, or in a loop at a card's side.
    fn route(&self, from: Rect, to: Rect) -> Vec<Pos2> {
        if from == to {
            let (side, reach, out) = (from.right_center(), vec2(0.0, from.height() / 5.0), vec2(20.0, 0.0));
            return bend([side - reach, side - reach + out, side + reach + out, side + reach + vec2(TIP, 0.0)])
                .collect();
        }
        // Edges leave and arrive on the side of their other end, so they do not all meet in one point.
        let lean = |card: Rect, towards: Pos2| {
            vec2(((towards.x - card.center().x) / card.width() / 2.0).tanh() * card.width() * 0.4, 0.0)
        };
        let start = from.center_bottom() + lean(from, *self.via.first().unwrap_or(&to.center()));
        let end = to.center_top() + lean(to, *self.via.last().unwrap_or(&from.center())) - vec2(0.0, TIP);
        let half = vec2(0.0, from.height() / 2.0);
        let passages = self.via.iter().flat_map(|&middle| [middle - half, middle + half]);
        let corners: Vec<Pos2> = [start].into_iter().chain(passages).chain([end]).collect();
        let bends = corners.chunks_exact(2).flat_map(|ends| {
            let pull = vec2(0.0, (ends[1].y - ends[0].y) * 0.45);
            bend([ends[0], ends[0] + pull, ends[1] - pull, ends[1]])
        });
        bends.collect()
    }

    /// A place where a label of this size covers nothing that is `taken`. It lies within `reach` of
    /// the card that the edge leaves, or enters, so that it is plain which edge it names.
    pub fn place_label(&self, ends: [Rect; 2], at_start: bool, reach: f32, size: Vec2, taken: &[Rect]) -> Option<Rect> {
        let [from, to] = ends;
        let free = |place: &Rect| !taken.iter().any(|other| other.intersects(*place));
        if from == to {
            return Some(Rect::from_center_size(from.right_center() + vec2(16.0 + size.x / 2.0, 0.0), size))
                .filter(free);
        }
        let mut line = self.route(from, to);
        if !at_start {
            line.reverse();
        }
        let (end, clearance) = (line[0], size.y / 2.0 + 1.0);
        let leeway = if at_start { from.width() } else { to.width() } / 3.0;
        let near = line.into_iter().filter(|center| {
            (clearance..reach).contains(&(center.y - end.y).abs()) && (center.x - end.x).abs() < leeway
        });
        let on_the_tip = end + vec2(0.0, if at_start { clearance } else { TIP - clearance });
        near.chain([on_the_tip]).map(|center| Rect::from_center_size(center, size)).find(free)
    }
}

fn bend(points: [Pos2; 4]) -> impl Iterator<Item = Pos2> {
    let curve = CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::NONE);
    (0..=PIECES).map(move |piece| curve.sample(piece as f32 / PIECES as f32))
}
