//! The bundled fonts.

use egui::{FontData, FontDefinitions, FontFamily};

use super::theme;

/// Makes Inter the text font, with the icons and egui's own fonts behind it.
pub fn install(ctx: &egui::Context) {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let mut add = |name: &str, bytes| fonts.font_data.insert(name.to_owned(), FontData::from_static(bytes).into());
    add("regular", include_bytes!("../../assets/fonts/Inter-Regular.otf"));
    add("semibold", include_bytes!("../../assets/fonts/Inter-SemiBold.otf"));
    add("icons", egui_phosphor::Variant::Regular.font_bytes());
    for (family, text) in [(FontFamily::Proportional, "regular"), (theme::semibold_family(), "semibold")] {
        let names = [text.to_owned(), "icons".to_owned()].into_iter().chain(fallbacks.iter().cloned());
        fonts.families.insert(family, names.collect());
    }
    ctx.set_fonts(fonts);
}
