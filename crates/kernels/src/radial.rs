//! The radial factor s/r or s/r³, in the cheapest form for each band.

use std::sync::OnceLock;

use crate::bands::{Band, Bands};
use crate::block::BLOCK;
use crate::chebyshev::Polynomial;
use crate::simd::{Backend, Pack, Precision, Real};
use crate::smoothing::{Power, Smoothing};

/// What a blend costs beyond its polynomial, in multiplications.
const BLEND_COST: usize = 13;
/// The most terms of a polynomial, in single and in double precision. Rounding in Horner's rule is
/// about ε(1 + √2)^terms times the error of the fit, and with more terms it would be the larger.
const MOST_TERMS: (usize, usize) = (17, 38);

/// How to evaluate the factor on one band.
#[derive(Clone, Debug)]
enum Form {
    /// A power of r.
    Plain,
    /// A polynomial in r².
    Smooth(Polynomial),
    /// A power of r, replaced by each polynomial in turn where r² is below its limit.
    Blend(Vec<(f64, Polynomial)>),
}

/// A smoothed radial factor, which is fitted on each band when that is first used.
#[derive(Debug)]
pub struct Radial {
    smoothing: Smoothing,
    delta: f64,
    bands: Bands,
    fit: Fit,
    forms: Vec<OnceLock<Form>>,
}

/// How closely a [`Radial`] follows its formula.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// The error on a band is at most about this times the plain factor at its far end.
    pub tolerance: f64,
    /// The plain factor may be used from this distance on. It is at most the cut-off of the bands.
    pub cutoff: f64,
    /// The precision that it will be evaluated in.
    pub precision: Precision,
}

impl Radial {
    /// The factor with smoothing length `delta`. With no smoothing, it is zero within the cut-off.
    ///
    /// Lengths should be in a unit of the size of `delta`, or high powers of r² overflow.
    pub fn new(smoothing: Smoothing, delta: f64, bands: Bands, fit: Fit) -> Self {
        Self { smoothing, delta, bands, fit, forms: vec![OnceLock::new(); Band::COUNT] }
    }

    #[cold]
    fn cheapest_form(&self, band: Band) -> Form {
        let Fit { tolerance, cutoff, precision } = self.fit;
        let (delta, power, limit) = (self.delta, self.smoothing.power() as i32, cutoff * cutoff);
        let (near, far) = self.bands.range(band);
        if near >= cutoff {
            return Form::Plain;
        } else if self.smoothing.is_none() {
            return Form::Blend(vec![(limit, Polynomial { centre: 0.0, coefficients: vec![0.0] })]);
        }
        let factor = |r2: f64| self.smoothing.kernel(r2.sqrt() / delta) / delta.powi(power);
        let fit = |near: f64, far: f64| {
            Polynomial::fit(factor, near * near, far * far, tolerance / far.max(delta).powi(power))
        };
        let most_terms = if precision == Precision::Single { MOST_TERMS.0 } else { MOST_TERMS.1 };
        let within = fit(near, far.min(cutoff));
        if within.coefficients.len() > most_terms {
            let middle = (near * near).midpoint(limit).sqrt();
            let (outer, inner) = (fit(middle, cutoff), fit(near, middle));
            return Form::Blend(vec![(limit, outer), (middle * middle, inner)]);
        } else if far <= cutoff {
            return Form::Smooth(within);
        }
        let affordable = most_terms.min(within.coefficients.len() + BLEND_COST);
        match far.is_finite().then(|| fit(near, far)) {
            Some(whole) if whole.coefficients.len() <= affordable => Form::Smooth(whole),
            _ => Form::Blend(vec![(limit, within)]),
        }
    }

    /// Replaces squared distances, which are all within `band`, with their factors.
    #[inline(always)]
    pub(crate) fn evaluate<S: Backend, T: Real>(
        &self,
        simd: S,
        power: Power,
        band: Band,
        squares: &mut [[Pack<S, T>; BLOCK]],
    ) {
        match self.forms[usize::from(band.0)].get_or_init(|| self.cheapest_form(band)) {
            Form::Plain => {
                for squares in squares {
                    *squares = self.inverse_powers(simd, power, squares);
                }
            }
            Form::Smooth(polynomial) => {
                for squares in squares {
                    *squares = horner(simd, polynomial, *squares);
                }
            }
            Form::Blend(pieces) => {
                for squares in squares {
                    let mut values = self.inverse_powers(simd, power, squares);
                    for (limit, polynomial) in pieces {
                        let (limit, mut piece) = (Pack::splat(simd, *limit), *squares);
                        for x in &mut piece {
                            *x = x.min(limit);
                        }
                        piece = horner(simd, polynomial, piece);
                        for row in 0..BLOCK {
                            values[row] = squares[row].if_below(limit, piece[row], values[row]);
                        }
                    }
                    *squares = values;
                }
            }
        }
    }

    /// 1/r or 1/r³ from r², with the fewest terms that meet the tolerance.
    #[inline(always)]
    fn inverse_powers<S: Backend, T: Real>(
        &self,
        simd: S,
        power: Power,
        squares: &[Pack<S, T>; BLOCK],
    ) -> [Pack<S, T>; BLOCK] {
        // The first term that is left out has a coefficient of up to 2.5.
        let suffice = |terms: i32| 2.5 * (2.0 * S::ROUGHNESS).powi(terms + 1) <= self.fit.tolerance;
        if S::ROUGHNESS == 0.0 {
            refined::<S, T, 0>(simd, power, squares)
        } else if size_of::<T>() < size_of::<f64>() {
            refined::<S, T, 1>(simd, power, squares)
        } else if suffice(2) {
            refined::<S, T, 2>(simd, power, squares)
        } else if suffice(3) {
            refined::<S, T, 3>(simd, power, squares)
        } else {
            refined::<S, T, 4>(simd, power, squares)
        }
    }
}

/// Horner's rule on a block of arguments at once, which hides the latency of each step.
#[inline(always)]
fn horner<S: Backend, T: Real>(
    simd: S,
    Polynomial { centre, coefficients }: &Polynomial,
    mut x: [Pack<S, T>; BLOCK],
) -> [Pack<S, T>; BLOCK] {
    for x in &mut x {
        *x = *x - Pack::splat(simd, *centre);
    }
    let mut values = [Pack::splat(simd, coefficients[0]); BLOCK];
    for &coefficient in &coefficients[1..] {
        let coefficient = Pack::splat(simd, coefficient);
        for row in 0..BLOCK {
            values[row] = values[row].mul_add(x[row], coefficient);
        }
    }
    values
}

/// With an estimate y of 1/r and e = 1 − r²y², r^(−p) is y^p (1 − e)^(−p/2). That is a binomial
/// series, which is summed up to e^`TERMS`.
#[inline(always)]
fn refined<S: Backend, T: Real, const TERMS: usize>(
    simd: S,
    power: Power,
    squares: &[Pack<S, T>; BLOCK],
) -> [Pack<S, T>; BLOCK] {
    let mut values = *squares;
    for value in &mut values {
        *value = value.rough_inverse_sqrt();
    }
    for (value, squared) in values.iter_mut().zip(squares) {
        let (y, y_squared) = (*value, *value * *value);
        let (estimate, series) = match power {
            Power::One => (y, [1.0, 1.0 / 2.0, 3.0 / 8.0, 5.0 / 16.0, 35.0 / 128.0]),
            Power::Three => {
                (y * y_squared, [1.0, 3.0 / 2.0, 15.0 / 8.0, 35.0 / 16.0, 315.0 / 128.0])
            }
        };
        let e = squared.neg_mul_add(y_squared, Pack::splat(simd, 1.0));
        let mut correction = Pack::splat(simd, series[TERMS]);
        for &term in series[..TERMS].iter().rev() {
            correction = correction.mul_add(e, Pack::splat(simd, term));
        }
        *value = estimate * correction;
    }
    values
}
