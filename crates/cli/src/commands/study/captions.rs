//! The words and looks that the plots of all studies share.

use layerpot::Scheme;
use layerpot_formats::Look;

/// A scheme's order and δ.
pub fn smoothing(scheme: &Scheme) -> String {
    let delta = scheme.delta.map_or("default δ".into(), |rule| format!("δ = {rule}"));
    format!("order {}, {delta}", scheme.order as u32)
}

/// Whatever is not the default in a scheme's partition of unity, after a comma.
pub fn partition(scheme: &Scheme) -> String {
    let angle = scheme.angle.map(|angle| format!(", θ = {angle}°"));
    angle.into_iter().chain(scheme.bump.map(|bump| format!(", a = {bump}"))).collect()
}

pub fn scheme(scheme: &Scheme) -> String {
    smoothing(scheme) + &partition(scheme)
}

/// The look of one of `all` the choices, which is the same in every plot.
pub fn look<T: PartialEq>(choice: T, all: impl IntoIterator<Item = T>, variant: usize) -> Look {
    Look { kind: all.into_iter().position(|known| known == choice).unwrap_or(0), variant }
}
