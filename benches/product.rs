//! One product on the sphere at h = 1/64, by every method and at three tolerances.

use criterion::{Criterion, SamplingMode, Throughput};
use layerpot::paper::Case;
use layerpot::{AdjointDoubleLayer, Settings, SumMethod};

fn main() -> Result<(), layerpot::Error> {
    let mut settings = Settings::paper();
    settings.scheme.delta = Some("3h".parse()?);
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("product");
    group.sampling_mode(SamplingMode::Flat);
    for method in SumMethod::ALL {
        for tolerance in [1e-6, 1e-9, 1e-12] {
            (settings.sum.method, settings.sum_tolerance) = (method, Some(tolerance));
            let operator = AdjointDoubleLayer::new(&Case::Sphere.surface(), 1.0 / 64.0, &settings)?;
            let density = Case::Sphere.sample_density(operator.quadrature());
            let mut product = vec![0.0; density.len()];
            group.throughput(Throughput::Elements(density.len() as u64));
            group.bench_function(format!("{method}/{tolerance:e}"), |bencher| {
                bencher.iter(|| operator.apply(&density, &mut product).expect("a finite product"));
            });
        }
    }
    group.finish();
    Ok(())
}
