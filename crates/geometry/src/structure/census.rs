//! The connected bodies of a part, found with no regard to any grid.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::body::{Body, in_order};
use super::body_map::BodyMap;
use super::feature::Feature;
use super::features::by_sides;
use super::octree::{Content, Cube, Octree, crossed_within};
use crate::mesh::Mesh;
use crate::quadrature::{Quadrature, QuadratureParts};
use crate::shapes::{Part, Union};
use crate::space::{Aabb, GeometryError, SurfacePoint, Vec3};

/// Points that measure one of several bodies. They place its centroid to about 1e-4 of its size.
const MEASURING_POINTS: usize = 1500;
/// The most places at which fine features are measured.
const PROBED_CUBES: usize = 2000;

/// The bodies of a part, and the features that a coarse grid would pass over.
#[derive(Clone)]
pub struct Census {
    /// The bodies, by the x, y and z of their centroids.
    pub bodies: Vec<Body>,
    /// The features in the places where the surface turns within one cell of the pilot's grid.
    pub features: Vec<Feature>,
    /// False if the search could not settle some place, such as a sharp edge. Bodies that come
    /// near each other there may then have been counted as one.
    pub is_complete: bool,
    /// Gives the index of the body at a point of the surface.
    locate: Arc<dyn Fn(SurfacePoint) -> Option<usize> + Send + Sync>,
}

impl Census {
    /// Searches one of these `parts`, which has this [pilot](Part::pilot).
    pub fn new(parts: &Union, own: &Part, pilot: &Quadrature) -> Result<Self, GeometryError> {
        if let Part::Mesh(mesh) = own {
            return Ok(Self::of_mesh(mesh.clone()));
        }
        let tree = Octree::new(own.level_set(), pilot.h(), own.rule().crowd);
        let features = fine_features(parts, own, &tree, pilot);
        let is_complete = tree.cubes().iter().all(|cube| cube.content != Content::Unknown);
        let (map, boxes) = BodyMap::new(tree, own.level_set(), pilot.h());
        if boxes.len() <= 1 {
            return Ok(Self { features, is_complete, ..Self::of_one_body(pilot) });
        }
        let measure = |(number, bounds): (usize, &Aabb)| {
            let quadrature = close_up(own, *bounds, |place| map.body_at(place) == Some(number))?;
            let speck =
                Body { centroid: bounds.centre(), radius: bounds.size().max() / 2.0, sizes: None };
            Ok(quadrature.map_or(speck, |quadrature| Body::measured(&quadrature)))
        };
        let found: Vec<Result<Body, _>> = boxes.par_iter().enumerate().map(measure).collect();
        let found = found.into_iter().collect::<Result<Vec<_>, GeometryError>>()?;
        Ok(Self {
            features,
            is_complete,
            ..Self::in_order(&found, move |place| map.body_at(place))
        })
    }

    fn of_mesh(mesh: Arc<Mesh>) -> Self {
        // An apex, with the size and the moment of the cones from it, and the area. A sheet has no
        // cones, and is measured by its triangles.
        let mut sums: BTreeMap<u32, (Vec3, f64, Vec3, f64)> = BTreeMap::new();
        for (triangle, component) in mesh.triangles() {
            let start = (triangle.centroid(), 0.0, Vec3::zeros(), 0.0);
            let (apex, size, moment, area) = sums.entry(mesh.body_of(component)).or_insert(start);
            let (own, arm) = if mesh.is_sheet(component) {
                (triangle.area(), 1.0)
            } else {
                (triangle.cone(*apex), 0.75)
            };
            *size += own;
            *moment += arm * own * (triangle.centroid() - *apex);
            *area += triangle.area();
        }
        let body = |number: u32, (apex, size, moment, area): (Vec3, f64, Vec3, f64)| Body {
            sizes: Some([area, if mesh.is_sheet(number) { 0.0 } else { size }]),
            ..Body::new(apex + moment / size, area)
        };
        let (found, numbers): (Vec<Body>, Vec<u32>) =
            sums.iter().map(|(number, sums)| (body(*number, *sums), number)).unzip();
        let locate = move |place: SurfacePoint| {
            numbers.binary_search(&mesh.body_of(mesh.component_at(place.point)?)).ok()
        };
        Self::in_order(&found, locate)
    }

    /// The census of all bodies, where `locate` gives a point's index among those that were `found`.
    fn in_order(
        found: &[Body],
        locate: impl Fn(SurfacePoint) -> Option<usize> + Send + Sync + 'static,
    ) -> Self {
        let (order, mut indices) = (in_order(found), vec![0; found.len()]);
        order.iter().enumerate().for_each(|(index, &number)| indices[number] = index);
        let bodies = order.into_iter().map(|number| found[number]).collect();
        let locate = Arc::new(move |place| locate(place).map(|number: usize| indices[number]));
        Self { bodies, features: Vec::new(), is_complete: true, locate }
    }

    /// Takes the whole surface for one body, with no search.
    pub fn of_one_body(pilot: &Quadrature) -> Self {
        Self { is_complete: false, ..Self::in_order(&[Body::measured(pilot)], |_| Some(0)) }
    }

    /// The index of the body that a point of the surface belongs to.
    pub fn body_at(&self, place: SurfacePoint) -> Option<usize> {
        (self.locate)(place)
    }
}

/// A quadrature that measures one body: the points in a box that `belong`. There is none if the body
/// is far smaller than the box.
fn close_up(
    part: &Part,
    window: Aabb,
    belongs: impl Fn(SurfacePoint) -> bool,
) -> Result<Option<Quadrature>, GeometryError> {
    /// Other bodies in the box may not cost more points than this.
    const MOST: usize = 100_000;
    let mut h = window.size().max().min(part.level_set().bounds().size().max()) / 16.0;
    while Quadrature::check_spacing(part.level_set(), h).is_ok() {
        let all = part.close_up(h, window)?;
        let own = all.filtered(|i| belongs(all.place(i)));
        if own.points().len() >= MEASURING_POINTS {
            return Ok(Some(own));
        } else if all.points().len() > MOST || h < 1e-3 * window.size().max() {
            break;
        }
        h /= 2.0;
    }
    Ok(None)
}

/// The features in the cubes that the surface crosses, and that are smaller than the pilot's cells.
/// The search stops short along edges, so there the undecided cubes are followed down too.
fn fine_features(parts: &Union, own: &Part, tree: &Octree, pilot: &Quadrature) -> Vec<Feature> {
    let (level_set, usual, is_smooth) = (own.level_set(), pilot.h(), own.rule().shows_curvature);
    let is_fine = |cube: &&Cube| {
        let is_at_edge = !is_smooth && cube.content == Content::Unknown;
        (cube.is_crossed() || is_at_edge) && cube.side() < usual / 2.0
    };
    let fine: Vec<&Cube> = tree.cubes().iter().filter(is_fine).collect();
    let stride = fine.len().div_ceil(PROBED_CUBES).max(1);
    let probe = |cube: &&Cube| {
        let crossed = crossed_within(level_set, **cube, usual)?;
        let place = crossed.place(level_set)?;
        // A plane crosses 1.5 cubes for each face's worth of its area, on average. The point stands
        // for both faces in an undecided cube, since grid lines may miss a fin in there altogether.
        let faces = if cube.is_crossed() { 1.0 } else { 2.0 };
        Some((cube.side(), (place, faces * stride as f64 * cube.side().powi(2) / 1.5)))
    };
    let probes = fine.par_iter().step_by(stride).filter_map(probe);
    if is_smooth {
        return probes.map(|(side, (place, area))| Feature::at(parts, place, area, side)).collect();
    }
    by_sides(parts, own, pilot.area(), &probes.map(|(_, probe)| probe).collect::<Vec<_>>())
}
