//! Boundary conditions, on their way from Python to the thread that solves.

use layerpot::{Condition, Data, Error};
use pyo3::prelude::*;

use crate::worker::Caller;

enum Value {
    Number(f64),
    Formula(String),
    /// Its index among the worker's functions.
    Function(usize),
    FromExact,
}

/// A condition that holds no Python object.
pub struct Described {
    name: String,
    values: Vec<Value>,
}

impl Described {
    /// Any of the `values` that can be called go among the `functions`.
    pub fn new<'py>(
        name: String,
        values: Vec<Bound<'py, PyAny>>,
        functions: &mut Vec<Bound<'py, PyAny>>,
    ) -> Self {
        let describe = |value: Bound<'py, PyAny>| {
            if value.is_callable() {
                functions.push(value);
                return Value::Function(functions.len() - 1);
            }
            let number = value.extract().map(Value::Number);
            number.or_else(|_| value.extract().map(Value::Formula)).unwrap_or(Value::FromExact)
        };
        Self { name, values: values.into_iter().map(describe).collect() }
    }

    pub fn condition(&self, caller: &Caller) -> Result<Condition, Error> {
        let data = |value: &Value| match *value {
            Value::Number(number) => Ok(number.into()),
            Value::Formula(ref formula) => Data::from_formula(formula),
            Value::Function(index) => {
                let caller = caller.clone();
                Ok(Data::from_arrays(move |points, normals| caller.data(index, points, normals)))
            }
            Value::FromExact => Ok(Data::from_exact()),
        };
        Ok(match (&*self.name, &self.values[..]) {
            ("neumann", [flux]) => Condition::Neumann(data(flux)?),
            ("dirichlet", [value]) => Condition::Dirichlet(data(value)?),
            ("robin", [alpha, value]) => Condition::Robin(data(alpha)?, data(value)?),
            ("charge", [Value::Number(charge)]) => Condition::Charge(*charge),
            ("dielectric", [Value::Number(ratio)]) => Condition::Dielectric(*ratio),
            (text, _) => text.parse()?,
        })
    }
}
