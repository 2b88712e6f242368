//! What each cluster may do after a fault of format 1 (rules F1 to F3), and what that is worth.

use crate::project::Policy;
use crate::solve::search::{Gain, TIERS, in_last_tiers};
use crate::vehicle::flow::Routes;
use crate::vehicle::{Active, Allocations, ClusterIx, Deployment, FeatureIx, Services, Situation, Vehicle};

/// The question after one fault.
#[derive(Clone, Copy)]
pub(crate) struct FollowUp<'a> {
    pub(crate) vehicle: &'a Vehicle,
    pub(crate) allocations: &'a Allocations,
    pub(crate) before: &'a Deployment,
    /// The same without the standbys that were not ready.
    pub(crate) warm_before: &'a Deployment,
    pub(crate) routes_before: &'a Routes,
    /// What the fault left.
    pub(crate) situation: Situation,
    pub(crate) services_before: Services<'a>,
    /// The features that fell short before it, in order.
    pub(crate) short_before: &'a [FeatureIx],
    /// Given if it is not the first fault, and its follow-up as the first is not proven best.
    pub(crate) after_fault_alone: Option<&'a Precedent<'a>>,
}

/// What was found for one fault alone.
pub(crate) struct Precedent<'a> {
    /// The deployment before that fault.
    pub(crate) start: &'a Deployment,
    pub(crate) deployment: &'a Deployment,
    /// The same without the standbys that are not ready.
    pub(crate) warm: &'a Deployment,
    pub(crate) routes: &'a Routes,
    pub(crate) services: Services<'a>,
}

/// The answer to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub(crate) deployment: Deployment,
    pub(crate) routes: Routes,
}

impl From<Deployment> for Plan {
    fn from(deployment: Deployment) -> Self {
        Self { deployment, routes: Routes::default() }
    }
}

impl FollowUp<'_> {
    /// Whether every plan would be as valid and as good, had the situation come about from another state.
    pub(crate) fn is_as_after(
        &self,
        before: &Deployment,
        warm_before: &Deployment,
        short_before: &[FeatureIx],
    ) -> bool {
        let matters = |&&it: &&FeatureIx| self.vehicle.is_urgent(it) && self.vehicle.is_due(it, self.situation);
        (self.before, self.warm_before) == (before, warm_before)
            && self.short_before.iter().filter(matters).eq(short_before.iter().filter(matters))
    }

    pub(super) fn tier_names(&self) -> [&'static str; TIERS] {
        match self.vehicle.project().policy {
            Policy::RequirementsFirst => {
                ["", "", "owed_masters", "required_standbys", "fail_op_masters", "masters", "standbys", "changes"]
            }
            Policy::Points => ["", "", "", "", "", "points", "", "changes"],
        }
    }

    /// Adds to `found` everything that the cluster may do; off comes last.
    pub(super) fn list_choices(&self, cluster: ClusterIx, found: &mut Vec<(Active, Gain)>) {
        let (vehicle, alive) = (self.vehicle, self.situation.alive);
        let hot = vehicle[cluster].hot;
        let homes = self.allocations[cluster] & alive;
        let survivors = self.before[cluster].nodes() & alive;
        let masters = if hot && !survivors.is_empty() { survivors } else { homes };
        let mut add = |active| found.push((active, self.gain(cluster, active)));
        let may_share = hot && vehicle.project().standby_on_last_supply && !vehicle.are_independent(alive);
        for master in masters.iter() {
            for standby in homes.without(master).iter().filter(|_| hot) {
                let active = Active { master: Some(master), standby: Some(standby) };
                if may_share || vehicle.are_independent(active.nodes()) {
                    add(active);
                }
            }
            add(Active { master: Some(master), standby: None });
        }
        add(Active::OFF);
    }

    pub(crate) fn score(&self, deployment: &Deployment) -> Gain {
        let gains = deployment.iter().map(|(cluster, active)| self.gain(cluster, active));
        gains.fold([0; TIERS], |sum, gain| std::array::from_fn(|tier| sum[tier] + gain[tier]))
    }

    fn gain(&self, number: ClusterIx, active: Active) -> Gain {
        let (cluster, before, level) = (&self.vehicle[number], self.before[number], self.situation.level);
        let master = active.master.map_or(0, |_| cluster.master_points as i64);
        let standby = active.standby.map_or(0, |_| cluster.standby_points as i64);
        let touched = (before.nodes() | active.nodes()) & self.situation.alive;
        let changes = touched.iter().filter(|&node| before.role_on(node) != active.role_on(node)).count() as i64;
        let only_if = |applies: bool, points: i64| if applies { points } else { 0 };
        in_last_tiers(match self.vehicle.project().policy {
            Policy::Points => [0, 0, 0, master + standby, 0, -changes],
            Policy::RequirementsFirst => [
                only_if(cluster.fail_op >= level, master),
                only_if(cluster.fail_op > level, standby),
                only_if(cluster.fail_op > 0, master),
                master,
                standby,
                -changes,
            ],
        })
    }
}
