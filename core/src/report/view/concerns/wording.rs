//! Each kind of finding in words, with its causes and the items that play a part in it.

use std::cmp::Reverse;

use super::{Concern, Topic};
use crate::analysis::{Analysis, Cause, Finding, Service, Status, Warning};
use crate::project::{Item, List};
use crate::report::view::{FeatureRow, Found, Grade, Reached, Standing, criticality, late_features, qualified, titled};
use crate::report::words::{self, cluster_name, count};
use crate::vehicle::{AggregateIx, ClusterIx, Element, Vehicle};

pub(super) fn worded(analysis: &Analysis, found: Found) -> Concern {
    let way = found.way(analysis);
    let mut concern = match (found, &way) {
        (Found::NoMaster(it) | Found::OwedGap(it) | Found::Gap(it), Some(way)) => of_cluster(analysis, found, it, way),
        (Found::Warning(warning), _) => of_warning(analysis, warning, way.as_ref()),
        _ => of_feature(analysis, found, way.as_ref()),
    };
    concern.feature = concern.feature.or(found.feature());
    concern.involved.extend(concern.feature.map(|it| Item { list: List::Features, index: it.get() }));
    // Nearly every node is on the way to some late restart.
    let to_blame = way.iter().flat_map(|way| &way.faults).filter(|_| !matches!(found, Found::Gap(_)));
    concern.involved.extend(to_blame.map(|fault| fault.item()));
    let is_proven = way.as_ref().is_none_or(|way| analysis.graph[way.state].proven);
    if concern.grade == Grade::Bad && (!is_proven || analysis.status != Status::Violated) {
        concern.grade = Grade::Open;
    }
    if concern.is_repairable() && found.may_be_avoidable(analysis) {
        concern.causes.push("This follow-up is not proven best, so another may avoid that".into());
    }
    Concern { way, ..concern }
}

fn members(vehicle: &Vehicle, cluster: ClusterIx) -> impl Iterator<Item = Item> {
    vehicle[cluster].components.iter().map(|&member| Element::Component(member).item())
}

fn of_feature(analysis: &Analysis, found: Found, way: Option<&Reached>) -> Concern {
    let (vehicle, graph) = (&*analysis.vehicle, &analysis.graph);
    let row = FeatureRow::of(analysis, found.feature().expect("the other findings are of clusters, or warnings"));
    let (feature, name) = (row.feature, titled(vehicle, row.feature));
    let when = way.map(|way| way.when(analysis)).unwrap_or_default();
    let faults = way.map_or(0, |way| way.faults.len());
    let by_faults = |verb: &str| match faults {
        0 => "it falls short before any fault".into(),
        1 => format!("one fault {verb}s it"),
        _ => format!("{faults} faults {verb} it"),
    };
    let mut involved = Vec::new();
    let (what, how, causes) = match found {
        Found::LostFeature(_, state) => {
            let mut causes = vec![words::loss(analysis, state, feature)];
            for form in vehicle.forms(feature) {
                blame(vehicle, &analysis.causes(state, form), &mut involved);
            }
            let off = analysis.violations.iter().filter(|it| graph[it.transition].to == state);
            for finding in off.filter(|it| vehicle.clusters_of(feature).contains(&it.cluster)).take(2) {
                causes.push(words::why_missing(analysis, finding.transition, finding.cluster).join("; "));
            }
            match graph[state].service(feature) {
                Service::Lost => (format!("is lost {when}"), by_faults("lose"), causes),
                _ => (format!("is left with its fallback {when}"), by_faults("degrade"), causes),
            }
        }
        Found::Interrupted(_, step) => {
            let [before, after] = [graph[step].from, graph[step].to].map(|state| &graph[state].deployment);
            let is_cold = |&&it: &&ClusterIx| after[it].master.is_some_and(|node| !before[it].nodes().contains(node));
            involved.extend(vehicle.clusters_of(feature).iter().filter(is_cold).flat_map(|&it| members(vehicle, it)));
            let cause = words::why_interrupted(analysis, step, feature);
            (format!("is interrupted {when}"), by_faults("interrupt"), vec![cause])
        }
        Found::TooOften(_) => {
            let rate = words::loss_rate(analysis, feature).map(|rate| format!("Its rate of loss is {rate}"));
            let causes = rate.into_iter().chain([words::capitalised(&Found::harming_alone(analysis, feature))]);
            ("fails too often".into(), "its rate of loss is too high".into(), causes.collect())
        }
        _ => {
            let gist = format!("The requirement of {} is open", row.name);
            let settlement = row.settlement().map(|how| format!("To settle it, {how}"));
            return Concern::new(Topic::Open, Grade::Open, gist.clone(), gist).because(settlement);
        }
    };
    let grade = if row.standing == Standing::Violated { Grade::Bad } else { Grade::Open };
    let gist = format!("{} fails its requirement: {how}", row.name);
    let concern = Concern { involved, ..Concern::new(Topic::Feature(feature), grade, format!("{name} {what}"), gist) };
    concern.because(causes.into_iter().chain([words::duty(vehicle, feature)]))
}

/// Adds the components and aggregates that some causes name.
fn blame(vehicle: &Vehicle, causes: &[Cause], involved: &mut Vec<Item>) {
    let item = |&aggregate: &AggregateIx| Element::Aggregate(aggregate).item();
    for cause in causes {
        match cause {
            Cause::NoMaster(cluster) => involved.extend(members(vehicle, *cluster)),
            Cause::NoAggregate(missing) | Cause::TooFewAggregates { missing, .. } => {
                involved.extend(missing.iter().map(item))
            }
            Cause::TooFewBranches { missing, .. } => missing.iter().for_each(|(_, why)| blame(vehicle, why, involved)),
            Cause::Late(chain) => {
                let channels = vehicle.chain(*chain).channels.iter();
                involved.extend(channels.map(|channel| Item { list: List::Channels, index: channel.get() }));
            }
            // What cuts a path is among the faults.
            _ => {}
        }
    }
}

fn of_cluster(analysis: &Analysis, found: Found, finding: &Finding, way: &Reached) -> Concern {
    let (vehicle, cluster) = (&*analysis.vehicle, finding.cluster);
    let (name, state) = (cluster_name(vehicle, cluster), &analysis.graph[way.state]);
    let when = qualified(&format!("after {}", words::failures(vehicle, &way.faults)), finding.proven);
    let faults = if way.faults.len() == 1 { "one fault".into() } else { count(way.faults.len(), "fault") };
    let why = words::why_missing(analysis, finding.transition, cluster).join("; ");
    let grade = if finding.proven { Grade::Bad } else { Grade::Open };
    let concern = if let Found::NoMaster(_) = found {
        let gist = format!("A requirement fails: {name} has no master after {faults}");
        Concern::new(Topic::Cluster(cluster), grade, format!("{name} has no master {when}"), gist).because([why])
    } else {
        let feature = late_features(vehicle, state, cluster).min_by_key(|&it| Reverse(criticality(vehicle, it)));
        let subject = feature.map_or(name.as_str(), |it| vehicle[it].label());
        let (topic, grade, lead) = match found {
            Found::OwedGap(_) => (Topic::Cluster(cluster), grade, "A requirement fails: "),
            _ => (Topic::LateRestart(cluster), Grade::Warning, ""),
        };
        let gist = format!("{lead}{subject} restarts too late after {faults}");
        let lost = state.lost.iter().find(|&&it| feature.is_none() && vehicle.clusters_of(it).contains(&cluster));
        let in_vain = lost.map(|&it| format!("A quicker start would not help: {} is lost there", vehicle[it].label()));
        let causes = [words::late_restart(analysis, finding.transition, cluster), words::capitalised(&why)];
        let causes = causes.into_iter().chain(in_vain);
        Concern { feature, ..Concern::new(topic, grade, format!("{subject} restarts too late {when}"), gist) }
            .because(causes)
    };
    Concern { involved: members(vehicle, cluster).collect(), ..concern }
}

fn of_warning(analysis: &Analysis, warning: &Warning, way: Option<&Reached>) -> Concern {
    let vehicle = &*analysis.vehicle;
    let (sentence, name) = (words::warning(analysis, warning), warning.feature().map_or("", |it| vehicle[it].label()));
    let (sentence, when) = (sentence.trim_end_matches('.').to_owned(), way.map(|way| way.when(analysis)));
    let caveat = |title: String, gist: String| Concern::new(Topic::Caveat, Grade::Warning, title, gist);
    let told = |gist: String| caveat(gist.clone(), gist).because([sentence.clone()]);
    match (warning, way.zip(when)) {
        (Warning::Placeholders(_), _) => {
            let rests = words::proviso(analysis).unwrap_or_default();
            Concern::new(Topic::Placeholders, Grade::Warning, format!("The verdict {rests}"), format!("this {rests}"))
                .because([sentence])
        }
        (&Warning::NodesSplit(state), Some((way, when))) => {
            let groups = words::split(analysis, state).map(|groups| format!("The alive nodes fall into {groups}"));
            let gist = match way.faults.len() {
                0 => "the network is split before any fault".to_owned(),
                1 => "one fault splits the network".into(),
                faults => format!("{faults} faults can split the network"),
            };
            let cure = "Further links between these groups would keep them in touch".into();
            Concern::new(Topic::Split, Grade::Warning, format!("The network is split {when}"), gist)
                .because(groups.into_iter().chain([cure]))
        }
        (&Warning::LostOutsideRequirement(feature), Some((way, when))) => {
            let allowed = format!("Its requirement allows that. {}", words::duty(vehicle, feature));
            caveat(format!("{name} is lost {when}"), format!("{name} is lost {when}"))
                .because([words::loss(analysis, way.state, feature), allowed])
        }
        (Warning::LostByOnePart { feature, elements, .. }, _) => Concern {
            involved: elements.iter().map(|part| part.item()).collect(),
            ..told(format!("{} is lost with {}", vehicle[*feature].label(), elements[0].name(vehicle)))
        },
        (Warning::LowerAsil { components, .. }, _) => Concern {
            involved: components.iter().map(|&it| Element::Component(it).item()).collect(),
            ..told(format!("{name} depends on software of a lower ASIL"))
        },
        (Warning::LevelHeldDown(_), _) => told(format!("{name} is asked for less than its components are")),
        (Warning::DepthBelowFailOp(_) | Warning::NoPeripheralFaults, _) => {
            caveat("Not every fault is checked".into(), "not every fault is checked".into()).because([sentence])
        }
        _ => caveat(sentence, "there is a warning".into()),
    }
}
