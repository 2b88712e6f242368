//! Moves masters to where their data finds room: a local search, in which each neighbour is routed.

use super::incumbent::Incumbent;
use crate::control::Effort;
use crate::method::Method;
use crate::sorting::SharedSort;
use crate::vehicle::{Active, ClusterIx, Deployment, Service};

/// How a deployment is put to the incumbent. Returns whether it is better.
type Offer<'p> = fn(&mut Incumbent<'p>, &Deployment, &mut Effort) -> bool;

/// Tries each cluster on each other node, and then all of a feature's on one. Those behind a feature that is not
/// provided come first, but any other may be what fills a link.
pub(super) fn improve<'p>(best: &mut Incumbent<'p>, offer: Offer<'p>, effort: &mut Effort) {
    let (problem, vehicle) = (best.problem, best.problem.vehicle);
    effort.count(Method::Relocation);
    let mut is_better = true;
    while std::mem::take(&mut is_better) {
        let mut lacking = Vec::new();
        problem.score_with(&best.plan.deployment, Some(&best.plan.routes.table()), |feature, service| {
            lacking.extend((service > Service::Provided).then_some(feature));
        });
        lacking.shared_sort_by_key(|feature| {
            std::cmp::Reverse((problem.features()[feature.get()].1.is_some(), problem.features()[feature.get()].0))
        });
        let behind = || lacking.iter().map(|&feature| vehicle.clusters_behind(feature));
        let all = Vec::from_iter(vehicle.cluster_indices());
        let singly = behind().flat_map(|clusters| clusters.chunks(1));
        for group in singly.chain(behind().filter(|it| it.len() > 1)).chain(all.chunks(1)) {
            for node in problem.question.situation.alive.iter() {
                effort.spend(20 * group.len());
                if effort.is_over() {
                    return;
                }
                let on_node = |cluster: ClusterIx, now: Active| {
                    let there = problem.choices()[cluster.get()].iter().filter(|it| it.0.master == Some(node));
                    there.max_by_key(|it| it.1).map(|it| it.0).filter(|_| now.master != Some(node))
                };
                let now = best.plan.deployment.clone();
                if group.iter().any(|&cluster| on_node(cluster, now[cluster]).is_some()) {
                    let is_moved = |cluster| group.binary_search(&cluster).is_ok();
                    let moved =
                        now.changed(|it, active| is_moved(it).then(|| on_node(it, active)).flatten().unwrap_or(active));
                    effort.spend(50 * (all.len() + vehicle.channel_indices().len()));
                    is_better |= problem.fits(&moved) && offer(best, &moved, effort);
                }
            }
        }
    }
}
