//! IDR(s) with bi-orthogonal residuals: van Gijzen and Sonneveld, ACM TOMS 38 (2011), 5.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break, Continue};

use crate::monitor::Monitor;
use crate::operator::Operator;
use crate::report::{Report, Stop};
use crate::solver::Solver;
use crate::vector;

/// ω is lengthened where the cosine between r and A r is below this, to keep the recurrence stable.
const LEAST_COSINE: f64 = 0.7;

/// Forces the residual into shrinking subspaces. Each iteration is one product.
#[derive(Clone, Copy, Debug)]
pub struct Idrs {
    s: usize,
}

impl Idrs {
    /// The default dimension of the shadow space.
    pub const USUAL_SHADOWS: NonZeroUsize = NonZeroUsize::new(4).unwrap();

    /// IDR(s), with a shadow space of this dimension. The default is 4.
    pub fn new(s: NonZeroUsize) -> Self {
        Self { s: s.get() }
    }
}

impl Default for Idrs {
    fn default() -> Self {
        Self::new(Self::USUAL_SHADOWS)
    }
}

impl Solver for Idrs {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        let (operator, s, len) = (monitor.operator(), self.s, x.len());
        let mut rng = fastrand::Rng::with_seed(0);
        let shadows: Vec<Vec<f64>> =
            (0..s).map(|_| (0..len).map(|_| rng.f64() - 0.5).collect()).collect();
        // g_k = A u_k, and m_ik = shadow_i · g_k is lower triangular.
        let (mut u, mut g) = (vec![vec![0.0; len]; s], vec![vec![0.0; len]; s]);
        let mut m: Vec<Vec<f64>> =
            (0..s).map(|i| (0..s).map(|k| f64::from(i == k)).collect()).collect();
        let (mut omega, mut v) = (1.0, vec![0.0; len]);
        loop {
            let mut f: Vec<f64> = shadows.iter().map(|shadow| operator.dot(shadow, &r)).collect();
            for k in 0..s {
                v.copy_from_slice(&r);
                vector::scale(&mut v, omega);
                let mut c = vec![0.0; s];
                for i in k..s {
                    c[i] = (f[i] - (k..i).map(|j| m[i][j] * c[j]).sum::<f64>()) / m[i][i];
                    vector::add_scaled(&mut v, -omega * c[i], &g[i]);
                    vector::add_scaled(&mut v, c[i], &u[i]);
                }
                std::mem::swap(&mut u[k], &mut v);
                monitor.apply(&u[k], &mut g[k]);
                let ((earlier_u, u_k), (earlier_g, g_k)) = (u.split_at_mut(k), g.split_at_mut(k));
                for i in 0..k {
                    let alpha = operator.dot(&shadows[i], &g_k[0]) / m[i][i];
                    vector::add_scaled(&mut g_k[0], -alpha, &earlier_g[i]);
                    vector::add_scaled(&mut u_k[0], -alpha, &earlier_u[i]);
                }
                (k..s).for_each(|i| m[i][k] = operator.dot(&shadows[i], &g[k]));

                let Some(beta) = vector::quotient(f[k], m[k][k]) else {
                    return Break(Stop::Breakdown);
                };
                vector::add_scaled(x, beta, &u[k]);
                vector::add_scaled(&mut r, -beta, &g[k]);
                (k..s).for_each(|i| f[i] -= beta * m[i][k]);
                if monitor.is_done(operator.norm(&r))? {
                    return Continue(());
                }
            }
            monitor.apply(&r, &mut v);
            let Some(length) = step_length(operator, &r, &v) else { return Break(Stop::Breakdown) };
            omega = length;
            vector::add_scaled(x, omega, &r);
            vector::add_scaled(&mut r, -omega, &v);
            if monitor.is_done(operator.norm(&r))? {
                return Continue(());
            }
        }
    }

    fn vectors(&self, _: usize, _: Option<&Report>) -> usize {
        self.s.saturating_mul(3).saturating_add(2)
    }
}

/// The ω that minimises |r − ω t|, unless that is too short.
fn step_length(operator: &dyn Operator, r: &[f64], t: &[f64]) -> Option<f64> {
    let (r_norm, t_norm) = (operator.norm(r), operator.norm(t));
    let cosine = operator.dot(r, t) / (r_norm * t_norm);
    vector::quotient(cosine.abs().max(LEAST_COSINE).copysign(cosine) * r_norm, t_norm)
}
