//! Makes parts fail on a click, and says what follows.

use std::borrow::Borrow;

use egui::{Align, CursorIcon, Frame, Label, Layout, Margin, Response, RichText, Ui};
use failop_core::import::Field;
use failop_core::internal::diagram::Diagram;
use failop_core::internal::view::{self, Mark};
use failop_core::internal::{Table, Value};
use failop_core::project::{Format, Item, List};
use failop_core::report::words;
use failop_core::vehicle::{ClusterIx, Element, FeatureIx};

use super::damage::{Damage, Health};
use super::traffic::Traffic;
use crate::gui::cx::Cx;
use crate::gui::editor::parts::{handle, row};
use crate::gui::items;
use crate::gui::results::Injected;
use crate::gui::selection::Selection;
use crate::gui::theme::{self, CONTROL_RADIUS, space};
use crate::gui::widgets::Tone;

/// It never changes, so that the diagram stays where it is from one click to the next.
pub const STRIP_HEIGHT: f32 = 76.0;

/// The faults on show, and what a click on a part does.
#[derive(Clone, Copy)]
pub struct Faults<'a> {
    pub cx: Cx<'a>,
    /// `None` while the project has no result.
    pub injected: Option<&'a Injected<'a>>,
    pub damage: &'a Damage,
    pub traffic: &'a Traffic,
    /// Whether a click makes a part fail; if not, it selects it.
    pub on_click: bool,
}

/// Leaves the inspector to the faults. A channel stays selected, so that its route can be followed.
pub fn deselect(cx: Cx) {
    if cx.selection().list() != Some(List::Channels) {
        cx.select(Selection::default());
    }
}

impl Faults<'_> {
    /// Has a part answer the mouse.
    pub fn handle(&self, response: Response, item: Item) {
        let response = response.on_hover_ui(|ui| self.describe(ui, item));
        if !self.on_click {
            handle::item(&response, self.cx, item);
        } else if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
            self.click(item);
        }
    }

    pub fn describe(&self, ui: &mut Ui, item: Item) {
        row::describe(ui, self.cx, item);
        let lines = self.injected.map(|it| self.traffic.describe(self.cx, it.analysis, item)).unwrap_or_default();
        lines.into_iter().for_each(|line| drop(ui.label(line)));
    }

    pub fn click(&self, item: Item) {
        if !self.on_click {
            return self.cx.select(Selection::one(item));
        }
        deselect(self.cx);
        if let Err(news) = self.toggle(item) {
            self.cx.toast(Tone::Info, news);
        }
    }

    /// Makes a part fail, or takes its fault back. The error says why that was not simply done.
    fn toggle(&self, item: Item) -> Result<(), String> {
        let (project, injected) = (self.cx.project(), self.injected.ok_or(self.why_no_result())?);
        let (vehicle, name) = (&injected.analysis.vehicle, items::short_label(project, item));
        let others: Vec<Element> = injected.faults.iter().copied().filter(|fault| fault.item() != item).collect();
        if others.len() < injected.faults.len() {
            if !injected.replace(&others) {
                injected.replace(&[]);
            }
            return Ok(());
        }
        let Some(fault) = vehicle.fallible(vehicle.intact()).find(|fault| fault.item() == item) else {
            return Err(if Table::of(item.list).value(project, item.index, Field::Ideal) == Some(Value::Flag(true)) {
                format!("{name} is ideal: it never fails by itself.")
            } else if project.format == Format::One && item.list != List::Supplies {
                "In format 1 only nodes and supplies fail. See File > Upgrade to format 2.".into()
            } else {
                format!("Nothing depends on {name}.")
            });
        };
        if !vehicle.fallible(injected.analysis.graph[injected.state].situation).any(|other| other == fault) {
            Err(format!("{name} is out of service already."))
        } else if injected.replace(&[&others[..], &[fault]].concat()) {
            Ok(())
        } else if injected.replace(&[fault]) {
            let analysed = words::count(others.len(), "fault");
            Err(format!(
                "The analysis does not go on after {analysed}, so this is {name} alone. The depths are in the settings."
            ))
        } else {
            Err(format!("The loss of {name} is not analysed."))
        }
    }

    fn why_no_result(&self) -> &'static str {
        match self.cx.document.error_count() {
            0 => "Parts can fail once the analysis has found a deployment.",
            _ => "Parts can fail once the model has no errors.",
        }
    }

    /// What the faults cost, in three lines.
    pub fn strip(&self, ui: &mut Ui, scene: &Diagram) {
        let struck = self.injected.filter(|injected| !injected.faults.is_empty());
        let (tone, lines) = match (struck, self.injected) {
            (Some(injected), _) => self.consequences(injected, scene),
            (None, Some(_)) => {
                let advice =
                    ["A box, a link, a zone's name or a supply below.", "A second click on it takes its fault back."];
                (Tone::Info, ["Click any part to make it fail", advice[0], advice[1]].map(String::from))
            }
            (None, None) => (Tone::Info, [self.why_no_result(), "", ""].map(String::from)),
        };
        let palette = theme::palette(ui);
        let frame = Frame::new().fill(palette.wash(tone.color(palette))).corner_radius(CONTROL_RADIUS);
        frame.inner_margin(Margin::symmetric(10, 8)).show(ui, |ui| {
            ui.set_min_size(ui.available_size());
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if struck.is_some() && ui.button("Restore all").clicked() {
                    struck.inspect(|injected| _ = injected.replace(&[]));
                }
                ui.with_layout(Layout::left_to_right(Align::Min), |ui| {
                    ui.label(RichText::new(tone.icon()).color(tone.color(palette)));
                    ui.vertical(|ui| {
                        ui.spacing_mut().item_spacing.y = space::S;
                        let [title, features, parts] = lines;
                        for text in [theme::strong(title), features.into(), theme::weak(parts)] {
                            ui.add(Label::new(text).truncate());
                        }
                    });
                });
            });
        });
    }

    fn consequences(&self, injected: &Injected, scene: &Diagram) -> (Tone, [String; 3]) {
        let (analysis, vehicle) = (injected.analysis, &injected.analysis.vehicle);
        let (state, step) = (&analysis.graph[injected.state], injected.step.map(|step| &analysis.graph[step]));
        let mark = if step.is_some_and(|step| step.is_violated()) { Mark::Violated } else { Mark::of_state(state) };
        let tone = [Tone::Ok, Tone::Warning, Tone::Warning, Tone::Danger][mark as usize];
        let title = format!("After losing {}: {}", words::failures(vehicle, &injected.faults), mark.overall());

        let features = |those: &[FeatureIx]| listed(those.iter().map(|&feature| vehicle[feature].label()));
        let clusters = |those: &[ClusterIx]| listed(those.iter().map(|&cluster| words::cluster(vehicle, cluster)));
        let software = [
            ("Lost", features(&state.lost)),
            ("Degraded", features(&state.degraded)),
            ("Interrupted", features(step.map_or(&[], |step| &step.interrupted))),
            ("Owed, with no master", clusters(&state.violations)),
            ("Restarts too late", clusters(step.map_or(&[], |step| &step.gaps))),
            (view::STOPPED, listed(view::stopped_in(analysis, injected.state).into_iter())),
        ];
        let that_are = |wanted: fn(Health) -> bool| {
            let parts = scene.parts.iter().filter(|&&part| wanted(self.damage.health(part)));
            listed(parts.map(|&part| items::label(self.cx.project(), part)))
        };
        let hardware = [
            ("Dead", that_are(Health::is_down)),
            ("Cut off", that_are(|it| it == Health::CutOff)),
            ("The alive nodes are split", self.damage.split.clone().unwrap_or_default()),
        ];
        let software = sentences(&software, "Every feature is provided.");
        (
            tone,
            [view::qualified(&title, state.proven), software, sentences(&hardware, "Nothing else is dead or cut off.")],
        )
    }
}

/// The first few of some names, and how many more there are.
fn listed(mut names: impl Iterator<Item = impl Borrow<str>>) -> String {
    let shown = names.by_ref().take(4).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// `Dead: Radar. Cut off: Camera.`, of the lists that are not empty.
fn sentences(lists: &[(&str, String)], otherwise: &str) -> String {
    let said = lists.iter().filter(|(_, names)| !names.is_empty()).map(|(what, names)| format!("{what}: {names}."));
    said.reduce(|all, next| format!("{all} {next}")).unwrap_or_else(|| otherwise.into())
}
