//! What the plots have in common.

use egui::Ui;
use egui_plot::{GridInput, GridMark, Plot};

use crate::gui::theme;

/// A plot that fills `ui` and stays where it is.
pub fn plot<'a>(ui: &mut Ui, name: &str) -> Plot<'a> {
    let palette = theme::palette(ui);
    ui.style_mut().override_font_id = Some(theme::regular(theme::size::SMALL));
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, theme::regular(theme::size::SMALL));
    ui.visuals_mut().override_text_color = Some(palette.text_weak);
    Plot::new(name)
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_background(false)
        .show_crosshair(false)
        .grid_color(palette.border)
        .grid_fade(0.0)
}

/// At most `most` marks at round whole numbers.
pub fn whole_marks(most: f64) -> impl Fn(GridInput) -> Vec<GridMark> {
    move |GridInput { bounds: (low, high), .. }| {
        let mut steps = (0..18).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        let Some(step) = steps.find(|step| (high - low) / step <= most) else { return Vec::new() };
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        // egui_plot fades a label by its step, so each claims the whole axis and is drawn in full.
        multiples.map(|multiple| GridMark { value: multiple as f64 * step, step_size: high - low }).collect()
    }
}
