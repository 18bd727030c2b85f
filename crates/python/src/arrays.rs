//! Copies between NumPy and Rust. Work owns its data, since it may outlive an interrupted call.

use layerpot::Vec3;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

pub type In<'py> = PyReadonlyArray1<'py, f64>;
pub type Out<'py> = Bound<'py, PyArray1<f64>>;

pub fn numbers(array: &In<'_>) -> Vec<f64> {
    array.as_array().to_vec()
}

pub fn points(array: &In<'_>) -> Vec<Vec3> {
    numbers(array).as_chunks::<3>().0.iter().map(|&point| point.into()).collect()
}

pub fn from_points<'py>(py: Python<'py>, points: &[Vec3]) -> Out<'py> {
    PyArray1::from_slice(py, bytemuck::cast_slice(points))
}

/// The points, normals and weights.
pub fn from_quadrature<'py>(
    py: Python<'py>,
    rule: &layerpot::Quadrature,
) -> (Out<'py>, Out<'py>, Out<'py>) {
    (
        from_points(py, rule.points()),
        from_points(py, rule.normals()),
        PyArray1::from_slice(py, rule.weights()),
    )
}
