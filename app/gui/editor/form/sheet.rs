//! Lays out labelled fields, and ties each to a value of the selected items.

use egui::{Align, Button, Label, Layout, Ui, vec2};
use failop_core::project::{Aggregate, Component, Feature, Link, Node, Pin, Problem, Project, Severity, Supply};

use super::input::{Input, Inputs};
use super::typed::Typed;
use crate::gui::cx::Cx;
use crate::gui::document::Edit;
use crate::gui::editor::parts::chooser::{self, Candidates};
use crate::gui::editor::parts::field_label::field_label;
use crate::gui::message::Message;
use crate::gui::theme::{self, ROW_HEIGHT, space};
use crate::gui::widgets::{Explained, Term, Tone, name_for_accessibility, section_heading, segmented};

const LABEL_WIDTH: f32 = 100.0;

/// Something that a form edits.
pub trait Subject: Sized + 'static {
    fn all(project: &Project) -> &[Self];
    fn all_mut(project: &mut Project) -> &mut [Self];
}

macro_rules! subjects {
    ($($subject:ty: $list:ident),*) => {$(
        impl Subject for $subject {
            fn all(project: &Project) -> &[Self] {
                &project.$list
            }

            fn all_mut(project: &mut Project) -> &mut [Self] {
                &mut project.$list
            }
        }
    )*};
}

subjects!(Feature: features, Component: components, Node: nodes, Supply: supplies, Aggregate: aggregates, Link: links, Pin: pins);

impl Subject for Project {
    fn all(project: &Project) -> &[Self] {
        std::slice::from_ref(project)
    }

    fn all_mut(project: &mut Project) -> &mut [Self] {
        std::slice::from_mut(project)
    }
}

/// A line of a form.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// Its name in a file, by which problems refer to it.
    key: &'a str,
    label: &'static str,
    term: Option<Term>,
    unit: &'a str,
    /// What an empty field means.
    hint: &'a str,
}

impl<'a> Field<'a> {
    pub fn new(key: &'static str) -> Self {
        Self { key, label: field_label(key), term: None, unit: "", hint: "" }
    }

    pub fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub fn term(self, term: Term) -> Self {
        Self { term: Some(term), ..self }
    }

    pub fn unit(self, unit: &'a str) -> Self {
        Self { unit, ..self }
    }

    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }
}

/// The form of the selection. With several items, each field shows what they share and sets them all.
pub struct Sheet<'a> {
    pub ui: &'a mut Ui,
    pub cx: Cx<'a>,
    pub inputs: &'a mut Inputs,
    /// The key of the field that is to get the cursor.
    pub focus: Option<String>,
}

impl<'a> Sheet<'a> {
    fn indices(&self) -> Vec<usize> {
        if self.cx.selection().is_empty() { vec![0] } else { self.cx.selection().indices().collect() }
    }

    /// The value that all the selected items have, if they agree.
    pub fn shared<S: Subject, V: PartialEq>(&self, get: impl Fn(&S) -> V) -> Option<V> {
        let all = S::all(self.cx.project());
        let mut values = self.indices().into_iter().map(|index| get(&all[index]));
        let first = values.next()?;
        values.all(|value| value == first).then_some(first)
    }

    /// The edit that sets a value of all the selected items.
    pub fn setter<S: Subject, V: Clone + Send + 'static>(
        &self,
        field: Field,
        set: fn(&mut S, V),
    ) -> impl Fn(V) -> Edit + use<'a, S, V> {
        let (cx, indices, label) = (self.cx, self.indices(), field.label);
        move |value| {
            let name = format!("change “{label}” of {}", cx.selection().describe(cx.project()));
            let indices = indices.clone();
            Edit::new(name, move |project| {
                indices.into_iter().for_each(|index| set(&mut S::all_mut(project)[index], value.clone()));
            })
        }
    }

    pub fn heading(&mut self, text: &str) -> egui::Response {
        section_heading(self.ui, text)
    }

    pub fn text<S: Subject, V: Typed>(&mut self, field: Field, get: fn(&S) -> V, set: fn(&mut S, V)) {
        let (shared, setter) = (self.shared(get), self.setter(field, set));
        self.custom_text(field, shared.map(|value| value.to_text()), |text| V::from_text(text).map(setter));
    }

    /// A text field with its own reading. `value` is `None` where the selected items differ.
    pub fn custom_text(
        &mut self,
        field: Field,
        value: Option<String>,
        read: impl FnOnce(&str) -> Result<Edit, String>,
    ) {
        let (cx, selection) = (self.cx, self.cx.selection());
        let mut problems: Vec<&Problem> = self.problems(field.key).collect();
        let faulty = problems.iter().any(|problem| problem.severity == Severity::Error);
        // That an empty field is required fits inside it, so the form does not jump as it is filled in.
        let required = faulty && value.as_ref().is_some_and(String::is_empty);
        problems.retain(|_| !required);
        let input = Input {
            id: egui::Id::new((field.key, selection.items().next(), selection.len())),
            label: field.label,
            hint: match value {
                None => "mixed",
                Some(_) if required => "required",
                Some(_) => field.hint,
            },
            value: value.unwrap_or_default(),
            unit: field.unit,
            multiline: field.key == "note",
            faulty,
            take_focus: self.focus.take_if(|key| key == field.key).is_some(),
        };
        labelled(self.ui, field, |ui| match self.inputs.show(ui, cx, input, read) {
            Some(error) => remark(ui, Tone::Danger, &error),
            None => remarks(ui, problems),
        });
    }

    /// One of a few words.
    pub fn choice<S: Subject, V: Copy + PartialEq + Send + 'static>(
        &mut self,
        field: Field,
        choices: &[(V, &str)],
        get: fn(&S) -> V,
        set: fn(&mut S, V),
    ) {
        let (shared, setter, cx) = (self.shared(get), self.setter(field, set), self.cx);
        self.line(field, |ui| {
            if let Some(value) = segmented(ui, shared, choices) {
                cx.post(Message::Edit(setter(value)));
            }
        });
    }

    /// A button that shows `current` and opens the candidates for another value.
    pub fn dropdown<S: Subject, V: Clone + Send + 'static>(
        &mut self,
        field: Field,
        current: &str,
        candidates: impl FnOnce() -> Candidates<V>,
        set: fn(&mut S, V),
    ) {
        let (setter, cx) = (self.setter(field, set), self.cx);
        self.line(field, |ui| {
            let button = Button::new(current).right_text(egui_phosphor::regular::CARET_DOWN).truncate();
            let button = ui.add(button.min_size(vec2(ui.available_width(), ROW_HEIGHT)));
            name_for_accessibility(&button, field.label);
            if let Some(value) = chooser::popup(&button, candidates) {
                cx.post(Message::Edit(setter(value)));
            }
        });
    }

    /// A labelled line with any control, and the field's problems below it.
    fn line(&mut self, field: Field, control: impl FnOnce(&mut Ui)) {
        let problems: Vec<&Problem> = self.problems(field.key).collect();
        let top = self.ui.cursor().top();
        labelled(self.ui, field, |ui| {
            control(ui);
            remarks(ui, problems);
        });
        if self.focus.take_if(|key| key == field.key).is_some() {
            self.ui.scroll_to_rect(self.ui.min_rect().with_min_y(top), None);
        }
    }

    /// Shows the problems of a field that has no line of its own.
    pub fn remarks(&mut self, key: &str) {
        let problems = self.problems(key).collect();
        remarks(self.ui, problems);
        if self.focus.take_if(|wanted| wanted == key).is_some() {
            self.ui.scroll_to_cursor(None);
        }
    }

    /// With an empty key, those of the item as a whole.
    fn problems<'k>(&self, key: &'k str) -> impl Iterator<Item = &'a Problem> + use<'a, 'k> {
        let selection = self.cx.selection();
        let several = selection.len() > 1;
        let of_item = self.cx.document.problems_of(selection.single());
        of_item.filter(move |problem| !several && problem.field.as_deref().unwrap_or_default() == key)
    }
}

fn labelled(ui: &mut Ui, field: Field, control: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, ROW_HEIGHT), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(vec2(LABEL_WIDTH, ROW_HEIGHT));
            let label = ui.add(Label::new(theme::weak(field.label)).truncate());
            if let Some(term) = field.term {
                label.explained(term);
            }
        });
        ui.push_id(field.key, |ui| {
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = space::S;
                control(ui);
            });
        });
    });
}

fn remarks(ui: &mut Ui, problems: Vec<&Problem>) {
    for problem in problems {
        remark(ui, problem.severity.into(), &problem.message);
    }
}

fn remark(ui: &mut Ui, tone: Tone, text: &str) {
    let mut letters = text.chars();
    let sentence: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    ui.add(Label::new(theme::caption(sentence).color(tone.color(theme::palette(ui)))).wrap());
}
