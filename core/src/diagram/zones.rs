//! Where the diagram draws the frames of zones.

use emath::{Pos2, Rect};

use super::layout::BOX;
use crate::sorting::SharedSort;

/// From a box to the frame around it, and from there to each further frame.
const MARGINS: [f32; 3] = [9.0, 15.0, 19.0];
/// The latest patches of its zone that a box tries to join, and the members that it is tied to.
const NEIGHBOURS: usize = 6;

/// Boxes of one zone that one frame holds. A frame holds no other box, so a scattered zone has several.
#[derive(Clone)]
pub struct Patch {
    pub zone: usize,
    boxes: Vec<usize>,
    /// How many frames lie within it around one of its boxes.
    pub depth: usize,
}

fn around(boxes: impl Iterator<Item = usize>, centres: &[Pos2]) -> Rect {
    boxes.fold(Rect::NOTHING, |all, part| all.union(Rect::from_center_size(centres[part], BOX)))
}

impl Patch {
    pub fn frame(&self, centres: &[Pos2]) -> Rect {
        around(self.boxes.iter().copied(), centres).expand(MARGINS[self.depth.min(MARGINS.len() - 1)])
    }
}

/// The pairs of boxes that the layout should keep together.
pub fn ties(zones: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let mut ties = Vec::new();
    for members in zones {
        for (position, &one) in members.iter().enumerate() {
            ties.extend(members[..position].iter().rev().take(NEIGHBOURS / 2).map(|&other| [one, other]));
        }
    }
    ties
}

/// The outer ones come first. Each zone lists its boxes in ascending order.
pub fn patches(zones: &[Vec<usize>], centres: &[Pos2]) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for (zone, members) in zones.iter().enumerate() {
        let strangers: Vec<usize> = (0..centres.len()).filter(|part| members.binary_search(part).is_err()).collect();
        let (first, mut members) = (patches.len(), members.clone());
        members
            .shared_sort_by(|&a, &b| centres[a].y.total_cmp(&centres[b].y).then(centres[a].x.total_cmp(&centres[b].x)));
        for part in members {
            let can_take = |patch: &&mut Patch| {
                let reach = around(patch.boxes.iter().copied().chain([part]), centres).expand2(BOX / 2.0).shrink(1.0);
                !strangers.iter().any(|&stranger| reach.contains(centres[stranger]))
            };
            match patches[first..].iter_mut().rev().take(NEIGHBOURS).find(can_take) {
                Some(patch) => patch.boxes.push(part),
                None => patches.push(Patch { zone, boxes: vec![part], depth: 0 }),
            }
        }
    }
    patches.shared_sort_by_key(|patch| patch.boxes.len());
    let mut frames_around = vec![0; centres.len()];
    for patch in &mut patches {
        patch.depth = patch.boxes.iter().map(|&part| frames_around[part]).max().unwrap_or(0);
        patch.boxes.iter().for_each(|&part| frames_around[part] = patch.depth + 1);
    }
    patches.reverse();
    patches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_never_holds_a_box_of_another_zone() {
        let centres = [0.0, 200.0, 400.0, 600.0].map(|x| emath::pos2(x, 0.0));
        let found = patches(&[vec![0, 1, 3], vec![1]], &centres);
        let found: Vec<_> = found.iter().map(|patch| (patch.zone, &patch.boxes[..], patch.depth)).collect();
        assert_eq!(found, [(0, &[0, 1][..], 1), (1, &[1], 0), (0, &[3], 0)]);
    }
}
