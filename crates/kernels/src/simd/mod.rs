//! One source for every instruction set: a vector type, and the choice of level at run time.
//!
//! Code that uses [`Pack`] must be inlined into a [`Task`] or into [`Backend::outlined`], since
//! only those are compiled with the wider instructions.

mod backend;
mod level;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use backend::{Backend, MAX_LANES, Pack, dot, dot_add};
pub use level::{SimdLevel, Task};
