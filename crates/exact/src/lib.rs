//! Classical solutions, as series and integrals, for the tests and the benchmarks.
//!
//! Nothing here uses the solver, so each value is an independent check on it.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector, Matrix2, Vector3};

/// e²/(4πε₀), in kJ Å/mol.
const COULOMB: f64 = 1389.35457644;

/// C/ε of the unit cube, its added mass along any axis, and its polarisability as a conductor.
/// They are from Helsing and Perfekt, *On the polarizability and capacitance of the cube* (arXiv
/// 1203.5997).
pub const CUBE_CAPACITANCE: f64 = 4.0 * PI * 0.660678154;
/// See [`CUBE_CAPACITANCE`].
pub const CUBE_ADDED_MASS: f64 = 0.638415713;
/// See [`CUBE_CAPACITANCE`].
pub const CUBE_POLARISABILITY: f64 = 3.644305190;
/// C/ε of the cylinder of radius 1 and length 2, and its added mass along its axis. They are from an
/// axisymmetric boundary element code, extrapolated.
pub const CYLINDER_CAPACITANCE: f64 = 14.972812;
/// See [`CYLINDER_CAPACITANCE`].
pub const CYLINDER_AXIAL_MASS: f64 = 3.677948;

/// C/ε of the unit square of no thickness, from Read, J. Comput. Phys. 133 (1997).
pub const SQUARE_CAPACITANCE: f64 = 4.0 * PI * 0.3667874;
/// Pairs of parallel unit squares, as their thickness, their gap, and the charge over ε at ±½. These are
/// from graded panels with exact integrals, extrapolated.
pub const PLATES: [[f64; 3]; 4] =
    [[0.0, 0.1, 13.057], [0.0, 0.01, 104.30], [0.02, 0.1, 13.5252], [0.001, 0.01, 104.53]];
/// The added mass across a plate 1 × 1 × 0.02, found in the same way. It may be off by 5e-4.
pub const PLATE_ADDED_MASS: f64 = 0.4787;

/// The area and the volume within the excluded surface of two equal atoms, whose centres are a
/// `distance` apart. The `probe` must be too large to reach the line between them.
pub fn two_atoms_excluded(radius: f64, distance: f64, probe: f64) -> [f64; 2] {
    // The probe touches at this angle from the middle plane, and circles the axis at `ring`.
    let sine = distance / 2.0 / (radius + probe);
    let (angle, cosine) = (sine.asin(), (1.0 - sine * sine).sqrt());
    let (ring, cap) = ((radius + probe) * cosine, radius * (1.0 + sine));
    let area = 4.0 * PI * (radius * cap + probe * (ring * angle - probe * sine));
    // ∫ (ring − probe cos t)² d(probe sin t), from the middle plane to the touch.
    let neck = probe * (ring * ring + probe * probe * (1.0 - sine * sine / 3.0)) * sine
        - ring * probe * probe * (angle + sine * cosine);
    [area, 2.0 * PI * (cap * cap * (radius - cap / 3.0) + neck)]
}

/// ∫₀^∞ f(t) dt/√Π(a² + t), by the trapezoidal rule in log t.
fn ellipsoidal(axes: [f64; 3], f: impl Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 0.1;
    let term = |t: f64| STEP * t * f(t) / axes.iter().map(|a| a * a + t).product::<f64>().sqrt();
    (-800..800).map(|k| term(axes[0].powi(2) * (STEP * f64::from(k)).exp())).sum()
}

/// C/ε of a hemisphere of radius 1, by Kelvin's method of inversion.
pub fn hemisphere_capacitance() -> f64 {
    8.0 * PI * (1.0 - 3f64.sqrt().recip())
}

/// C/ε of a bowl of no thickness, which is the unit sphere within this `angle` of its pole. It is Kelvin's.
pub fn bowl_capacitance(angle: f64) -> f64 {
    4.0 * (angle + angle.sin())
}

/// Maxwell's matrix C/ε of two coaxial discs of radius 1, for a `gap` of 0.005 or more.
pub fn two_discs_capacitance(gap: f64) -> Matrix2<f64> {
    // Love's equation f = 1 ± ∫ f gap/(gap² + (x − y)²) dy/π on (−1, 1), by the midpoint rule
    // in arcsin y.
    const NODES: usize = 600;
    let step = PI / 2.0 / NODES as f64;
    let (nodes, slopes): (Vec<f64>, Vec<f64>) =
        (0..NODES).map(|k| ((k as f64 + 0.5) * step).sin_cos()).unzip();
    let peak = |distance: f64| gap / PI / (gap * gap + distance * distance);
    let entry = |i: usize, j: usize| {
        step * slopes[j] * (peak(nodes[i] - nodes[j]) + peak(nodes[i] + nodes[j]))
    };
    let mut kernel = DMatrix::from_fn(NODES, NODES, entry);
    for (i, x) in nodes.iter().enumerate() {
        // Each row gets its exact integral.
        kernel[(i, i)] +=
            (((1.0 - x) / gap).atan() + ((1.0 + x) / gap).atan()) / PI - kernel.row(i).sum();
    }
    let [alike, opposite] = [1.0, -1.0].map(|sign| {
        let system = DMatrix::identity(NODES, NODES) + sign * &kernel;
        let f =
            system.lu().solve(&DVector::repeat(NODES, 1.0)).expect("the kernel's norm is below 1");
        8.0 * step * f.iter().zip(&slopes).map(|(f, slope)| f * slope).sum::<f64>()
    });
    Matrix2::new(alike + opposite, alike - opposite, alike - opposite, alike + opposite) / 2.0
}

/// C/ε of two spheres with these radii that cut each other at right angles. Three images give it.
pub fn crossed_spheres_capacitance([a, b]: [f64; 2]) -> f64 {
    4.0 * PI * (a + b - a * b / a.hypot(b))
}

/// C/ε of the ellipsoid with these semi-axes.
pub fn ellipsoid_capacitance(axes: [f64; 3]) -> f64 {
    8.0 * PI / ellipsoidal(axes, |_| 1.0)
}

/// The depolarising factors N of an ellipsoid. In the uniform field E along an axis, the field within
/// it is E/(1 + (ε − 1) N), for the relative permittivity ε.
pub fn ellipsoid_depolarisation(axes: [f64; 3]) -> [f64; 3] {
    axes.map(|a| axes.iter().product::<f64>() / 2.0 * ellipsoidal(axes, |t| 1.0 / (a * a + t)))
}

/// The diagonal of an ellipsoid's added mass: along its three axes, and then about them.
/// See Lamb, *Hydrodynamics*, articles 114 and 115.
pub fn ellipsoid_added_mass(axes: [f64; 3]) -> [f64; 6] {
    let (product, squares) = (axes.iter().product::<f64>(), axes.map(|a| a * a));
    let volume = 4.0 * PI / 3.0 * product;
    let along = |i: usize| {
        let factor = ellipsoid_depolarisation(axes)[i];
        volume * factor / (1.0 - factor)
    };
    let about = |i: usize| {
        let (b, c) = (squares[(i + 1) % 3], squares[(i + 2) % 3]);
        // (α_c − α_b)/(b² − c²), in a form that holds for equal axes too.
        let slope = product * ellipsoidal(axes, |t| 1.0 / ((b + t) * (c + t)));
        volume / 5.0 * (b - c).powi(2) * slope / (2.0 - (b + c) * slope)
    };
    std::array::from_fn(|i| if i < 3 { along(i) } else { about(i - 3) })
}

/// Maxwell's matrix C/ε of two spheres with these radii, whose centres are `distance` apart.
pub fn two_spheres_capacitance([a, b]: [f64; 2], distance: f64) -> Matrix2<f64> {
    let u = ((distance * distance - a * a - b * b) / (2.0 * a * b)).acosh();
    let series = |term: &dyn Fn(f64) -> f64| {
        let images = (0..=(40.0 / u) as u32).map(f64::from);
        4.0 * PI * a * b * u.sinh() * images.map(term).sum::<f64>()
    };
    let own = |a: f64, b: f64| series(&|n| 1.0 / (a * (n * u).sinh() + b * ((n + 1.0) * u).sinh()));
    let mutual = -series(&|n| 1.0 / ((n + 1.0) * u).sinh()) / distance;
    Matrix2::new(own(a, b), mutual, mutual, own(b, a))
}

/// The Legendre polynomials at `x`, from degree 0 up.
fn legendre(x: f64) -> impl Iterator<Item = f64> {
    (0..).map(f64::from).scan((0.0, 1.0), move |(before, current), l| {
        let next = ((2.0 * l + 1.0) * x * *current - l * *before) / (l + 1.0);
        *before = std::mem::replace(current, next);
        Some(*before)
    })
}

/// Kirkwood's solvation energy in kJ/mol, of charges in a dielectric sphere around the origin.
pub fn kirkwood_energy(
    radius: f64,
    charges: &[(Vector3<f64>, f64)],
    eps_in: f64,
    eps_out: f64,
) -> f64 {
    let pair = |(x, p): &(Vector3<f64>, f64), (y, q): &(Vector3<f64>, f64)| {
        let ratio = x.norm() * y.norm() / (radius * radius);
        let cosine = if ratio > 0.0 { x.normalize().dot(&y.normalize()) } else { 1.0 };
        let term = |(l, polynomial): (i32, f64)| {
            let degree = f64::from(l);
            (degree + 1.0) * ratio.powi(l) * polynomial
                / (degree * eps_in + (degree + 1.0) * eps_out)
        };
        p * q * (0..=(-40.0 / ratio.ln()) as i32).zip(legendre(cosine)).map(term).sum::<f64>()
    };
    let total: f64 = charges.iter().flat_map(|a| charges.iter().map(move |b| pair(a, b))).sum();
    COULOMB / (2.0 * radius) * (eps_in - eps_out) / eps_in * total
}

/// The flux exp(−|n − p|²/width²) through the unit sphere, which is a spot around the point p.
#[derive(Clone, Debug)]
pub struct Spot {
    /// The flux's coefficient of each Legendre polynomial of n·p.
    coefficients: Vec<f64>,
}

impl Spot {
    /// The spot of this width.
    pub fn new(width: f64) -> Self {
        // exp(z (n·p − 1)) = Σ (2l + 1) exp(−z) i_l(z) P_l, with the modified spherical Bessel
        // functions i_l. Their ratios are stable from the highest degree down.
        let z = 2.0 / (width * width);
        let last = (10.0 * z.sqrt()) as usize + 30;
        let mut ratios = vec![0.0; last + 2];
        for l in (1..=last).rev() {
            ratios[l] = 1.0 / ((2 * l + 1) as f64 / z + ratios[l + 1]);
        }
        ratios[0] = -(-2.0 * z).exp_m1() / (2.0 * z);
        let coefficients = ratios.iter().enumerate().scan(1.0, |bessel, (l, ratio)| {
            *bessel *= ratio;
            Some((2 * l + 1) as f64 * *bessel)
        });
        Self { coefficients: coefficients.collect() }
    }

    /// The mean of the flux over the sphere.
    pub fn mean(&self) -> f64 {
        self.coefficients[0]
    }

    /// The decaying potential at the distance `r` ≥ 1 from the centre, where n·p = `cosine`.
    pub fn outside(&self, r: f64, cosine: f64) -> f64 {
        self.series(cosine, |l| -r.powi(-l - 1) / f64::from(l + 1))
    }

    /// The potential of the flux less its mean, on the inner side of the sphere. Its mean is zero.
    pub fn inside(&self, cosine: f64) -> f64 {
        self.series(cosine, |l| if l == 0 { 0.0 } else { f64::from(l).recip() })
    }

    fn series(&self, cosine: f64, factor: impl Fn(i32) -> f64) -> f64 {
        let terms = (0..).zip(&self.coefficients).zip(legendre(cosine));
        terms.map(|((l, coefficient), polynomial)| factor(l) * coefficient * polynomial).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(found: f64, known: f64, tolerance: f64) {
        assert!((found / known - 1.0).abs() < tolerance, "{found} ≠ {known}");
    }

    #[test]
    fn the_limits_are_the_textbook_values() {
        assert_near(ellipsoid_capacitance([3.0; 3]), 12.0 * PI, 1e-13);
        assert_near(ellipsoid_added_mass([1.0; 3])[1], 2.0 * PI / 3.0, 1e-13);
        // A disc, moved broadside and turned about a diameter.
        let disc = ellipsoid_added_mass([1.0, 1.0, 1e-6]);
        assert_near(disc[2], 8.0 / 3.0, 1e-5);
        assert_near(disc[3], 16.0 / 45.0, 1e-5);
        // Spheres that touch hold the charge 2 ln 2 × 4π.
        assert_near(two_spheres_capacitance([1.0; 2], 2.000001).sum(), 8.0 * PI * 2f64.ln(), 1e-6);
        // Discs at ±½, from another solver of Love's equation.
        for (gap, charge) in [(1.0, 7.28314), (0.1, 36.9323), (0.01, 321.738)] {
            let matrix = two_discs_capacitance(gap);
            assert_near((matrix.m11 - matrix.m12) / 2.0, charge, 1e-5);
        }
        assert_near(two_discs_capacitance(0.005).sum(), 8.0, 2e-2);
        // Born's ion.
        assert_near(kirkwood_energy(3.0, &[(Vector3::zeros(), 1.0)], 1.0, 78.54), -228.611, 1e-5);
    }

    #[test]
    fn a_spots_series_adds_up_to_its_flux() {
        for (width, distance) in [(0.5, 0.7), (0.02, 0.0), (0.02, 0.03_f64)] {
            let flux = Spot::new(width).series(1.0 - distance * distance / 2.0, |_| 1.0);
            assert_near(flux, (-(distance / width).powi(2)).exp(), 1e-10);
        }
    }
}
