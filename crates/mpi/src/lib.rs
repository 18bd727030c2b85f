//! MPI as layerpot's transport. All of it is behind the feature `link`.

#[cfg(feature = "link")]
mod world;

#[cfg(feature = "link")]
pub use world::World;
