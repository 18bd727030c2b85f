//! Keyword arguments, as settings.

use std::fmt::Display;
use std::sync::Arc;

use layerpot::krylov::Successive;
use layerpot::{
    Delta, Order, Resolution, Scheme, Settings, Side, SolverName, SumMethod, parse_number,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::solution::Solution;
use crate::worker::{Worker, exception};

pub struct Options<'py> {
    pub settings: Settings,
    pub worker: Worker<'py>,
    pub h: Option<f64>,
    tol: Option<f64>,
    max_points: usize,
}

impl<'py> Options<'py> {
    pub fn new(given: &Bound<'py, PyDict>) -> PyResult<Self> {
        let (settings, worker, max_points) =
            (Settings::default(), Worker::default(), Resolution::DEFAULT_MAX_POINTS);
        let mut options = Self { settings, worker, h: None, tol: None, max_points };
        if given.get_item("paper")?.map(|flag| flag.is_truthy()).transpose()? == Some(true) {
            options.settings.scheme = Scheme::paper();
        }
        for (name, value) in given.iter().filter(|(_, value)| !value.is_none()) {
            let in_words = |cause: PyErr| {
                PyValueError::new_err(format!("{name}={value:?}: {}", cause.value(given.py())))
            };
            options.set(&name.to_string(), &value).map_err(in_words)?;
        }
        let is_successive = given
            .get_item("solver")?
            .is_some_and(|name| name.to_string() == SolverName::Successive.to_string());
        if is_successive && options.settings.solver_tolerance.is_none() {
            options.settings.solver = Some(Arc::new(Successive::paper()));
        }
        Ok(options)
    }

    pub fn resolution(&self, usual_tolerance: f64) -> Resolution {
        Resolution::either(self.h, self.tol, usual_tolerance).max_points(self.max_points)
    }

    fn set(&mut self, name: &str, value: &Bound<'py, PyAny>) -> PyResult<()> {
        let (settings, text) = (&mut self.settings, value.to_string());
        let number =
            || value.extract().or_else(|_| parse_number(&text).map_err(exception)).map(Some);
        match name {
            "paper" => {}
            "h" => self.h = number()?,
            "tol" => self.tol = number()?,
            "max_points" => self.max_points = value.extract()?,
            "order" => {
                settings.scheme.order = Order::from_number(value.extract()?)
                    .ok_or_else(|| refusal("the order must be 0, 3, 5, 7 or 9"))?
            }
            "delta" => settings.scheme.delta = Some(text.parse::<Delta>().map_err(exception)?),
            "angle" => settings.scheme.angle = number()?,
            "bump" => settings.scheme.bump = number()?,
            "sum" => settings.sum.method = choice(&text, &SumMethod::ALL)?,
            "sum_tol" => settings.sum_tolerance = number()?,
            "solver" => settings.solver = Some(choice(&text, &SolverName::ALL)?.build(None)),
            "solver_tol" => settings.solver_tolerance = number()?,
            "max_iterations" => settings.max_iterations = value.extract()?,
            "memory" => {
                let bytes = number()?.filter(|bytes| *bytes > 0.0);
                settings.memory = Some(bytes.ok_or_else(|| refusal("it must be above 0"))?);
            }
            "start" => {
                let start = value
                    .cast::<Solution>()
                    .map_err(|_| refusal("it must be a Solution or a path"))?;
                settings.start = Some(start.get().as_start(value.py())?);
            }
            "threads" => {
                self.worker.threads = Some(value.extract()?)
                    .filter(|n| (1..=1024).contains(n))
                    .ok_or_else(|| refusal("it must be from 1 to 1024"))?
            }
            "progress" if value.is_callable() => self.worker.progress = Some(value.clone()),
            "progress" => return Err(refusal("it must be True, False or a function")),
            _ => return Err(refusal("there is no such option; see layerpot.Options")),
        }
        Ok(())
    }
}

pub fn side(name: &str) -> PyResult<Side> {
    choice(name, &[Side::Interior, Side::Exterior])
}

fn choice<T: Display + Copy>(name: &str, choices: &[T]) -> PyResult<T> {
    let names: Vec<String> = choices.iter().map(T::to_string).collect();
    let found = names.iter().position(|known| known == name);
    found
        .map(|index| choices[index])
        .ok_or_else(|| refusal(&format!("'{name}' is not one of {}", names.join(", "))))
}

fn refusal(cause: &str) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
