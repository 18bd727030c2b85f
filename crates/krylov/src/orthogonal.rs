//! Classical Gram–Schmidt, done twice: Giraud, Langou, Rozložník and van den Eshof, Numer. Math.
//! 101 (2005), 87–100. Each pass asks for all its inner products at once, which is one message
//! between ranks.

use crate::operator::Operator;
use crate::vector;

/// Takes from `rest` its parts along an orthonormal `basis`. Returns their lengths, and the norm of
/// what is left.
pub(crate) fn orthogonalise(
    operator: &dyn Operator,
    basis: &[Vec<f64>],
    rest: &mut [f64],
) -> (Vec<f64>, f64) {
    let (mut lengths, mut squared) = (vec![0.0; basis.len()], 0.0);
    for _ in 0..2 {
        let all: Vec<&[f64]> = basis.iter().map(Vec::as_slice).chain([&*rest]).collect();
        let mut overlaps = operator.dots(&all, rest);
        // The second pass takes so little away that Pythagoras's rule loses no digits.
        squared = overlaps.pop().unwrap_or(0.0) - vector::inner(&overlaps, &overlaps);
        vector::add_combination(rest, -1.0, &overlaps, basis);
        lengths.iter_mut().zip(overlaps).for_each(|(length, overlap)| *length += overlap);
    }
    (lengths, if squared < 0.0 { 0.0 } else { squared.sqrt() })
}
