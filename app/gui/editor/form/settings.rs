//! The form of the project's own settings.

use failop_core::project::{Clustering, Hours, Policy, Project};

use super::sheet::{Field, Sheet};
use crate::gui::widgets::Term;

pub fn fields(sheet: &mut Sheet) {
    let project = sheet.cx.project();
    sheet.text(Field::new("name").hint("Untitled"), |it: &Project| it.name.clone(), |it, to| it.name = to);

    sheet.heading("Platform");
    let field = Field::new("fault_recovery_ms").term(Term::Frt).unit("ms");
    sheet.text(field, |it: &Project| it.fault_recovery, |it, to| it.fault_recovery = to);
    let field = Field::new("cycle_ms").term(Term::Cycle).unit("ms").hint("only with periods");
    sheet.text(field, |it: &Project| it.cycle, |it, to| it.cycle = to);

    sheet.heading("Deployment");
    let field = Field::new("clustering").term(Term::Clustering);
    let choices = [(Clustering::ByClass, "By class"), (Clustering::PerComponent, "One each")];
    sheet.choice(field, &choices, |it: &Project| it.clustering, |it, to| it.clustering = to);
    let field = Field::new("policy").term(Term::Policy);
    let choices = [(Policy::RequirementsFirst, "Required"), (Policy::Points, "Points")];
    sheet.choice(field, &choices, |it: &Project| it.policy, |it, to| it.policy = to);
    let field = Field::new("standby_on_last_supply").term(Term::LastSupply);
    let choices = [(false, "No standby"), (true, "Standby")];
    sheet.choice(field, &choices, |it: &Project| it.standby_on_last_supply, |it, to| it.standby_on_last_supply = to);

    sheet.heading("Analysis");
    let highest = project.components.iter().map(|component| component.fail_op).max().unwrap_or(0);
    let hint = format!("{}, from fail-op", highest.max(1));
    sheet.text(Field::new("depth").term(Term::Depth).hint(&hint), |it: &Project| it.depth, |it, to| it.depth = to);
    let hint = Hours::DEFAULT_MISSION.0.to_string();
    let field = Field::new("mission_hours").term(Term::Mission).unit("h").hint(&hint);
    sheet.text(field, |it: &Project| it.mission, |it, to| it.mission = to);
}
