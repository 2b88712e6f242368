//! The fonts: those that are bundled, and the system's where they fall short.

mod system;

use egui::{FontData, FontDefinitions, FontFamily};

pub use self::system::SystemFonts;
use super::theme;

/// Makes Inter the text font, with the icons and egui's own fonts behind it.
pub fn install(ctx: &egui::Context) -> SystemFonts {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let mut add = |name: &str, bytes| fonts.font_data.insert(name.to_owned(), FontData::from_static(bytes).into());
    add("regular", include_bytes!("../../../assets/fonts/Inter-Regular.otf"));
    add("semibold", include_bytes!("../../../assets/fonts/Inter-SemiBold.otf"));
    add("icons", egui_phosphor::Variant::Regular.font_bytes());
    for (family, text) in [(FontFamily::Proportional, "regular"), (theme::semibold_family(), "semibold")] {
        let names = [text.to_owned(), "icons".to_owned()].into_iter().chain(fallbacks.iter().cloned());
        fonts.families.insert(family, names.collect());
    }
    let bundled = fonts.families[&FontFamily::Proportional].iter().map(|name| fonts.font_data[name].clone()).collect();
    ctx.set_fonts(fonts);
    SystemFonts::new(ctx, bundled)
}
