//! A scrolling list that draws only what is in sight.

use egui::{Rect, ScrollArea, Ui, vec2};

use crate::gui::widgets::drag;

/// Calls `draw` for each visible entry with its position and area. `wanted` is an entry to bring
/// into sight, with the distance from its top of the line that matters.
pub fn stack(
    ui: &mut Ui,
    name: &str,
    heights: impl Iterator<Item = f32>,
    wanted: Option<(usize, f32)>,
    mut draw: impl FnMut(&mut Ui, usize, Rect),
) {
    let area = ScrollArea::vertical().id_salt(name).auto_shrink(false).animated(false).min_scrolled_height(0.0);
    area.show(ui, |ui| {
        let (origin, width, visible) = (ui.cursor().min, ui.available_width(), ui.clip_rect());
        let mut top = 0.0;
        for (position, height) in heights.enumerate() {
            let rect = Rect::from_min_size(origin + vec2(0.0, top), vec2(width, height));
            top += height;
            if let Some((_, offset)) = wanted.filter(|&(entry, _)| entry == position) {
                let line = Rect::from_min_size(rect.min + vec2(0.0, offset), vec2(width, 24.0));
                if !visible.y_range().contains(line.top()) || !visible.y_range().contains(line.bottom()) {
                    ui.scroll_to_rect(line, Some(egui::Align::Center));
                }
            }
            if rect.y_range().intersects(visible.y_range()) {
                draw(ui, position, rect);
            }
        }
        ui.expand_to_include_rect(Rect::from_min_size(origin, vec2(width, top)));
        drag::scroll_near_edges(ui);
    });
}

/// The visible ones of `count` rows that start at the top of `area`, each with its rectangle.
pub fn visible_rows(ui: &Ui, area: Rect, count: usize, height: f32) -> impl Iterator<Item = (usize, Rect)> + use<> {
    let row_at = |y: f32| (((y - area.top()) / height).max(0.0) as usize).min(count);
    let rows = row_at(ui.clip_rect().top())..row_at(ui.clip_rect().bottom() + height);
    rows.map(move |row| {
        (row, Rect::from_min_size(area.min + vec2(0.0, row as f32 * height), vec2(area.width(), height)))
    })
}
