//! The forms of nodes, supplies, aggregates and links.

use failop_core::project::{Aggregate, Coverage, Fit, Link, List, Node, Position, Supply, SupplyId};

use super::references::{self, Reference};
use super::sheet::{Field, Sheet, Subject};
use super::typed::Typed;
use crate::gui::cx::Cx;
use crate::gui::editor::edits::connect::{Held, Target};
use crate::gui::editor::parts::{chooser, handle};
use crate::gui::items;
use crate::gui::widgets::{Explained, Term};

const ENDPOINTS: &[List] = &[List::Nodes, List::Aggregates];

macro_rules! reliability {
    ($sheet:ident, $subject:ty) => {
        $sheet.heading("Reliability");
        let field = Field::new("fit").term(Term::Fit).unit("FIT").hint("0");
        $sheet.text(field, |it: &$subject| unless_default::<Fit>(it.fit), |it, to| it.fit = to.unwrap_or_default());
        let field = Field::new("coverage").term(Term::Coverage).hint("1");
        $sheet.text(
            field,
            |it: &$subject| unless_default::<Coverage>(it.coverage),
            |it, to| it.coverage = to.unwrap_or_default(),
        );
    };
}

fn unless_default<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

pub fn node(sheet: &mut Sheet) {
    fed_by(sheet, |it: &Node| it.supply.clone(), |it, to| it.supply = Some(to));
    let field = Field::new("time_budget_ms").term(Term::TimeBudget).unit("ms");
    sheet.text(field, |it: &Node| it.time_budget, |it, to| it.time_budget = to);
    let size = |key, term| Field::new(key).term(term).unit("KiB").hint("unlimited");
    sheet.text(size("ram_kib", Term::Ram), |it: &Node| it.ram, |it, to| it.ram = to);
    sheet.text(size("flash_kib", Term::Flash), |it: &Node| it.flash, |it, to| it.flash = to);
    reliability!(sheet, Node);
    network(sheet, |it: &Node| it.position, |it, to| it.position = to);
}

pub fn supply(sheet: &mut Sheet) {
    reliability!(sheet, Supply);
}

pub fn aggregate(sheet: &mut Sheet) {
    fed_by(sheet, |it: &Aggregate| it.supply.clone(), |it, to| it.supply = Some(to));
    network(sheet, |it: &Aggregate| it.position, |it, to| it.position = to);
}

pub fn link(sheet: &mut Sheet) {
    let (cx, project) = (sheet.cx, sheet.cx.project());
    let Some(link) = cx.selection().single().map(|item| &project.links[item.index]) else { return };
    let name = |end: usize| end_of(sheet.cx, link.between[end].as_str()).label(cx);
    let (from, to) = (name(0), name(1));
    let ends =
        || chooser::named(project, ENDPOINTS).map(|(item, name)| (items::id(project, item).into(), name)).collect();
    sheet.dropdown(Field::new("from").label("Between"), &from, ends, |it: &mut Link, to| it.between[0] = to);
    sheet.dropdown(Field::new("between").label("and"), &to, ends, |it: &mut Link, to| it.between[1] = to);
}

fn end_of(cx: Cx, id: &str) -> Reference {
    Reference { item: cx.document.derived().endpoint(id), id: id.to_owned(), detail: String::new() }
}

fn fed_by<S: Subject>(sheet: &mut Sheet, get: fn(&S) -> Option<SupplyId>, set: fn(&mut S, SupplyId)) {
    let cx = sheet.cx;
    let current = match sheet.shared(get) {
        Some(Some(id)) => Reference::to_id(cx, List::Supplies, id.as_str()).label(cx),
        Some(None) => "Choose…".into(),
        None => "mixed".into(),
    };
    let supplies = || cx.project().supplies.iter().map(|it| (it.id.clone(), it.label().to_owned())).collect();
    sheet.dropdown(Field::new("supply").term(Term::Supply), &current, supplies, set);
}

fn network<S: Subject>(sheet: &mut Sheet, get: fn(&S) -> Option<Position>, set: fn(&mut S, Option<Position>)) {
    sheet.heading("Links").explained(Term::Link);
    let (cx, project) = (sheet.cx, sheet.cx.project());
    if let Some(item) = cx.selection().single() {
        let own = items::id(project, item);
        let far_end = |(position, link): (usize, &'_ Link)| {
            let near = link.between.iter().position(|end| end.as_str() == own)?;
            Some((position, 1 - near))
        };
        let links: Vec<(usize, usize)> = project.links.iter().enumerate().filter_map(far_end).collect();
        let reference = |line: usize| end_of(cx, project.links[links[line].0].between[links[line].1].as_str());
        if let Some(line) = references::list(sheet.ui, cx, "its links", links.len(), reference) {
            let position = links[line].0;
            cx.edit(format!("remove the link to {}", reference(line).label(cx)), move |it| {
                drop(it.links.remove(position))
            });
        }
    }
    let others = || chooser::named(project, ENDPOINTS).filter(|(item, _)| !cx.selection().contains(*item)).collect();
    if let Some(end) = chooser::popup(&references::add_button(sheet.ui, "Add a link", "Add a link"), others) {
        handle::put(cx, &Held::Items(cx.selection().clone()), Target::Endpoint(end));
    }
    if cx.selection().len() == 1 {
        let field = Field::new("position").hint("automatic");
        let (value, setter) = (sheet.shared(get).map(|position| position.to_text()), sheet.setter(field, set));
        sheet.custom_text(field, value, |text| Typed::from_text(text).map(|position| setter(position).cosmetic()));
    }
}
