//! The tests of the crate, as one program.

mod census;
mod creases;
mod edges;
mod formulas;
mod level_sets;
mod polygons;
mod quadrature;
mod rules;
