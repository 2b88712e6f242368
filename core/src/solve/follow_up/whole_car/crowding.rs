//! A link that is overloaded stays so after most faults. What it crowds out is not searched for again in each of them.
//!
//! The search was made with fewer faults: before the last one, or after that one alone. A feature that is due now was due
//! then, so its verdict stands.

use super::FEW_CLUSTERS;
use super::problem::{Problem, Score};
use crate::solve::follow_up::{FollowUp, Plan, Precedent};
use crate::vehicle::{ClusterIx, Deployment, FeatureIx, Platform, Running, Service};

/// A small car is searched in full each time.
pub(super) fn may_stay(problem: &Problem) -> bool {
    problem.vehicle.clusters().len() > FEW_CLUSTERS
}

/// The least that a feature got with fewer faults.
pub(super) fn least_before(problem: &Problem, feature: FeatureIx) -> Service {
    let FollowUp { services_before, after_fault_alone, .. } = problem.question;
    services_before.of(feature).max(after_fault_alone.map_or(Service::Provided, |it| it.services.of(feature)))
}

/// Whether a cluster's standby was not ready with fewer faults.
pub(super) fn was_unready(problem: &Problem, cluster: ClusterIx) -> bool {
    let FollowUp { before, warm_before, after_fault_alone, .. } = problem.question;
    before[cluster] != warm_before[cluster]
        || after_fault_alone.is_some_and(|it| it.deployment[cluster] != it.warm[cluster])
}

/// Whether the routes of a plan deny its deployment no more than was missing with fewer faults. What is due or has a
/// `max_fit` must have been missing itself; the rest counts by its tiers. A standby may be missing only where no
/// further fault could need it.
pub(super) fn is_as_before(problem: &Problem, Plan { deployment, routes }: &Plan) -> bool {
    let FollowUp { vehicle, warm_before, situation, .. } = problem.question;
    if !may_stay(problem) {
        return false;
    }
    let (table, warm) = (&routes.table(), &deployment.without_cold_starts(warm_before));
    let without_and_with_routes = |masters| {
        let platform = || Platform::new(vehicle, masters, problem.network);
        [platform().running(), platform().routed(table).running()]
    };
    let all = without_and_with_routes(deployment);
    let meanwhile = (warm != deployment).then(|| without_and_with_routes(warm));
    let mut weight_regained = 0;
    for (feature, &(weight, duty)) in vehicle.feature_indices().zip(problem.features()) {
        let earlier_and_now = |[roomy, routed]: &[Running<_>; 2]| {
            [roomy.service(feature).max(least_before(problem, feature)), routed.service(feature)]
        };
        let [earlier, now] = earlier_and_now(&all);
        weight_regained += weight * (earlier as i64 - now as i64);
        if duty.is_some() || vehicle.has_max_fit(feature) {
            let meanwhile = meanwhile.iter().filter(|_| vehicle.is_urgent(feature)).map(earlier_and_now);
            let least = vehicle.least_acceptable(feature, situation);
            if [[earlier, now]].into_iter().chain(meanwhile).any(|[earlier, now]| now > earlier.max(least)) {
                return false;
            }
        }
    }
    let ([roomy, routed], may_be_needed) =
        (all.each_ref().map(Running::warm), vehicle.may_need_standbys_after(situation));
    let standby_points_regained = roomy.iter().map(|(cluster, active)| {
        let may_stay = !may_be_needed && was_unready(problem, cluster);
        problem.share(cluster, active).useful_standbys * (i64::from(may_stay) - i64::from(routed[cluster] != active))
    });
    (standby_points_regained.sum(), weight_regained) >= (0, 0)
}

/// A deployment after the moves of a precedent, and its score, if those are allowed and cost nothing but changes.
pub(super) fn with_moves_of(
    problem: &Problem,
    precedent: &Precedent,
    deployment: &Deployment,
) -> Option<(Deployment, Score)> {
    let moved = deployment.changed(|cluster, active| {
        let there = precedent.deployment[cluster];
        let is_allowed = || problem.choices()[cluster.get()].iter().any(|it| it.0 == there);
        if there != precedent.start[cluster] && is_allowed() { there } else { active }
    });
    let score = (moved != *deployment && problem.fits(&moved)).then(|| problem.score(&moved))?;
    (score.changes_aside() >= problem.score(deployment).changes_aside()).then_some((moved, score))
}

/// Whether what a score lacks of a bound could be a violation, now or after further faults.
pub(super) fn may_be_violation(problem: &Problem, score: Score, bound: Score) -> bool {
    let FollowUp { vehicle, situation, .. } = problem.question;
    score.duties() < bound.duties()
        || score.useful_standbys < bound.useful_standbys && vehicle.may_need_standbys_after(situation)
        || score.features < bound.features && vehicle.feature_indices().any(|it| vehicle.has_max_fit(it))
}
