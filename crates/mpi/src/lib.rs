//! MPI as layerpot's transport. All that calls MPI is behind the feature `link`.

#[cfg(any(test, feature = "link"))]
mod cores;
#[cfg(feature = "link")]
mod link;
#[cfg(any(test, feature = "link"))]
mod rounds;
#[cfg(feature = "link")]
mod world;

#[cfg(feature = "link")]
pub use world::World;
