//! Which components of a surface are within which.

use std::cell::OnceCell;
use std::f64::consts::PI;

use layerpot_base::{Collective, Ranks};

use crate::mesh::Mesh;
use crate::quadrature::{Quadrature, QuadratureParts};
use crate::shapes::Part;
use crate::space::{Aabb, PointIndex, SurfacePoint, Vec3};

/// Within this many cells of a component, the sum for its solid angle is poor.
const CLOSE_CELLS: f64 = 2.0;

/// How many components the points of all ranks are on.
pub fn count_components(component_of: &[u32], ranks: &Ranks) -> usize {
    ranks.most(component_of.iter().max().map_or(0, |last| *last as usize + 1))
}

/// The shape of one component, over all ranks.
pub(super) struct ComponentShape<'a> {
    /// Its points on this rank.
    members: Vec<usize>,
    /// The mesh that it is part of, if that is known, with its number there.
    mesh: Option<(&'a Mesh, u32)>,
    /// One of its points.
    pub place: SurfacePoint,
    pub bounds: Aabb,
    /// Negative for the wall of a cavity.
    volume: f64,
    pub area: f64,
    pub centroid: Vec3,
    /// Its points, in the order of `members`. It is made when a point is first tested against them.
    index: OnceCell<PointIndex>,
}

impl<'a> ComponentShape<'a> {
    /// So many components, from the component of each point.
    pub fn all(
        quadrature: &Quadrature,
        component_of: &[u32],
        count: usize,
        ranks: &Ranks,
    ) -> Vec<Self> {
        let mut members = vec![Vec::new(); count];
        component_of
            .iter()
            .enumerate()
            .for_each(|(i, &component)| members[component as usize].push(i));
        let outline = |own: &Vec<usize>| {
            let bounds = Aabb::enclosing(own.iter().map(|&i| quadrature.points()[i]));
            Some((quadrature.place(*own.first()?), bounds))
        };
        let outlines = ranks.each(Vec::from_iter(members.iter().map(outline)));
        let placed = |k: usize| {
            let theirs = outlines.iter().filter_map(|all| all[k]);
            let whole = theirs.reduce(|(first, all), (_, bounds)| (first, all.joined(&bounds)));
            whole.unwrap_or((SurfacePoint::default(), Aabb::enclosing([])))
        };
        let places: Vec<(SurfacePoint, Aabb)> = (0..count).map(placed).collect();
        let sums = members.iter().zip(&places).flat_map(|(own, (place, _))| {
            let (volume, moment) = quadrature.cones(place.point, own.iter().copied());
            [
                volume,
                own.iter().map(|&i| quadrature.weights()[i]).sum(),
                moment.x,
                moment.y,
                moment.z,
            ]
        });
        let sums = ranks.sums(&sums.collect::<Vec<_>>());
        let component = |((members, (place, bounds)), sums): ((_, (SurfacePoint, _)), &[f64])| {
            let (volume, area, moment) = (sums[0], sums[1], Vec3::from_row_slice(&sums[2..]));
            let centroid = if volume == 0.0 { place.point } else { place.point + moment / volume };
            Self {
                members,
                mesh: None,
                place,
                bounds,
                volume,
                area,
                centroid,
                index: OnceCell::new(),
            }
        };
        members.into_iter().zip(places).zip(sums.chunks(5)).map(component).collect()
    }

    /// Takes what a `part` knows exactly of these, which are all its components on the grid of spacing `h`.
    pub fn match_part(all: &mut [Self], part: &'a Part, h: f64) {
        let Some(mesh) = part.mesh() else {
            return all.iter_mut().for_each(|shape| shape.place = part.under(shape.place, h));
        };
        for ((number, shape), anchor) in (0..).zip(all).zip(mesh.anchors()) {
            (shape.mesh, shape.place) = (Some((mesh, number)), anchor);
            if mesh.is_sheet(number) {
                (shape.volume, shape.centroid) = (0.0, anchor.point);
            } else {
                // On a grid, a thin curved wall may seem to have a volume of either sign.
                let sign = if mesh.body_of(number) == number { 1.0 } else { -1.0 };
                shape.volume = sign * shape.volume.abs().max(f64::MIN_POSITIVE);
            }
        }
    }

    pub fn is_sheet(&self) -> bool {
        self.mesh.is_some_and(|(mesh, number)| mesh.is_sheet(number))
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

/// For each component, the smallest one of the other kind that is around it.
pub(super) fn parents(
    all: &[ComponentShape],
    quadrature: &Quadrature,
    ranks: &Ranks,
) -> Vec<Option<usize>> {
    let may_hold = |&(k, j): &(usize, usize)| {
        all[j].is_outer() != all[k].is_outer()
            && (all[j].mesh.is_some() || all[j].volume.abs() > all[k].volume.abs())
            && all[j].bounds.grown(quadrature.h()).contains(all[k].place.point)
    };
    let pairs = (0..all.len()).flat_map(|k| (0..all.len()).map(move |j| (k, j)));
    let pairs: Vec<(usize, usize)> = pairs.filter(may_hold).collect();
    let view = |k: usize, j: usize| match all[j].mesh {
        Some(_) => [0.0; 3],
        None => all[j].seen_from(all[k].place.point, quadrature),
    };
    let views = pairs.iter().map(|&(k, j)| view(k, j));
    let views = ranks.each(Vec::from_iter(views));
    // The solid angle tells, except close to the component. There the side of the nearest point tells.
    let holds = |pair: usize| {
        let (inner, outer) = (&all[pairs[pair].0], &all[pairs[pair].1]);
        if let Some((mesh, number)) = outer.mesh {
            return mesh.encloses(number, inner.place.point);
        }
        let views = || views.iter().map(|all| all[pair]);
        match views().min_by(|a, b| a[0].total_cmp(&b[0])) {
            Some(nearest) if nearest[0] < CLOSE_CELLS * quadrature.h() => nearest[1] > 0.0,
            _ => views().map(|view| view[2]).sum::<f64>() > 2.0 * PI,
        }
    };
    // Two volumes may differ by less than the grid's error in them, but a mesh knows which is within.
    let is_within = |j: usize, other: usize| match all[other].mesh {
        Some((mesh, number)) => mesh.encloses(number, all[j].place.point),
        None => all[j].volume.abs() < all[other].volume.abs(),
    };
    let mut parents: Vec<Option<usize>> = vec![None; all.len()];
    for (k, j) in (0..pairs.len()).filter(|&pair| holds(pair)).map(|pair| pairs[pair]) {
        if parents[k].is_none_or(|other| is_within(j, other)) {
            parents[k] = Some(j);
        }
    }
    parents
}
