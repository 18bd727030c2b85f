//! The radial factor s/r or s/r³, in the cheapest form for each window.

use crate::block::BLOCK;
use crate::chebyshev::Polynomial;
use crate::simd::{Backend, Pack};
use crate::smoothing::{Power, Smoothing};
use crate::windows::{Window, Windows};

/// What a blend costs beyond its polynomial, in multiplications.
const BLEND_COST: usize = 13;
/// The most terms of a polynomial. Rounding in Horner's rule is about ε(1 + √2)^terms times the
/// error of the fit, and with more terms it would be the larger of the two.
const MAX_TERMS: usize = 38;

/// How to evaluate the factor on one window.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// A power of r.
    Plain,
    /// A polynomial in r².
    Smooth(Polynomial),
    /// A power of r, replaced by each polynomial in turn where r² is below its limit.
    Blend(Vec<(f64, Polynomial)>),
}

/// A smoothed radial factor, fitted on every window.
#[derive(Clone, Debug)]
pub struct Radial {
    forms: Vec<Form>,
}

impl Radial {
    /// Fits the factor with smoothing length `delta`. The error on a window is at most about
    /// `tolerance` times the plain factor at its far end.
    ///
    /// Lengths should be in a unit of the size of `delta`, or high powers of r² overflow.
    /// With no smoothing, the factor is zero within the cut-off.
    pub fn new(smoothing: &Smoothing, delta: f64, windows: &Windows, tolerance: f64) -> Self {
        let power = smoothing.power() as i32;
        let cutoff = windows.cutoff();
        let fit = |near: f64, far: f64| {
            let factor =
                |squared: f64| smoothing.kernel(squared.sqrt() / delta) / delta.powi(power);
            Polynomial::fit(factor, near * near, far * far, tolerance / far.max(delta).powi(power))
        };
        let form = |(near, far): (f64, f64)| {
            if near >= cutoff {
                return Form::Plain;
            }
            let limit = cutoff * cutoff;
            if smoothing.is_none() {
                let zero = Polynomial { centre: 0.0, coefficients: vec![0.0] };
                return Form::Blend(vec![(limit, zero)]);
            }
            let within = fit(near, far.min(cutoff));
            if within.coefficients.len() > MAX_TERMS {
                let middle = (near * near).midpoint(limit).sqrt();
                let (outer, inner) = (fit(middle, cutoff), fit(near, middle));
                return Form::Blend(vec![(limit, outer), (middle * middle, inner)]);
            }
            let affordable = MAX_TERMS.min(within.coefficients.len() + BLEND_COST);
            match far.is_finite().then(|| fit(near, far)) {
                Some(whole) if whole.coefficients.len() <= affordable => Form::Smooth(whole),
                _ => Form::Blend(vec![(limit, within)]),
            }
        };
        let mut forms: Vec<Form> = windows.ranges().map(form).collect();
        forms.resize(usize::from(Window::PLAIN.0) + 1, Form::Plain);
        Self { forms }
    }

    #[inline(always)]
    pub(crate) fn form(&self, window: Window) -> &Form {
        &self.forms[usize::from(window.0)]
    }
}

/// Horner's rule on a block of arguments at once, which hides the latency of each step.
#[inline(always)]
pub(crate) fn horner<S: Backend>(
    simd: S,
    coefficients: &[f64],
    x: &[Pack<S>; BLOCK],
) -> [Pack<S>; BLOCK] {
    let mut values = [simd.splat(coefficients[0]); BLOCK];
    for &coefficient in &coefficients[1..] {
        let coefficient = simd.splat(coefficient);
        for row in 0..BLOCK {
            values[row] = values[row].mul_add(x[row], coefficient);
        }
    }
    values
}

/// 1/r or 1/r³ from r².
///
/// With an estimate y of 1/r and e = 1 − r²y², it is y^p (1 − e)^(−p/2): a binomial series.
#[inline(always)]
pub(crate) fn inverse_power<S: Backend>(simd: S, power: Power, squared: Pack<S>) -> Pack<S> {
    let y = simd.pack(simd.inverse_sqrt_estimate(squared.raw));
    let y_squared = y * y;
    let (estimate, series) = match power {
        Power::One => (y, [1.0, 1.0 / 2.0, 3.0 / 8.0, 5.0 / 16.0, 35.0 / 128.0]),
        Power::Three => (y * y_squared, [1.0, 3.0 / 2.0, 15.0 / 8.0, 35.0 / 16.0, 315.0 / 128.0]),
    };
    let e = squared.neg_mul_add(y_squared, simd.splat(1.0));
    let mut correction = simd.splat(series[S::REFINEMENT_TERMS]);
    for &term in series[..S::REFINEMENT_TERMS].iter().rev() {
        correction = correction.mul_add(e, simd.splat(term));
    }
    estimate * correction
}
