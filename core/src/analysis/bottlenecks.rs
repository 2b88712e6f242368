//! The links and buses on which data finds no room. Their loads do not show it, as those count only what is routed.

use std::collections::BTreeMap;

use super::{Analysis, StateIx, Tracer};
use crate::vehicle::{BitRate, ChannelIx, Element, Platform};

/// The most that one part is asked for in vain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overload {
    /// It finds no room there, nor on any other path.
    pub channel: ChannelIx,
    /// As in [`Blockage::Full`](super::Blockage::Full).
    pub would_carry: BitRate,
    pub state: StateIx,
}

pub(crate) type Bottlenecks = BTreeMap<Element, Overload>;

impl Analysis {
    pub(crate) fn bottlenecks_in(&self, state: StateIx) -> Bottlenecks {
        let mut found = Bottlenecks::new();
        if !self.vehicle.can_be_crowded() {
            return found;
        }
        let (deployment, unlimited) =
            (&self.graph[state].deployment, &self.network(state).clone().ignoring_capacities());
        let roomy = Platform::new(&self.vehicle, deployment, unlimited).running();
        self.in_state(state, |running| {
            let Some((flow, roomy)) = running.flow.as_ref().zip(roomy.flow.as_ref()) else { return };
            for (part, channel, would_carry) in Tracer::new(flow, deployment).refusals(roomy) {
                if found.get(&part).is_none_or(|known| known.would_carry < would_carry) {
                    found.insert(part, Overload { channel, would_carry, state });
                }
            }
        });
        found
    }

    /// Those before any fault, and those by which a single fault costs a feature or a standby; each in its first state.
    pub(crate) fn bottlenecks(&self) -> &Bottlenecks {
        self.bottlenecks.get_or_init(|| {
            if self.graph.states.is_empty() || !self.vehicle.can_be_crowded() {
                return Bottlenecks::new();
            }
            let mut found = self.bottlenecks_in(StateIx::INITIAL);
            let after_one = self.graph.leaving(StateIx::INITIAL).map(|step| self.graph[step].to);
            for (part, overload) in
                after_one.filter(|&it| self.may_lack_room(it)).flat_map(|it| self.bottlenecks_in(it))
            {
                found.entry(part).or_insert(overload);
            }
            found
        })
    }

    fn may_lack_room(&self, at: StateIx) -> bool {
        let state = &self.graph[at];
        if state.warm != state.deployment {
            return true;
        }
        let lacking = [&state.lost[..], &state.degraded].concat();
        let unlimited = &self.network(at).clone().ignoring_capacities();
        let roomy = Platform::new(&self.vehicle, &state.deployment, unlimited).running_for(&lacking);
        lacking.iter().any(|&feature| roomy.service(feature) < state.service(feature))
    }
}
