//! How much memory a process has used, and how much more it may take.

mod allowance;
mod system;

pub use allowance::{Allowance, Shortage, gigabytes};
pub use system::{free_address_space, free_on_machine, peak_memory_bytes};
