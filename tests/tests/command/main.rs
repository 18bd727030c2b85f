//! The command, as a user or a script runs it.

#[path = "../common/mod.rs"]
mod common;

mod convergence;
mod hairs;
mod inputs;
mod limits;
mod manual;
mod output;
mod safety;
mod study;
mod tolerance;
