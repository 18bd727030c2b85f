//! The groups of flags that commands share, and the settings that they stand for.

use std::fmt::Display;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use layerpot::front::Argument;
use layerpot::{Delta, Error, Order, Scheme, Settings, SimdLevel, SumMethod};

#[derive(Args)]
#[command(next_help_heading = "Scheme")]
pub struct SchemeFlags {
    /// Start from the paper's scheme: order 5, δ = 1.5h^(4/5), θ = 70°, a = 1
    #[arg(long)]
    paper: bool,
    /// The order of the smoothing: 3, 5, 7 or 9, or 0 for none (apply only); study convergence takes
    /// a list [default: 9]
    #[arg(long, value_delimiter = ',', value_parser = parse_order)]
    order: Vec<Order>,
    /// The smoothing length δ: a number, 3h, or 0.75h^(2/3); study convergence takes a list
    /// [default: about 3h, as suits the grid]
    #[arg(long, value_name = "D", value_delimiter = ',', allow_hyphen_values = true)]
    delta: Vec<Delta>,
    /// Use the paper's partition of unity, with this θ: between 54.74 and 90
    #[arg(long, value_name = "DEG", allow_hyphen_values = true)]
    angle: Option<f64>,
    /// Use the paper's partition of unity, with this a in its bump
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    bump: Option<f64>,
}

impl SchemeFlags {
    pub fn configure(&self, settings: &mut Settings) -> Result<(), Error> {
        let [scheme] = self.schemes()[..] else {
            let cause = "give one --order and one --delta: only study convergence takes several";
            return Err(Error::Invalid(cause.into()));
        };
        settings.scheme = scheme;
        Ok(())
    }

    /// Each order with each δ.
    pub fn schemes(&self) -> Vec<Scheme> {
        let mut base = if self.paper { Scheme::paper() } else { Scheme::default() };
        (base.angle, base.bump) = (self.angle.or(base.angle), self.bump.or(base.bump));
        let deltas: Vec<_> = self.delta.iter().copied().map(Some).collect();
        let mut schemes = Vec::new();
        for order in distinct_or(&self.order, base.order) {
            for delta in distinct_or(&deltas, base.delta) {
                (base.order, base.delta) = (order, delta);
                schemes.push(base);
            }
        }
        schemes
    }
}

/// The values that were given, each once, or else the usual one.
pub fn distinct_or<T: Copy + PartialEq>(given: &[T], usual: T) -> Vec<T> {
    let firsts = (0..given.len()).filter(|&i| !given[..i].contains(&given[i]));
    if given.is_empty() { vec![usual] } else { firsts.map(|i| given[i]).collect() }
}

#[derive(Args)]
#[command(next_help_heading = "Sum")]
pub struct SumFlags {
    /// How to sum over pairs of points
    #[arg(long, value_name = "METHOD", value_parser = one_of(SumMethod::ALL), default_value_t)]
    sum: SumMethod,
    /// The relative error allowed in one product [default: too small to show in the result]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    sum_tol: Option<f64>,
    #[command(flatten)]
    expert: ExpertFlags,
}

impl SumFlags {
    pub fn configure(&self, settings: &mut Settings) {
        settings.sum_tolerance = self.sum_tol;
        settings.sum.method = self.sum;
        self.expert.configure(settings);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Sum, for experts")]
pub struct ExpertFlags {
    /// The degree of the far-field expansions
    #[arg(long, value_name = "P")]
    degree: Option<usize>,
    /// The largest ratio of a cluster's radius to its distance at which it is expanded
    #[arg(long, value_name = "RATIO", allow_hyphen_values = true)]
    opening_angle: Option<f64>,
    /// The most points in a leaf of the tree
    #[arg(long, value_name = "N")]
    leaf_size: Option<usize>,
    /// The distance, in units of δ, past which smoothing is ignored
    #[arg(long, value_name = "RHO", allow_hyphen_values = true)]
    cutoff: Option<f64>,
    /// The instruction set, among those of this processor
    #[arg(long, value_name = "LEVEL")]
    #[arg(value_parser = one_of(SimdLevel::available()), default_value_t = SimdLevel::best())]
    simd: SimdLevel,
}

impl ExpertFlags {
    pub fn configure(&self, settings: &mut Settings) {
        settings.sum.degree = self.degree;
        settings.sum.opening_angle = self.opening_angle;
        settings.sum.leaf_size = self.leaf_size;
        settings.sum.cutoff = self.cutoff;
        settings.sum.simd = self.simd;
    }
}

/// A message of the library, with flags in place of the arguments that it names.
pub fn with_flags(message: &str) -> String {
    Argument::reword(message, |argument| match argument {
        Argument::Memory => "--memory",
        Argument::Within | Argument::Nodes => "--box x0,y0,z0,x1,y1,z1",
        Argument::Exterior => "--side exterior",
        Argument::Save => "--out",
    })
}

/// Parses a choice by the name that it prints as, and lists the names in the help.
pub fn one_of<T>(choices: impl IntoIterator<Item = T>) -> impl TypedValueParser<Value = T>
where
    T: Display + Copy + Send + Sync + 'static,
{
    let choices: Vec<T> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(move |name| {
        choices.iter().copied().find(|choice| choice.to_string() == name).ok_or("no such choice")
    })
}

fn parse_order(text: &str) -> Result<Order, &'static str> {
    text.parse().ok().and_then(Order::from_number).ok_or("the order must be 0, 3, 5, 7 or 9")
}

/// A size such as 16G, 16GB, 16GiB, 2e9 or inf.
pub fn parse_bytes(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_lowercase();
    let text = text.strip_suffix('b').unwrap_or(&text);
    let (text, step) = text.strip_suffix('i').map_or((text, 1e3_f64), |rest| (rest, 1024.0));
    let prefixed =
        (1..).zip("kmgt".chars()).find_map(|(n, unit)| Some((text.strip_suffix(unit)?, n)));
    let (count, power) = prefixed.unwrap_or((text, 0));
    let count = count.trim().parse().ok().filter(|count: &f64| *count > 0.0);
    Ok(count.ok_or("expected a size such as 16G, 500M or inf")? * step.powi(power))
}
