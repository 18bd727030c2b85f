//! What the system says of its memory, and of this process.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Under a limit on the address space, a job needs this many times the memory that it fills, and
/// this many bytes more for each thread. Vectors grow by doubling, and the allocator reserves an
/// arena for each thread.
const RESERVED_OVER_FILLED: f64 = 1.25;
pub(crate) const RESERVED_PER_THREAD: f64 = 64e6;

/// The bytes that are free on this machine. It is infinite where the system does not say.
pub fn free_on_machine() -> f64 {
    let ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(ram);
    // macOS keeps its memory full, and compresses other programs' pages to make room.
    let free = if cfg!(target_vendor = "apple") {
        system.total_memory()
    } else {
        system.available_memory()
    };
    let in_group = fs::read_to_string("/proc/self/cgroup").ok();
    let in_group = in_group.and_then(|groups| free_in_groups(&groups, Path::new("/sys/fs/cgroup")));
    let known = Some(free).filter(|&bytes| bytes > 0).into_iter().chain(in_group);
    known.min().map_or(f64::INFINITY, |bytes| bytes as f64)
}

/// The least room in this process's control group or any above it. Batch systems nest their
/// groups, and `sysinfo` reads only the root. `groups` is the text of /proc/self/cgroup.
fn free_in_groups(groups: &str, mount: &Path) -> Option<u64> {
    let free_along = |line: &str| {
        let (folder, [limit, usage, prefix], group) =
            match line.split_once(':')?.1.split_once(':')? {
                ("", group) => ("", ["memory.max", "memory.current", ""], group),
                ("memory", group) => {
                    ("memory", ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_"], group)
                }
                _ => return None,
            };
        let free_in = |group: &Path| {
            let read =
                |file: &str| fs::read_to_string(mount.join(folder).join(group).join(file)).ok();
            let number = |file: &str| read(file)?.trim().parse::<u64>().ok();
            // The kernel gives up cached files before it refuses memory.
            let statistics = read("memory.stat").unwrap_or_default();
            let cached = ["active_file", "inactive_file"]
                .map(|name| number_after(&statistics, &format!("{prefix}{name}")).unwrap_or(0));
            let used = number(usage).unwrap_or(0).saturating_sub(cached[0] + cached[1]);
            Some(number(limit)?.saturating_sub(used))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(free_in).min()
    };
    groups.lines().filter_map(free_along).min()
}

/// The memory that a job can still fill under `ulimit -v` and `ulimit -d`.
pub fn free_address_space() -> f64 {
    (unmapped_bytes() - RESERVED_PER_THREAD * rayon::current_num_threads() as f64).max(0.0)
        / RESERVED_OVER_FILLED
}

/// The bytes that those limits leave, with nothing set aside.
#[cfg(target_os = "linux")]
pub(crate) fn unmapped_bytes() -> f64 {
    use nix::sys::resource::{Resource, getrlimit};
    let free = |(resource, used): (Resource, &str)| {
        Some(getrlimit(resource).ok()?.0 as f64 - status_bytes(used)? as f64)
    };
    let limits = [(Resource::RLIMIT_AS, "VmSize:"), (Resource::RLIMIT_DATA, "VmData:")];
    limits.into_iter().filter_map(free).fold(f64::INFINITY, f64::min)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn unmapped_bytes() -> f64 {
    f64::INFINITY
}

/// The number on the line that starts with this name.
fn number_after(text: &str, name: &str) -> Option<u64> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| (words.next()? == name).then(|| words.next()?.parse().ok())?)
}

/// One of the sizes that Linux reports for this process.
fn status_bytes(name: &str) -> Option<u64> {
    Some(1024 * number_after(&fs::read_to_string("/proc/self/status").ok()?, name)?)
}

/// The resident size of this process, or its peak where the system tells only that.
pub(crate) fn resident_bytes() -> f64 {
    status_bytes("VmRSS:").or_else(max_resident_size).unwrap_or(0) as f64
}

/// The peak resident size of this process, where the system tells it.
pub fn peak_memory_bytes() -> Option<u64> {
    // On Linux, getrusage would include the peak of the process that started this one.
    status_bytes("VmHWM:").or_else(max_resident_size)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_group_has_room_for_its_limit_less_what_cannot_be_given_up() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("job/step/memory.max", "max"),
            ("job/memory.max", "1000"),
            ("job/memory.current", "900"),
            ("job/memory.stat", "anon 600\ninactive_file 200\nactive_file 100"),
            ("memory/old/memory.limit_in_bytes", "500"),
            ("memory/old/memory.usage_in_bytes", "450"),
            ("memory/old/memory.stat", "inactive_file 1\ntotal_inactive_file 20"),
        ];
        for (name, text) in files {
            let path = mount.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let free = |groups| free_in_groups(groups, mount.path());
        assert_eq!(free("0::/job/step"), Some(400));
        assert_eq!(free("5:cpu:/job\n4:memory:/old"), Some(70));
        assert_eq!(free("0::/other"), None);
    }
}
