//! Formulas, with exact derivatives and with bounds on boxes.
//!
//! Text is parsed once into a program. That one program then runs on plain numbers, on numbers with
//! derivatives, and on intervals, so the three always agree.

mod domain;
mod dual;
mod function;
mod interval;
mod kink;
mod names;
mod number;
mod parse;
mod program;
mod tokens;

pub use function::Formula;
pub(crate) use kink::Kink;
