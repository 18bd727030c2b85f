//! Asking for memory before taking it, since an allocation that fails ends the process.

use layerpot_base::Argument;

use crate::system::{RESERVED_PER_THREAD, free_on_machine, resident_bytes, unmapped_bytes};

/// A request below this many bytes is granted unasked, since asking takes longer than filling it.
const TRIFLE: usize = 1 << 20;
/// A full vector grows by its length over this. Doubling would ask for much that it never fills.
const LENGTH_OVER_GROWTH: usize = 4;

/// The memory that this process may take. Each request is weighed against what it holds at that
/// time, so no step needs to know what the earlier ones kept.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    stated: Option<f64>,
    /// The processes that share this machine.
    sharing: f64,
    /// The bytes that were held before the job began.
    held_before: f64,
}

/// A request that was refused. Both sizes include what the job already holds.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(
    "it needs at least {} of memory, but {}", gigabytes(*.needed), .limit.describe(*.available)
)]
pub struct Shortage {
    needed: f64,
    available: f64,
    limit: Limit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Limit {
    Stated,
    AddressSpace,
    Machine,
}

impl Allowance {
    /// Whatever the system says is free.
    pub const FREE: Self = Self { stated: None, sharing: 1.0, held_before: 0.0 };

    /// For a job that is the whole process. So many processes are `sharing` the `stated` bytes, or
    /// else what is free. Infinity grants every request.
    pub fn new(stated: Option<f64>, sharing: usize) -> Self {
        Self { stated, sharing: sharing as f64, held_before: 0.0 }
    }

    /// The same, for a job that starts now within a larger program.
    pub fn from_now(self) -> Self {
        Self { held_before: resident_bytes(), ..self }
    }

    /// Refuses to take so many `bytes` more, if they would not fit.
    #[inline]
    pub fn check(&self, bytes: usize) -> Result<(), Shortage> {
        self.grant(bytes, bytes)
    }

    /// The same for bytes in vectors that grow by doubling, which may reserve twice what they fill.
    pub fn check_growing(&self, bytes: usize) -> Result<(), Shortage> {
        self.grant(bytes, bytes.saturating_mul(2))
    }

    /// Makes room in a vector for so many `more` items.
    #[inline]
    pub fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<(), Shortage> {
        if items.capacity() - items.len() >= more {
            return Ok(());
        }
        let more = more.max(items.len() / LENGTH_OVER_GROWTH);
        let bytes = more.saturating_mul(size_of::<T>());
        self.check(bytes)?;
        // An allocator may have to move the items, and then holds them twice.
        let moved = bytes.saturating_add(size_of_val(&items[..]));
        items.try_reserve_exact(more).map_err(|_| self.weigh(moved, moved))
    }

    /// Adds an item to a vector.
    #[inline]
    pub fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<(), Shortage> {
        self.reserve(items, 1).map(|()| items.push(item))
    }

    /// Adds several items to a vector.
    #[inline]
    pub fn extend<T: Copy>(&self, items: &mut Vec<T>, more: &[T]) -> Result<(), Shortage> {
        self.reserve(items, more.len()).map(|()| items.extend_from_slice(more))
    }

    #[inline]
    fn grant(&self, filled: usize, reserved: usize) -> Result<(), Shortage> {
        if reserved < TRIFLE || self.stated == Some(f64::INFINITY) {
            return Ok(());
        }
        let shortage = self.weigh(filled, reserved);
        if shortage.needed > shortage.available { Err(shortage) } else { Ok(()) }
    }

    /// A request beside the limit that leaves it the least room.
    #[cold]
    fn weigh(&self, filled: usize, reserved: usize) -> Shortage {
        let held = (resident_bytes() - self.held_before).max(0.0);
        let beside = |limit, bytes: usize, room: f64| Shortage {
            needed: held + bytes as f64,
            available: held + room,
            limit,
        };
        let memory = match self.stated {
            Some(stated) => beside(Limit::Stated, filled, stated / self.sharing - held),
            None => beside(Limit::Machine, filled, free_on_machine() / self.sharing),
        };
        // Whatever is stated, the system keeps its own limit. One more arena may be reserved meanwhile.
        let unmapped = (unmapped_bytes() - RESERVED_PER_THREAD).max(0.0);
        let addresses = beside(Limit::AddressSpace, reserved, unmapped);
        let spare = |shortage: Shortage| shortage.available - shortage.needed;
        if spare(addresses) < spare(memory) { addresses } else { memory }
    }
}

impl Limit {
    fn describe(self, available: f64) -> String {
        let (size, setting) = (gigabytes(available), Argument::Memory);
        match self {
            Self::Stated => format!("{setting} allows only {size}"),
            Self::AddressSpace => format!("ulimit leaves room for only {size}"),
            Self::Machine => {
                format!("only {size} is available: if there is more, state it with {setting}")
            }
        }
    }
}

impl From<Shortage> for String {
    fn from(shortage: Shortage) -> Self {
        shortage.to_string()
    }
}

/// A size, as messages show it.
pub fn gigabytes(bytes: f64) -> String {
    let size = bytes / 1e9;
    match size {
        ..1.0 => format!("{size:.3} GB"),
        ..1e6 => format!("{size:.1} GB"),
        _ => format!("{size:.1e} GB"),
    }
}
