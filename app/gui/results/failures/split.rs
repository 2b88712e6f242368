//! Shares the view's height between the graph and the nodes below it.

use egui::{CursorIcon, Rect, Sense, Ui};

use crate::gui::theme::{self, space};

/// The most that the nodes take unless the user drags the divider.
const USUAL_SHARE: f32 = 0.36;
const LEAST_GRAPH: f32 = 160.0;
const LEAST_NODES: f32 = 28.0;

#[derive(Default)]
pub struct Split {
    dragged: Option<f32>,
    /// The most that the nodes have needed. It does not shrink, so that the graph holds still.
    needed: f32,
    /// The width and the number of nodes for which that holds.
    measured_for: (f32, usize),
}

impl Split {
    /// The areas of the graph and of the nodes.
    pub fn divide(&mut self, ui: &Ui) -> (Rect, Rect) {
        let area = ui.available_rect_before_wrap();
        let wanted = self.dragged.unwrap_or(self.needed.min(area.height() * USUAL_SHARE));
        let height = wanted.min(area.height() - LEAST_GRAPH).max(LEAST_NODES);
        let (graph, nodes) = area.split_top_bottom_at_y((area.bottom() - height).floor());
        let (graph, divider) = graph.split_top_bottom_at_y(graph.bottom() - 6.0);
        let response = ui.interact(divider, ui.id().with("divider"), Sense::CLICK | Sense::DRAG);
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
            self.dragged = Some(area.bottom() - pointer.y - space::XS);
        } else if response.double_clicked() {
            self.dragged = None;
        }
        if response.hovered() || response.dragged() {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeVertical);
            ui.painter().hline(divider.x_range(), divider.center().y, (1.0, theme::palette(ui).border_strong));
        }
        (graph, nodes)
    }

    /// Takes note of the height that so many nodes took at this width.
    pub fn measure(&mut self, ui: &Ui, width: f32, nodes: usize, height: f32) {
        let same = std::mem::replace(&mut self.measured_for, (width, nodes)) == (width, nodes);
        let needed = if same { self.needed.max(height) } else { height };
        if std::mem::replace(&mut self.needed, needed) != needed {
            ui.ctx().request_repaint();
        }
    }
}
