//! The problems.

use layerpot::{Error, Laplace, Outcome, Resolution, Settings, Solvation};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, In};
use crate::conditions::Described;
use crate::options::{self, Options};
use crate::solution::{Solution, VerdictTuple, verdict};
use crate::surface::Surface;
use crate::worker::Caller;

type Answer<T> = PyResult<(T, VerdictTuple, Vec<Solution>)>;

fn run<T: Send + 'static>(
    py: Python<'_>,
    options: &Options<'_>,
    usual_tolerance: f64,
    work: impl FnOnce(Caller, Resolution, &Settings) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (mut settings, resolution) =
        (options.settings.clone(), options.resolution(usual_tolerance));
    options.worker.run(py, move |caller| {
        settings.observer = caller.observer();
        work(caller, resolution, &settings)
    })
}

fn answer<T: Send + 'static>(
    given: &Bound<'_, PyDict>,
    usual_tolerance: f64,
    work: impl FnOnce(Resolution, &Settings) -> Result<Outcome<T>, Error> + Send + 'static,
) -> Answer<T> {
    let options = Options::new(given)?;
    let outcome = run(given.py(), &options, usual_tolerance, |_, resolution, settings| {
        work(resolution, settings)
    })?;
    let solutions = outcome
        .solutions
        .into_iter()
        .map(|solution| Solution::new(solution, options.worker.threads));
    Ok((outcome.value, verdict(&outcome.verdict), solutions.collect()))
}

#[pyfunction]
pub fn solve<'py>(
    surface: &Surface,
    conditions: Vec<(String, Vec<Bound<'py, PyAny>>)>,
    exact: Option<String>,
    ambient: Option<String>,
    side: &str,
    given: &Bound<'py, PyDict>,
) -> PyResult<Solution> {
    let (surface, side, mut options) =
        (surface.0.clone(), options::side(side)?, Options::new(given)?);
    let describe = |(name, values)| Described::new(name, values, &mut options.worker.functions);
    let conditions: Vec<Described> = conditions.into_iter().map(describe).collect();
    let usual_tolerance = surface.usual_tolerance();
    let solution =
        run(given.py(), &options, usual_tolerance, move |caller, resolution, settings| {
            let conditions = conditions.iter().map(|own| own.condition(&caller));
            let mut problem = Laplace::new(&surface, conditions.collect::<Result<Vec<_>, _>>()?);
            if let Some(exact) = exact {
                problem = problem.with_exact_formula(&exact)?;
            }
            if let Some(ambient) = ambient {
                problem = problem.with_ambient(&ambient)?;
            }
            problem.on(side).solve(resolution, settings)
        })?;
    Ok(Solution::new(solution, options.worker.threads))
}

#[pyfunction]
pub fn added_mass(surface: &Surface, given: &Bound<'_, PyDict>) -> Answer<[[f64; 6]; 6]> {
    let surface = surface.0.clone();
    answer(given, surface.usual_tolerance(), move |resolution, settings| {
        layerpot::added_mass(&surface, resolution, settings)
    })
}

#[pyfunction]
pub fn capacitance(surface: &Surface, given: &Bound<'_, PyDict>) -> Answer<Vec<Vec<f64>>> {
    let surface = surface.0.clone();
    answer(given, surface.usual_tolerance(), move |resolution, settings| {
        layerpot::capacitance(&surface, resolution, settings)
    })
}

#[pyfunction]
pub fn solvation(
    surface: &Surface,
    positions: In<'_>,
    charges: In<'_>,
    eps: [f64; 2],
    given: &Bound<'_, PyDict>,
) -> Answer<f64> {
    let (surface, charges) =
        (surface.0.clone(), arrays::points(&positions).into_iter().zip(arrays::numbers(&charges)));
    answer(given, Solvation::USUAL_TOLERANCE, move |resolution, settings| {
        Solvation::new(&surface, charges, eps[0], eps[1])?.solve(resolution, settings)
    })
}
