//! A link that is overloaded stays so after most faults. What it crowds out is not searched for again in each of them.

use super::FEW_CLUSTERS;
use super::problem::Problem;
use crate::solve::follow_up::{FollowUp, Plan};
use crate::vehicle::{Active, ClusterIx, FeatureIx, Platform, Service};

/// Whether the car is large, and the routes of a plan deny its deployment only features that were missing before the fault
/// too. A feature that is due now was due then, so its verdict stands. That is not so for a standby: the next fault may need it.
pub(super) fn is_as_before(problem: &Problem, Plan { deployment, routes }: &Plan) -> bool {
    let FollowUp { vehicle, warm_before, lost_before, degraded_before, .. } = problem.question;
    if vehicle.clusters().len() <= FEW_CLUSTERS {
        return false;
    }
    let (table, warm) = (&routes.table(), &deployment.without_cold_starts(warm_before));
    let without_and_with_routes = |masters| {
        let platform = || Platform::new(vehicle, masters, problem.network);
        [platform().running(), platform().routed(table).running()]
    };
    let was_no_better = |feature: &FeatureIx, service| {
        lost_before.binary_search(feature).is_ok()
            || service == Service::Degraded && degraded_before.binary_search(feature).is_ok()
    };
    let all = without_and_with_routes(deployment);
    let meanwhile = (warm != deployment).then(|| without_and_with_routes(warm));
    let has_its_service = |feature| {
        let meanwhile = meanwhile.iter().filter(|_| problem.duty(feature).is_some_and(|duty| duty.is_urgent));
        [&all].into_iter().chain(meanwhile).all(|[roomy, routed]| {
            let service = routed.service(feature);
            service == roomy.service(feature) || was_no_better(&feature, service)
        })
    };
    let [roomy, routed] = all.each_ref().map(|running| running.warm());
    let is_as_ready = |(cluster, active): (ClusterIx, Active)| {
        routed[cluster] == roomy[cluster] || problem.share(cluster, active).useful_standbys == 0
    };
    vehicle.feature_indices().all(has_its_service) && deployment.iter().all(is_as_ready)
}
