//! Cost against the points, against the error, and against the threads.

use layerpot::SumMethod;
use layerpot::study::{Cost, Curve, Scaling, Sweep};
use layerpot_formats::{Axis, Look, Plot, Series};

use super::tables::exponent;
use crate::commands::study::captions;

/// `subject` names the surface and the scheme.
pub fn all(sweep: &Sweep, scaling: &Scaling, subject: &str) -> Vec<(&'static str, Plot)> {
    let plots = Plots { sweep, scaling, subject };
    let time = plots.against_points("Time of one product", "seconds", |cost| cost.product);
    let memory = plots.against_points("Memory of the operator", "bytes", |cost| cost.bytes as f64);
    // Apart from a logarithm, only the direct sum's time grows faster than the points.
    let slopes =
        if sweep.methods.contains(&SumMethod::Direct) { vec![1.0, 2.0] } else { vec![1.0] };
    let mut all =
        vec![("", Plot { slopes, ..time }), ("-memory", Plot { slopes: vec![1.0], ..memory })];
    all.extend((sweep.tolerances.len() > 1).then(|| ("-tolerance", plots.against_error())));
    all.extend((sweep.threads.len() > 1).then(|| ("-threads", plots.against_threads())));
    all
}

struct Plots<'a> {
    sweep: &'a Sweep,
    scaling: &'a Scaling,
    subject: &'a str,
}

impl Plots<'_> {
    fn against_points(
        &self,
        title: &'static str,
        unit: &'static str,
        quantity: fn(&Cost) -> f64,
    ) -> Plot {
        let series = |curve: Curve| {
            let (mut name, look) =
                self.legend(curve.method, Some(curve.tolerance), Some(curve.threads));
            name.extend(exponent(&curve, quantity).map(|fit| format!(": slope {fit}")));
            Series { name, look, points: curve.points(quantity) }
        };
        let series = self.scaling.curves().map(series).collect();
        self.plot(title, [Axis::Log("points"), Axis::Log(unit)], series, None)
    }

    fn against_error(&self) -> Plot {
        let (points, mut series) = (self.common_grid(), Vec::new());
        for &method in &self.sweep.methods {
            for &threads in &self.sweep.threads {
                let mut costs = self.costs(points, method, |cost| cost.threads == threads);
                costs.sort_by(|a, b| a.tolerance.total_cmp(&b.tolerance));
                let (name, look) = self.legend(method, None, Some(threads));
                let points = costs.iter().map(|cost| (cost.error, cost.product)).collect();
                series.push(Series { name, look, points });
            }
        }
        let axes = [Axis::Log("error achieved"), Axis::Log("seconds for one product")];
        self.plot("The price of accuracy", axes, series, points)
    }

    fn against_threads(&self) -> Plot {
        let (points, mut series) = (self.common_grid(), Vec::new());
        for &method in &self.sweep.methods {
            for &tolerance in &self.sweep.tolerances {
                let mut costs = self.costs(points, method, |cost| cost.tolerance == tolerance);
                costs.sort_by_key(|cost| cost.threads);
                let (name, look) = self.legend(method, Some(tolerance), None);
                let points = costs.iter().map(|cost| (cost.threads as f64, cost.product)).collect();
                series.push(Series { name, look, points });
            }
        }
        let ticks = self.sweep.threads.iter().map(|&count| (count as f64, count.to_string()));
        let axes = [Axis::Named("threads", ticks.collect()), Axis::Log("seconds for one product")];
        Plot {
            slopes: vec![-1.0],
            ..self.plot("One product on several threads", axes, series, points)
        }
    }

    /// The points of the largest grid that every curve has, so that all are compared on equal work.
    fn common_grid(&self) -> Option<usize> {
        self.scaling.curves().filter_map(|curve| Some(curve.costs.last()?.points)).min()
    }

    fn costs(
        &self,
        points: Option<usize>,
        method: SumMethod,
        keep: impl Fn(&Cost) -> bool,
    ) -> Vec<&Cost> {
        let is_wanted =
            |cost: &&Cost| Some(cost.points) == points && cost.method == method && keep(cost);
        self.scaling.costs.iter().filter(is_wanted).collect()
    }

    /// The name and the look of a line. A setting is named only if the study has several of it.
    fn legend(
        &self,
        method: SumMethod,
        tolerance: Option<f64>,
        threads: Option<usize>,
    ) -> (String, Look) {
        let (tolerances, counts) = (&self.sweep.tolerances, &self.sweep.threads);
        let (mut name, mut variant) = (method.to_string(), 0);
        if let Some(tolerance) = tolerance.filter(|_| tolerances.len() > 1) {
            name += &format!(", {tolerance:e}");
            variant = tolerances.iter().position(|known| *known == tolerance).unwrap_or(0);
        }
        if let Some(threads) = threads.filter(|_| counts.len() > 1) {
            name += &format!(", {}", count_of_threads(threads));
            variant =
                variant * counts.len() + counts.iter().position(|n| *n == threads).unwrap_or(0);
        }
        (name, captions::look(method, SumMethod::ALL.into_iter().rev(), variant))
    }

    /// `points` are those of the one grid that the plot is for, if there is one.
    fn plot(
        &self,
        title: &'static str,
        axes: [Axis; 2],
        mut series: Vec<Series>,
        points: Option<usize>,
    ) -> Plot {
        let tolerances: Vec<String> =
            self.sweep.tolerances.iter().map(|t| format!("{t:e}")).collect();
        let mut subtitle = format!("{}; sum tolerance {}", self.subject, tolerances.join(", "));
        if let [threads] = self.sweep.threads[..] {
            subtitle += &format!("; {}", count_of_threads(threads));
        }
        subtitle.extend(points.map(|points| format!("; every sum on {points} points")));
        series.retain(|line| !line.points.is_empty());
        Plot { title, subtitle, axes, is_plane: false, slopes: Vec::new(), series }
    }
}

fn count_of_threads(threads: usize) -> String {
    format!("{threads} thread{}", if threads == 1 { "" } else { "s" })
}
