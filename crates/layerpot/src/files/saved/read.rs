//! Reading a saved solution. Nothing in the file is trusted until it has been checked.

use std::path::Path;
use std::sync::Arc;

use layerpot_formats::Array;
use layerpot_geometry::{
    Aabb, Formula, Mesh, Quadrature, Ranks, Regions, Spline, SplineFrame, Vec3, show,
};
use layerpot_krylov::{Iteration, Report};
use layerpot_treecode::{Order, SumMethod};

use super::archive::Reader;
use super::record::{
    Corners, Part, Record, SIDES, STOPS, State, VERSION, part_array, triangles_array,
};
use crate::error::{Error, agreed};
use crate::grid::{Grid, Norms, Tolerances};
use crate::settings::{Delta, Settings, Texture};
use crate::surface::{MolecularSurface, Recipe, Surface};
use crate::warnings::{Verdict, Warning};

/// About this many points are checked to be on the surface, to within this share of h. It allows
/// for the rounding of a body that is far from the origin.
const CHECKED_POINTS: usize = 1000;
const ON_SURFACE: f64 = 0.02;
/// The column rule's points are means of pieces, which may lie on both sides of a step.
const BESIDE_EDGES: f64 = 2.0;

/// The contents of a saved solution, with this rank's share of its points.
pub(crate) struct Saved {
    pub grid: Grid,
    pub density: Vec<f64>,
    pub potential: Vec<f64>,
    pub gradient: Vec<Vec3>,
    pub state: State,
}

/// Reads a solution, which is on the `given` surface or else on the one that the file describes.
pub(crate) fn read_saved(
    path: &Path,
    given: Option<&Surface>,
    settings: &Settings,
) -> Result<Saved, Error> {
    let ranks = &settings.ranks;
    let mut file = Reader::open(path, settings)?;
    file.check_version()?;
    let record = file.record()?;
    let surface = given.cloned().map_or_else(|| file.surface(&record.surface), Ok)?.read_from(path);
    let total = file.choose_share(ranks)?;
    let (quadrature, regions) = agreed(ranks, file.points(&record, &surface, total, ranks))?;
    let settings = restored_settings(&record, &surface, settings).map_err(|e| file.damaged(e))?;
    let tolerances = Tolerances { solver: record.solve.tolerance, sum: record.sum.tolerance };
    let grid = Grid::of_points(&surface, quadrature, regions, record.delta, tolerances, &settings);

    let (density, potential) = (file.own("density", &[], total)?, file.own("u", &[], total)?);
    let gradient = vectors(file.own("gradient", &[3], total)?);
    let state =
        state(record, &grid).ok_or_else(|| file.damaged("its record of the solve is wrong"))?;
    Ok(Saved { grid, density, potential, gradient, state })
}

fn vectors(numbers: Vec<f64>) -> Vec<Vec3> {
    numbers.chunks(3).map(Vec3::from_row_slice).collect()
}

impl Reader<'_> {
    fn check_version(&mut self) -> Result<(), Error> {
        if !self.archive.has("format_version") {
            let is_ours =
                ["points", "weights", "density"].iter().all(|name| self.archive.has(name));
            return Err(self.refusal(if is_ours {
                "this result has no format version, so an older layerpot wrote it, without its \
                 surface. NumPy still reads its arrays. To evaluate it or start from it, solve again \
                 with --out"
            } else {
                "this is not a saved solution: give a .npz file that --out or save() wrote"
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
        let between = |[min, max]: Corners| Aabb { min: min.into(), max: max.into() };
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
                let mesh = Mesh::within(
                    vectors(self.rows(&part_array(index), &[3])?),
                    faces,
                    self.allowance,
                );
                let unusable =
                    |cause| self.refusal(format_args!("its mesh cannot be made again: {cause}"));
                Recipe::Mesh(Arc::new(mesh.map_err(unusable)?))
            }
            Part::Spline { first_node, spacing, bounds } => {
                let Array { shape, values } = self.archive.array(&part_array(index))?;
                let (first_node, spacing, bounds) =
                    (first_node.into(), spacing.into(), between(bounds));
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
        let shortfall = if ranks.rank() == 0 { record.shortfall } else { [0.0; 2] };
        let quadrature = Quadrature::restored(record.h, points, normals, weights, shortfall)
            .filter(|_| Quadrature::check_found(surface.level_set(), record.h, total).is_ok())
            .ok_or_else(|| self.damaged("its points, normals and weights do not fit together"))?;
        let points = quadrature.points();
        let allowed = record.h * if surface.has_edges() { BESIDE_EDGES } else { ON_SURFACE };
        let is_off = |x: &&Vec3| surface.level_set().sample(**x).distance().abs() > allowed;
        if let Some(point) =
            points.iter().step_by(points.len().div_ceil(CHECKED_POINTS).max(1)).find(is_off)
        {
            let cause = format_args!("its point {} is not on the surface", show(point));
            return Err(self.refusal(cause));
        }
        let sheets =
            self.own("sheets", &[], total)?.into_iter().map(|sheet| sheet as u32).collect();
        let regions = Regions::restored(sheets, record.regions.clone(), [points.len(), total])
            .ok_or_else(|| self.damaged("its regions do not fit its points"))?;
        Ok((quadrature, regions))
    }
}

/// The scheme and the sum of the record, with the caller's choices of how to use this machine.
fn restored_settings(
    record: &Record,
    surface: &Surface,
    own: &Settings,
) -> Result<Settings, Error> {
    let (observer, memory, ranks) = (own.observer.clone(), own.memory, own.ranks.clone());
    let mut settings = Settings { observer, memory, ranks, ..Settings::default() };
    let (Settings { scheme, sum, .. }, saved) = (&mut settings, &record.sum);
    let method = SumMethod::ALL.into_iter().find(|method| method.to_string() == saved.method);
    (scheme.order, sum.method) = (Order::from_number(record.order).zip(method))
        .ok_or_else(|| Error::Invalid("its order or its sum is not a known one".into()))?;
    scheme.delta = Some(Delta::new(record.delta, 0.0));
    (sum.simd, sum.degree, sum.leaf_size) = (own.sum.simd, saved.degree, saved.leaf_size);
    (sum.opening_angle, sum.cutoff) = (saved.opening_angle, saved.cutoff);

    Quadrature::check_spacing(surface.level_set(), record.h)?;
    scheme.check_smoothed()?;
    scheme.checked_delta(record.h, Texture::Edged, surface.extent())?;
    sum.validate(saved.tolerance)?;
    Ok(settings)
}

fn state(record: Record, grid: &Grid) -> Option<State> {
    let Record {
        side,
        dielectrics,
        ambient,
        constants,
        given_fluxes,
        solve,
        converged,
        estimate,
        warnings,
        ..
    } = record;
    let side = SIDES.into_iter().find(|(name, _)| *name == side)?.1;
    let stop = STOPS.into_iter().find(|(name, _)| *name == solve.stop)?.1;
    let step = |(all, cheap, residual): (_, _, Option<f64>)| {
        Iteration::new(all, cheap, residual.unwrap_or(f64::NAN))
    };
    let last = Iteration::new(solve.products, solve.cheap_products, solve.residual);
    let report = Report::new(stop, last, solve.history.into_iter().map(step).collect());
    let mut verdict = Verdict::new(converged);
    verdict.estimate = estimate;
    verdict.warn(warnings.iter().map(|text| Warning::Worded(text.replace(char::is_control, " "))));
    let errors = [record.error, record.density_error, record.flux_error]
        .map(|e| e.map(|[max, rms]| Norms { max, rms }));
    let regions = side.map_or(0, |side| grid.regions().count(side));
    let is_sound = [0, regions].contains(&constants.len())
        && [0, grid.bodies().count()].contains(&given_fluxes.len())
        && dielectrics.iter().all(|&body| (body as usize) < grid.bodies().count())
        && ambient.iter().all(|text| Formula::of_position(text).is_ok());
    is_sound.then_some(State {
        side,
        dielectrics,
        ambient,
        constants,
        given_fluxes,
        report,
        verdict,
        errors,
    })
}
