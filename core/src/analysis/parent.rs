//! A state whose faults are being followed, with what its follow-ups share.

use std::sync::OnceLock;

use super::graph::State;
use crate::check::{Checked, Hardware, Mentions};
use crate::project::Format;
use crate::solve::Origin;
use crate::vehicle::{Baseline, Vehicle};

pub(super) struct Parent<'a> {
    pub(super) state: &'a State,
    /// The solver's account of it and the checker's. In format 1 there are none, and each follow-up is worked out whole.
    pub(super) accounts: Option<(Origin<'a>, Checked<'a>)>,
}

impl<'a> Parent<'a> {
    pub(super) fn of(vehicle: &'a Vehicle, mentions: &'a OnceLock<Mentions>, state: &'a State) -> Self {
        let State { situation, deployment, warm, routes, .. } = state;
        let accounts = (vehicle.format() > Format::One).then(|| {
            let (mentions, hardware) =
                (mentions.get_or_init(|| Mentions::of(vehicle)), Hardware::after(vehicle, situation.failed.iter()));
            let baseline = Baseline::of(vehicle, *situation, deployment, routes);
            let services = state.services().of_each(vehicle);
            let checked = Checked::new(mentions, hardware, [deployment, warm], baseline.table.clone(), services);
            (Origin::new(baseline, *situation), checked)
        });
        Self { state, accounts }
    }

    pub(super) fn origin(&self) -> Option<&Origin<'a>> {
        self.accounts.as_ref().map(|(origin, _)| origin)
    }

    pub(super) fn checked(&self) -> Option<&Checked<'a>> {
        self.accounts.as_ref().map(|(_, checked)| checked)
    }
}
