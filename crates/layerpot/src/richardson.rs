//! Richardson's formula: the order and the error that results on several grids show.
//!
//! If the error is C hᵖ, the distance of a grid from the finest one, of spacing f, is C (hᵖ − fᵖ).
//! Taking that for the error would inflate the order more and more towards the finest grid.

/// No error is estimated with a lower order than this. Lower ones come mostly from noise, and would
/// magnify a distance without bound.
const LEAST_ORDER: f64 = 0.5;
/// These steps of bisection reach rounding error.
const BISECTIONS: usize = 60;

/// The error that is left over the change, after a refinement by this `ratio` at this `order`.
pub(crate) fn left_over(ratio: f64, order: f64) -> f64 {
    (ratio.powf(order) - 1.0).recip()
}

/// The error of the first of two or three grids with these `spacings`, from the `changes` between
/// them. Their order is trusted only between two limits.
pub(crate) fn error_after(spacings: &[f64], changes: &[f64], (least, greatest): (f64, f64)) -> f64 {
    let ratio = spacings[1] / spacings[0];
    let (&[finest, fine, coarse], &[last, earlier]) = (spacings, changes) else {
        return left_over(ratio, least) * changes[0];
    };
    // `max` passes over the NaN of two changes that are zero.
    let shown = order((coarse, earlier + last), (fine, last), finest).max(least).min(greatest);
    // Values that agree by luck show any order, so the change before has its say.
    let by_earlier = left_over(coarse / fine, greatest) * earlier / ratio.powf(greatest);
    (left_over(ratio, shown) * last).max(by_earlier)
}

/// The order at which a distance fell from the `coarse` grid to the `fine` one, each with its h. The
/// distances are from a grid of spacing `finest`, which is 0 for an exact solution.
pub(crate) fn order(coarse: (f64, f64), fine: (f64, f64), finest: f64) -> f64 {
    let (ratio, fall) = (coarse.0 / fine.0, coarse.1 / fine.1);
    let plain = fall.log(ratio);
    if finest == 0.0 || !plain.is_finite() {
        return plain;
    }
    // As p tends to 0, the distances still fall by this factor.
    let least_fall = (coarse.0 / finest).ln() / (fine.0 / finest).ln();
    if fall <= least_fall {
        return (fall / least_fall).log(ratio);
    }
    let fall_at = |p: f64| ratio.powf(p) * share(coarse.0, finest, p) / share(fine.0, finest, p);
    let narrow = |(low, high): (f64, f64), _| match low.midpoint(high) {
        p if fall_at(p) < fall => (p, high),
        p => (low, p),
    };
    (0..BISECTIONS).fold((0.0, plain), narrow).1
}

/// The error of the grid of spacing `h`, from its `distance` to the `finest` and the order there.
/// Where nothing falls, both grids are off by noise of about that distance.
pub(crate) fn error(h: f64, distance: f64, finest: f64, order: f64) -> f64 {
    if order > 0.0 { distance / share(h, finest, order.max(LEAST_ORDER)) } else { distance }
}

/// The share of a grid's error that its distance from the `finest` shows.
fn share(h: f64, finest: f64, order: f64) -> f64 {
    -(order * (finest / h).ln()).exp_m1()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_is_recovered_from_any_ratios() {
        for p in [0.6, 4.0 / 3.0, 2.75, 9.0, 25.0] {
            for [coarse, fine, finest] in [[4.0, 2.0, 1.0], [3.0, 1.1, 1.0], [9e-9, 8e-9, 1e-9]] {
                let exact = |h: f64| (h / finest).powf(p);
                let [a, b] = [coarse, fine].map(|h| (h, exact(h) - exact(finest)));
                assert!((order(a, b, finest) - p).abs() < 1e-9);
                assert!((error(b.0, b.1, finest, p) / exact(fine) - 1.0).abs() < 1e-12);
                assert!(
                    (order((coarse, exact(coarse)), (fine, exact(fine)), 0.0) - p).abs() < 1e-9
                );
            }
        }
    }

    #[test]
    fn the_last_error_is_found_for_uneven_ratios_and_despite_luck() {
        let spacings = [1.0_f64, 1.3, 2.6];
        for order in [1.0, 2.0, 3.4, 5.0] {
            let errors = spacings.map(|h| h.powf(order));
            let changes = [errors[1] - errors[0], errors[2] - errors[1]];
            assert!((error_after(&spacings, &changes, (1.0, 5.0)) - 1.0).abs() < 1e-9);
        }
        assert!(error_after(&spacings, &[0.0, 1.3], (0.5, 1.0)) > 0.99);
    }

    #[test]
    fn a_result_that_drifts_without_limit_has_no_positive_order() {
        let drift = |h: f64| (h, 1.0 - h.recip());
        assert!(order(drift(4.0), drift(2.0), 1.0) < 0.0);
        assert!(order((4.0, 1e-9), (2.0, 2e-9), 1.0) < 0.0);
    }
}
