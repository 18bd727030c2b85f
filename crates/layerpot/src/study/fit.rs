//! Straight lines on logarithmic axes.

/// y = factor · x^exponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PowerLaw {
    /// y at x = 1.
    pub factor: f64,
    /// The slope of log y against log x.
    pub exponent: f64,
}

impl PowerLaw {
    /// The least-squares fit to the logarithms, if there are two different x and all is positive.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|(x, y)| of(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
        };
        let (x_mean, y_mean) = (mean(&|x, _| x), mean(&|_, y| y));
        let spread = mean(&|x, _| (x - x_mean).powi(2));
        let exponent = mean(&|x, y| (x - x_mean) * (y - y_mean)) / spread;
        let factor = (y_mean - exponent * x_mean).exp();
        (spread > 1e-20 && exponent.is_finite()).then_some(Self { factor, exponent })
    }

    /// The standard error of the exponent, from the scatter of the `points` that it was fitted to.
    /// Two points have no scatter, and so give none.
    pub fn standard_error(&self, points: &[(f64, f64)]) -> Option<f64> {
        let freedom = points.len().checked_sub(2).filter(|&count| count > 0)?;
        let mean = points.iter().map(|(x, _)| x.ln()).sum::<f64>() / points.len() as f64;
        let spread: f64 = points.iter().map(|(x, _)| (x.ln() - mean).powi(2)).sum();
        let scatter: f64 = points.iter().map(|(x, y)| (y / self.at(*x)).ln().powi(2)).sum();
        Some((scatter / freedom as f64 / spread).sqrt())
    }

    /// y at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.factor * x.powf(self.exponent)
    }
}

/// The x from which `second` stays below `first`, for curves that share their first x values.
/// It is the first x if `second` is always below, and nothing if it ends above.
pub(super) fn crossover(first: &[(f64, f64)], second: &[(f64, f64)]) -> Option<f64> {
    let ratios: Vec<_> = first.iter().zip(second).map(|(a, b)| (a.0, b.1 / a.1)).collect();
    let Some(last_above) = ratios.iter().rposition(|(_, ratio)| *ratio >= 1.0) else {
        return ratios.first().map(|(x, _)| *x);
    };
    let law = PowerLaw::fit(ratios.get(last_above..last_above + 2)?)?;
    Some(law.factor.powf(-law.exponent.recip()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_and_crossovers_of_exact_laws_are_found() {
        let curve = |factor: f64, power| [10.0, 1e2, 1e4].map(|x: f64| (x, factor * x.powi(power)));
        let (quadratic, linear) = (curve(3.0, 2), curve(1500.0, 1));
        let law = PowerLaw::fit(&quadratic).unwrap();
        assert!((law.exponent - 2.0).abs() < 1e-12 && (law.at(5.0) - 75.0).abs() < 1e-9);
        assert!((crossover(&quadratic, &linear).unwrap() - 500.0).abs() < 1e-9);
        assert_eq!(crossover(&linear, &quadratic), None);
        assert_eq!(crossover(&quadratic, &curve(1.0, 1)), Some(10.0));
        assert_eq!(PowerLaw::fit(&quadratic[..1]), None);
    }

    #[test]
    fn the_standard_error_is_that_of_a_regression() {
        // The logarithms (0, 0), (1, 2), (2, 1) have the slope ½, and miss it by −½, 1 and −½.
        let points = [(0.0, 0.0), (1.0, 2.0), (2.0, 1.0)].map(|(x, y)| (f64::exp(x), f64::exp(y)));
        let law = PowerLaw::fit(&points).unwrap();
        assert!((law.standard_error(&points).unwrap() - 0.75f64.sqrt()).abs() < 1e-12);
        assert_eq!(law.standard_error(&points[..2]), None);
    }
}
