//! The smoothing functions s(ρ) = erf ρ + (2/√π) ρ P(ρ²) exp(−ρ²).

use std::f64::consts::FRAC_2_SQRT_PI;

/// The order in δ of the smoothing error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// No smoothing: coincident pairs are left out instead.
    Zero = 0,
    /// Third order.
    Three = 3,
    /// Fifth order, as in the paper.
    Five = 5,
    /// Seventh order.
    Seven = 7,
    /// Ninth order.
    Nine = 9,
}

impl Order {
    /// Every order, lowest first.
    pub const ALL: [Self; 5] = [Self::Zero, Self::Three, Self::Five, Self::Seven, Self::Nine];

    /// The order with this number, if there is one.
    pub fn from_number(number: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|order| *order as u32 == number)
    }
}

/// The power of r that a kernel divides by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Power {
    /// s_G/r, for potentials.
    One = 1,
    /// s_K/r³, for fields and dipoles.
    Three = 3,
}

/// A smoothing function s, with the power of ρ that it tames.
#[derive(Clone, Debug, PartialEq)]
pub struct Smoothing {
    power: Power,
    /// The coefficients of P, lowest power first. Empty if there is no smoothing.
    polynomial: Vec<f64>,
}

impl Smoothing {
    /// s_G or s_K for a target on the surface.
    ///
    /// P makes ∫₀^∞ (s − 1) ρ^(2m) dρ vanish for m ≤ (order − 3)/2: from m = 0 for s_G, and from
    /// m = 1 with P(0) = −1 for s_K.
    pub fn on_surface(order: Order, power: Power) -> Self {
        let polynomial = match (power, order) {
            (_, Order::Zero) => vec![],
            (Power::One, Order::Three) => vec![1.0],
            (Power::One, Order::Five) => vec![5.0 / 3.0, -2.0 / 3.0],
            (Power::One, Order::Seven) => vec![11.0 / 5.0, -26.0 / 15.0, 4.0 / 15.0],
            (Power::One, Order::Nine) => {
                vec![93.0 / 35.0, -326.0 / 105.0, 20.0 / 21.0, -8.0 / 105.0]
            }
            (Power::Three, Order::Three) => vec![-1.0],
            (Power::Three, Order::Five) => vec![-1.0, 2.0 / 3.0],
            (Power::Three, Order::Seven) => vec![-1.0, 22.0 / 15.0, -4.0 / 15.0],
            (Power::Three, Order::Nine) => vec![-1.0, 50.0 / 21.0, -92.0 / 105.0, 8.0 / 105.0],
        };
        Self { power, polynomial }
    }

    /// The *soft* s_G. Its moments vanish from m = 1 on, so its P has one term less than that of
    /// [`Smoothing::on_surface`]. A single layer with it lacks [`Smoothing::lack`]
    /// at λ = 0.
    pub fn soft(order: Order) -> Self {
        let polynomial = match order {
            Order::Zero => vec![],
            Order::Three => vec![0.0],
            Order::Five => vec![1.0 / 3.0],
            Order::Seven => vec![3.0 / 5.0, -2.0 / 15.0],
            Order::Nine => vec![29.0 / 35.0, -38.0 / 105.0, 4.0 / 105.0],
        };
        Self { power: Power::One, polynomial }
    }

    /// What a sum with this smoothing lacks of a flat layer of density 1 that is λδ away. For s_G that is
    /// the potential over δ, ½ ∫ (1 − s) dρ. For s_K it is the field, (λ/2) ∫ (1 − s)/ρ² dρ. Both integrals
    /// are from λ on.
    pub fn lack(&self, lambda: f64) -> f64 {
        if self.is_none() {
            return 0.0;
        }
        let (square, tail) = (lambda * lambda, libm::erfc(lambda));
        // ∫ p(t) exp(−t) dt from λ² on is exp(−λ²) times the sum of p and all its derivatives there.
        let integral = |p: &[f64]| {
            let (mut sum, mut term) = (0.0, 0.0);
            for (k, c) in p.iter().enumerate() {
                term = square.powi(k as i32) + k as f64 * term;
                sum += c * term;
            }
            sum
        };
        let decay = FRAC_2_SQRT_PI / 4.0 * (-square).exp();
        match self.power {
            Power::One => decay * (1.0 - integral(&self.polynomial)) - lambda * tail / 2.0,
            Power::Three => tail / 2.0 - lambda * decay * integral(&self.polynomial[1..]),
        }
    }

    /// The power of ρ in [`Smoothing::kernel`].
    pub fn power(&self) -> Power {
        self.power
    }

    /// Whether s is 1 everywhere.
    pub fn is_none(&self) -> bool {
        self.polynomial.is_empty()
    }

    /// s(ρ) over its power of ρ, to rounding error for all ρ ≥ 0.
    pub fn kernel(&self, rho: f64) -> f64 {
        if self.is_none() {
            return if rho > 0.0 { rho.powi(-(self.power as i32)) } else { 0.0 };
        }
        if rho >= 1.0 {
            return (1.0 + self.deviation(rho)) / rho.powi(self.power as i32);
        }
        // erf ρ = (2/√π) ρ exp(−ρ²) Σ (2ρ²)^k/(2k + 1)!!. For s_K the term k = 0 cancels P(0).
        const TERMS: usize = 20;
        let skipped = self.power as usize / 2;
        let (mut erf_term, mut rho_power, mut sum) = (1.0, 1.0, 0.0);
        for k in 0..TERMS {
            if k >= skipped {
                sum += (erf_term + self.polynomial.get(k).unwrap_or(&0.0)) * rho_power;
                rho_power *= rho * rho;
            }
            erf_term *= 2.0 / (2 * k + 3) as f64;
        }
        FRAC_2_SQRT_PI * (-rho * rho).exp() * sum
    }

    /// The ρ past which |s − 1| stays below `tolerance`.
    pub fn cutoff(&self, tolerance: f64) -> f64 {
        const STEP: f64 = 0.01;
        if self.is_none() {
            return 0.0;
        }
        let inwards = (0..800).rev().map(|i| i as f64 * STEP);
        STEP + inwards.into_iter().find(|&rho| self.deviation(rho).abs() > tolerance).unwrap_or(0.0)
    }

    /// s(ρ) − 1.
    fn deviation(&self, rho: f64) -> f64 {
        let p = self.polynomial.iter().rev().fold(0.0, |sum, c| sum * rho * rho + c);
        FRAC_2_SQRT_PI * rho * p * (-rho * rho).exp() - libm::erfc(rho)
    }
}
