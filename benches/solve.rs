//! The paper's three problems at h = 1/64, from the level set to the potential.

use criterion::{Criterion, SamplingMode};
use layerpot::paper::Case;
use layerpot::{Resolution, Settings};

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("solve");
    group.sampling_mode(SamplingMode::Flat);
    for case in Case::ALL {
        group.bench_function(case.to_string(), |bencher| {
            bencher.iter(|| {
                case.problem()
                    .solve(Resolution::spacing(1.0 / 64.0), &Settings::paper())
                    .expect("a valid problem")
            });
        });
    }
    group.finish();
}
