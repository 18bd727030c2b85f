//! A command's result, built once and then given as text, JSON or CSV.
//!
//! JSON and CSV have every digit, and keep their keys from release to release. Text is for people.

mod entry;
mod record;
mod whole;

pub use entry::{Entry, Trust, digits};
pub use record::{Record, csv_rows};
pub use whole::Report;
