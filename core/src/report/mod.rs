//! Puts results into words and files.

pub mod comparison;
pub mod export;
mod json;
mod object;
mod page;
mod text;
pub mod words;

pub use json::write_json;
pub use page::printable;
pub use text::text;
