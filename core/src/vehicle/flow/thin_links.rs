//! A link or a bus whose capacity is below a channel's own rate is of no use to that channel, whatever else is sent.

use std::sync::OnceLock;

use super::{BitRate, Stream, Topology};
use crate::vehicle::{Endpoint, Network, Vehicle};

/// The capacities that are too low for some stream alone, in ascending order.
pub(super) fn thin_capacities(topology: &Topology, streams: &[Stream]) -> Vec<BitRate> {
    let highest_rate = streams.iter().map(|stream| stream.rate).max().unwrap_or_default();
    let capacities = topology.media().filter_map(|medium| topology.capacity(medium));
    Vec::from_iter(std::collections::BTreeSet::from_iter(capacities.filter(|&capacity| capacity < highest_rate)))
}

impl Network {
    /// The same, for an estimate of what would be sent if nothing had a capacity.
    pub(crate) fn ignoring_capacities(mut self) -> Self {
        self.paths.wide = OnceLock::from(Box::default());
        self
    }

    /// False only if every path between two ends has a part that is too thin for the stream alone.
    #[inline]
    pub(super) fn is_wide_enough(&self, vehicle: &Vehicle, stream: &Stream, from: Endpoint, to: Endpoint) -> bool {
        let (Some(rank), Endpoint::Node(node)) = (stream.too_thin, from.min(to)) else { return true };
        let capacities = &vehicle.streams.thin_capacities;
        let Some(wide) = self.paths.wide.get_or_init(|| vec![OnceLock::new(); capacities.len()].into()).get(rank)
        else {
            return true;
        };
        let wide = wide.get_or_init(|| self.with_capacities_above(vehicle, capacities[rank]));
        // An aggregate's capacity binds only what passes through it.
        !wide.works(from.max(to)) || wide.reached_from(from.max(to)).contains(node)
    }
}
