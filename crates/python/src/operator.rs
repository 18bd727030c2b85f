//! The operator, and the plain sum.

use std::sync::Arc;

use layerpot::{AdjointDoubleLayer, Error};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, In, Out};
use crate::options::{self, Options};
use crate::solution::Solution;
use crate::surface::Surface;
use crate::worker::Worker;

type Product = fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;

#[pyclass(frozen, module = "layerpot._core")]
pub struct Operator {
    inner: Arc<AdjointDoubleLayer>,
    threads: usize,
}

impl Operator {
    fn product<'py>(&self, product: Product, values: In<'py>) -> PyResult<Out<'py>> {
        let (py, operator, values) = (values.py(), self.inner.clone(), arrays::numbers(&values));
        let result = Worker::with_threads(self.threads).run(py, move |_| {
            let mut result = vec![0.0; values.len()];
            product(&operator, &values, &mut result).map(|()| result)
        })?;
        Ok(PyArray1::from_vec(py, result))
    }
}

#[pymethods]
impl Operator {
    /// The operator, and the warnings about its grid.
    #[staticmethod]
    fn build(surface: &Surface, given: &Bound<'_, PyDict>) -> PyResult<(Self, Vec<String>)> {
        let (Options { mut settings, worker, h, .. }, surface) =
            (Options::new(given)?, surface.0.clone());
        let h = h.ok_or_else(|| PyValueError::new_err("an operator needs the grid spacing h"))?;
        let (warnings, operator) = worker.run(given.py(), move |caller| {
            settings.observer = caller.observer();
            AdjointDoubleLayer::new(&surface, h, &settings)
                .map(|operator| (operator.warnings(), operator))
        })?;
        Ok((Self { inner: Arc::new(operator), threads: worker.threads }, warnings))
    }

    fn quadrature<'py>(&self, py: Python<'py>) -> (Out<'py>, Out<'py>, Out<'py>) {
        arrays::from_quadrature(py, self.inner.quadrature())
    }

    /// h and δ.
    fn lengths(&self) -> (f64, f64) {
        (self.inner.measures().h, self.inner.measures().delta)
    }

    fn apply<'py>(&self, values: In<'py>) -> PyResult<Out<'py>> {
        self.product(AdjointDoubleLayer::apply, values)
    }

    fn apply_transpose<'py>(&self, values: In<'py>) -> PyResult<Out<'py>> {
        self.product(AdjointDoubleLayer::apply_transpose, values)
    }

    fn single_layer<'py>(&self, values: In<'py>) -> PyResult<Out<'py>> {
        self.product(AdjointDoubleLayer::single_layer, values)
    }

    fn solve(&self, py: Python<'_>, flux: In<'_>, side: &str) -> PyResult<Solution> {
        let (operator, flux, side) =
            (self.inner.clone(), arrays::numbers(&flux), options::side(side)?);
        let solution =
            Worker::with_threads(self.threads).run(py, move |_| operator.solve(side, &flux))?;
        Ok(Solution::new(solution, self.threads))
    }
}

#[pyfunction]
pub fn coulomb_sum<'py>(
    points: In<'py>,
    charges: In<'py>,
    targets: Option<In<'py>>,
    tol: f64,
    given: &Bound<'py, PyDict>,
) -> PyResult<(Out<'py>, Out<'py>)> {
    let (py, Options { settings, worker, .. }) = (given.py(), Options::new(given)?);
    let (points, charges, targets) =
        (arrays::points(&points), arrays::numbers(&charges), targets.as_ref().map(arrays::points));
    let (potential, gradient) = worker.run(py, move |_| {
        layerpot::coulomb_sum(&points, &charges, targets.as_deref(), tol, &settings.sum)
    })?;
    Ok((PyArray1::from_vec(py, potential), arrays::from_points(py, &gradient)))
}
