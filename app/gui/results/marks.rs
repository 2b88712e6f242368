//! The marks for provided, degraded and lost, which are the same in every view.

use egui::{Color32, RichText, Ui};
use egui_phosphor::regular as icon;
use failop_core::analysis::{Service, State};
use failop_core::vehicle::{Fault, FeatureIx, Vehicle};

use crate::gui::theme::{self, Palette, size, space};
use crate::gui::widgets::{Explained, Term, Tone};

pub const GAP: &str = icon::TIMER;
pub const UNPROVEN: &str = icon::QUESTION;

/// How a feature fares. Worse compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Provided,
    Degraded,
    /// Lost, as its requirement allows.
    Lost,
    /// Lost within its required level.
    Violated,
}

impl Mark {
    pub const ALL: [Self; 4] = [Self::Provided, Self::Degraded, Self::Lost, Self::Violated];

    pub fn of(state: &State, feature: FeatureIx) -> Self {
        match state.service(feature) {
            Service::Provided => Self::Provided,
            Service::Degraded => Self::Degraded,
            Service::Lost if state.feature_violations.binary_search(&feature).is_ok() => Self::Violated,
            Service::Lost => Self::Lost,
        }
    }

    pub fn icon(self) -> &'static str {
        [icon::CHECK, icon::CIRCLE_HALF, icon::X, Tone::Danger.icon()][self as usize]
    }

    pub fn color(self, palette: &Palette) -> Color32 {
        [palette.ok, palette.warning, palette.text_weak, palette.danger][self as usize]
    }

    pub fn word(self) -> &'static str {
        ["provided", "degraded", "lost", "violation"][self as usize]
    }
}

/// How a feature fares in the states that different orders of faults lead to.
#[derive(Clone, Copy)]
pub struct Fate {
    pub worst: Mark,
    /// Whether every state gives the driver the same.
    pub always: bool,
}

impl Fate {
    pub fn over<'a>(states: impl Iterator<Item = &'a State>, feature: FeatureIx) -> Self {
        let marks = states.map(|state| Mark::of(state, feature));
        let (best, worst) =
            marks.fold((Mark::Lost, Mark::Provided), |(best, worst), mark| (best.min(mark), worst.max(mark)));
        Self { worst, always: best == worst.min(Mark::Lost) }
    }

    /// `lost`, or `sometimes degraded`.
    pub fn words(self) -> String {
        format!("{}{}", if self.always { "" } else { "sometimes " }, self.worst.min(Mark::Lost).word())
    }
}

/// A fault where room is short: a supply has a sign in place of the word.
pub fn brief(vehicle: &Vehicle, fault: Fault) -> String {
    format!("{}{}", if matches!(fault, Fault::Supply(_)) { icon::LIGHTNING } else { "" }, vehicle.fault_label(fault))
}

/// One entry of a legend.
pub fn key(ui: &mut Ui, icon: &str, color: Color32, text: &str) -> egui::Response {
    ui.spacing_mut().item_spacing.x = space::S;
    ui.label(RichText::new(icon).size(size::SMALL + 1.0).color(color));
    ui.spacing_mut().item_spacing.x = space::L;
    ui.label(theme::caption(text))
}

/// The entries for the marks, from left to right.
pub fn legend(ui: &mut Ui) {
    for mark in Mark::ALL {
        let entry = key(ui, mark.icon(), mark.color(theme::palette(ui)), mark.word());
        match mark {
            Mark::Provided => entry.explained(Term::Feature),
            Mark::Degraded => entry.explained(Term::Degraded),
            Mark::Lost => entry.on_hover_text("Lost, as its required level allows."),
            Mark::Violated => entry.explained(Term::Violation),
        };
    }
}
