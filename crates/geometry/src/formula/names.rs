//! The names of constants and functions, in the spellings of mathematics and of common languages.

use std::f64::consts::{E, LN_2, LN_10, PI};

use super::number::{Binary, Unary};
use super::program::Program;

/// Libraries whose name may stand before a function's, as in `np.sqrt`.
pub(super) const LIBRARIES: [&str; 8] =
    ["np", "numpy", "math", "sp", "sympy", "jnp", "torch", "std"];

/// The usual spelling of each function.
const FUNCTIONS: [(&str, Function); 25] = [
    ("sqrt", Function::Unary(Unary::Sqrt)),
    ("cbrt", Function::Unary(Unary::Cbrt)),
    ("square", Function::Unary(Unary::Whole(2))),
    ("pow", Function::Power),
    ("hypot", Function::Hypot),
    ("abs", Function::Unary(Unary::Abs)),
    ("min", Function::Extreme(Binary::Min)),
    ("max", Function::Extreme(Binary::Max)),
    ("exp", Function::Unary(Unary::Exp)),
    ("log", Function::Unary(Unary::Log)),
    ("log2", Function::LogOver(LN_2)),
    ("log10", Function::LogOver(LN_10)),
    ("sin", Function::Unary(Unary::Sin)),
    ("cos", Function::Unary(Unary::Cos)),
    ("tan", Function::Unary(Unary::Tan)),
    ("asin", Function::Unary(Unary::Asin)),
    ("acos", Function::Unary(Unary::Acos)),
    ("atan", Function::Unary(Unary::Atan)),
    ("atan2", Function::Atan2),
    ("sinh", Function::Unary(Unary::Sinh)),
    ("cosh", Function::Unary(Unary::Cosh)),
    ("tanh", Function::Unary(Unary::Tanh)),
    ("asinh", Function::Unary(Unary::Asinh)),
    ("acosh", Function::Unary(Unary::Acosh)),
    ("atanh", Function::Unary(Unary::Atanh)),
];

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Variable(usize),
    Constant(f64),
    Function(Function),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Unary(Unary),
    /// The natural logarithm over this constant.
    LogOver(f64),
    Power,
    Hypot,
    Atan2,
    /// The least or the greatest of its arguments.
    Extreme(Binary),
}

/// The meaning of a name in lower case.
pub(super) fn meaning(name: &str, variables: &[&str]) -> Option<Meaning> {
    let usual = match name {
        "pi" | "π" => return Some(Meaning::Constant(PI)),
        "e" => return Some(Meaning::Constant(E)),
        "√" => "sqrt".into(),
        "cuberoot" | "∛" => "cbrt".into(),
        "power" => "pow".into(),
        "fabs" | "absolute" => "abs".into(),
        "fmin" | "minimum" => "min".into(),
        "fmax" | "maximum" => "max".into(),
        "ln" => "log".into(),
        _ => name.strip_prefix("arc").map_or(name.into(), |rest| format!("a{rest}")),
    };
    let function = FUNCTIONS.into_iter().find(|(known, _)| *known == usual);
    (variables.iter().position(|variable| *variable == name).map(Meaning::Variable))
        .or(function.map(|(_, function)| Meaning::Function(function)))
}

/// All names, for a message.
pub(super) fn list(variables: &[&str]) -> String {
    let functions = FUNCTIONS.map(|(name, _)| name).join(", ");
    format!("{}, or one of {functions}", [variables, &["pi", "e"]].concat().join(", "))
}

impl Function {
    /// The function of these arguments, or else what is wrong with their number.
    pub fn of(self, arguments: Vec<Program>) -> Result<Program, &'static str> {
        let count = arguments.len();
        let mut arguments = arguments.into_iter();
        let mut next = || arguments.next().expect("the arguments were counted");
        match (self, count) {
            (Self::Unary(function), 1) => Ok(next().unary(function)),
            (Self::LogOver(log), 1) => {
                Ok(next().unary(Unary::Log).binary(Binary::Divide, Program::constant(log)))
            }
            (Self::Power, 2) => Ok(next().power(next())),
            (Self::Atan2, 2) => Ok(next().binary(Binary::Atan2, next())),
            (Self::Hypot, 2..) => {
                let mut square = || next().unary(Unary::Whole(2));
                let sum = (1..count).fold(square(), |sum, _| sum.binary(Binary::Add, square()));
                Ok(sum.unary(Unary::Sqrt))
            }
            (Self::Extreme(operation), 2..) => {
                let first = next();
                Ok(arguments.fold(first, |extreme, other| extreme.binary(operation, other)))
            }
            // Languages differ on the order of its two arguments.
            (Self::Unary(Unary::Atan), _) => {
                Err("this function takes one argument; the angle of (x, y) is atan2(y, x)")
            }
            (Self::Unary(_) | Self::LogOver(_), _) => {
                Err("this function takes one argument; write decimals with a point")
            }
            (Self::Hypot | Self::Extreme(_), _) => Err("this function takes two arguments or more"),
            (Self::Power | Self::Atan2, _) => Err("this function takes two arguments"),
        }
    }
}
