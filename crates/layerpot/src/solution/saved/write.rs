//! Writing a solution with all that it takes to evaluate it again.

use std::borrow::Cow;
use std::path::Path;

use layerpot_formats::{Draft, Entries, FileError, Member, Numbers, write_npz};
use layerpot_geometry::{Aabb, QuadratureParts, SplineFrame, Vec3};

use super::record::{
    Corners, Part, Record, SIDES, STOPS, Solve, Sum, VERSION, part_array, triangles_array,
};
use crate::diagnostics::Error;
use crate::files::ranks::on_first_rank;
use crate::grid::{Grid, Measures};
use crate::points::{Norms, PointSet};
use crate::solution::state::Solution;
use crate::solution::writers::{ON_SURFACE, named};
use crate::surface::{MolecularSurface, Recipe};

impl Solution {
    pub(in crate::solution) fn draft_saved(&self, path: &Path) -> Result<Draft, Error> {
        let record = serde_json::to_vec(&record(self)).expect("a record has only plain data");
        let components =
            Vec::from_iter(self.points().regions.numbers().iter().copied().map(f64::from));
        let [points, normals, weights, density, u, gradient] = self.surface_arrays()?;
        let own = [points, normals, weights, density, u, gradient, &components];
        on_first_rank(self.ranks(), own, |[arrays @ .., components]| {
            write(&self.grid, &record, arrays, components, path)
        })
    }
}

fn write(
    grid: &Grid,
    record: &[u8],
    arrays: [Numbers; 6],
    components: Numbers,
    path: &Path,
) -> Result<Draft, FileError> {
    let recipes = grid.surface.recipes.iter().enumerate();
    let parts: Vec<_> =
        recipes.clone().filter_map(|(k, recipe)| Some((k, array(recipe.as_ref()?)?))).collect();

    fn member<'a>(name: &str, shape: &[usize], entries: Entries<'a>) -> Member<'a> {
        Member { name: name.into(), shape: shape.into(), entries }
    }
    let mut members = Vec::from(named(ON_SURFACE, arrays).map(Member::from));
    members.extend([
        member("format_version", &[], Entries::Counts(&[VERSION])),
        member("record", &[record.len()], Entries::Bytes(record)),
        member("sheets", &[components.count()], Entries::Wholes(components)),
    ]);
    for (index, (shape, values)) in &parts {
        members.push(member(&part_array(*index), shape, Entries::Floats(Numbers::Held(values))));
    }
    for (index, recipe) in recipes {
        if let Some(Recipe::Mesh(mesh)) = recipe {
            let (name, faces) = (triangles_array(index), mesh.given_triangles());
            members.push(member(&name, &[faces.len(), 3], Entries::Counts(faces.as_flattened())));
        }
    }
    Draft::write(path, |out| write_npz(out, &members))
}

fn record(solution: &Solution) -> Record {
    let Solution { grid, report, verdict, errors, .. } = solution;
    let (Measures { h, delta, order, .. }, sum) = (grid.measures, grid.settings.sum);
    let PointSet { quadrature, regions, ranks, .. } = grid.points();
    let finite = |Norms { max, rms }| (max.is_finite() && rms.is_finite()).then_some([max, rms]);
    let history =
        report.history.iter().map(|at| (at.products, at.cheap_products, Some(at.residual)));
    Record {
        layerpot: env!("CARGO_PKG_VERSION").into(),
        surface: grid.surface.recipes.iter().map(|recipe| part(recipe.as_ref())).collect(),
        h,
        delta,
        order: order as u32,
        shortfall: quadrature.shortfall().map(|own| ranks.sum(own)),
        side: name_in(&SIDES, solution.side),
        dielectrics: solution.dielectrics.clone(),
        ambient: solution.ambient.as_ref().map(|ambient| ambient.text.clone()),
        regions: regions
            .components()
            .iter()
            .map(|component| (component.body, component.cavity))
            .collect(),
        sheet_bodies: solution.sheets(),
        constants: solution.constants.clone(),
        given_fluxes: solution.given_fluxes.clone(),
        sum: Sum {
            method: sum.method.to_string(),
            tolerance: grid.sum_tolerance(),
            degree: sum.degree,
            opening_angle: sum.opening_angle,
            leaf_size: sum.leaf_size,
            cutoff: sum.cutoff,
            near_correction: grid.layer.summation.corrects_near,
        },
        solve: Solve {
            tolerance: grid.solver_tolerance(),
            stop: name_in(&STOPS, report.stop),
            residual: report.residual,
            products: report.products,
            cheap_products: report.cheap_products,
            history: history.collect(),
        },
        converged: verdict.converged,
        estimate: verdict.estimate,
        warnings: verdict.warnings.clone(),
        error: errors.potential.and_then(finite),
        density_error: errors.density.and_then(finite),
        flux_error: errors.flux.and_then(finite),
    }
}

fn name_in<T: PartialEq>(names: &[(&str, T)], value: T) -> String {
    let named = names.iter().find(|(_, known)| *known == value);
    named.expect("the table has every value that a solution can").0.into()
}

fn part(recipe: Option<&Recipe>) -> Part {
    let corners = |Aabb { min, max }| -> Corners { [min, max] };
    match recipe.cloned() {
        None => Part::Own,
        Some(Recipe::Ellipsoid { semi_axes }) => Part::Ellipsoid { semi_axes },
        Some(Recipe::Torus { major, minor }) => Part::Torus { major, minor },
        Some(Recipe::FourAtoms) => Part::FourAtoms,
        Some(Recipe::Formula { text, within }) => {
            Part::Formula { text, within: within.map(corners) }
        }
        Some(Recipe::Atoms { kind, .. }) => match kind {
            MolecularSurface::Gaussian { decay } => Part::Atoms { decay },
            MolecularSurface::Excluded { probe } => Part::Excluded { probe },
        },
        Some(Recipe::Mesh(_)) => Part::Mesh,
        Some(Recipe::Spline(spline)) => {
            let SplineFrame { first_node, spacing, bounds, .. } = spline.frame();
            Part::Spline { first_node, spacing, bounds: corners(bounds) }
        }
    }
}

/// The shape and the entries of a part's array, if it has one.
fn array(recipe: &Recipe) -> Option<(Vec<usize>, Cow<'_, [f64]>)> {
    let row = |(centre, radius): &(Vec3, f64)| [centre.x, centre.y, centre.z, *radius];
    match recipe {
        Recipe::Atoms { atoms, .. } => {
            Some((vec![atoms.len(), 4], atoms.iter().flat_map(row).collect()))
        }
        Recipe::Spline(spline) => Some((spline.frame().shape.into(), spline.coefficients().into())),
        Recipe::Mesh(mesh) => {
            Some((vec![mesh.vertices().len(), 3], bytemuck::cast_slice(mesh.vertices()).into()))
        }
        _ => None,
    }
}
