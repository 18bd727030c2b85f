//! `layerpot._core`. Arrays cross flat, as float64: the Python files give them their shapes.

mod arrays;
mod conditions;
mod operator;
mod options;
mod problems;
mod solution;
mod surface;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::operator::{Operator, coulomb_sum};
    #[pymodule_export]
    use crate::problems::{added_mass, capacitance, solvation, solve};
    #[pymodule_export]
    use crate::solution::{Solution, load};
    #[pymodule_export]
    use crate::surface::{Surface, read_molecule};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const USUAL_DECAY: f64 = layerpot::Surface::USUAL_DECAY;
    #[pymodule_export]
    const USUAL_PROBE: f64 = layerpot::Surface::USUAL_PROBE;

    /// Deletes the files of writes that were interrupted.
    #[pyfunction]
    fn discard_drafts() {
        layerpot_formats::discard_drafts();
    }

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
        py.detach(|| layerpot_cli::run(args))
    }
}
