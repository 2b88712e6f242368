//! The links and buses on which data finds no room. Their loads do not show it, as those count only what is routed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Analysis, State, StateIx, Tracer};
use crate::vehicle::{BitRate, ChannelIx, Element, Platform};

/// The most that one part is asked for in vain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overload {
    /// It finds no room there, nor on any other path.
    pub channel: ChannelIx,
    /// Its load with that channel, and with all others that lack a route and would take it.
    pub would_carry: BitRate,
    pub state: StateIx,
    /// Whether a due feature that depends on the channel falls short for lack of room.
    is_violation: bool,
    faults: u32,
}

impl Overload {
    /// Larger is graver.
    pub(crate) fn gravity(&self) -> impl Ord + use<> {
        (self.is_violation, Reverse(self.faults))
    }
}

pub(crate) type Bottlenecks = BTreeMap<Element, Overload>;

fn keep_graver(found: &mut Bottlenecks, part: Element, new: Overload) {
    if found.get(&part).is_none_or(|known| (known.gravity(), known.would_carry) < (new.gravity(), new.would_carry)) {
        found.insert(part, new);
    }
}

impl Analysis {
    pub(crate) fn bottlenecks_in(&self, state: StateIx) -> Bottlenecks {
        let mut found = Bottlenecks::new();
        if !self.vehicle.can_be_crowded() {
            return found;
        }
        let at @ &State { ref deployment, faults, .. } = &self.graph[state];
        let unlimited = &self.network(state).clone().ignoring_capacities();
        let roomy = Platform::new(&self.vehicle, deployment, unlimited).running();
        let crowded_out =
            Vec::from_iter(at.feature_violations.iter().filter(|&&it| roomy.service(it) < at.service(it)));
        self.in_state(state, |running| {
            let Some((flow, roomy)) = running.flow.as_ref().zip(roomy.flow.as_ref()) else { return };
            for (part, channel, would_carry) in Tracer::new(flow, deployment).refusals(roomy) {
                let is_violation = crowded_out.iter().any(|&&feature| self.vehicle.depends_on(feature, channel));
                keep_graver(&mut found, part, Overload { channel, would_carry, state, is_violation, faults });
            }
        });
        found
    }

    /// Those before any fault, and those by which a single fault costs a feature or a standby; each at its gravest.
    pub(crate) fn bottlenecks(&self) -> &Bottlenecks {
        self.bottlenecks.get_or_init(|| {
            if self.graph.states.is_empty() || !self.vehicle.can_be_crowded() {
                return Bottlenecks::new();
            }
            let mut found = self.bottlenecks_in(StateIx::INITIAL);
            let after_one = self.graph.leaving(StateIx::INITIAL).map(|step| self.graph[step].to);
            let doubtful = after_one.take_while(|_| !self.reporting.is_stopped()).filter(|&it| self.may_lack_room(it));
            for (part, overload) in doubtful.flat_map(|it| self.bottlenecks_in(it)) {
                keep_graver(&mut found, part, overload);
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
