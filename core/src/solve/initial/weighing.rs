//! Proves a packing impossible by weighing.
use super::problem::Initial;
use crate::control::Effort;
pub(super) fn refutes(_question: &Initial, _effort: &mut Effort) -> bool {
    false
}
