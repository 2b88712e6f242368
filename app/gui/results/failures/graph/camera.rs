//! Panning and zooming.

use egui::{Pos2, Rect, Response, Ui, Vec2};

const FARTHEST_ZOOM: f32 = 0.5;
const ZOOM_PER_SCROLLED_POINT: f32 = 0.004;

/// Takes a position of the layout to `position * zoom + pan`, from the canvas's corner.
#[derive(Clone, Copy, PartialEq)]
pub struct Camera {
    pub zoom: f32,
    pub pan: Vec2,
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: 1.0, pan: Vec2::ZERO }
    }
}

impl Camera {
    pub fn project(self, canvas: Rect, position: Pos2) -> Pos2 {
        canvas.min + position.to_vec2() * self.zoom + self.pan
    }

    /// Zooms so that what is `fixed`, from the canvas's corner, stays put.
    pub fn zoom_by(&mut self, factor: f32, fixed: Vec2, closest: f32) {
        let zoom = (self.zoom * factor).clamp(FARTHEST_ZOOM, closest);
        self.pan = fixed - (fixed - self.pan) * (zoom / self.zoom);
        self.zoom = zoom;
    }

    /// Follows drags, the wheel and pinches, and keeps some of the graph in sight.
    pub fn steer(&mut self, ui: &Ui, response: &Response, canvas: Rect, closest: f32) {
        self.pan += response.drag_delta();
        if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| response.contains_pointer()) {
            let (scrolled, pinched) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            self.pan.x += scrolled.x;
            let factor = pinched * (scrolled.y * ZOOM_PER_SCROLLED_POINT).exp();
            if factor != 1.0 {
                self.zoom_by(factor, pointer - canvas.min, closest);
            }
        }
        let middle = canvas.size() / 2.0;
        self.pan = self.pan.max(middle - canvas.size() * self.zoom).min(middle);
    }

    /// Pans by the least that brings an area of the screen into the canvas.
    pub fn reveal(&mut self, area: Rect, canvas: Rect) {
        self.pan += (canvas.min - area.min).max(Vec2::ZERO) + (canvas.max - area.max).min(Vec2::ZERO);
    }
}
