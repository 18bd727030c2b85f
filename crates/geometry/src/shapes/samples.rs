//! Whether the values on a grid are those of a smooth level set. Masks and narrow bands are not.

use crate::space::GeometryError;

/// A value that this share of the nodes have is a filling, and no sample.
const FILLED_SHARE: f64 = 0.05;
/// A spline overshoots a jump by an eighth of it. A jump of this many times the values beside it
/// comes near to making a false surface.
const HARMFUL_JUMP: f64 = 3.0;
/// The ripple from a kink falls to 0.43 of itself with each node. A kink within this many nodes of
/// the surface moves it by a thousandth of a cell or more.
const NARROW_BAND: f64 = 4.5;
/// The band ends in a kink if the last rise is this share of that across the surface.
const KINK: f64 = 0.5;

/// Refuses a mask, and a band of values with a filling around it that would make false surfaces.
/// Otherwise says whether the values are clipped so near the surface that it is rippled.
pub(super) fn check_samples(values: &[f64], shape: [usize; 3]) -> Result<bool, GeometryError> {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let (least, most) = (finite().fold(f64::MAX, f64::min), finite().fold(f64::MIN, f64::max));
    if least < most && values.iter().all(|&value| value == least || value == most) {
        return Err(GeometryError::Shape(
            "this array has only two values, so it is a mask and no level set. With the mask true \
             inside the body, use 0.5 - scipy.ndimage.gaussian_filter(mask.astype(float), 1.5)"
                .into(),
        ));
    }
    let is_common = |is_it: &dyn Fn(f64) -> bool| {
        values.iter().filter(|&&value| is_it(value)).count() as f64
            > FILLED_SHARE * values.len() as f64
    };
    // A signed filling has one size, but its share on either side may be small.
    let largest = most.max(-least);
    let [has_gaps, has_zeros, has_ceiling] = [
        is_common(&|v| !v.is_finite()),
        is_common(&|v| v == 0.0),
        is_common(&|v| v.abs() == largest),
    ];
    let is_filling = |value: f64| {
        !value.is_finite() || (has_zeros && value == 0.0) || (has_ceiling && value.abs() == largest)
    };
    if !(has_gaps || has_zeros || has_ceiling) {
        return Ok(false);
    }
    let (mut rise, mut last_rise, mut band_edge) = (0.0_f64, 0.0_f64, 0.0_f64);
    for (a, b) in edges(values, shape).flat_map(|(a, b)| [(a, b), (b, a)]) {
        if !is_filling(a) && is_filling(b) {
            (last_rise, band_edge) = (last_rise.max(b.abs() - a.abs()), band_edge.max(a.abs()));
        } else if a < 0.0 && b > 0.0 && !is_filling(a) {
            rise = rise.max(b - a);
        }
    }
    if rise > 0.0 && (has_gaps || has_zeros || last_rise > HARMFUL_JUMP * band_edge) {
        let width = finite().filter(|&value| !is_filling(value)).fold(0.0, |w, v| v.abs().max(w));
        let nonzero = if has_zeros { " & (phi != 0)" } else { "" };
        return Err(GeometryError::Shape(format!(
            "this level set has values only in a narrow band. Outside the band it must go on as \
             -w in the body and as w around it. For a body with no cavity: w = {width:?}; \
             band = (abs(phi) <= w){nonzero}; \
             inside = scipy.ndimage.binary_fill_holes(band & (phi < 0)); \
             phi = numpy.where(band, phi, numpy.where(inside, -w, w))"
        )));
    }
    Ok(has_ceiling && last_rise >= KINK * rise && band_edge < NARROW_BAND * rise.max(last_rise))
}

/// The values at the two ends of each edge of the grid.
fn edges(values: &[f64], shape: [usize; 3]) -> impl Iterator<Item = (f64, f64)> {
    let strides = [shape[1] * shape[2], shape[2], 1];
    strides.into_iter().zip(shape).flat_map(move |(stride, len)| {
        let starts = (0..values.len()).filter(move |at| at / stride % len + 1 < len);
        starts.map(move |at| (values[at], values[at + stride]))
    })
}
