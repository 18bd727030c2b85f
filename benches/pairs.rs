//! Pairs per second in the inner loop, at every SIMD level and in each precision.
//! Both directions of a pair count.

use std::array;
use std::hint::black_box;

use criterion::{Criterion, Throughput};
use layerpot_kernels::simd::{Backend, Precision, Real, SimdLevel, Task};
use layerpot_kernels::{
    BLOCK, Band, Bands, Block, BlockSum, Field, Fit, Lanes, Order, Points, Power, Radial, Scale,
    Smoothing, distance_range,
};

const TOLERANCES: [(Precision, f64); 2] = [(Precision::Double, 1e-9), (Precision::Single, 1e-5)];
const TARGET_BLOCKS: usize = 8;
const SOURCE_BLOCKS: usize = 64;

/// The field of many blocks at one, and its own at theirs.
struct FieldSum<'a> {
    radial: &'a Radial,
    precision: Precision,
    /// Found on the first run, as a plan would.
    bands: &'a mut Vec<Band>,
    cutoff: Bands,
    targets: &'a Block,
    sources: &'a [Block],
}

impl FieldSum<'_> {
    /// As in a leaf, the sources are packed once for several blocks of targets.
    #[inline(always)]
    fn sum<S: Backend, T: Real>(&self, simd: S) -> [Lanes; 3] {
        let (charges, mut packs) = (black_box([Lanes([1.0; BLOCK])]), Vec::new());
        for sources in self.sources {
            Points::<S, T, 1, 3>::append(simd, sources, &charges, Scale::NONE, &mut packs);
        }
        let mut field = [Lanes::default(); 3];
        for _ in 0..TARGET_BLOCKS {
            let targets = (black_box(self.targets), &charges);
            let mut sum = BlockSum::new(simd, Field, self.radial, targets, Scale::NONE);
            sum.add::<true>(self.bands, black_box(&mut packs));
            sum.add_to(&mut field);
        }
        field
    }
}

impl Task for FieldSum<'_> {
    type Output = [Lanes; 3];

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) -> Self::Output {
        for sources in &self.sources[self.bands.len()..] {
            let mut packs = Vec::<Points<S, f64, 0, 0>>::new();
            Points::append(simd, sources, &[], Scale::NONE, &mut packs);
            let rows = Points::rows(simd, self.targets, &[], Scale::NONE);
            self.bands.push(self.cutoff.covering(distance_range(&rows, &packs)));
        }
        match self.precision {
            Precision::Single => self.sum::<S::Narrow, f32>(simd.narrow()),
            Precision::Double => self.sum::<S, f64>(simd),
        }
    }
}

/// Scattered points in a cube of side δ = 1, which starts at `x`.
fn block(x: f64) -> Block {
    let lanes = |start: f64, step: f64| Lanes(array::from_fn(|i| start + (i as f64 * step) % 1.0));
    [lanes(x, 0.819), lanes(0.0, 0.671), lanes(0.0, 0.550)]
}

fn main() {
    let smoothing = Smoothing::on_surface(Order::Five, Power::Three);
    let targets = &block(0.0);
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("pairs");
    group.throughput(Throughput::Elements(
        (2 * TARGET_BLOCKS * SOURCE_BLOCKS * BLOCK * BLOCK) as u64,
    ));
    for (precision, tolerance) in TOLERANCES {
        let cutoff = Bands::new(smoothing.cutoff(tolerance));
        let fit = Fit { tolerance, cutoff: cutoff.cutoff(), precision };
        let radial = &Radial::new(smoothing.clone(), 1.0, cutoff, fit);
        for (name, nearest) in [("smoothed", 0.0), ("plain", 10.0)] {
            let sources: &[Block; SOURCE_BLOCKS] =
                &array::from_fn(|i| block(nearest + 3.5 * i as f64 / SOURCE_BLOCKS as f64));
            for level in SimdLevel::available() {
                group.bench_function(format!("{name}/{precision:?}/{level}"), |bencher| {
                    let bands = &mut Vec::new();
                    bencher.iter(|| {
                        level.run(black_box(FieldSum {
                            radial,
                            precision,
                            bands,
                            cutoff,
                            targets,
                            sources,
                        }))
                    });
                });
            }
        }
    }
    group.finish();
}
