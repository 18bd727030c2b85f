//! The ranks of `MPI_COMM_WORLD`, which fail together.
//!
//! Every exchange begins with its counts. A rank whose work has failed sends a negative count in
//! the next one. The others then unwind out of their work, so none waits for it.

use std::panic::{self, AssertUnwindSafe};

use layerpot_treecode::{Ranks, Transport};
use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

/// A running MPI, which is finalised when this is dropped.
pub struct World {
    link: Link,
    _universe: Universe,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    rank: usize,
    size: usize,
    on_this_machine: usize,
}

/// What a rank unwinds with when another has failed.
struct PeerFailed;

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
        let on_this_machine = world.split_shared(0).size() as usize;
        Ok(Self {
            link: Link {
                rank: world.rank() as usize,
                size: world.size() as usize,
                on_this_machine,
            },
            _universe: universe,
        })
    }

    /// The ranks, for the settings. Use them only within [`World::together`].
    pub fn ranks(&self) -> Ranks {
        Ranks::new(self.link)
    }

    /// Runs the same work on every rank. If it fails or panics on any, all return the message of
    /// the lowest rank that has one.
    pub fn together<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        let outcome = match panic::catch_unwind(AssertUnwindSafe(work)) {
            Err(payload) if payload.is::<PeerFailed>() => return Err(self.first_message("")),
            Err(_) => Err(format!("rank {} stopped on an internal error", self.link.rank)),
            Ok(outcome) => outcome,
        };
        if counts_to_receive(&vec![if outcome.is_ok() { 0 } else { -1 }; self.link.size]).is_some()
        {
            return outcome;
        }
        Err(self.first_message(outcome.as_ref().err().map_or("", String::as_str)))
    }

    fn first_message(&self, own: &str) -> String {
        let all = self.link.exchange(vec![own.bytes().map(f64::from).collect(); self.link.size]);
        let first = all.iter().find(|message| !message.is_empty()).into_iter().flatten();
        String::from_utf8_lossy(&first.map(|&byte| byte as u8).collect::<Vec<_>>()).into()
    }
}

/// Nothing if any rank has failed.
fn counts_to_receive(sent: &[Count]) -> Option<Vec<Count>> {
    let mut received = vec![0; sent.len()];
    SimpleCommunicator::world().all_to_all_into(sent, &mut received[..]);
    received.iter().all(|count| *count >= 0).then_some(received)
}

impl Transport for Link {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn on_this_machine(&self) -> usize {
        self.on_this_machine
    }

    fn exchange(&self, outgoing: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let count = |message: &Vec<f64>| {
            Count::try_from(message.len()).expect("a border is far below 2³¹ numbers")
        };
        let starts = |counts: &[Count]| -> Vec<Count> {
            counts.iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count))).collect()
        };
        let sent: Vec<Count> = outgoing.iter().map(count).collect();
        let received =
            counts_to_receive(&sent).unwrap_or_else(|| panic::resume_unwind(Box::new(PeerFailed)));
        // One spare number each: the pointer of an empty Vec may be mistaken for MPI_IN_PLACE.
        let mut data = Vec::with_capacity(outgoing.iter().map(Vec::len).sum::<usize>() + 1);
        outgoing.into_iter().chain([vec![0.0]]).for_each(|message| data.extend(message));
        let mut incoming =
            vec![0.0; received.iter().map(|&count| count as usize).sum::<usize>() + 1];
        let places = starts(&received);
        SimpleCommunicator::world().all_to_all_varcount_into(
            &Partition::new(&data[..], &sent[..], starts(&sent)),
            &mut PartitionMut::new(&mut incoming[..], &received[..], &places[..]),
        );
        drop(data);
        places
            .iter()
            .zip(&received)
            .map(|(&start, &count)| incoming[start as usize..][..count as usize].to_vec())
            .collect()
    }
}
