//! The meanings that colour carries.

use egui::{Color32, Stroke};
use egui_phosphor::regular as icon;
use failop_core::project::Severity;

use crate::gui::theme::Palette;

/// How good a piece of news is. Each has an icon too, so that colour is never the only signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Info,
    Ok,
    Warning,
    Danger,
}

impl Tone {
    pub fn color(self, palette: &Palette) -> Color32 {
        [palette.accent, palette.ok, palette.warning, palette.danger][self as usize]
    }

    pub fn icon(self) -> &'static str {
        [icon::INFO, icon::CHECK_CIRCLE, icon::WARNING, icon::WARNING_OCTAGON][self as usize]
    }
}

impl From<Severity> for Tone {
    fn from(severity: Severity) -> Self {
        if severity == Severity::Error { Self::Danger } else { Self::Warning }
    }
}

/// How a card, chip or row stands out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emphasis {
    #[default]
    None,
    Selected,
    /// An explanation points at it.
    Highlighted,
}

impl Emphasis {
    /// The outline that shows it.
    pub fn stroke(self, palette: &Palette) -> Option<Stroke> {
        match self {
            Self::None => None,
            Self::Selected => Some(Stroke::new(1.5, palette.accent)),
            Self::Highlighted => Some(Stroke::new(2.0, palette.warning)),
        }
    }
}
