//! Solid harmonics at points, with one point in each lane.
//!
//! Y_nm = Q_nm(z, r²) wᵐ, where w = x + iy and Q is real. Its derivatives need no more than Q:
//! ∂Q_nm/∂z is a multiple of Q_(n−1)m, and ∂Q_nm/∂x of x Q_(n−1)(m+1).

use std::sync::LazyLock;

use layerpot_kernels::simd::{Backend, Pack, dot};

use super::expansion::{Complex, add_scaled, scaled, start, times};
use crate::settings::MAX_DEGREE;

const DEGREES: usize = MAX_DEGREE + 1;

/// The constants of one harmonic.
#[derive(Clone, Copy, Debug, Default)]
struct Term {
    /// Q_nm = rise·z·Q_(n−1)m − fall·r²·Q_(n−2)m, and Q_mm = rise.
    rise: f64,
    fall: f64,
    /// ∂Q_nm/∂z = axial·Q_(n−1)m.
    axial: f64,
    /// ∂Q_nm/∂x = −radial·x·Q_(n−1)(m+1).
    radial: f64,
    /// The place of its coefficient in an expansion.
    index: usize,
}

/// The terms by order m, then by degree n.
static TERMS: LazyLock<Vec<[Term; DEGREES]>> = LazyLock::new(|| {
    let term = |degree: usize, order: usize| {
        let (n, m, index) = (degree as f64, order as f64, start(degree) + order);
        if degree <= order {
            let rise = (2..=order).map(|k| (1.0 - 0.5 / k as f64).sqrt()).product();
            return Term { rise, index, ..Term::default() };
        }
        let axial = (n * n - m * m).sqrt();
        let radial = ((n - m) * (n - m - 1.0) * if order == 0 { 0.5 } else { 1.0 }).sqrt();
        let fall = ((n - 1.0).powi(2) - m * m).sqrt() / axial;
        Term { rise: (2.0 * n - 1.0) / axial, fall, axial, radial, index }
    };
    (0..DEGREES).map(|m| std::array::from_fn(|n| term(n, m))).collect()
});

/// Space for two columns of Q. Entry n + 1 of a column is for degree n.
pub(super) struct Harmonics<S: Backend> {
    simd: S,
    terms: &'static [[Term; DEGREES]],
    columns: [[Pack<S>; DEGREES + 1]; 2],
}

impl<S: Backend> Harmonics<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { simd, terms: &TERMS, columns: [[simd.splat(0.0); DEGREES + 1]; 2] }
    }

    /// Σ coefficients·Y(point).
    #[inline(always)]
    pub fn value(
        &mut self,
        coefficients: &[[f64; 2]],
        degree: usize,
        point: [Pack<S>; 3],
    ) -> Pack<S> {
        let (simd, zero) = (self.simd, self.simd.splat(0.0));
        let (mut power, mut value) = ([simd.splat(1.0), zero], zero);
        for m in 0..=degree {
            self.fill_column(m, degree, point);
            let mut sum = [zero; 2];
            for n in m..degree + 1 {
                let coefficient = splat(simd, coefficients[self.terms[m][n].index]);
                add_scaled(&mut sum, coefficient, self.columns[m % 2][n + 1]);
            }
            value += inner(sum, power);
            power = times(power, [point[0], point[1]]);
        }
        value
    }

    /// Σ coefficients·Y(point), and its gradient.
    #[inline(always)]
    pub fn value_and_gradient(
        &mut self,
        coefficients: &[[f64; 2]],
        degree: usize,
        point: [Pack<S>; 3],
    ) -> (Pack<S>, [Pack<S>; 3]) {
        let (simd, zero) = (self.simd, self.simd.splat(0.0));
        // wᵐ, and its derivative m·wᵐ⁻¹.
        let (mut power, mut slope) = ([simd.splat(1.0), zero], [zero; 2]);
        let (mut value, mut gradient, mut outward) = (zero, [zero; 3], zero);
        self.fill_column(0, degree, point);
        for m in 0..=degree {
            self.fill_column(m + 1, degree, point);
            let [mut sum, mut axial, mut radial] = [[zero; 2]; 3];
            for n in m..degree + 1 {
                let coefficient = splat(simd, coefficients[self.terms[m][n].index]);
                let [q, along, across] = self.with_derivatives(n, m);
                add_scaled(&mut sum, coefficient, q);
                add_scaled(&mut axial, coefficient, along);
                add_scaled(&mut radial, coefficient, across);
            }
            value += inner(sum, power);
            outward += inner(radial, power);
            gradient[0] += inner(sum, slope);
            gradient[1] += inner(sum, [-slope[1], slope[0]]);
            gradient[2] += inner(axial, power);
            slope = scaled(power, simd.splat((m + 1) as f64));
            power = times(power, [point[0], point[1]]);
        }
        for axis in 0..2 {
            gradient[axis] = point[axis].neg_mul_add(outward, gradient[axis]);
        }
        (value, gradient)
    }

    /// Adds charge·Y(point) to the moments, lane by lane.
    #[inline(always)]
    pub fn add_charges(
        &mut self,
        moments: &mut [Complex<S>],
        degree: usize,
        point: [Pack<S>; 3],
        charge: Pack<S>,
    ) {
        let mut power = [charge, self.simd.splat(0.0)];
        for m in 0..=degree {
            self.fill_column(m, degree, point);
            for n in m..degree + 1 {
                add_scaled(&mut moments[self.terms[m][n].index], power, self.columns[m % 2][n + 1]);
            }
            power = times(power, [point[0], point[1]]);
        }
    }

    /// Adds dipole·∇Y(point) to the moments, lane by lane.
    #[inline(always)]
    pub fn add_dipoles(
        &mut self,
        moments: &mut [Complex<S>],
        degree: usize,
        point: [Pack<S>; 3],
        dipole: [Pack<S>; 3],
    ) {
        let (simd, zero) = (self.simd, self.simd.splat(0.0));
        let (mut power, mut slope) = ([simd.splat(1.0), zero], [zero; 2]);
        let outward = inner([dipole[0], dipole[1]], [point[0], point[1]]);
        self.fill_column(0, degree, point);
        for m in 0..=degree {
            self.fill_column(m + 1, degree, point);
            for n in m..degree + 1 {
                let moment = &mut moments[self.terms[m][n].index];
                let [q, along, across] = self.with_derivatives(n, m);
                add_scaled(moment, power, outward.neg_mul_add(across, dipole[2] * along));
                add_scaled(moment, slope, q);
            }
            slope = scaled(times(power, [dipole[0], dipole[1]]), simd.splat((m + 1) as f64));
            power = times(power, [point[0], point[1]]);
        }
    }

    /// Q_nm, ∂Q_nm/∂z and −(∂Q_nm/∂x)/x, once columns m and m + 1 are filled.
    #[inline(always)]
    fn with_derivatives(&self, n: usize, m: usize) -> [Pack<S>; 3] {
        let (term, own, next) = (&self.terms[m][n], &self.columns[m % 2], &self.columns[1 - m % 2]);
        [own[n + 1], own[n] * self.simd.splat(term.axial), next[n] * self.simd.splat(term.radial)]
    }

    #[inline(always)]
    fn fill_column(&mut self, m: usize, degree: usize, point: [Pack<S>; 3]) {
        let (simd, column) = (self.simd, &mut self.columns[m % 2]);
        // The two entries below the diagonal are read, with a factor of zero.
        (column[m.max(1) - 1], column[m]) = (simd.splat(0.0), simd.splat(0.0));
        if m > degree {
            return;
        }
        let (terms, squared) = (&self.terms[m], dot(point, point));
        let (mut before, mut last) = (simd.splat(0.0), simd.splat(terms[m].rise));
        column[m + 1] = last;
        for n in m + 1..degree + 1 {
            let older = squared * simd.splat(-terms[n].fall) * before;
            (before, last) = (last, (point[2] * simd.splat(terms[n].rise)).mul_add(last, older));
            column[n + 1] = last;
        }
    }
}

#[inline(always)]
fn splat<S: Backend>(simd: S, [re, im]: [f64; 2]) -> Complex<S> {
    [simd.splat(re), simd.splat(im)]
}

#[inline(always)]
fn inner<S: Backend>(a: Complex<S>, b: Complex<S>) -> Pack<S> {
    a[0].mul_add(b[0], a[1] * b[1])
}
