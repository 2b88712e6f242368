//! The questions that stand between the user and lost work.

use std::path::PathBuf;

use super::origin::file_name;
use super::recovery::Abandoned;
use crate::gui::message::Source;
use crate::gui::widgets::{dialog, dialog_buttons};
use crate::gui::{items, theme};

/// Something that ends the open project.
pub enum Departure {
    New,
    Open(Source),
    Close,
    Quit,
}

pub enum Prompt {
    Unsaved(Departure),
    /// Saving would overwrite what another program wrote.
    Overwrite(PathBuf, Option<Departure>),
    Restore(Box<Abandoned>),
}

#[derive(Clone, Copy)]
pub enum Reply {
    Yes,
    No,
    Cancel,
}

impl Prompt {
    /// `title` names the open project.
    pub fn show(&self, ctx: &egui::Context, title: &str) -> Option<Reply> {
        let (question, text, [yes, no, cancel]) = match self {
            Self::Unsaved(_) => (
                "Save your changes?",
                format!("{title} has changes that are not saved."),
                ["Save", "Discard changes", "Cancel"],
            ),
            Self::Overwrite(path, _) => (
                "The file has changed on disk",
                format!("Another program changed {} after you opened it.", file_name(path)),
                ["Save under another name…", "Overwrite", "Cancel"],
            ),
            Self::Restore(work) => {
                let name = work.origin.as_ref().map(|origin| file_name(&origin.path)).or(work.project.name.clone());
                let size = items::counted(work.project.components.len(), failop_core::project::List::Components);
                let name = name.unwrap_or_else(|| "an untitled project".into());
                (
                    "Restore unsaved work?",
                    format!("failop ended before your changes to {name} ({size}) were saved."),
                    ["Restore", "Discard", "Ask me next time"],
                )
            }
        };
        dialog(ctx, question, 440.0, Reply::Cancel, |ui| {
            ui.label(theme::weak(text));
            dialog_buttons(ui, [(yes, Reply::Yes), (no, Reply::No), (cancel, Reply::Cancel)])
        })
    }
}
