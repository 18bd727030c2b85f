//! The command, as a user or a script runs it.

mod helpers;
mod study_files;

mod budget;
mod conditions;
mod convergence;
mod edges;
mod hairs;
mod inputs;
mod limits;
mod manual;
mod output;
mod problems;
mod safety;
mod saved;
mod study;
mod targets;
mod tolerance;
