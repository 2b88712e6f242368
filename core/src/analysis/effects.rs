//! What the driver gets in a state, and on the way into it. It needs no new state, so any thread can work it out.

use super::parent::Parent;
use super::traffic::{Peaks, Records};
use crate::check::{Breach, Doubts, Hardware};
use crate::project::Format;
use crate::solve::Plan;
use crate::vehicle::flow::{Affected, Medium, RouteTable};
use crate::vehicle::{Deployment, FeatureIx, Network, Platform, Service, Situation, Vehicle};

/// The lists of features are in order.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Effects {
    pub(super) lost: Vec<FeatureIx>,
    pub(super) degraded: Vec<FeatureIx>,
    pub(super) short: Vec<FeatureIx>,
    /// Those that fall short and are due.
    pub(super) feature_violations: Vec<FeatureIx>,
    pub(super) interrupted: Vec<FeatureIx>,
    /// The deployment without the standbys that are not ready.
    pub(super) warm: Deployment,
    pub(super) nodes_split: bool,
    pub(super) records: Records,
}

/// A state and the way into it.
#[derive(Clone, Copy)]
pub(super) struct Arrival<'a> {
    pub(super) vehicle: &'a Vehicle,
    pub(super) situation: Situation,
    /// What the situation leaves.
    pub(super) network: &'a Network,
    /// `None` before any fault.
    pub(super) parent: Option<&'a Parent<'a>>,
    /// Those of the states so far, the parent among them.
    pub(super) peaks: &'a Peaks,
}

impl<'a> Arrival<'a> {
    /// From format 2 on, the checker passes the routes, and judges each feature and each standby too. Only what differs
    /// from the parent is worked out; `affected` may give at least what the fault and the moves touch.
    pub(super) fn effects(self, plan: &Plan, affected: Option<Affected<'a>>) -> Result<Effects, Breach> {
        let Self { vehicle, situation, network, parent, peaks } = self;
        let Plan { deployment, routes } = plan;
        let baseline = parent.and_then(Parent::origin).map(|origin| &origin.baseline);
        let table = &baseline.map_or_else(|| routes.table(), |it| routes.table_given(it.routes, &it.table));
        let checker = (vehicle.format() > Format::One).then(|| match parent.and_then(Parent::checked) {
            Some(checked) => checked.hardware.after_more(situation.failed.iter()),
            None => Hardware::after(vehicle, situation.failed.iter()),
        });
        let checker = checker.as_ref().map(|hardware| (hardware, self.doubts(hardware, deployment, table)));
        checker.iter().try_for_each(|(hardware, doubts)| hardware.routes(deployment, table, doubts))?;

        let platform = Platform::new(vehicle, deployment, network).routed(table);
        let (services, warm, records) = match baseline.zip(parent) {
            Some((baseline, parent)) => {
                let affected = &mut affected.unwrap_or_else(|| baseline.affected_by(network, deployment));
                let rerouted = routes.not_shared_with(baseline.routes);
                rerouted.iter().for_each(|&channel| affected.add_channel(channel));
                let (running, mut services) =
                    (baseline.running(platform, affected), parent.state.services().of_each(vehicle));
                affected.features().for_each(|feature| services[feature.get()] = running.service(feature));
                let loads = table.loads_raised_since(vehicle, &baseline.table, &baseline.loads, &rerouted).into_iter();
                let records = peaks.broken_by(running.flow.as_ref(), loads, affected.chains());
                (services, baseline.warm(&running, affected), records)
            }
            None => {
                let (running, loads) = (platform.running(), vehicle.has_channels().then(|| table.loads(vehicle)));
                let loads = (0..).map(Medium).zip(loads.unwrap_or_default());
                let records = peaks.broken_by(running.flow.as_ref(), loads, vehicle.chain_indices());
                (vehicle.feature_indices().map(|it| running.service(it)).collect(), running.warm(), records)
            }
        };
        let mut interrupted = Vec::new();
        if let Some((hardware, doubts)) = checker {
            let claims = vehicle.feature_indices().zip(services.iter().copied());
            hardware.services(deployment, table, Some(&warm), claims, &doubts)?;
            interrupted = self.interrupted(hardware, deployment, table, &services)?;
        }
        let (lost, degraded) = (getting(&services, Service::Lost), getting(&services, Service::Degraded));
        let mut short = lost.clone();
        short.extend(degraded.iter().filter(|&&it| self.is_short(it, Service::Degraded)));
        short.sort_unstable();
        let feature_violations = short.iter().copied().filter(|&it| vehicle.is_due(it, situation)).collect();
        let nodes_split = !vehicle.links().is_empty() && network.node_groups().len() > 1;
        Ok(Effects { lost, degraded, short, feature_violations, interrupted, warm, nodes_split, records })
    }

    fn doubts(self, hardware: &Hardware, deployment: &Deployment, table: &RouteTable) -> Doubts<'a> {
        match self.parent.and_then(Parent::checked) {
            Some(checked) => Doubts::since(checked, hardware, deployment, table),
            None => Doubts::about_all(self.vehicle),
        }
    }

    fn is_short(self, feature: FeatureIx, service: Service) -> bool {
        service > self.vehicle.least_acceptable(feature, self.situation)
    }

    /// The features that fall short neither before nor after, but would without the masters that start cold.
    fn interrupted(
        self,
        hardware: &Hardware,
        deployment: &Deployment,
        table: &RouteTable,
        services: &[Service],
    ) -> Result<Vec<FeatureIx>, Breach> {
        let (vehicle, Some(before)) =
            (self.vehicle, self.parent.map(|it| it.state).filter(|it| it.deployment != *deployment))
        else {
            return Ok(Vec::new());
        };
        let without_cold = &deployment.without_cold_starts(&before.warm);
        let is_at_risk = |&it: &FeatureIx| {
            vehicle.is_urgent(it) && !self.is_short(it, services[it.get()]) && before.short.binary_search(&it).is_err()
        };
        let at_risk =
            Vec::from_iter(vehicle.feature_indices().filter(|it| without_cold != deployment && is_at_risk(it)));
        if at_risk.is_empty() {
            return Ok(at_risk);
        }
        let meanwhile = Platform::new(vehicle, without_cold, self.network).routed(table).running_for(&at_risk);
        let left = Vec::from_iter(at_risk.into_iter().map(|it| (it, meanwhile.service(it))));
        hardware.services(
            without_cold,
            table,
            None,
            left.iter().copied(),
            &self.doubts(hardware, without_cold, table),
        )?;
        Ok(left.into_iter().filter(|&(it, service)| self.is_short(it, service)).map(|(it, _)| it).collect())
    }
}

impl Effects {
    /// The features that are not provided.
    pub(super) fn lacking(&self) -> impl Iterator<Item = (FeatureIx, Service)> + Clone {
        let lost = self.lost.iter().map(|&it| (it, Service::Lost));
        lost.chain(self.degraded.iter().map(|&it| (it, Service::Degraded)))
    }
}

/// With no room to spare, as each state keeps these lists.
fn getting(services: &[Service], service: Service) -> Vec<FeatureIx> {
    let mut features = Vec::with_capacity(services.iter().filter(|&&it| it == service).count());
    let positions = (0..services.len()).filter(|&position| services[position] == service);
    features.extend(positions.take(features.capacity()).map(FeatureIx::new));
    features
}
