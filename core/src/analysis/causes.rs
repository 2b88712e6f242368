//! Why a form of a feature is not provided.

use super::starvation::{Starvation, Tracer};
use crate::sorting::SharedSort;
use crate::vehicle::flow::Operation;
use crate::vehicle::{
    AggregateIx, ChainIx, ClusterIx, Deployment, Endpoint, Form, NodeSet, Participant, Platform, Running,
};

/// Why one form of a feature is not provided.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// This cluster has no master.
    NoMaster(ClusterIx),
    /// None of these aggregates, of which it needs one, works.
    NoAggregate(Vec<AggregateIx>),
    /// No path leads from the node of one of its masters to any of these.
    NoPath(Endpoint, Vec<Endpoint>),
    /// It needs several aggregates of a list, and too few work and are reached.
    #[non_exhaustive]
    TooFewAggregates {
        /// How many it needs.
        wanted: usize,
        /// How many it has.
        usable: usize,
        /// The others.
        missing: Vec<AggregateIx>,
    },
    /// A channel on which it depends does not arrive.
    NoData(Starvation),
    /// This chain is whole, but takes longer than its deadline.
    Late(ChainIx),
    /// Too few of its branches are provided.
    #[non_exhaustive]
    TooFewBranches {
        /// How many it needs.
        wanted: usize,
        /// The position of each that is not, with the reasons.
        missing: Vec<(usize, Vec<Cause>)>,
    },
}

/// Empty if the form is provided.
pub(super) fn causes(running: &Running<Deployment>, form: &Form) -> Vec<Cause> {
    let Platform { masters: deployment, network, .. } = running.platform;
    let stopped = form.clusters.iter().filter(|&&cluster| deployment[cluster].master.is_none());
    let mut found: Vec<Cause> = stopped.map(|&cluster| Cause::NoMaster(cluster)).collect();
    let masters = form.clusters.iter().filter_map(|&cluster| deployment[cluster].master);
    let origin = masters.clone().next();
    let joined = network.joined(origin.into_iter().collect::<NodeSet>(), masters.clone().collect());
    let mut to_reach: Vec<Vec<Endpoint>> =
        masters.filter(|&it| !joined.contains(it)).map(|it| vec![Endpoint::Node(it)]).collect();
    for (wanted, need) in form.all_needs() {
        let (usable, missing): (Vec<_>, Vec<_>) = need.iter().partition(|&&it| running.is_within_reach(it, joined));
        let working: Vec<Endpoint> =
            need.iter().map(|&it| Endpoint::Aggregate(it)).filter(|&it| network.works(it)).collect();
        match wanted {
            _ if usable.len() >= wanted => {}
            1 if working.is_empty() => found.push(Cause::NoAggregate(need.to_vec())),
            1 => to_reach.push(working),
            _ => found.push(Cause::TooFewAggregates { wanted, usable: usable.len(), missing }),
        }
    }
    for cause in to_reach.into_iter().filter_map(|ends| Some(Cause::NoPath(Endpoint::Node(origin?), ends))) {
        if !found.contains(&cause) {
            found.push(cause);
        }
    }
    // The data stops too wherever one of those holds.
    if found.is_empty() {
        found = lack_of_data(running, form, joined);
    }
    // Every branch lacks what the form itself does, so they have more to tell only if that is nothing.
    let missing =
        form.branches.iter().map(|branch| causes(running, branch)).enumerate().filter(|(_, why)| !why.is_empty());
    let missing: Vec<_> = missing.collect();
    if found.is_empty() && form.branches.len() - missing.len() < form.branches_needed {
        found.push(Cause::TooFewBranches { wanted: form.branches_needed, missing });
    }
    found
}

/// The first of these that holds: components starve, needed aggregates do, channels are missing, chains are late.
fn lack_of_data(running: &Running<Deployment>, form: &Form, hosts: NodeSet) -> Vec<Cause> {
    let Some(flow) = &running.flow else { return Vec::new() };
    let tracer = Tracer::new(flow, running.platform.masters);
    let mut found =
        Vec::from_iter(form.components.iter().filter_map(|&it| tracer.of_participant(Participant::Component(it))));
    for (wanted, need) in form.all_needs().filter(|_| found.is_empty()).collect::<Vec<_>>() {
        if need.iter().filter(|&&it| running.is_usable(it, hosts)).count() < wanted {
            found.extend(need.iter().filter_map(|&it| tracer.of_participant(Participant::Aggregate(it))));
        }
    }
    if found.is_empty() {
        found.extend(form.channels.iter().filter_map(|&channel| tracer.of_channel(channel, None)));
        found.extend(form.chains.iter().filter_map(|&chain| tracer.of_chain(chain)));
    }
    // Those further down a pipeline only repeat what stops its start.
    found.shared_sort_by_key(|starvation| starvation.stages);
    let mut told = Vec::new();
    found.retain(|it| {
        !told.contains(&it.roots) && {
            told.push(it.roots.clone());
            true
        }
    });
    let late = form.chains.iter().filter(|&&it| flow.latency(it, false).is_some() && !flow.is_in_time(it));
    found.into_iter().map(Cause::NoData).chain(late.map(|&chain| Cause::Late(chain))).collect()
}
