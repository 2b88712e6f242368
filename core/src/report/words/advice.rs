//! Repairs, and the outcome of hardening.

use super::{amount, cluster, conflict, count, coverage, failures, list, pin};
use crate::advice::{Fix, Hardening, HardeningStatus, Proof, Record, Repair, Shortfall, added_link};
use crate::analysis::{Analysis, Standing, Status, Stop, Unsettled};
use crate::project::Format;
use crate::vehicle::{Element, Resource, Vehicle};

/// What a repair does, as an order: `Add 2 nodes`. `vehicle` is the one that was analysed.
pub fn fix(vehicle: &Vehicle, fix: &Fix) -> String {
    match *fix {
        Fix::RemovePins(ref pins) => {
            let noun = if pins.len() == 1 { "the pin".into() } else { count(pins.len(), "pin") };
            format!("Remove {noun}: {}", list(pins.iter().map(|&each| pin(vehicle, each)), 3))
        }
        Fix::Split(ref splits) => {
            let split = |&(number, parts)| format!("{} into {parts} parts", cluster(vehicle, number));
            let pinned = vehicle.pins().iter().any(|pin| splits.iter().any(|&(number, _)| number == pin.cluster));
            let caveat = if pinned { " (a pin then binds only its own part)" } else { "" };
            format!("Split {}{caveat}", list(splits.iter().map(split), 3))
        }
        Fix::RaiseBudgets { resource, amount: budget, least } => {
            let what = if resource == Resource::Time { "time budget" } else { "budget" };
            let why = if least { ", the least that works" } else { "" };
            format!("Raise every node's {what} to {}{why}", amount(resource, budget))
        }
        Fix::AddNodes { count: nodes, with_supply } => {
            format!(
                "Add {} like the largest{}",
                count(nodes, "node"),
                if with_supply { ", and a second supply" } else { "" }
            )
        }
        Fix::StandbyOnLastSupply => "Allow a standby on the last supply".into(),
        Fix::Redeploy => "Deploy afresh, forgetting where things are now".into(),
        Fix::AddNodesLike { node, count: nodes, with_supply } => {
            let zones = if vehicle.zone_indices().len() == 0 { "" } else { ", outside every zone" };
            let supply = if with_supply { ", and a second supply" } else { "" };
            format!("Add {} like {}{zones}{supply}", count(nodes, "node"), vehicle[node].label())
        }
        Fix::Feed { part, supply } => format!("Feed {} from {}", vehicle.endpoint_label(part), vehicle[supply].label()),
        Fix::AddBackupSupply { part, supply } => {
            format!("Give {} a backup supply: {}", vehicle.endpoint_label(part), vehicle[supply].label())
        }
        Fix::AddLink(ends @ [one, other]) => {
            let is_wired = vehicle.links().iter().any(|&link| link == ends || link == [other, one]);
            let which = match (is_wired, added_link(vehicle, ends).ideal) {
                (true, true) => "another ideal",
                (true, false) => "another",
                (false, true) => "an ideal",
                (false, false) => "a",
            };
            let mut members = vehicle.zone_indices().flat_map(|zone| vehicle.members_of(zone));
            let zones = if members.any(|it| matches!(it, Element::Link(_))) { ", outside every zone" } else { "" };
            let [one, other] = ends.map(|end| vehicle.endpoint_label(end));
            format!("Add {which} link between {one} and {other}{zones}")
        }
        Fix::RaiseRates(ref rates) => {
            let raised =
                |&(part, rate): &(Element, _)| format!("{} to {} Mbit/s", part.name(vehicle), super::mbit_s(rate));
            format!("Raise the capacity of {}", list(rates.iter().map(raised), 8))
        }
        Fix::RaiseFailOp { ref components, fail_op, min_ftt } => {
            let names = list(components.iter().map(|&it| vehicle[it].label()), 4);
            let assumed = min_ftt.map(|time| format!(", assuming a minFTT of {time} ms where none is given"));
            format!("Raise the fail_op of {names} to {fail_op}{}", assumed.unwrap_or_default())
        }
        Fix::MoveCopy { cluster: moved, role, from, to } => {
            let (role, moved) = (super::role(role.into()), cluster(vehicle, moved));
            format!("Move the {role} of {moved} from {} to {}", vehicle[from].label(), vehicle[to].label())
        }
    }
}

/// What a repair leads to: `requirements hold, and nothing restarts too late`.
pub fn repair_outcome(repair: &Repair) -> &'static str {
    match repair.status {
        Status::Ok if repair.shortfall.gaps == 0 => "requirements hold, and nothing restarts too late",
        Status::Ok if repair.adds_late_restarts() => "requirements hold, but it adds a late restart",
        Status::Ok => "requirements hold, but a late restart is left",
        Status::Violated if repair.before.is_some() => "fewer violations are left, but not none",
        Status::Incomplete if repair.is_complete => "nothing is violated, but a requirement is open",
        Status::Violated => "it can be deployed, but requirements are violated",
        Status::Incomplete => "it can be deployed; its failures were not fully analysed",
        Status::Infeasible => "it cannot be deployed",
    }
}

/// A line for each count that a repair bears on: `Clusters with a gap: from 1 to 0`. An infeasible
/// vehicle has no counts to start from.
pub fn repair_counts(repair: &Repair) -> Vec<String> {
    let named = |(counts, with_gap): (Shortfall, usize)| {
        let [violations, gaps, losses] = shortfall(counts);
        [violations, ("Clusters with a gap", with_gap), gaps, losses]
    };
    let after = named((repair.shortfall, repair.clusters_with_gap)).into_iter().enumerate();
    let lines =
        after.filter_map(|(position, (name, is))| match repair.before.map(|before| named(before)[position].1) {
            Some(was) if was != is => Some(format!("{name}: from {was} to {is}")),
            Some(_) => (is > 0).then(|| format!("{name}: still {is}")),
            None => (is > 0).then(|| format!("{name}: {is}")),
        });
    let [was, is] = repair.depths;
    (was != is).then(|| format!("Faults in a row to analyse: from {was} to {is}")).into_iter().chain(lines).collect()
}

/// What gets better for the features (`true`), and then what gets worse: `Better, no longer violated: Steering`.
pub fn repair_effects(vehicle: &Vehicle, repair: &Repair) -> Vec<(bool, String)> {
    /// The first figure in which a feature gets better, or worse. A gain in one does not hide a loss in another.
    fn change((was, is): &(Record, Record), is_better: bool) -> Option<usize> {
        let (worse, better) = if is_better { (was, is) } else { (is, was) };
        let differs = [
            worse.standing == Standing::Violated && better.standing != Standing::Violated,
            matches!((worse.standing, better.standing), (Standing::Open(_), Standing::Met)),
            worse.survives < better.survives,
            worse.single_points > better.single_points,
        ];
        differs.into_iter().position(|it| it)
    }
    let headings = [
        (true, ["no longer violated", "no longer open", "surviving more", "lost by fewer single faults"]),
        (false, ["violated", "open", "surviving less", "lost by more single faults"]),
    ];
    let mut lines = Vec::new();
    for (is_better, headings) in headings {
        for (figure, heading) in headings.into_iter().enumerate() {
            let changed =
                vehicle.feature_indices().zip(&repair.features).filter(|it| change(it.1, is_better) == Some(figure));
            let names = Vec::from_iter(changed.map(|(feature, _)| vehicle[feature].label()));
            let trend = if is_better { "Better" } else { "Worse" };
            lines.extend((!names.is_empty()).then(|| (is_better, format!("{trend}, {heading}: {}", list(names, 4)))));
        }
    }
    lines
}

/// Why the first open standing is open.
fn still_open(analysis: &Analysis) -> Option<String> {
    analysis.vehicle.feature_indices().zip(&analysis.features).find_map(|(feature, verdict)| {
        let Standing::Open(unsettled) = verdict.standing else { return None };
        let cure = match unsettled {
            Unsettled::Unexplored => return None,
            Unsettled::Depth(faults) => format!("it takes a depth of {faults}"),
            Unsettled::PeripheralDepth(faults) => format!("it takes a peripheral depth of {faults}"),
            Unsettled::UnratedPart(part) => format!("{} has no failure rate", part.name(&analysis.vehicle)),
            Unsettled::RateBound => "the upper bound of its rate of loss is above its max_fit".into(),
        };
        Some(format!("the requirement of {} stays open: {cure}", analysis.vehicle[feature].label()))
    })
}

/// Each count of a shortfall with its name.
pub fn shortfall(shortfall: Shortfall) -> [(&'static str, usize); 3] {
    [
        ("Violations, over all states", shortfall.violations),
        ("Gaps, over all transitions", shortfall.gaps),
        ("Features lost, over the single faults", shortfall.single_fault_losses),
    ]
}

/// The outcome of hardening in a sentence or two.
pub fn hardening(hardening: &Hardening) -> String {
    let (vehicle, after) = (&hardening.before.vehicle, &hardening.after);
    let when = |faults: &Vec<Element>| match faults.is_empty() {
        true => "before any fault".to_owned(),
        false => format!("after losing {}", failures(vehicle, faults)),
    };
    let defeats = &hardening.scenarios;
    let scenarios = |scenarios: &[Vec<Element>]| {
        let more = scenarios.len().checked_sub(6).filter(|&more| more > 0).map(|more| format!("and {more} more"));
        scenarios.iter().take(6).map(when).chain(more).collect::<Vec<_>>().join("; ")
    };
    let is_whole_car = vehicle.format() > Format::One;
    match &hardening.status {
        HardeningStatus::Found if after.layout == hardening.before.layout => {
            format!("The deployment is safe already for {}, and no better one was found.", coverage(after))
        }
        HardeningStatus::Found => format!("Found a deployment whose requirements hold for {}.", coverage(after)),
        HardeningStatus::Impossible(Proof::Infeasible) => {
            let why = after.conflict.as_ref().map(|found| conflict(vehicle, found)).unwrap_or_default();
            format!("No valid initial deployment exists. {why}")
        }
        HardeningStatus::Impossible(Proof::NoAllocation(_)) => {
            let all = if defeats.len() == 1 { "" } else { " in all of these:" };
            let also = if is_whole_car { ", and every one that a due feature cannot do without," } else { "" };
            format!(
                "No safe deployment exists. No allocation lets every owed cluster{also} have a master{all} {}.",
                scenarios(defeats)
            )
        }
        HardeningStatus::Impossible(Proof::NoHardware(feature, _)) if is_whole_car => format!(
            "No safe deployment exists. Wherever its components run, {} falls short {}.",
            vehicle[*feature].label(),
            scenarios(defeats)
        ),
        HardeningStatus::Impossible(Proof::NoHardware(feature, _)) => format!(
            "No safe deployment exists. No alive node reaches the aggregates that {} needs {}.",
            vehicle[*feature].label(),
            scenarios(defeats)
        ),
        &HardeningStatus::Impossible(Proof::Overload { part, least_load, capacity }) => format!(
            "No safe deployment exists. Wherever the components run, {} would carry at least {} {}, for the due features alone.",
            part.name(vehicle),
            super::load_of(least_load, capacity),
            scenarios(defeats)
        ),
        HardeningStatus::Impossible(Proof::AllViolated(_)) => {
            format!("No safe deployment exists. Every valid one is violated in one of these: {}.", scenarios(defeats))
        }
        HardeningStatus::Unknown(_) if hardening.hangs_on_ties && is_whole_car => {
            "Every valid deployment is violated as analysed, but that is no proof: some violations come only after \
             several faults or from a max_fit, or in a redeployment that is not proven best, and other redeployments might avoid them."
                .into()
        }
        HardeningStatus::Unknown(None) if is_whole_car && after.status == Status::Incomplete && let Some(open) = still_open(after) => {
            format!("The best deployment found has no violation, but {open}.")
        }
        HardeningStatus::Unknown(_) if hardening.hangs_on_ties && after.solved_with.accept_unproven => {
            "Every valid deployment is violated as analysed, but that is no proof: a redeployment after a fault need not \
             be the best, or the only best, and another might be safe."
                .into()
        }
        HardeningStatus::Unknown(_) if hardening.hangs_on_ties => {
            "Every valid deployment is violated as analysed, but that is no proof: where two redeployments after a fault \
             are equally good only one is taken, and another might be safe. Ties can fall otherwise if the nodes are reordered."
                .into()
        }
        HardeningStatus::Unknown(stop) => {
            let why = match stop {
                Some(Stop::Cancelled) => "it was cancelled",
                Some(Stop::TimeLimit) => "the time limit passed",
                Some(_) => "the analysis could not be completed",
                None => "it gave up",
            };
            format!("The search found neither a safe deployment nor a proof that there is none before {why}.")
        }
    }
}
