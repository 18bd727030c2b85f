//! How much memory there is, and how much has been used.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use crate::{Error, Ranks};

/// Refuses a job that would not fit on some machine. `points` are those of all ranks.
pub(crate) fn check_fits(points: f64, bytes_per_point: f64, ranks: &Ranks) -> Result<(), Error> {
    let machines = ranks.size() as f64 / ranks.on_this_machine() as f64;
    let available = ranks
        .gather(&[machines * available_bytes()])
        .concat()
        .into_iter()
        .fold(f64::INFINITY, f64::min);
    let needed = points * bytes_per_point;
    // A count that overflows comes from an h that the quadrature refuses with a better message.
    if needed.is_finite() && needed > available {
        return Err(Error::Memory { points, needed, available });
    }
    Ok(())
}

/// Infinite where the system does not say.
fn available_bytes() -> f64 {
    let ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let free = Some(System::new_with_specifics(ram).available_memory()).filter(|&bytes| bytes > 0);
    free.into_iter().chain(cgroup_limit()).min().map_or(f64::INFINITY, |bytes| bytes as f64)
}

/// The least limit on this process's control group or any above it. Batch systems nest their
/// groups, and `sysinfo` reads only the root.
fn cgroup_limit() -> Option<u64> {
    let limit_of = |line: &str| {
        let (mount, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let read = |group: &Path| fs::read_to_string(Path::new(mount).join(group).join(file)).ok();
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| read(group)?.trim().parse().ok()).min()
    };
    fs::read_to_string("/proc/self/cgroup").ok()?.lines().filter_map(limit_of).min()
}

/// The peak resident size of this process, where the system tells it.
pub fn peak_memory_bytes() -> Option<u64> {
    // On Linux, getrusage would include the peak of the process that started this one.
    high_water_mark().or_else(max_resident_size)
}

fn high_water_mark() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(1024 * kibibytes.parse::<u64>().ok()?)
}

#[cfg(unix)]
fn max_resident_size() -> Option<u64> {
    use nix::sys::resource::{UsageWho, getrusage};
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Some(unit * u64::try_from(getrusage(UsageWho::RUSAGE_SELF).ok()?.max_rss()).ok()?)
}

#[cfg(not(unix))]
fn max_resident_size() -> Option<u64> {
    None
}
