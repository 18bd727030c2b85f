//! A solution.

use std::path::PathBuf;
use std::sync::Arc;

use layerpot::files::Contents;
use layerpot::{Attempt, Settings, Start, Verdict};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{self, In, Out};
use crate::worker::{Worker, exception};

/// h, the points, the seconds and the change.
type AttemptTuple = (f64, usize, f64, Option<f64>);
/// Whether it converged, the estimate, the warnings, and the grids that were tried.
pub type VerdictTuple = (bool, Option<f64>, Vec<String>, Vec<AttemptTuple>);

pub fn verdict(verdict: &Verdict) -> VerdictTuple {
    let tuple = |grid: &Attempt| (grid.h, grid.points, grid.seconds, grid.change);
    let grids = verdict.grids.iter().map(tuple).collect();
    (verdict.converged, verdict.estimate, verdict.warnings.clone(), grids)
}

/// Reads a saved solution. Zero `threads` stands for one on each core.
#[pyfunction]
pub fn load(
    py: Python<'_>,
    path: PathBuf,
    threads: u16,
    memory: Option<f64>,
) -> PyResult<Solution> {
    let mut settings = Settings::default();
    settings.memory = memory;
    let solution = Worker::with_threads(threads.into())
        .run(py, move |_| layerpot::Solution::load_with(path, None, &settings))?;
    Ok(Solution::new(solution, threads.into()))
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

    pub fn as_start(&self, py: Python<'_>) -> PyResult<Start> {
        let solution = self.inner.clone();
        Worker::with_threads(self.threads).run(py, move |_| Ok(solution.as_start()))
    }

    fn write(&self, py: Python<'_>, contents: Contents, path: PathBuf) -> PyResult<()> {
        let solution = self.inner.clone();
        // Committed here, so that an interrupted call replaces no file.
        let draft =
            Worker::with_threads(self.threads).run(py, move |_| solution.draft(contents, &path))?;
        draft.commit().map_err(|error| exception(error.into()))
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

    /// The products, the cheap products and the residual at each iteration.
    fn history(&self) -> Vec<(usize, usize, f64)> {
        let history = &self.inner.report().history;
        history.iter().map(|at| (at.products, at.cheap_products, at.residual)).collect()
    }

    /// The RMS errors of u and of ∂u/∂n.
    fn errors(&self) -> [Option<f64>; 2] {
        [self.inner.error(), self.inner.flux_error()].map(|error| Some(error?.rms))
    }

    /// The area, the volume, the mean and the flux of each body.
    fn bodies(&self, py: Python<'_>) -> PyResult<Vec<[f64; 4]>> {
        let solution = self.inner.clone();
        let bodies = Worker::with_threads(self.threads).run(py, move |_| solution.bodies())?;
        Ok(bodies.iter().map(|body| [body.area, body.volume, body.mean, body.flux]).collect())
    }

    fn sheets(&self) -> Vec<usize> {
        self.inner.sheets()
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

    /// The estimates for u and for its gradient, with any warnings.
    fn targets_estimate(
        &self,
        py: Python<'_>,
        targets: In<'_>,
    ) -> PyResult<Option<(f64, f64, Vec<String>)>> {
        let (solution, targets) = (self.inner.clone(), arrays::points(&targets));
        let estimate = Worker::with_threads(self.threads)
            .run(py, move |_| solution.targets_estimate(&targets, &solution.evaluate(&targets)?))?;
        Ok(estimate.map(|found| (found.u, found.gradient, found.warnings)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.write(py, Contents::Surface, path)
    }

    fn save_slice(
        &self,
        py: Python<'_>,
        path: PathBuf,
        plane: &str,
        samples: usize,
    ) -> PyResult<()> {
        self.write(py, Contents::Slice(plane.parse().map_err(exception)?, samples), path)
    }

    fn save_volume(&self, py: Python<'_>, path: PathBuf, samples: usize) -> PyResult<()> {
        self.write(py, Contents::Volume(samples), path)
    }
}
