//! Reading a saved solution. Nothing in the file is trusted until it has been checked.

use std::path::Path;
use std::sync::Arc;

use layerpot_base::{Aabb, Argument, Collective, Ranks, Vec3, show};
use layerpot_formats::Array;
use layerpot_geometry::{
    Component, Mesh, Quadrature, Regions, Spline, SplineFrame, check_found, quadrature_of,
};
use layerpot_krylov::{Iteration, Report};
use layerpot_treecode::{Order, SumMethod};

use super::archive::Reader;
use super::record::{Corners, Part, Record, SIDES, STOPS, VERSION, part_array, triangles_array};
use crate::diagnostics::{Error, Verdict, Warning};
use crate::grid::Grid;
use crate::points::{Norms, PointSet};
use crate::potential::{Ambient, SingleLayer, Summation};
use crate::settings::{Settings, checked_delta};
use crate::solution::state::{Errors, Solution};
use crate::surface::{MolecularSurface, Recipe, Surface};

/// About this many points are checked to be on the surface.
const CHECKED_POINTS: usize = 1000;

impl Solution {
    /// Reads a solution that was saved as .npz. It gives the same values and files as the one that
    /// was saved, and needs no other file.
    ///
    /// A file cannot hold a [`LevelSet`](crate::LevelSet) of your own. For such a surface, use
    /// [`Solution::load_with`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, None, &Settings::default())
    }

    /// Like [`Solution::load`]. If a `surface` is given, it is used in place of the file's, and the
    /// saved points must lie on it.
    ///
    /// The scheme and the sum always come from the file. `settings` gives only the observer, the
    /// memory and the instruction set. It also gives the ranks, which share the solution however many
    /// of them saved it.
    pub fn load_with(
        path: impl AsRef<Path>,
        surface: Option<&Surface>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (path, ranks) = (path.as_ref(), &settings.ranks);
        let mut file = Reader::open(path, settings)?;
        file.check_version()?;
        let record = file.record()?;
        let surface = surface.cloned().map_or_else(|| file.surface(&record.surface), Ok)?;
        let total = file.choose_share(ranks)?;
        let (quadrature, regions) = ranks.agreed(file.points(&record, &surface, total, ranks))?;
        let settings = file.settings(&record, &surface, settings)?;
        let points =
            PointSet::new(quadrature, regions, (settings.scheme.order, record.delta), ranks);
        let (tolerance, residual) = (record.sum.tolerance, record.solve.tolerance);
        let corrects_near = record.sum.near_correction;
        let layer = SingleLayer::new(
            points,
            Summation { options: settings.sum, tolerance, residual, corrects_near },
        );
        let grid = Grid::of(&surface.read_from(path), layer, &settings);

        let arrays = [file.own("density", &[], total)?, file.own("u", &[], total)?];
        let gradient = vectors(file.own("gradient", &[3], total)?);
        let solution = solution(record, grid, arrays, gradient);
        solution.ok_or_else(|| file.damaged("its record of the solve is wrong"))
    }
}

fn vectors(numbers: Vec<f64>) -> Vec<Vec3> {
    numbers.chunks(3).map(Vec3::from_row_slice).collect()
}

impl Reader<'_> {
    fn check_version(&mut self) -> Result<(), Error> {
        if !self.archive.has("format_version") {
            let is_ours =
                ["points", "weights", "density"].iter().all(|name| self.archive.has(name));
            let save = Argument::Save;
            return Err(self.refusal(match is_ours {
                true => format!(
                    "this result has no format version, so an older layerpot wrote it, without its \
                     surface. NumPy still reads its arrays. To evaluate it or start from it, solve \
                     again, and save it with {save}"
                ),
                false => {
                    format!("this is not a saved solution: give a .npz file that {save} wrote")
                }
            }));
        }
        match self.archive.array("format_version")?.values[..] {
            [version] if (1..=VERSION).any(|known| version == f64::from(known)) => Ok(()),
            [version] if version > f64::from(VERSION) => Err(self.refusal(format_args!(
                "its format version is {version}, which is newer than the {VERSION} that layerpot \
                 {} reads: use a later release",
                env!("CARGO_PKG_VERSION")
            ))),
            _ => Err(self.damaged("its format version is not one that layerpot has had")),
        }
    }

    fn record(&mut self) -> Result<Record, Error> {
        let bytes: Vec<u8> = self.rows("record", &[])?.into_iter().map(|byte| byte as u8).collect();
        serde_json::from_slice(&bytes)
            .map_err(|cause| self.damaged(format_args!("in its record, {cause}")))
    }

    fn surface(&mut self, parts: &[Part]) -> Result<Surface, Error> {
        let recipes = parts.iter().enumerate().map(|(index, part)| self.recipe(index, part));
        let recipes = recipes.collect::<Result<Vec<_>, _>>()?;
        let parts = recipes.into_iter().map(Surface::from_recipe).collect::<Result<Vec<_>, _>>();
        parts.and_then(|parts| Surface::union(&parts)).map_err(|cause| self.damaged(cause))
    }

    fn recipe(&mut self, index: usize, part: &Part) -> Result<Recipe, Error> {
        let between = |[min, max]: Corners| Aabb { min, max };
        Ok(match *part {
            Part::Ellipsoid { semi_axes } => Recipe::Ellipsoid { semi_axes },
            Part::Torus { major, minor } => Recipe::Torus { major, minor },
            Part::FourAtoms => Recipe::FourAtoms,
            Part::Formula { ref text, within } => {
                Recipe::Formula { text: text.clone(), within: within.map(between) }
            }
            Part::Atoms { decay } => self.atoms(index, MolecularSurface::Gaussian { decay })?,
            Part::Excluded { probe } => self.atoms(index, MolecularSurface::Excluded { probe })?,
            Part::Mesh => {
                let corners = self.rows(&triangles_array(index), &[3])?;
                let faces = corners.as_chunks::<3>().0.iter().map(|face| face.map(|k| k as usize));
                let vertices = vectors(self.rows(&part_array(index), &[3])?);
                let mesh = Mesh::within(vertices, faces, self.allowance);
                let unusable =
                    |cause| self.refusal(format_args!("its mesh cannot be made again: {cause}"));
                Recipe::Mesh(Arc::new(mesh.map_err(unusable)?))
            }
            Part::Spline { first_node, spacing, bounds } => {
                let Array { shape, values } = self.archive.array(&part_array(index))?;
                let bounds = between(bounds);
                let frame = |shape| SplineFrame { shape, first_node, spacing, bounds };
                let spline =
                    shape.try_into().ok().and_then(|shape| Spline::restored(values, frame(shape)));
                Recipe::Spline(Arc::new(spline.ok_or_else(|| self.damaged("its spline is wrong"))?))
            }
            Part::Own => {
                return Err(self.refusal(
                    "its surface is a program's own LevelSet, which no file can hold: load it in \
                     that program, with Solution::load_with and the same surface",
                ));
            }
        })
    }

    fn atoms(&mut self, index: usize, kind: MolecularSurface) -> Result<Recipe, Error> {
        let rows = self.rows(&part_array(index), &[4])?;
        let atom = |row: &[f64]| (Vec3::from_row_slice(&row[..3]), row[3]);
        Ok(Recipe::Atoms { atoms: rows.chunks(4).map(atom).collect(), kind })
    }

    /// This rank's share of the `total` points, and their regions.
    fn points(
        &mut self,
        record: &Record,
        surface: &Surface,
        total: usize,
        ranks: &Ranks,
    ) -> Result<(Quadrature, Regions), Error> {
        let points = vectors(self.own("points", &[3], total)?);
        let normals = vectors(self.own("normals", &[3], total)?);
        let weights = self.own("weights", &[], total)?;
        let shortfall = if ranks.is_first() { record.shortfall } else { [0.0; 2] };
        let is_sound = normals.iter().all(|normal| (normal.norm() - 1.0).abs() < 1e-6)
            && weights.iter().all(|weight| *weight >= 0.0)
            && check_found(surface.level_set(), record.h, total).is_ok();
        if !is_sound {
            return Err(self.damaged("its points, normals and weights do not fit together"));
        }
        let quadrature = quadrature_of(record.h, (points, (normals, weights)), shortfall);
        let points = quadrature.points();
        let allowed = record.h * surface.rule().offset;
        let is_off = |x: &&Vec3| surface.level_set().sample(**x).distance().abs() > allowed;
        let stride = points.len().div_ceil(CHECKED_POINTS).max(1);
        if let Some(point) = points.iter().step_by(stride).find(is_off) {
            let cause = format_args!("its point {} is not on the surface", show(point));
            return Err(self.refusal(cause));
        }
        let components =
            self.own("sheets", &[], total)?.into_iter().map(|component| component as u32).collect();
        let beside = record.regions.iter().map(|&(body, cavity)| Component {
            body,
            cavity,
            is_sheet: record.sheet_bodies.contains(&(body as usize)),
        });
        let regions = Regions::restored(components, beside.collect(), [points.len(), total])
            .ok_or_else(|| self.damaged("its regions do not fit its points"))?;
        Ok((quadrature, regions))
    }

    /// The order and the sum of the record, with the caller's choices of how to use this machine.
    fn settings(
        &self,
        record: &Record,
        surface: &Surface,
        own: &Settings,
    ) -> Result<Settings, Error> {
        let (observer, memory, ranks) = (own.observer.clone(), own.memory, own.ranks.clone());
        let mut settings = Settings { observer, memory, ranks, ..Settings::default() };
        let (Settings { scheme, sum, .. }, saved) = (&mut settings, &record.sum);
        let method = SumMethod::ALL.into_iter().find(|method| method.to_string() == saved.method);
        (scheme.order, sum.method) = (Order::from_number(record.order).zip(method))
            .ok_or_else(|| self.damaged("its order or its sum is not a known one"))?;
        (sum.simd, sum.degree, sum.leaf_size) = (own.sum.simd, saved.degree, saved.leaf_size);
        (sum.opening_angle, sum.cutoff) = (saved.opening_angle, saved.cutoff);

        let check = || {
            Quadrature::check_spacing(surface.level_set(), record.h)?;
            scheme.check_smoothed()?;
            checked_delta(record.delta, record.h, surface.extent())?;
            Ok(sum.validate(saved.tolerance)?)
        };
        check().map_err(|cause: Error| self.damaged(cause))?;
        Ok(settings)
    }
}

/// The solution with these arrays, if the record fits its grid.
fn solution(
    record: Record,
    grid: Arc<Grid>,
    [density, potential]: [Vec<f64>; 2],
    gradient: Vec<Vec3>,
) -> Option<Solution> {
    let Record { dielectrics, constants, given_fluxes, solve, .. } = record;
    let side = SIDES.into_iter().find(|(name, _)| *name == record.side)?.1;
    let stop = STOPS.into_iter().find(|(name, _)| *name == solve.stop)?.1;
    let step = |(all, cheap, residual): (_, _, Option<f64>)| {
        Iteration::new(all, cheap, residual.unwrap_or(f64::NAN))
    };
    let last = Iteration::new(solve.products, solve.cheap_products, solve.residual);
    let mut verdict = Verdict::new(record.converged);
    verdict.estimate = record.estimate;
    let printable = |text: &String| Warning::Saved(text.replace(char::is_control, " "));
    verdict.warn(record.warnings.iter().map(printable));
    let norms = |error: Option<[f64; 2]>| error.map(|[max, rms]| Norms { max, rms });
    let ambient = record.ambient.map(|text| Ambient::new(&text, grid.surface.extent()));

    let bodies = grid.points().bodies().count();
    let regions = side.map_or(0, |side| grid.points().regions.count(side));
    let is_sound = [0, regions].contains(&constants.len())
        && [0, bodies].contains(&given_fluxes.len())
        && dielectrics.iter().all(|&body| (body as usize) < bodies);
    is_sound.then_some(Solution {
        grid,
        side,
        dielectrics,
        ambient: ambient.transpose().ok()?,
        density,
        potential,
        constants,
        given_fluxes,
        lineage: None,
        gradient: gradient.into(),
        report: Report::new(stop, last, solve.history.into_iter().map(step).collect()),
        verdict,
        errors: Errors {
            potential: norms(record.error),
            density: norms(record.density_error),
            flux: norms(record.flux_error),
        },
    })
}
