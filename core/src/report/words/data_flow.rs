//! Where data stops, and how late a chain is.

use super::story::why_down;
use super::{cluster, list};
use crate::analysis::{Analysis, Blockage, Starvation, StateIx, Stoppage};
use crate::project::Time;
use crate::report::view::{Stage, route_ends, stages};
use crate::vehicle::{BitRate, ChainIx, ChannelIx, ClusterIx, Element, Participant, Route, Vehicle};

/// `1,120`, `0.256` or `12.5`: a rate in Mbit/s, to no more places than a reader needs. It is never rounded down.
pub fn mbit_s(rate: BitRate) -> String {
    let unit = 10u64.pow(rate.bits_per_second().max(1).ilog10().saturating_sub(2).min(6));
    let text = BitRate(rate.bits_per_second().div_ceil(unit).saturating_mul(unit)).to_string();
    grouped(&text)
}

fn grouped(number: &str) -> String {
    let whole = number.find('.').unwrap_or(number.len());
    let mark =
        |position: usize| (position > 0 && position < whole && (whole - position).is_multiple_of(3)).then_some(',');
    number.char_indices().flat_map(|(position, digit)| mark(position).into_iter().chain([digit])).collect()
}

/// `740 of 1,000 Mbit/s`. The load is exact where rounding would hide on which side of the capacity it lies.
pub fn load_of(load: BitRate, capacity: BitRate) -> String {
    let (rounded, exact) = (mbit_s(load), grouped(&capacity.to_string()));
    format!("{} of {exact} Mbit/s", if rounded == mbit_s(capacity) { grouped(&load.to_string()) } else { rounded })
}

/// `46.13`: a time in milliseconds, rounded up to a hundredth, or below 1 ms to a thousandth.
pub fn millis(time: Time) -> String {
    let unit = if time < Time::from_millis(1) { 1_000 } else { 10_000 };
    Time::from_nanos(time.nanos().div_ceil(unit).saturating_mul(unit)).to_string()
}

/// `46 of 40 ms`, exact where rounding would pass the deadline.
pub fn time_of(time: Time, deadline: Time) -> String {
    let is_close = time <= deadline && deadline.nanos() - time.nanos() < 10_000;
    format!("{} of {deadline} ms", if is_close { time.to_string() } else { millis(time) })
}

fn participant(vehicle: &Vehicle, participant: Participant) -> String {
    Element::from(participant).label(vehicle)
}

/// `Camera → Front switch → DCC 1, in 0.4 ms`.
pub fn route(vehicle: &Vehicle, route: &Route) -> String {
    let ends = Vec::from_iter(route_ends(vehicle, route).into_iter().map(|end| vehicle.endpoint_label(end)));
    format!("{}, in {} ms", ends.join(" → "), millis(route.transit()))
}

/// Its name, or else `Pedal 1 or Pedal 2 to Front brakes`.
pub fn chain(vehicle: &Vehicle, chain: ChainIx) -> String {
    let chain = vehicle.chain(chain);
    chain.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| {
        let (first, last) = (chain.channels[0], chain.channels[chain.channels.len() - 1]);
        let start = match vehicle.senders(first) {
            [only] => participant(vehicle, *only),
            &[one, other] => format!("{} or {}", participant(vehicle, one), participant(vehicle, other)),
            _ => vehicle[first].label().into(),
        };
        format!("{start} to {}", participant(vehicle, vehicle.receiver(last)))
    })
}

/// `Pedal to brake takes 46 of 40 ms, 12 of them on the network`.
pub fn latency(analysis: &Analysis, state: StateIx, timed: ChainIx) -> String {
    let (vehicle, name) = (&analysis.vehicle, chain(&analysis.vehicle, timed));
    match stages(analysis, state, timed) {
        Err(why) => format!("{name} is broken: {why}"),
        Ok(stages) => {
            let total = stages.iter().map(|stage| stage.time).sum();
            let on_network = stages.iter().filter(|it| Stage::is_on_network(it)).map(|stage| stage.time).sum();
            format!(
                "{name} takes {}, {} of them on the network",
                time_of(total, vehicle.chain(timed).deadline),
                millis(on_network)
            )
        }
    }
}

fn stoppage(
    analysis: &Analysis,
    state: StateIx,
    &Stoppage { channel, participant: sender, ref blockage }: &Stoppage,
) -> String {
    let (vehicle, name) = (&*analysis.vehicle, participant(&analysis.vehicle, sender));
    match *blockage {
        Blockage::Down if let Participant::Component(_) = sender => format!("{name} has no master"),
        Blockage::Down => why_down(analysis, state, sender.into()),
        Blockage::NoPath(ref cut) if cut.is_empty() => format!("no path leads there from {name}"),
        Blockage::NoPath(ref cut) => {
            format!("no path is left from {name} ({})", list(cut.iter().map(|&it| why_down(analysis, state, it)), 3))
        }
        Blockage::TooSlow { transit, slowest, delay } => format!(
            "the fastest path from {name} misses the deadline with {}, {} of them on {}",
            time_of(transit, vehicle[channel].deadline.unwrap_or_default()),
            if delay == transit { "all".into() } else { millis(delay) },
            slowest.name(vehicle)
        ),
        Blockage::Full { part, would_carry, capacity } => {
            format!("{} would carry {}", part.name(vehicle), load_of(would_carry, capacity))
        }
        Blockage::GivenUp => format!("the data from {name} finds no room together with the rest"),
    }
}

fn lack(vehicle: &Vehicle, channel: ChannelIx) -> String {
    let (receiver, data) = (participant(vehicle, vehicle.receiver(channel)), vehicle[channel].label());
    match vehicle.stream(channel).at_least {
        1 => format!("{receiver} gets no {data}"),
        wanted => format!("{receiver} gets {data} from fewer than {wanted} senders"),
    }
}

/// `Fusion gets no Objects, as Camera has failed`.
pub fn starvation(analysis: &Analysis, state: StateIx, Starvation { channel, roots, .. }: &Starvation) -> String {
    let vehicle = &*analysis.vehicle;
    let on_each_channel = roots.chunk_by(|one, other| one.channel == other.channel).map(|roots| {
        let mut reasons = Vec::from_iter(roots.iter().map(|root| stoppage(analysis, state, root)));
        reasons.dedup();
        let reasons = list(reasons, 4);
        if roots[0].channel == *channel { reasons } else { format!("{}: {reasons}", lack(vehicle, roots[0].channel)) }
    });
    let why = if roots.is_empty() {
        "nothing starts the loop that it comes from".into()
    } else {
        Vec::from_iter(on_each_channel).join("; and ")
    };
    format!("{}, as {why}", lack(vehicle, *channel))
}

/// Why a standby is not ready: `on DCC 2, Brake control gets no …`; `None` if it is, or there is none.
pub(super) fn unready(analysis: &Analysis, state: StateIx, hot: ClusterIx) -> Option<String> {
    let (why, node) = (analysis.why_unready(state, hot)?, analysis.graph[state].deployment[hot].standby?);
    Some(format!("on {}, {}", analysis.vehicle[node].label(), starvation(analysis, state, &why)))
}

pub(super) fn undelivered(analysis: &Analysis, channels: &[ChannelIx]) -> String {
    let names = list(channels.iter().map(|&channel| analysis.vehicle[channel].label()), 4);
    let why = channels.first().and_then(|&first| analysis.starvation(StateIx::INITIAL, first));
    let why = why.map(|why| starvation(analysis, StateIx::INITIAL, &why));
    let verb = if channels.len() == 1 { "is" } else { "are" };
    format!("Even before any fault, {names} {verb} not delivered{}.", cause_of_first(channels.len(), why))
}

/// What follows a list of so many things, of which only the first has its cause told.
fn cause_of_first(count: usize, why: Option<String>) -> String {
    why.map(|why| format!("{}: {why}", if count > 1 { ". For the first" } else { "" })).unwrap_or_default()
}

pub(super) fn unready_standbys(analysis: &Analysis, clusters: &[ClusterIx]) -> String {
    let names = list(clusters.iter().map(|&it| cluster(&analysis.vehicle, it)), 4);
    let why = clusters.first().and_then(|&first| unready(analysis, StateIx::INITIAL, first));
    format!(
        "Even before any fault, the standby of {names} is not ready, and would start cold{}.",
        cause_of_first(clusters.len(), why)
    )
}
