//! Format 2: against brute force, closed forms, and the cases that format 1 gets wrong.

mod advice;
mod cases;
mod channel_advice;
mod channel_cases;
mod channel_properties;
mod compare;
mod full_links;
mod initial;
mod naive;
mod outputs;
mod properties;
pub mod random;
