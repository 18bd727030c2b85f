//! What a study's times were measured on.

use sysinfo::{CpuRefreshKind, RefreshKind, System};

/// The processor's model, or else its architecture.
pub fn name() -> String {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    let model = system.cpus().iter().map(|cpu| cpu.brand().trim()).find(|name| !name.is_empty());
    model.unwrap_or(std::env::consts::ARCH).into()
}
