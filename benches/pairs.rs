//! Pairs per second in the inner loop, at every SIMD level. Both directions of a pair count.

use std::array;
use std::hint::black_box;

use criterion::{Criterion, Throughput};
use layerpot_kernels::simd::{Backend, SimdLevel, Task};
use layerpot_kernels::{
    BLOCK, Block, BlockSum, Field, Lanes, Order, Power, Radial, Smoothing, Window, Windows,
    distance_range,
};

const TOLERANCE: f64 = 1e-9;
const SOURCE_BLOCKS: usize = 64;

/// The field of many blocks at one.
struct FieldSum<'a> {
    radial: &'a Radial,
    /// Found on the first run, as a plan would.
    windows: &'a mut Vec<Window>,
    cutoff: Windows,
    targets: &'a Block,
    sources: &'a [Block],
}

impl Task for FieldSum<'_> {
    type Output = [[Lanes; 3]; 2];

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) -> Self::Output {
        let charges = black_box([Lanes([1.0; BLOCK])]);
        let mut sum = BlockSum::new(simd, Field, self.radial, self.targets);
        for sources in &self.sources[self.windows.len()..] {
            self.windows.push(self.cutoff.covering(distance_range(simd, self.targets, sources)));
        }
        let [mut field, mut reaction] = [[Lanes::default(); 3]; 2];
        for (sources, window) in self.sources.iter().zip(self.windows) {
            sum.exchange(*window, sources, &charges, &charges, &mut reaction);
        }
        sum.add_to(&mut field);
        [field, reaction]
    }
}

/// Scattered points in a cube of side δ = 1, which starts at `x`.
fn block(x: f64) -> Block {
    let lanes = |start: f64, step: f64| Lanes(array::from_fn(|i| start + (i as f64 * step) % 1.0));
    [lanes(x, 0.819), lanes(0.0, 0.671), lanes(0.0, 0.550)]
}

fn main() {
    let smoothing = Smoothing::on_surface(Order::Five, Power::Three);
    let cutoff = Windows::new(smoothing.cutoff(TOLERANCE));
    let radial = &Radial::new(&smoothing, 1.0, &cutoff, TOLERANCE);
    let targets = &block(0.0);

    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("pairs");
    group.throughput(Throughput::Elements((2 * SOURCE_BLOCKS * BLOCK * BLOCK) as u64));
    for (name, nearest) in [("smoothed", 0.0), ("plain", 10.0)] {
        let sources: &[Block; SOURCE_BLOCKS] =
            &array::from_fn(|i| block(nearest + 3.5 * i as f64 / SOURCE_BLOCKS as f64));
        for level in SimdLevel::available() {
            group.bench_function(format!("{name}/{level}"), |bencher| {
                let windows = &mut Vec::new();
                bencher.iter(|| {
                    level.run(black_box(FieldSum { radial, windows, cutoff, targets, sources }))
                });
            });
        }
    }
    group.finish();
}
