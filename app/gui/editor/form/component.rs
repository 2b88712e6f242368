//! The form of components.

use egui::Label;
use failop_core::limits::PRIORITY_POINTS;
use failop_core::project::{Asil, Component, Item, Kib, List, Priority};
use failop_core::vehicle::{Cluster, Resource};

use super::pins;
use super::references::{self, Reference};
use super::sheet::{Field, Sheet};
use super::typed::Points;
use crate::gui::editor::edits::connect::{Held, Target};
use crate::gui::editor::edits::realisation::{Realisation, forms_mut};
use crate::gui::editor::parts::{chooser, cluster_facts, handle};
use crate::gui::widgets::{Emphasis, Explained, Term, card};
use crate::gui::{items, theme};

pub fn fields(sheet: &mut Sheet) {
    let levels: Vec<_> = Asil::ALL.iter().map(|&asil| (Some(asil), asil.as_str())).collect();
    sheet.choice(Field::new("asil").term(Term::Asil), &levels, |it: &Component| it.asil, |it, to| it.asil = to);
    let field = Field::new("fail_op").term(Term::FailOp).hint("0");
    sheet.text(field, |it: &Component| Some(it.fail_op), |it, to| it.fail_op = to.unwrap_or(0));
    let time = |key, term| Field::new(key).term(term).unit("ms");
    sheet.text(time("wcet_ms", Term::Wcet), |it: &Component| it.wcet, |it, to| it.wcet = to);
    let field = time("min_ftt_ms", Term::MinFtt).hint("only with fail-op");
    sheet.text(field, |it: &Component| it.min_ftt, |it, to| it.min_ftt = to);
    let field = time("period_ms", Term::Period).hint("every cycle");
    sheet.text(field, |it: &Component| it.period, |it, to| it.period = to);
    let size = |key, term| Field::new(key).term(term).unit("KiB").hint("0");
    sheet.text(size("ram_kib", Term::Ram), |it: &Component| given(it.ram), |it, to| it.ram = to.unwrap_or_default());
    let field = size("flash_kib", Term::Flash);
    sheet.text(field, |it: &Component| given(it.flash), |it, to| it.flash = to.unwrap_or_default());
    features(sheet);
    cluster(sheet);
}

fn given(size: Kib) -> Option<Kib> {
    (size.0 > 0).then_some(size)
}

fn features(sheet: &mut Sheet) {
    sheet.heading("Features").explained(Term::Feature);
    let (cx, project) = (sheet.cx, sheet.cx.project());
    if let Some(component) = cx.selection().single() {
        let served = cx.document.derived().features_of(component.index);
        let reference = |line: usize| {
            let in_full = project.features[served[line]].components.contains(&project.components[component.index].id);
            Reference::to(Item { list: List::Features, index: served[line] }, if in_full { "" } else { "fallback" })
        };
        if let Some(line) = references::list(sheet.ui, cx, "its features", served.len(), reference) {
            let (feature, name) = (served[line], items::short_label(project, component));
            cx.edit(format!("remove {name} from {}", reference(line).label(cx)), move |project| {
                let id = &project.components[component.index].id;
                forms_mut(&mut project.features[feature]).for_each(|(members, _)| members.retain(|it| it != id));
            });
        }
    }
    let button = references::add_button(sheet.ui, "Add to a feature", "Add to a feature");
    if let Some(feature) = chooser::popup(&button, || chooser::named(project, &[List::Features]).collect()) {
        handle::put(cx, &Held::Items(cx.selection().clone()), Target::Feature(Realisation::full(feature.index)));
    }
}

/// A component's priority, or else the points that its class would get.
fn priority_or_derived(component: &Component) -> Priority {
    let rank = component.asil.map_or(0, |asil| asil as u32).saturating_add(component.fail_op).min(PRIORITY_POINTS - 2);
    component.priority.unwrap_or(Priority { master: rank + 2, standby: rank + 1 })
}

fn cluster(sheet: &mut Sheet) {
    sheet.heading("Cluster").explained(Term::Cluster);
    let cx = sheet.cx;
    let mut numbers = cx.selection().indices().map(|index| cx.document.derived().cluster_of(index));
    let shared = numbers.next().flatten().filter(|&first| numbers.all(|number| number == Some(first)));
    if let Some(number) = shared {
        facts(sheet, &cx.document.clusters()[number]);
    }
    let field = Field::new("cluster").term(Term::ClusterLabel).hint("none");
    sheet.text(field, |it: &Component| it.cluster.clone(), |it, to| it.cluster = to);
    sheet.text(
        Field::new("priority.master").term(Term::Points).hint("derived"),
        |it: &Component| it.priority.map(|given| Points(given.master)),
        |it, to| it.priority = to.map(|Points(master)| Priority { master, ..priority_or_derived(it) }),
    );
    sheet.text(
        Field::new("priority.standby").term(Term::Points).hint("derived"),
        |it: &Component| it.priority.map(|given| Points(given.standby)),
        |it, to| it.priority = to.map(|Points(standby)| Priority { standby, ..priority_or_derived(it) }),
    );
    if let Some(number) = shared {
        pins::of_cluster(sheet, number);
    }
}

fn facts(sheet: &mut Sheet, cluster: &Cluster) {
    let project = sheet.cx.project();
    let taken = Resource::ALL.into_iter().filter(|&it| it == Resource::Time || cluster.demand[it] > 0);
    let taken = taken.map(|it| format!("{} {} of {it}", it.number(cluster.demand[it]), it.unit()));
    let members = items::counted(cluster.components.len(), List::Components);
    let readiness = match cluster_facts::readiness(project, cluster) {
        Some((Some(Term::Hot), why)) => format!("Hot, as {why}"),
        Some((Some(_), why)) => format!("Cold, as {why}"),
        Some((None, question)) => question,
        None => "Not fail-operational: one copy".into(),
    };
    card(sheet.ui, Emphasis::None, |ui| {
        ui.spacing_mut().item_spacing.y = theme::space::XS;
        ui.add(Label::new(theme::strong(cluster_facts::title(project, cluster))).truncate());
        let load = format!("{members}, {}", taken.collect::<Vec<_>>().join(", "));
        for line in [load, readiness, cluster_facts::points(cluster)] {
            ui.add(Label::new(theme::weak(line).size(12.0)).wrap());
        }
    });
}
