//! The surface, and what can be known of it before a grid is chosen.
//!
//! A surface is made of *parts*, one for each level set that the user gave. A part may have several
//! connected *bodies*. Nothing here depends on the spacing of a solve, so every grid agrees on the
//! sizes and on the order of the bodies.

mod bodies;
mod origin;
mod recipe;
mod survey;

pub use bodies::Surface;
pub(crate) use recipe::Recipe;
pub(crate) use survey::Survey;
