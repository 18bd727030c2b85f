//! Points per second in finding a sphere's quadrature, and in sorting it into a tree.

use criterion::{Criterion, Throughput};
use layerpot::Quadrature;
use layerpot_geometry::{Ellipsoid, Partition};
use layerpot_treecode::Tree;

const LEAF_SIZE: usize = 64;

fn main() -> Result<(), layerpot::Error> {
    let (sphere, partition) = (Ellipsoid::sphere(1.0)?, Partition::new(70.0, 1.0)?);
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("tree");
    for inverse_h in [32, 128] {
        let quadrature = || Quadrature::new(&sphere, f64::from(inverse_h).recip(), partition);
        let points = quadrature()?.points().to_vec();
        group.throughput(Throughput::Elements(points.len() as u64));
        group.bench_function(format!("quadrature/{inverse_h}"), |bencher| bencher.iter(quadrature));
        group.bench_function(format!("build/{inverse_h}"), |bencher| {
            bencher.iter(|| Tree::new(&points, LEAF_SIZE));
        });
    }
    group.finish();
    Ok(())
}
