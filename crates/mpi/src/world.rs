//! The ranks of `MPI_COMM_WORLD`, which fail together.

use std::panic::{self, AssertUnwindSafe};

use layerpot_base::{Collective, Ranks};
use mpi::Threading;
use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives};

use crate::cores;
use crate::link::{Link, PeerFailed, first_sums};

/// The most cores that a binding is read for.
const CORES: usize = 1024;

/// A running MPI, which is finalised when this is dropped.
pub struct World {
    link: Link,
    share_of_cores: usize,
    _universe: Universe,
}

impl World {
    /// Starts MPI, which can be done once. Threads take turns to call it.
    pub fn start() -> Result<Self, String> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)
            .ok_or("MPI was started before")?;
        if threading < Threading::Serialized {
            return Err(
                "this MPI library lacks MPI_THREAD_SERIALIZED: build with one that has it".into()
            );
        }
        let world = universe.world();
        let (machine, available) =
            (world.split_shared(0), std::thread::available_parallelism().map_or(1, usize::from));
        let own = binding().unwrap_or_else(|| (0..CORES).map(|k| (k < available).into()).collect());
        let on_this_machine = machine.size() as usize;
        let mut masks = vec![0; CORES * on_this_machine];
        machine.all_gather_into(&own[..], &mut masks[..]);
        Ok(Self {
            link: Link {
                rank: world.rank() as usize,
                size: world.size() as usize,
                on_this_machine,
            },
            share_of_cores: cores::share(&masks.chunks(CORES).collect::<Vec<_>>(), &own, available),
            _universe: universe,
        })
    }

    /// The threads that suit this rank, if others run on its machine too.
    pub fn share_of_cores(&self) -> Option<usize> {
        (self.link.on_this_machine > 1).then_some(self.share_of_cores)
    }

    /// The ranks, for the settings. Use them only within [`World::together`].
    pub fn ranks(&self) -> Ranks {
        Ranks::new(self.link)
    }

    /// Runs the same work on every rank. If it fails or panics on any, all return the message of
    /// the lowest rank that has one.
    pub fn together<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        let outcome = match panic::catch_unwind(AssertUnwindSafe(work)) {
            Err(payload) if payload.is::<PeerFailed>() => return Err(self.first_message(None)),
            Err(_) => Err(format!("rank {} stopped on an internal error", self.link.rank)),
            Ok(outcome) => outcome,
        };
        if first_sums(outcome.is_err(), &[]).is_some() {
            return outcome;
        }
        Err(self.first_message(outcome.err()))
    }

    fn first_message(&self, own: Option<String>) -> String {
        self.ranks().joined(own).into_iter().next().unwrap_or_default()
    }
}

/// 1 for each core that the launcher lets this rank use, where the system tells.
#[cfg(target_os = "linux")]
fn binding() -> Option<Vec<u8>> {
    let set = nix::sched::sched_getaffinity(nix::unistd::Pid::this()).ok()?;
    Some((0..CORES).map(|core| set.is_set(core).unwrap_or(false).into()).collect())
}

#[cfg(not(target_os = "linux"))]
fn binding() -> Option<Vec<u8>> {
    None
}
