//! The analysis in the background, and the views of its results.

use egui::Ui;
use failop_core::project::Placement;
use failop_core::vehicle::Situation;

use super::cx::Cx;
use super::document::Document;
use super::widgets::empty_state;

/// Made afresh for each project that is opened.
pub struct Results;

impl Results {
    pub fn new(_ctx: &egui::Context) -> Self {
        Self
    }

    /// Applies this area's messages and follows the document's revision. It runs in a hidden window too.
    pub fn poll(&mut self, _cx: Cx) {}

    /// The initial deployment, if one is known for the document's revision.
    ///
    /// It becomes the project's `placement` before each edit, undo and save. So the next analysis
    /// moves the least, renames follow into it, and undo brings back the deployment that was shown.
    pub fn placement(&self, _document: &Document) -> Option<Vec<Placement>> {
        None
    }

    /// What is left of the hardware in the selected PAG state, if that belongs to the document's
    /// revision. The Hardware view marks what is dead or cut off in it.
    pub fn situation(&self, _document: &Document) -> Option<Situation> {
        None
    }

    /// Draws the Deployment, Failures, Features or Risks view, whichever `cx.view` is.
    pub fn view(&mut self, ui: &mut Ui, cx: Cx) {
        empty_state(ui, egui_phosphor::regular::GRAPH, cx.view.label(), "There is no result yet.", None);
    }

    /// Draws at the top of the inspector. Returns whether the selection's form should follow.
    pub fn inspector(&mut self, _ui: &mut Ui, _cx: Cx) -> bool {
        true
    }

    /// Draws the verdict, from left to right.
    pub fn status(&mut self, _ui: &mut Ui, _cx: Cx) {}

    /// Draws this area's dialogs, whatever the view.
    pub fn dialogs(&mut self, _ctx: &egui::Context, _cx: Cx) {}
}
