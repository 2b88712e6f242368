//! A fault tree for each feature, in the Open-PSA Model Exchange Format: an OR of its minimal fault sets.

use std::collections::{BTreeMap, BTreeSet};

use super::identifiers::Identifiers;
use super::markup::{Markup, markup};
use super::{ExportError, Input};
use crate::analysis::{Analysis, HOURS_PER_FIT};
use crate::project::edit::id_of;
use crate::report::view::{Goal, Goals};
use crate::report::words;
use crate::sorting::SharedSort;
use crate::vehicle::{Element, Vehicle};

/// An undeveloped event that is certain, so that a tree which lacks sets cannot be taken for a good one.
const CUT_SHORT: &str = "analysis-cut-short";

pub(super) fn model(analysis: &Analysis, input: &Input) -> Result<String, ExportError> {
    let (vehicle, mut goals) = (&*analysis.vehicle, Goals::of(analysis));
    if goals.goals.is_empty() {
        return Err(ExportError::Unsuited("the project has no feature, so there is no fault tree".into()));
    }
    goals.goals.shared_sort_by_key(|goal| goal.row.feature);
    let used = BTreeSet::from_iter(goals.goals.iter().flat_map(|goal| goal.fault_sets.iter().flatten().copied()));
    let (events, mut features) = (event_names(vehicle), Identifiers::default());
    let trees = goals.goals.iter().map(|goal| {
        let name = format!("feature-{}", features.like(vehicle[goal.row.feature].id.as_str()));
        tree(vehicle, &goals, goal, &name, &events)
    });
    let trees: Markup = trees.collect();
    let is_rated = !analysis.rated_elements().is_empty();
    let mut data: Markup = used.iter().map(|part| basic_event(vehicle, *part, &events[part], is_rated)).collect();
    if used.iter().any(|&part| vehicle.rate(part).0.0 > 0.0) {
        data.push(markup!(
            "    <define-parameter name=\"mission-time\" unit=\"hours\"><float value=\"{}\"/></define-parameter>\n",
            analysis.mission().0
        ));
    }
    if goals.is_cut_short {
        data.push(markup!(
            "    <define-basic-event name=\"{}\">\n      <label>Whatever was not analysed, taken as certain</label>\n      <float value=\"1\"/>\n    </define-basic-event>\n",
            CUT_SHORT
        ));
    }
    let rates = match is_rated {
        true => "Each event has its part's whole failure rate over the mission time, without repair.",
        false => "No part has a failure rate, so the events have no probability.",
    };
    let page = markup!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<opsa-mef name=\"failop\">\n  <label>{}. {} {}</label>\n  {}\n{}  <model-data>\n{}  </model-data>\n</opsa-mef>\n",
        words::headline(analysis),
        goals.limits().join(" "),
        rates,
        attributes([
            ("status", analysis.status.as_str()),
            ("depth", &goals.depth.to_string()),
            ("input", &input.name),
            ("sha256", &input.sha256),
        ]),
        trees,
        data
    );
    Ok(page.into_string())
}

/// `node-front`; a link without an id goes by its position, as in a result.
fn event_names(vehicle: &Vehicle) -> BTreeMap<Element, String> {
    let mut of_kind = BTreeMap::<_, Identifiers>::new();
    let name = |part: Element| {
        let id = id_of(vehicle.project(), part.item());
        let id = if id.is_empty() { part.item().index.to_string() } else { id.into() };
        (part, format!("{}-{}", part.kind(), of_kind.entry(part.kind()).or_default().like(&id)))
    };
    vehicle.parts().map(name).collect()
}

/// The format allows no empty value.
fn attributes<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Markup {
    let pairs = pairs.into_iter().filter(|(_, value)| !value.trim().is_empty());
    let pairs = pairs.map(|(name, value)| markup!("<attribute name=\"{}\" value=\"{}\"/>", name, value));
    markup!("<attributes>{}</attributes>", pairs.collect::<Markup>())
}

/// The format wants two arguments or more of a connective.
fn formula(connective: &str, mut arguments: Vec<Markup>) -> Markup {
    match arguments.len() {
        0 => markup!("<constant value=\"{}\"/>", connective == "and"),
        1 => arguments.remove(0),
        _ => markup!("<{0}>{1}</{0}>", connective, arguments.into_iter().collect::<Markup>()),
    }
}

fn tree(vehicle: &Vehicle, goals: &Goals, goal: &Goal, name: &str, events: &BTreeMap<Element, String>) -> Markup {
    let event = |name: &str| markup!("<basic-event name=\"{}\"/>", name);
    let (mut inputs, mut gates) = (Vec::new(), Markup::default());
    for (number, set) in (1..).zip(&goal.fault_sets) {
        let all = formula("and", set.iter().map(|part| event(&events[part])).collect());
        if set.len() == 1 {
            inputs.push(all);
        } else {
            inputs.push(markup!("<gate name=\"{}-set-{}\"/>", name, number));
            gates.push(markup!("    <define-gate name=\"{}-set-{}\">{}</define-gate>\n", name, number, all));
        }
    }
    inputs.extend(goals.is_cut_short.then(|| event(CUT_SHORT)));
    let (feature, asil) = (&vehicle[goal.row.feature], goal.asil.map(|asil| asil.to_string()));
    let facts = attributes([
        ("id", feature.id.as_str()),
        ("asil", asil.as_deref().unwrap_or_default()),
        ("safety-goal", feature.safety_goal.as_deref().unwrap_or_default()),
        ("requirement", &words::duty(vehicle, goal.row.feature)),
        ("standing", goal.standing.word()),
    ]);
    // Tools show the top gate's name beside each figure, and often nothing else.
    markup!(
        "  <define-fault-tree name=\"{0}\">\n    {1}\n    <define-gate name=\"{0}-{2}-to-depth-{3}\">\n      <label>{4} {5} (the tree ends at {6})</label>\n      {7}\n    </define-gate>\n{8}  </define-fault-tree>\n",
        name,
        facts,
        goal.standing.word(),
        goals.depth,
        goal.row.name,
        goals.harm(),
        words::count(goals.depth as usize, "fault"),
        formula("or", inputs),
        gates
    )
}

fn basic_event(vehicle: &Vehicle, part: Element, name: &str, any_is_rated: bool) -> Markup {
    let (fit, coverage) = vehicle.rate(part);
    let (remark, probability) = match fit.0 {
        0.0 if any_is_rated => (" (it has no rate, and counts as never failing)", markup!("<float value=\"0\"/>")),
        0.0 => ("", Markup::default()),
        fit => {
            let rate = format!("{:e}", fit / HOURS_PER_FIT);
            ("", markup!("<exponential><float value=\"{}\"/><parameter name=\"mission-time\"/></exponential>", rate))
        }
    };
    markup!(
        "    <define-basic-event name=\"{}\">\n      <label>Fault of {}{}</label>\n      {}\n      {}\n    </define-basic-event>\n",
        name,
        part.name(vehicle),
        remark,
        attributes([
            ("id", id_of(vehicle.project(), part.item())),
            ("fit", &fit.0.to_string()),
            ("coverage", &coverage.0.to_string())
        ]),
        probability
    )
}
