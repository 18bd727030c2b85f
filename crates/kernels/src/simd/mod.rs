//! One source for every instruction set: a vector type, and the choice of level at run time.
//!
//! Code that uses [`Pack`] must be inlined into a [`Task`] or into [`Instructions::outlined`], since
//! only those are compiled with the wider instructions.

mod backend;
mod instructions;
mod level;
mod pack;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use backend::Backend;
pub use instructions::{Instructions, MAX_LANES};
pub use level::{SimdLevel, Task};
pub use pack::{Pack, Precision, Real, dot, dot_add};
