//! The terms that all other crates share: points, boxes, and the processes of one computation.

mod aabb;
mod argument;
mod collective;
mod message;
mod point;
mod ranks;
mod territories;

pub use aabb::Aabb;
pub use argument::Argument;
pub use collective::Collective;
pub use message::{Literal, Message, literal};
pub use point::{Vec3, show};
pub use ranks::{Ranks, Transport};
pub use territories::Territories;
