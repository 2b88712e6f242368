//! Amalthea's times, frequencies and deviations, each rounded so that load is never too low.

use super::model::{Element, child, children, class};
use crate::project::Decimal;

/// Amalthea's finest unit of time.
pub(super) type Picos = u128;

/// Numbers that may have a fraction are held in millionths.
pub(super) const MILLION: u128 = 1_000_000;

fn bounds(text: &str, factor: u64) -> Option<(u128, u128)> {
    let (low, high) = Decimal::parse(text.trim())?.bounds_times(factor).ok()?;
    Some((low.into(), high.into()))
}

/// A file leaves out a value of zero.
fn value<'a>(element: Element<'a>) -> &'a str {
    element.attribute("value").unwrap_or("0")
}

/// A time above zero, rounded down.
pub(super) fn time(element: Element) -> Option<Picos> {
    let steps = ["ps", "ns", "us", "ms", "s"].iter().position(|&unit| Some(unit) == element.attribute("unit"))?;
    Some(bounds(value(element), 1000u64.pow(steps as u32))?.0).filter(|&picos| picos > 0)
}

/// A frequency above zero, rounded down.
pub(super) fn hertz(element: Element) -> Option<u128> {
    let steps = ["Hz", "kHz", "MHz", "GHz"].iter().position(|&unit| Some(unit) == element.attribute("unit"))?;
    Some(bounds(value(element), 1000u64.pow(steps as u32))?.0).filter(|&hertz| hertz > 0)
}

/// The value of a hardware feature, above zero and rounded down.
pub(super) fn millionths(element: Element) -> Option<u128> {
    Some(bounds(value(element), MILLION as u64)?.0).filter(|&amount| amount > 0)
}

/// The largest value of a discrete or continuous deviation, times `factor`; `None` if it has none.
pub(super) fn upper_bound(deviation: Element, factor: u64) -> Option<u128> {
    match class(deviation) {
        class if class.ends_with("Constant") => Some(bounds(value(deviation), factor)?.1),
        class if class.ends_with("Histogram") => {
            let bounds: Option<Vec<u128>> =
                children(deviation, "entries").map(|entry| upper_bound(entry, factor)).collect();
            bounds?.into_iter().max()
        }
        _ => {
            // A bound below the deviation's own other figures was left at its default, and bounds nothing.
            let figure = |attribute| Some(bounds(deviation.attribute(attribute)?, factor)?.1);
            figure("upperBound").filter(|&upper| {
                ["lowerBound", "average", "mean"].into_iter().all(|other| figure(other) <= Some(upper))
            })
        }
    }
}

/// The shortest time of a deviation, if that is above zero.
pub(super) fn shortest_time(deviation: Element) -> Option<Picos> {
    match class(deviation) {
        "TimeConstant" => time(child(deviation, "value")?),
        "TimeHistogram" => children(deviation, "entries").map(shortest_time).min()?,
        _ => time(child(deviation, "lowerBound")?),
    }
}

/// Every how many occurrences an element's counter lets one through.
pub(super) fn prescaler(element: Element) -> u128 {
    let written = child(element, "counter").and_then(|counter| counter.attribute("prescaler")?.parse::<u32>().ok());
    written.unwrap_or(1).max(1).into()
}
