//! `layerpot study scaling`.

use layerpot::study::{self, Cost, Sweep};
use layerpot::{Settings, SumMethod, parse_number};
use layerpot_formats::{Axis, Plot, Series};

use super::folder::{Findings, Folder, spacings};
use crate::commands::shared::Failure;
use crate::flags::{ExpertFlags, SchemeFlags, one_of};
use crate::problem::SurfaceFlags;
use crate::report::{Entry, Record, Report};

/// A quantity's JSON key and label, and how to read it.
type Quantity = (&'static str, &'static str, fn(&Cost) -> f64);

const PHASES: [Quantity; 6] = [
    ("quadrature", "quadrature", |cost| cost.quadrature),
    ("plan", "plan", |cost| cost.plan),
    ("diagonal", "diagonal", |cost| cost.diagonal),
    ("near", "near field", |cost| cost.near),
    ("far", "far field", |cost| cost.far),
    ("product", "product", |cost| cost.product),
];
const FITTED: [Quantity; 3] = [
    ("setup", "set-up", |cost| cost.quadrature + cost.plan + cost.diagonal),
    ("product", "product", |cost| cost.product),
    ("memory", "memory", |cost| cost.bytes as f64),
];

#[derive(clap::Args)]
pub struct Scaling {
    #[command(flatten)]
    pub(super) folder: Folder,
    /// The grid spacings, with commas between [default: 1/8 to 1/256 of the body's half-width]
    #[arg(long, value_delimiter = ',', value_parser = parse_number, allow_hyphen_values = true)]
    h: Vec<f64>,
    /// The ways to sum
    #[arg(long, value_name = "METHOD", value_delimiter = ',')]
    #[arg(value_parser = one_of(SumMethod::ALL), default_values_t = SumMethod::ALL)]
    sum: Vec<SumMethod>,
    /// The tolerances of the sum; several give a plot of time against error
    #[arg(long, value_name = "E", value_delimiter = ',', default_value = "1e-6")]
    #[arg(allow_hyphen_values = true)]
    sum_tol: Vec<f64>,
    /// Numbers of threads to compare [default: only --threads]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    thread_counts: Vec<u16>,
    /// Start no product that is expected to take longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    longest_product: u32,
    #[command(flatten)]
    pub(super) surface: SurfaceFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    expert: ExpertFlags,
}

impl Scaling {
    pub fn run(&self, mut settings: Settings) -> Result<Findings, Failure> {
        self.scheme.configure(&mut settings);
        self.expert.configure(&mut settings);
        let input = self.surface.read()?;
        let surface = &input.surface;
        let mut sweep = Sweep {
            spacings: spacings(&self.h, surface, &[8.0, 16.0, 32.0, 64.0, 128.0, 256.0]),
            methods: self.sum.clone(),
            tolerances: self.sum_tol.clone(),
            threads: self.thread_counts.iter().map(|&count| count.into()).collect(),
            longest_product: self.longest_product.into(),
        };
        if sweep.threads.is_empty() {
            sweep.threads.push(rayon::current_num_threads());
        }
        let scaling = sweep.run(surface, &settings)?;
        if scaling.costs.is_empty() {
            let causes = scaling.warnings.join("; ");
            return Err(format!("{causes}: use a larger h, or raise --longest-product").into());
        }
        let rows = scaling.costs.iter().map(row).collect();
        let mut report = Report::new(self.fits(&scaling), scaling.warnings.clone());
        input.describe(&mut report);
        Ok((Report { rows, ..report }, self.plots(&scaling)))
    }

    fn fits(&self, scaling: &study::Scaling) -> Record {
        let mut summary = Record::default();
        for &method in &self.sum {
            for (key, label, quantity) in FITTED {
                let exponent = scaling.growth(method, quantity).map(|law| law.exponent);
                let (key, label) =
                    (format!("exponents.{method}.{key}"), format!("{method} {label}"));
                summary.add(
                    &key,
                    &format!("exponent of {label}"),
                    Entry::optional(exponent, Entry::ratio),
                );
            }
        }
        let methods: Vec<_> = SumMethod::ALL.into_iter().filter(|m| self.sum.contains(m)).collect();
        for (index, &first) in methods.iter().enumerate() {
            for &second in &methods[index + 1..] {
                let show = |points: f64| Entry::new(points.round(), format!("{points:.0} points"));
                summary.add(
                    &format!("crossovers.{second}.{first}"),
                    &format!("{second} beats {first} from"),
                    Entry::optional(scaling.crossover(first, second), show),
                );
            }
        }
        summary
    }

    fn plots(&self, scaling: &study::Scaling) -> Vec<(&'static str, Plot)> {
        let plot = |title,
                    [x, y]: [&'static str; 2],
                    points: &dyn Fn(SumMethod) -> Vec<(f64, f64)>| {
            let series =
                |&method: &SumMethod| Series { name: method.to_string(), points: points(method) };
            let series = self.sum.iter().map(series).collect();
            Plot { title, axes: [Axis::Log(x), Axis::Log(y)], joined: true, series }
        };
        // Each sweep is shown on the method's finest grid, with the other's first value.
        let first = &scaling.costs[0];
        let sweep = |method, keep: &dyn Fn(&Cost) -> bool, x: fn(&Cost) -> f64| {
            let costs = || scaling.costs.iter().filter(|cost| cost.method == method && keep(cost));
            let most = costs().map(|cost| cost.points).max();
            costs()
                .filter(|c| Some(c.points) == most)
                .map(|c| (x(c), 1e6 * c.product / c.points as f64))
                .collect()
        };
        let time = |method| scaling.curve(method, |cost| cost.product);
        let memory = |method| scaling.curve(method, |cost| cost.bytes as f64 / 1e6);
        let mut plots = vec![
            ("", plot("Time of one product", ["points", "seconds"], &time)),
            ("-memory", plot("Memory of the operator", ["points", "MB"], &memory)),
        ];
        if self.sum_tol.len() > 1 {
            let points = |method| sweep(method, &|c| c.threads == first.threads, |c| c.error);
            plots.push((
                "-tolerance",
                plot("The price of accuracy", ["error achieved", "µs per point"], &points),
            ));
        }
        if self.thread_counts.len() > 1 {
            let points =
                |method| sweep(method, &|c| c.tolerance == first.tolerance, |c| c.threads as f64);
            plots.push((
                "-threads",
                plot("One product on several threads", ["threads", "µs per point"], &points),
            ));
        }
        plots
    }
}

fn row(cost: &Cost) -> Record {
    let mut row = Record::default();
    row.add("sum", "sum", Entry::plain(cost.method.to_string()))
        .add("h", "h", Entry::number(cost.h))
        .add("points", "points", Entry::plain(cost.points))
        .add("threads", "threads", Entry::plain(cost.threads))
        .add("sum_tolerance", "tolerance", Entry::error(cost.tolerance))
        .add("sum_error", "error", Entry::error(cost.error));
    for (key, label, seconds) in PHASES {
        row.add(&format!("seconds.{key}"), label, Entry::seconds(seconds(cost)));
    }
    row.add("memory_bytes", "memory", Entry::bytes(cost.bytes as u64));
    row
}
