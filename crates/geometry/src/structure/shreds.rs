//! The *shreds* that a grid makes of a hair, when its lines meet that only here and there.
//!
//! Each shred would count as a body of its own, and joined to its true body it makes the linear system
//! singular. So a grid leaves them out, as it would if it had missed the hair altogether. The hair is
//! still a feature that the grid does not resolve.

use std::collections::BTreeMap;

use super::nesting::{Sheet, parents};
use crate::quadrature::Quadrature;
use crate::ranks::Ranks;
use crate::shapes::Part;
use crate::space::Foot;

/// Grid lines may miss a wire that is less than this many cells around, which is about one across.
const GIRTH: f64 = 3.0;

/// Removes the shreds from the points of a part, and from the [sheet](super::sheets) of each point.
/// `body_at` tells the true bodies apart, and each keeps its largest sheet.
pub fn drop_shreds(
    part: &Part,
    quadrature: &mut Quadrature,
    sheet_of: &mut Vec<u32>,
    body_at: impl Fn(Foot) -> usize,
    ranks: &Ranks,
) {
    let count = ranks.max(sheet_of.iter().max().map_or(0.0, |last| f64::from(last + 1))) as usize;
    if count <= 1 || matches!(part, Part::Mesh(_)) {
        return;
    }
    let (all, h) = (Sheet::all(quadrature, sheet_of, count, ranks), quadrature.h());
    let is_slender = |sheet: &Sheet| sheet.area < GIRTH * h * (sheet.bounds.size().norm() + h);
    if !all.iter().any(is_slender) {
        return;
    }
    let parents = parents(&all, quadrature, ranks);
    let mut outer: Vec<usize> =
        (0..count).filter(|&k| all[k].is_outer() || parents[k].is_none()).collect();
    outer.sort_by(|&a, &b| all[b].area.total_cmp(&all[a].area));
    let (mut largest, mut is_kept) = (BTreeMap::new(), vec![true; count]);
    for k in outer {
        is_kept[k] = *largest.entry(body_at(all[k].foot)).or_insert(k) == k || !is_slender(&all[k]);
    }

    let mut unused = 0..;
    let numbers: Vec<Option<u32>> =
        is_kept.iter().map(|&is_kept| if is_kept { unused.next() } else { None }).collect();
    quadrature.retain(|i| is_kept[sheet_of[i] as usize]);
    *sheet_of = sheet_of.iter().filter_map(|&sheet| numbers[sheet as usize]).collect();
}
