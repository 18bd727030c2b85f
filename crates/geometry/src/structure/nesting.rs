//! Which sheets of a surface are within which.

use std::cell::OnceCell;
use std::f64::consts::PI;

use crate::quadrature::Quadrature;
use crate::ranks::Ranks;
use crate::space::{Aabb, Foot, PointIndex, Vec3};

/// Within this many cells of a sheet, the sum for its solid angle is poor.
const CLOSE_CELLS: f64 = 2.0;

/// A *sheet*: a connected piece of surface. Its sizes are over all ranks.
pub(super) struct Sheet {
    /// Its points on this rank.
    members: Vec<usize>,
    /// Its first point on any rank.
    pub foot: Foot,
    pub bounds: Aabb,
    /// Negative for the wall of a cavity.
    volume: f64,
    pub area: f64,
    pub centroid: Vec3,
    /// Its points, in the order of `members`. It is made when a point is first tested against them.
    index: OnceCell<PointIndex>,
}

impl Sheet {
    /// So many sheets, from the sheet of each point.
    pub fn all(
        quadrature: &Quadrature,
        sheet_of: &[u32],
        count: usize,
        ranks: &Ranks,
    ) -> Vec<Self> {
        let mut members = vec![Vec::new(); count];
        sheet_of.iter().enumerate().for_each(|(i, &sheet)| members[sheet as usize].push(i));
        let outline = |own: &Vec<usize>| {
            let Aabb { min, max } = Aabb::enclosing(own.iter().map(|&i| quadrature.points()[i]));
            let foot = own.first().map(|&i| quadrature.foot(i));
            foot.map_or([min, max, min, min], |foot| [min, max, foot.point, foot.normal])
        };
        let outlines: Vec<[Vec3; 4]> = members.iter().map(outline).collect();
        let outlines = ranks.gather(bytemuck::cast_slice(&outlines));
        let placed = |k: usize| {
            let theirs = outlines.iter().map(|all| bytemuck::cast_slice::<_, [Vec3; 4]>(all)[k]);
            let theirs: Vec<_> = theirs.filter(|[min, max, ..]| min <= max).collect();
            let [_, _, point, normal] = theirs.first().copied().unwrap_or_default();
            (
                Foot { point, normal },
                Aabb::enclosing(theirs.iter().flat_map(|row| [row[0], row[1]])),
            )
        };
        let places: Vec<(Foot, Aabb)> = (0..count).map(placed).collect();
        let sums = members.iter().zip(&places).flat_map(|(own, (foot, _))| {
            let (volume, moment) = quadrature.cones(foot.point, own.iter().copied());
            [
                volume,
                own.iter().map(|&i| quadrature.weights()[i]).sum(),
                moment.x,
                moment.y,
                moment.z,
            ]
        });
        let sums = ranks.sums(&sums.collect::<Vec<_>>());
        let sheet = |((members, (foot, bounds)), sums): ((_, (Foot, _)), &[f64])| {
            let (volume, area, moment) = (sums[0], sums[1], Vec3::from_row_slice(&sums[2..]));
            let centroid = if volume == 0.0 { foot.point } else { foot.point + moment / volume };
            Self { members, foot, bounds, volume, area, centroid, index: OnceCell::new() }
        };
        members.into_iter().zip(places).zip(sums.chunks(5)).map(sheet).collect()
    }

    pub fn is_outer(&self) -> bool {
        self.volume >= 0.0
    }

    /// What this rank's points say of a `point`: the distance of the nearest, how far within that
    /// one it is, and their solid angle.
    fn seen_from(&self, point: Vec3, quadrature: &Quadrature) -> [f64; 3] {
        let offset = |i: usize| quadrature.points()[i] - point;
        let height = |i: usize| offset(i).dot(&quadrature.normals()[i]) * self.volume.signum();
        let members = || self.members.iter().copied();
        let own_points = || members().map(|i| quadrature.points()[i]).collect::<Vec<_>>();
        let index = self.index.get_or_init(|| PointIndex::new(&own_points()));
        let Some(nearest) = index.nearest(point).map(|k| self.members[k]) else {
            return [f64::INFINITY, 0.0, 0.0];
        };
        let angle = |i: usize| quadrature.weights()[i] * height(i) / offset(i).norm().powi(3);
        let distance = offset(nearest).norm();
        let is_close = distance < CLOSE_CELLS * quadrature.h();
        [distance, height(nearest), if is_close { 0.0 } else { members().map(angle).sum() }]
    }
}

/// For each sheet, the smallest one of the other kind that is around it.
pub(super) fn parents(all: &[Sheet], quadrature: &Quadrature, ranks: &Ranks) -> Vec<Option<usize>> {
    let may_hold = |&(k, j): &(usize, usize)| {
        all[j].is_outer() != all[k].is_outer()
            && all[j].volume.abs() > all[k].volume.abs()
            && all[j].bounds.contains(all[k].foot.point)
    };
    let pairs = (0..all.len()).flat_map(|k| (0..all.len()).map(move |j| (k, j)));
    let pairs: Vec<(usize, usize)> = pairs.filter(may_hold).collect();
    let views = pairs.iter().flat_map(|&(k, j)| all[j].seen_from(all[k].foot.point, quadrature));
    let views = ranks.gather(&views.collect::<Vec<_>>());
    // The solid angle tells, except close to the sheet. There the side of the nearest point tells.
    let holds = |pair: usize| {
        let views = || views.iter().map(|all| &all[3 * pair..][..3]);
        match views().min_by(|a, b| a[0].total_cmp(&b[0])) {
            Some(nearest) if nearest[0] < CLOSE_CELLS * quadrature.h() => nearest[1] > 0.0,
            _ => views().map(|view| view[2]).sum::<f64>() > 2.0 * PI,
        }
    };
    let mut parents: Vec<Option<usize>> = vec![None; all.len()];
    for (k, j) in (0..pairs.len()).filter(|&pair| holds(pair)).map(|pair| pairs[pair]) {
        if parents[k].is_none_or(|other| all[j].volume.abs() < all[other].volume.abs()) {
            parents[k] = Some(j);
        }
    }
    parents
}
