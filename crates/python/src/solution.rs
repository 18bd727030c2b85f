//! A solution.

use std::path::PathBuf;
use std::sync::Arc;

use layerpot::Verdict;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{self, In, Out};
use crate::worker::Worker;

/// Whether it converged, the estimate, and the warnings.
pub type VerdictTuple = (bool, Option<f64>, Vec<String>);

pub fn verdict(verdict: &Verdict) -> VerdictTuple {
    (verdict.converged, verdict.estimate, verdict.warnings.clone())
}

#[pyclass(frozen, module = "layerpot._core")]
pub struct Solution {
    inner: Arc<layerpot::Solution>,
    threads: usize,
}

impl Solution {
    pub fn new(solution: layerpot::Solution, threads: usize) -> Self {
        Self { inner: Arc::new(solution), threads }
    }
}

#[pymethods]
impl Solution {
    fn quadrature<'py>(&self, py: Python<'py>) -> (Out<'py>, Out<'py>, Out<'py>) {
        arrays::from_quadrature(py, self.inner.quadrature())
    }

    /// h and δ.
    fn lengths(&self) -> (f64, f64) {
        (self.inner.measures().h, self.inner.measures().delta)
    }

    /// f and u.
    fn values<'py>(&self, py: Python<'py>) -> (Out<'py>, Out<'py>) {
        (
            PyArray1::from_slice(py, self.inner.density()),
            PyArray1::from_slice(py, self.inner.potential()),
        )
    }

    fn verdict(&self) -> VerdictTuple {
        verdict(self.inner.verdict())
    }

    /// The iterations, the products and the residual.
    fn report(&self) -> (usize, usize, f64) {
        let report = self.inner.report();
        (report.iterations(), report.products, report.residual)
    }

    /// The RMS error.
    fn error(&self) -> Option<f64> {
        self.inner.error().map(|error| error.rms)
    }

    fn gradient<'py>(&self, py: Python<'py>) -> PyResult<Out<'py>> {
        let solution = self.inner.clone();
        let gradient = Worker::with_threads(self.threads)
            .run(py, move |_| Ok(solution.gradient()?.to_vec()))?;
        Ok(arrays::from_points(py, &gradient))
    }

    fn evaluate<'py>(&self, py: Python<'py>, targets: In<'py>) -> PyResult<(Out<'py>, Out<'py>)> {
        let (solution, targets) = (self.inner.clone(), arrays::points(&targets));
        let values =
            Worker::with_threads(self.threads).run(py, move |_| solution.evaluate(&targets))?;
        Ok((PyArray1::from_vec(py, values.potential), arrays::from_points(py, &values.gradient)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let solution = self.inner.clone();
        // Committed here, so that an interrupted call replaces no file.
        let draft = Worker::with_threads(self.threads)
            .run(py, move |_| solution.draft(layerpot::files::Contents::Surface, &path))?;
        draft.commit().map_err(|error| crate::worker::exception(error.into()))
    }
}
