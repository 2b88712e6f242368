//! Turns what is typed into a field's value, and back.

use failop_core::limits;
use failop_core::project::{Coverage, Fit, Hours, Kib, Position, QuantityError, Time};

pub trait Typed: Clone + PartialEq + Send + 'static {
    fn to_text(&self) -> String;

    /// `text` is trimmed. The error says what is expected.
    fn from_text(text: &str) -> Result<Self, String>;
}

/// An empty field means that the value is absent.
impl<T: Typed> Typed for Option<T> {
    fn to_text(&self) -> String {
        self.as_ref().map(T::to_text).unwrap_or_default()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        if text.is_empty() { Ok(None) } else { T::from_text(text).map(Some) }
    }
}

impl Typed for String {
    fn to_text(&self) -> String {
        self.clone()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        Ok(text.to_owned())
    }
}

impl Typed for Time {
    fn to_text(&self) -> String {
        self.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        text.parse().map_err(|error: QuantityError| error.to_string())
    }
}

impl Typed for Kib {
    fn to_text(&self) -> String {
        self.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        text.parse().map_err(|error: QuantityError| error.to_string())
    }
}

impl Typed for u32 {
    fn to_text(&self) -> String {
        self.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "expected a whole number, 0 or more".into())
    }
}

/// The points of a manual priority.
#[derive(Clone, Copy, PartialEq)]
pub struct Points(pub u32);

impl Typed for Points {
    fn to_text(&self) -> String {
        self.0.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        let points = text.parse().ok().filter(|points| (1..=limits::PRIORITY_POINTS).contains(points));
        points.map(Self).ok_or_else(|| "expected a whole number from 1 to 1,000,000".into())
    }
}

/// A number with a point or a comma as its decimal mark, and perhaps its unit.
fn real(text: &str, unit: &str) -> Result<f64, String> {
    let lower = text.to_lowercase();
    let number = lower.strip_suffix(unit).unwrap_or(&lower).trim_end();
    // A time is read by the same rule: "8,000" may be eight or eight thousand.
    if number.parse::<Time>() == Err(QuantityError::AmbiguousComma) {
        return Err(QuantityError::AmbiguousComma.to_string());
    }
    let value = number.replacen(',', ".", 1).parse::<f64>().ok().filter(|value| value.is_finite());
    value.ok_or_else(|| QuantityError::NotANumber.to_string())
}

impl Typed for Fit {
    fn to_text(&self) -> String {
        self.0.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        let rate = real(text, "fit")?;
        if rate >= 0.0 { Ok(Self(rate.abs())) } else { Err(QuantityError::Negative.to_string()) }
    }
}

impl Typed for Coverage {
    fn to_text(&self) -> String {
        self.0.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        let number = real(text, "%")?;
        // Shifting the point in the text keeps 99.9 % at exactly the double of 0.999.
        let share = if text.ends_with('%') { format!("{number}e-2").parse().unwrap_or(f64::NAN) } else { number };
        let valid = (0.0..=1.0).contains(&share).then_some(Self(share.abs()));
        valid.ok_or_else(|| "expected a share from 0 to 1, or a percentage such as 99 %".into())
    }
}

impl Typed for Hours {
    fn to_text(&self) -> String {
        self.0.to_string()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        let hours = real(text, "h")?;
        if hours > 0.0 { Ok(Self(hours)) } else { Err("expected a number of hours above zero".into()) }
    }
}

impl Typed for Position {
    fn to_text(&self) -> String {
        format!("{}, {}", self.0, self.1)
    }

    fn from_text(text: &str) -> Result<Self, String> {
        let pair = text.split_once(',').and_then(|(x, y)| Some(Self(x.trim().parse().ok()?, y.trim().parse().ok()?)));
        pair.ok_or_else(|| "expected two whole numbers, such as 160, 80".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_shares_and_hours_are_read_as_people_type_them() {
        assert_eq!(Coverage::from_text("99,9 %"), Ok(Coverage(0.999)));
        assert_eq!(Coverage::from_text("0,999"), Ok(Coverage(0.999)));
        assert_eq!(Fit::from_text("1e3 FIT"), Ok(Fit(1000.0)));
        assert_eq!(Hours::from_text("12000 h"), Ok(Hours(12000.0)));
    }

    #[test]
    fn what_is_out_of_range_or_ambiguous_is_refused() {
        assert!(Hours::from_text("8,000").unwrap_err().contains("thousands"));
        assert!(["0", "inf", "NaN", "1,000,000"].iter().all(|text| Hours::from_text(text).is_err()));
        assert!(["99", "-0.1", "101 %"].iter().all(|text| Coverage::from_text(text).is_err()));
        assert!(Fit::from_text("-1").is_err() && Points::from_text("0").is_err());
    }
}
