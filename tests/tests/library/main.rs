//! The library, through its public API.

mod helpers;

mod accuracy;
mod budget;
mod conditions;
mod edge_conditions;
mod edges;
mod features;
mod hairs;
mod inputs;
mod mesh_sums;
mod neumann;
mod paper;
mod problems;
mod product;
mod ranks;
mod saved;
mod sheets;
mod solvers;
mod study;
mod targets;
mod thin;
mod threads;
mod tolerance;
