//! The search for places where boundary data varies quickly.
//!
//! The data is sampled on a lattice in each of a few thousand patches. For a wave of amplitude A
//! and wave number k, differences of order m between samples that are s apart have the size
//! A (2 sin(ks/2))^m. So the differences of orders 4 and 6 give both k and A.

use layerpot_geometry::{Patch, SurfacePoint, Vec3};
use rayon::prelude::*;

use crate::diagnostics::{Detail, DetailKind, Error, Spot, shares_of_rms};
use crate::surface::Surface;

/// The width of a patch is the square root of the area over this. On the unit sphere the samples
/// are then 0.008 apart, and cost about as much as a solve on 1,000 points.
const PATCHES_ACROSS: f64 = 56.0;
/// A patch is rough, and is sampled again more finely, if its (2 sin(ks/2))² is above this.
const ROUGH: f64 = 0.6;
/// Differences below this share of the data's mean size may be rounding error.
const NOISE: f64 = 1e-9;
/// The most patches that are split in one round, and the most rounds. They bound the time spent
/// along a jump in the data, which stays rough at every scale.
const SPLITS: usize = 128;
const ROUNDS: usize = 10;
/// The patches that are sampled at a time. All at once would take 20 MB.
const BATCH: usize = 512;
/// A detail's size is this over its wave number. On the poles and spots of `benches/tolerance`,
/// errors then begin to fall at the same number of cells as for a bend.
const SIZE_TIMES_WAVE_NUMBER: f64 = 3.0;

/// Boundary data at many points and normals at once.
type Function<'a> = &'a dyn Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error>;

/// What the samples of one patch show.
#[derive(Clone, Copy)]
struct Reading {
    patch: Patch,
    /// The mean magnitudes of the data, and of its differences of orders 4 and 6.
    value: f64,
    fourth: f64,
    sixth: f64,
}

impl Reading {
    fn new(patch: Patch, samples: &[f64]) -> Self {
        const SIDE: usize = Patch::SIDE;
        let mean_difference = |stencil: &[f64]| {
            let (mut sum, starts) = (0.0, SIDE + 1 - stencil.len());
            for (along, across) in [(1, SIDE), (SIDE, 1)] {
                for first in
                    (0..SIDE).flat_map(|line| (0..starts).map(move |k| line * across + k * along))
                {
                    let line = samples[first..].iter().step_by(along);
                    sum += line.zip(stencil).map(|(g, weight)| g * weight).sum::<f64>().abs();
                }
            }
            sum / (2 * SIDE * starts) as f64
        };
        Self {
            patch,
            value: mean_difference(&[1.0]),
            fourth: mean_difference(&[1.0, -4.0, 6.0, -4.0, 1.0]),
            sixth: mean_difference(&[1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0]),
        }
    }

    /// (2 sin(ks/2))².
    fn roughness(&self) -> f64 {
        (self.sixth / self.fourth).min(4.0)
    }

    /// The detail that its wave is. Missing it leaves an error of its amplitude.
    fn detail(&self) -> Detail {
        let wave_number = 2.0 * (self.roughness().sqrt() / 2.0).asin() / self.patch.spacing();
        let amplitude = (self.fourth / self.roughness().powi(2)).min(self.value);
        let size = SIZE_TIMES_WAVE_NUMBER / wave_number;
        Detail::new(DetailKind::Data, self.patch.centre(), size, amplitude)
    }
}

/// The details of some data g.
#[derive(Clone, Debug, Default)]
pub(super) struct Scan {
    /// The wave in each patch. Its error is its amplitude, in the units of g.
    waves: Vec<Spot>,
    /// The mean of |g| over the surface.
    pub mean_size: f64,
}

impl Scan {
    pub fn new(surface: &Surface, data: Function) -> Result<Self, Error> {
        let width = surface.survey()?.area.sqrt() / PATCHES_ACROSS;
        let mut finest = read(surface, &surface.patches(width)?, data)?;
        let area: f64 = finest.iter().map(|reading| reading.patch.area()).sum();
        let integral = |all: &[Reading]| all.iter().map(|r| r.value * r.patch.area()).sum::<f64>();
        let noise = NOISE * integral(&finest) / area;

        // A patch that is split still counts: a jump causes more error on coarse grids than on fine ones.
        let (mut split, mut whole) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let (mut rough, smooth): (Vec<Reading>, Vec<_>) =
                finest.into_iter().partition(|r| r.sixth > noise && r.roughness() > ROUGH);
            rough.sort_by(|a, b| b.sixth.total_cmp(&a.sixth));
            whole.extend(rough.split_off(rough.len().min(SPLITS)).into_iter().chain(smooth));
            let quarters = rough.iter().flat_map(|r| r.patch.quarters(surface.level_set()));
            finest = read(surface, &quarters.collect::<Vec<_>>(), data)?;
            split.extend(rough);
        }
        whole.extend(finest);
        let readings = whole.iter().chain(&split).filter(|reading| reading.sixth > noise);
        let waves =
            readings.map(|r| Spot { detail: r.detail(), area: r.patch.area() / area }).collect();
        Ok(Self { waves, mean_size: integral(&whole) / area })
    }

    /// The details, each with the share of ∫|g| that is lost if a grid misses it.
    pub fn shares_of_total(&self) -> Vec<Detail> {
        let share =
            |Spot { detail, area }: &Spot| detail.with_error(detail.error * area / self.mean_size);
        self.waves.iter().map(share).collect()
    }

    /// The details, each with what it adds to the RMS error of g if a grid misses it.
    pub fn shares_of_rms(&self) -> Vec<Detail> {
        shares_of_rms(self.waves.clone())
    }
}

/// Samples the data on these patches, leaving out any that the surface bends away from.
fn read(surface: &Surface, patches: &[Patch], data: Function) -> Result<Vec<Reading>, Error> {
    let batches = patches.chunks(BATCH).map(|batch| read_batch(surface, batch, data));
    Ok(batches.collect::<Result<Vec<_>, _>>()?.concat())
}

fn read_batch(surface: &Surface, patches: &[Patch], data: Function) -> Result<Vec<Reading>, Error> {
    let lattice = |patch: &Patch| Some((*patch, patch.lattice(surface.level_set())?));
    let (patches, lattices): (Vec<Patch>, Vec<Vec<SurfacePoint>>) =
        patches.par_iter().filter_map(lattice).unzip();
    if patches.is_empty() {
        return Ok(Vec::new());
    }
    let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
        lattices.into_iter().flatten().map(|place| (place.point, place.normal)).unzip();
    let samples = data(&points, &normals)?;
    let lattices = samples.par_chunks(Patch::SIDE * Patch::SIDE);
    Ok(lattices.zip(patches).map(|(samples, patch)| Reading::new(patch, samples)).collect())
}
