//! The surface, and what can be known of it before a grid is chosen.
//!
//! A surface is made of *parts*, one for each level set or mesh that the user gave. A part may have
//! several connected *bodies*. Nothing here depends on the spacing of a solve, so every grid agrees on
//! the sizes and on the order of the bodies.

mod bodies;
mod inputs;
mod points;
mod recipe;
mod share;
mod survey;

pub use bodies::{Surface, suited_scheme};
pub use inputs::{molecule_within, read_within};
pub use recipe::MolecularSurface;
pub(crate) use recipe::Recipe;
pub(crate) use share::{busy_ranks, window};
pub(crate) use survey::Survey;
