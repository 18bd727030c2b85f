//! Whether a job fits in memory.

use layerpot_base::Collective;
use layerpot_memory::{free_address_space, free_on_machine};

use crate::diagnostics::Error;
use crate::settings::Settings;

/// Targets are evaluated in batches, which bounds the memory that they need. A batch has this many,
/// or as many as the grid has points if that is more.
pub(crate) const BATCH: usize = 1 << 19;
/// What each target of a batch takes while it is evaluated. Slices and volumes were measured at up to
/// 300.
pub(crate) const WORKING_BYTES: usize = 320;

/// Refuses a job that would not fit on some machine. `points` are those of all ranks.
pub(crate) fn check_fits(
    points: f64,
    bytes_per_point: f64,
    settings: &Settings,
) -> Result<(), Error> {
    let ranks = &settings.ranks;
    let (processes, sharing) = (ranks.size() as f64, ranks.on_this_machine() as f64);
    let for_each_rank = match settings.memory {
        Some(stated) => stated / sharing,
        None => (free_on_machine() / sharing).min(free_address_space()),
    };
    let available = processes * ranks.each(for_each_rank).into_iter().fold(f64::INFINITY, f64::min);
    let needed = points * bytes_per_point;
    // A count that overflows comes from an h that the quadrature refuses with a better message.
    if needed.is_finite() && needed > available {
        return Err(Error::Memory { points, needed, available });
    }
    Ok(())
}
