//! The library, through its public API.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod budget;
mod conditions;
mod edges;
mod features;
mod neumann;
mod paper;
mod problems;
mod product;
mod ranks;
mod saved;
mod solvers;
mod targets;
