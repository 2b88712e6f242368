//! The hardware and the features of format 2, stated plainly. It works from the faults that struck, and shares
//! nothing with the network, the situation or the judgement of features that the solver and the analysis use.

use std::collections::VecDeque;
use std::sync::OnceLock;

use super::data_flow::{self, Flow};
use super::since::Doubts;
use super::{Breach, Rule, require};
use crate::vehicle::flow::RouteTable;
use crate::vehicle::{
    AggregateIx, ClusterIx, Deployment, Element, Endpoint, FeatureIx, Form, LinkIx, NodeIx, NodeSet, Participant,
    Service, SupplySet, Vehicle,
};

pub(crate) struct Hardware<'a> {
    pub(super) vehicle: &'a Vehicle,
    failed: Vec<Element>,
    /// For each end.
    working: Vec<bool>,
    /// For each link.
    carrying: Vec<bool>,
    /// For each end, the nodes that reach it.
    reach: OnceLock<Vec<NodeSet>>,
    /// What each supply or zone that can still fail would leave alive.
    left_by_causes: OnceLock<Vec<NodeSet>>,
}

impl<'a> Hardware<'a> {
    pub(crate) fn after(vehicle: &'a Vehicle, failed: impl Iterator<Item = Element>) -> Self {
        let failed = Vec::from_iter(failed);
        let dead = SupplySet::from_iter(vehicle.supply_indices().filter(|&it| failed.contains(&Element::Supply(it))));
        let has_power = |end| !vehicle.feeds_of(end).is_subset(dead);
        let (mut working, mut carrying) =
            (vec![true; vehicle.topology().exits.len()], vec![true; vehicle.links().len()]);
        if !dead.is_empty() {
            working = vehicle.endpoints().map(has_power).collect();
        }
        for fault in &failed {
            for &part in
                if let Element::Zone(zone) = *fault { vehicle.members_of(zone) } else { std::slice::from_ref(fault) }
            {
                match part {
                    Element::Link(link) => carrying[link.get()] = false,
                    _ => part.endpoint().into_iter().for_each(|end| working[vehicle.position_of(end)] = false),
                }
            }
        }
        for (_, exits) in working.iter().zip(&vehicle.topology().exits).filter(|&(&works, _)| !works) {
            exits.iter().for_each(|hop| carrying[hop.link().get()] = false);
        }
        Self { vehicle, failed, working, carrying, reach: OnceLock::new(), left_by_causes: OnceLock::new() }
    }

    /// The same for faults that include its own. If they only cut off aggregates that forward nothing, all else is
    /// reached as before.
    pub(crate) fn after_more(&self, failed: impl Iterator<Item = Element>) -> Self {
        let (vehicle, topology) = (self.vehicle, self.vehicle.topology());
        let (next, mut reach) = (Self::after(vehicle, failed), self.reach().to_vec());
        let is_cut_off = |&end: &usize| {
            end >= vehicle.all_nodes().len()
                && !topology.forwards[end]
                && !topology.exits[end].iter().any(|hop| next.carries(hop.link()))
        };
        let only_cuts_off = next.links_that_differ(self).all(|link| {
            topology.ends_of(link.get()).into_iter().filter(is_cut_off).map(|end| reach[end] = NodeSet::EMPTY).count()
                > 0
        });
        if only_cuts_off && !vehicle.links().is_empty() && next.alive() == self.alive() {
            next.reach.get_or_init(|| reach);
        }
        next
    }

    pub(super) fn works(&self, end: Endpoint) -> bool {
        self.working[self.vehicle.position_of(end)]
    }

    pub(super) fn carries(&self, link: LinkIx) -> bool {
        self.carrying[link.get()]
    }

    pub(super) fn alive(&self) -> NodeSet {
        self.vehicle.all_nodes().iter().filter(|&node| self.works(Endpoint::Node(node))).collect()
    }

    pub(super) fn are_independent(&self, nodes: NodeSet) -> bool {
        let left = self.left_by_causes.get_or_init(|| {
            let causes = self.vehicle.parts().filter(|it| matches!(it, Element::Supply(_) | Element::Zone(_)));
            let further = |cause| Self::after(self.vehicle, self.failed.iter().copied().chain([cause])).alive();
            causes.filter(|&cause| !self.vehicle.is_ideal(cause)).map(further).collect()
        });
        nodes.len() > 1 && left.iter().all(|&alive| !(alive & nodes).is_empty())
    }

    /// Each node sends its name along its links, and each end that forwards passes on all that it has heard.
    fn reach(&self) -> &[NodeSet] {
        self.reach.get_or_init(|| {
            let (topology, alive) = (self.vehicle.topology(), self.alive());
            if self.vehicle.links().is_empty() {
                return self.working.iter().map(|&works| if works { alive } else { NodeSet::EMPTY }).collect();
            }
            let (mut heard, mut is_open) = (vec![NodeSet::EMPTY; self.working.len()], vec![false; self.working.len()]);
            let mut open = VecDeque::with_capacity(self.working.len());
            for node in alive.iter() {
                (heard[node.get()], is_open[node.get()]) = (NodeSet::EMPTY.with(node), true);
                open.push_back(node.get());
            }
            while let Some(here) = open.pop_front() {
                let names = if topology.forwards[here] { heard[here] } else { NodeSet::EMPTY.with(NodeIx::new(here)) };
                is_open[here] = false;
                for next in
                    topology.exits[here].iter().filter(|hop| self.carries(hop.link())).map(|&it| topology.head(it))
                {
                    if topology.forwards[next]
                        && !names.is_subset(heard[next])
                        && !std::mem::replace(&mut is_open[next], true)
                    {
                        open.push_back(next);
                    }
                    heard[next] = heard[next] | names;
                }
            }
            heard
        })
    }

    pub(super) fn reaches(&self, start: NodeIx, end: Endpoint) -> bool {
        self.reach()[self.vehicle.position_of(end)].contains(start)
    }

    /// The ends that work or are reached otherwise than in another situation, each with whether it works as there.
    pub(super) fn ends_that_differ<'s>(&'s self, other: &'s Self) -> impl Iterator<Item = (Endpoint, bool)> + 's {
        let otherwise_reached =
            differing(self.reach(), other.reach()).filter(|&end| self.working[end] == other.working[end]);
        let ends = differing(&self.working, &other.working)
            .map(|end| (end, false))
            .chain(otherwise_reached.map(|end| (end, true)));
        ends.map(|(end, works_as_there)| (self.vehicle.topology().end(end), works_as_there))
    }

    pub(super) fn links_that_differ<'s>(&'s self, other: &'s Self) -> impl Iterator<Item = LinkIx> + 's {
        differing(&self.carrying, &other.carrying).map(LinkIx::new)
    }

    fn provides(&self, form: &Form, deployment: &Deployment, flow: &Flow) -> bool {
        let masters = form.clusters.iter().map(|&cluster| deployment[cluster].master);
        let Some(masters) = masters.collect::<Option<NodeSet>>() else { return false };
        let mut joined: NodeSet = masters.iter().take(1).collect();
        for _ in 1..masters.len() {
            joined =
                masters.iter().filter(|&it| joined.iter().any(|from| self.reaches(from, Endpoint::Node(it)))).collect();
        }
        let is_usable = |aggregate: &&AggregateIx| {
            let end = Endpoint::Aggregate(**aggregate);
            self.works(end)
                && flow.operates(Participant::Aggregate(**aggregate))
                && (masters.is_empty() || masters.iter().any(|master| self.reaches(master, end)))
        };
        joined == masters
            && form.all_needs().all(|(wanted, of)| of.iter().filter(is_usable).count() >= wanted)
            && form.components.iter().all(|&component| flow.operates(Participant::Component(component)))
            && form.channels.iter().all(|&channel| flow.is_delivered(channel))
            && form.chains.iter().all(|&chain| flow.is_in_time(chain))
            && form.branches.iter().filter(|it| self.provides(it, deployment, flow)).take(form.branches_needed).count()
                == form.branches_needed
    }

    /// Rules R1 to R3.
    pub(crate) fn routes(&self, deployment: &Deployment, routes: &RouteTable, doubts: &Doubts) -> Result<(), Breach> {
        data_flow::routes(self, deployment, routes, doubts)
    }

    /// That each feature gets what is claimed of it, and that the standbys of `warm`, if given, are the ready ones.
    pub(crate) fn services(
        &self,
        deployment: &Deployment,
        routes: &RouteTable,
        warm: Option<&Deployment>,
        claimed: impl Iterator<Item = (FeatureIx, Service)>,
        doubts: &Doubts,
    ) -> Result<(), Breach> {
        let (vehicle, operating) = (self.vehicle, &data_flow::operating(self, deployment, routes, doubts));
        let flow = Flow { vehicle, routes, operating };
        for (feature, claim) in claimed {
            let service = match doubts.before {
                Some(before) if !doubts.features[feature.get()] => before.services[feature.get()],
                _ => (vehicle.forms(feature).position(|form| self.provides(form, deployment, &flow)))
                    .map_or(Service::Lost, |form| [Service::Provided, Service::Degraded][form]),
            };
            require(service == claim, Rule::Service, || vehicle[feature].label().to_owned())?;
        }
        warm.map_or(Ok(()), |warm| flow.readiness(deployment, warm, doubts))
    }
}

/// The positions at which two lists differ. Few do, so runs are compared first.
fn differing<'s, T: PartialEq>(one: &'s [T], other: &'s [T]) -> impl Iterator<Item = usize> + 's {
    const RUN: usize = 32;
    let runs = one.chunks(RUN).zip(other.chunks(RUN)).enumerate().filter(|(_, (one, other))| one != other);
    runs.flat_map(|(run, (one, _))| run * RUN..run * RUN + one.len()).filter(|&it| one[it] != other[it])
}

/// Rules F2 and F3 for one cluster.
pub(super) fn roles(
    hardware: &Hardware,
    cluster: ClusterIx,
    homes: NodeSet,
    [before, after]: [&Deployment; 2],
    alive: NodeSet,
) -> Result<(), Breach> {
    let (vehicle, active) = (hardware.vehicle, after[cluster]);
    let (is_hot, subject) = (vehicle[cluster].hot, || vehicle.cluster_label(cluster));
    let Some(master) = active.master else { return require(active.standby.is_none(), Rule::F2, subject) };
    if let Some(standby) = active.standby {
        let is_independent = |other: NodeIx| hardware.are_independent([master, other].into_iter().collect());
        let is_best_there_is =
            (homes & alive).len() == 2 || is_independent(standby) || !(homes & alive).iter().any(is_independent);
        require(is_hot && standby != master && is_best_there_is, Rule::F2, subject)?;
    }
    let survivors = before[cluster].nodes() & alive;
    let is_out_of_touch = || survivors.iter().all(|survivor| !hardware.reaches(survivor, Endpoint::Node(master)));
    require(!is_hot || survivors.contains(master) || is_out_of_touch(), Rule::F3, subject)
}

#[cfg(test)]
mod tests {
    use super::super::{follow_up, initial};
    use super::*;
    use crate::project::Project;
    use crate::vehicle::{Active, Layout, Situation};

    /// a and b share a zone, c and d a supply. Each node hangs on the switch alone, and only d is a GPU.
    const CAR: &str = r#"{"format": 2, "fault_recovery_ms": 50, "clustering": "per_component",
        "supplies": [{"id": "p"}, {"id": "q"}, {"id": "r"}], "zones": [{"id": "chip", "members": ["a", "b"]}],
        "nodes": [{"id": "a", "supply": "p", "time_budget_ms": 9}, {"id": "b", "supply": "q", "time_budget_ms": 9},
                  {"id": "c", "supply": "r", "time_budget_ms": 9}, {"id": "d", "supply": "r", "time_budget_ms": 9, "type": "gpu"}],
        "aggregates": [{"id": "s", "supply": "p", "backup_supply": "q"}],
        "links": [{"between": ["a", "s"]}, {"between": ["b", "s"]}, {"between": ["c", "s"]}, {"between": ["d", "s"]}],
        "components": [{"id": "hot", "asil": "D", "fail_op": 2, "wcet_ms": 1, "min_ftt_ms": 9},
                       {"id": "net", "asil": "B", "wcet_on_ms": {"gpu": 1}}],
        "apart": [{"components": ["hot", "net"]}], "features": [{"id": "f", "components": ["hot", "net"]}]}"#;

    fn layout(homes: [&[usize]; 2], hot: [usize; 2]) -> Layout {
        let [master, standby] = hot.map(|node| Some(NodeIx::new(node)));
        let net = Active { master: Some(NodeIx::new(homes[1][0])), standby: None };
        let allocations = homes.iter().map(|nodes| nodes.iter().copied().map(NodeIx::new).collect()).collect();
        Layout { allocations, deployment: [Active { master, standby }, net].into_iter().collect() }
    }

    #[test]
    fn each_rule_of_format_2_rejects_its_breach() {
        let car = &Vehicle::new(Project::from_bytes(CAR.as_bytes()).unwrap()).unwrap();
        let at_first = |homes, hot| initial(car, &layout(homes, hot)).err().map(|breach| breach.rule);
        let homes: [&[usize]; 2] = [&[0, 1, 2], &[3]];
        assert_eq!(at_first(homes, [0, 2]), None);
        assert_eq!(at_first(homes, [0, 1]), Some(Rule::I3));
        assert_eq!(at_first([&[0, 2, 3], &[1]], [0, 2]), Some(Rule::I7));
        assert_eq!(at_first([&[0, 2, 3], &[3]], [0, 2]), Some(Rule::I8));

        let (start, link) = (layout(homes, [0, 2]), |link| Element::Link(LinkIx::new(link)));
        let after = |situation, hot| {
            let breach =
                follow_up(car, &start.allocations, &start.deployment, situation, &layout(homes, hot).deployment);
            breach.err().map(|breach| breach.rule)
        };
        let without = |fault| car.without(car.intact(), fault);
        assert_eq!(after(without(link(3)), [0, 1]), Some(Rule::F2));
        assert_eq!(after(without(Element::Node(NodeIx::new(2))), [0, 1]), None);
        assert_eq!(after(without(link(3)), [1, 2]), Some(Rule::F3));
        assert_eq!(after(without(link(1)), [1, 2]), None);
        assert_eq!(after(Situation { alive: NodeSet::EMPTY, ..car.intact() }, [0, 2]), Some(Rule::Alive));

        let is_accepted = |fault, claim| {
            let claims = [(FeatureIx::new(0), claim)].into_iter();
            Hardware::after(car, [fault].into_iter())
                .services(&start.deployment, &RouteTable::default(), None, claims, &Doubts::about_all(car))
                .is_ok()
        };
        assert!(is_accepted(link(1), Service::Provided) && !is_accepted(link(1), Service::Lost));
        assert!(is_accepted(link(3), Service::Lost) && !is_accepted(link(3), Service::Provided));
    }
}
