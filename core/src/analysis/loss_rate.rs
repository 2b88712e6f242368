//! How often a feature falls short or is interrupted, in a car that is repaired after each detected fault.
//!
//! Every state returns to state 0 at the rate of repair, so the steady state follows in one pass from the balance of
//! each state: what flows in equals its share times the rates of repair and of every fault that can strike it.

use super::exits::{Exits, HOURS_PER_FIT, RatedParts, per_hour};
use super::graph::Graph;
use super::odds::Bounds;
use crate::project::Hours;
use crate::vehicle::{Deployment, Element, NodeSet, Vehicle};

/// For each feature in failures per 10⁹ hours; `None` if it falls short before any fault.
pub(super) fn loss_fits(vehicle: &Vehicle, graph: &Graph, repair: Hours) -> Vec<Option<Bounds>> {
    let (features, rated) = (vehicle.feature_indices().len(), RatedParts::of(vehicle));
    // For each feature, 1 while it does not fall short, and else 0.
    let (mut inflow, mut counts) = (vec![0.0; graph.states.len()], vec![1.0; features]);
    // For each feature, summed over the states in which it does not fall short and weighted by their shares.
    let [mut time, mut detected, mut own, mut unknown] = [(); 4].map(|()| vec![0.0; features]);
    let (mut deployment, mut unseen_on_hosts) = (None, Vec::new());
    // States are in the order of their number of faults, so all that flows into one has been added by its turn.
    for (at, state) in graph.numbered_states() {
        let Exits { listed, sums, .. } = rated.exits(graph, at);
        let [followed, unseen] = [0, 1].map(|k| listed.iter().map(|&(part, _)| rated.rates[part][k]).sum::<f64>());
        let unaccounted = sums[0] + sums[1] + unseen;
        let share = if at.get() == 0 { 1.0 } else { inflow[at.get()] / (followed + unaccounted + 1.0 / repair.0) };
        state.short.iter().for_each(|feature| counts[feature.get()] = 0.0);
        for step in graph.leaving(at).map(|step| &graph[step]) {
            let flow = share * per_hour(vehicle, step.failed)[0];
            inflow[step.to.get()] += flow;
            let harmed = graph[step.to].short.iter().chain(&step.interrupted);
            harmed.for_each(|feature| detected[feature.get()] += flow * counts[feature.get()]);
        }
        if deployment.replace(&state.deployment) != Some(&state.deployment) {
            unseen_on_hosts = undetected_on_hosts(vehicle, &state.deployment);
        }
        for feature in 0..features {
            let share = share * counts[feature];
            time[feature] += share;
            own[feature] += share * unseen_on_hosts[feature];
            unknown[feature] += share * unaccounted;
        }
        state.short.iter().for_each(|feature| counts[feature.get()] = 1.0);
    }
    let bounds = |k: usize| {
        let scale = HOURS_PER_FIT / time[k];
        Bounds { low: (detected[k] + own[k]) * scale, high: (detected[k] + unknown[k]) * scale }
    };
    let start = &graph.states[0];
    vehicle.feature_indices().map(|it| start.short.binary_search(&it).is_err().then(|| bounds(it.get()))).collect()
}

/// For each feature, the undetected faults in an hour of the nodes that run its masters.
fn undetected_on_hosts(vehicle: &Vehicle, deployment: &Deployment) -> Vec<f64> {
    let of_feature = |feature| {
        let hosts: NodeSet = vehicle.clusters_of(feature).iter().filter_map(|&it| deployment[it].master).collect();
        hosts.iter().map(|node| per_hour(vehicle, Element::Node(node))[1]).sum::<f64>()
    };
    vehicle.feature_indices().map(of_feature).collect()
}
