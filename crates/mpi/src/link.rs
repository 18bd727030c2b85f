//! Sums and exchanges over `MPI_COMM_WORLD`.
//!
//! Each begins with the same reduction, whose first number counts the ranks that have failed. A
//! rank whose work has failed joins the next one. The others then unwind out of their work, so none
//! waits for it.

use std::panic;

use layerpot_base::Transport;
use mpi::Count;
use mpi::collective::SystemOperation;
use mpi::datatype::{Partition, PartitionMut};
use mpi::topology::SimpleCommunicator;
use mpi::traits::CommunicatorCollectives;

use crate::rounds::in_rounds;

/// The numbers that the first reduction sums, besides the failures. That is enough for a step of GMRES.
const FIRST_SUMS: usize = 71;
/// The most numbers that a rank sends or receives in one call. Even their bytes fit a [`Count`].
const LONGEST: usize = 1 << 27;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub rank: usize,
    pub size: usize,
    pub on_this_machine: usize,
}

/// What a rank unwinds with when another has failed.
pub(crate) struct PeerFailed;

fn reduce(own: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; own.len()];
    SimpleCommunicator::world().all_reduce_into(own, &mut sums[..], SystemOperation::sum());
    sums
}

/// The sums of up to [`FIRST_SUMS`] numbers, or nothing if any rank has failed.
pub(crate) fn first_sums(has_failed: bool, own: &[f64]) -> Option<Vec<f64>> {
    let mut numbers = [0.0; FIRST_SUMS + 1];
    numbers[0] = has_failed.into();
    numbers[1..=own.len()].copy_from_slice(own);
    let sums = reduce(&numbers);
    (sums[0] == 0.0).then(|| sums[1..=own.len()].to_vec())
}

/// One round of an exchange, with at most [`LONGEST`] numbers each way.
fn all_to_all(outgoing: &[&[f64]]) -> Vec<Vec<f64>> {
    let starts = |counts: &[Count]| -> Vec<Count> {
        counts.iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count))).collect()
    };
    let sent: Vec<Count> = outgoing.iter().map(|message| message.len() as Count).collect();
    let (world, mut received) = (SimpleCommunicator::world(), vec![0; sent.len()]);
    world.all_to_all_into(&sent[..], &mut received[..]);
    // One spare number each: the pointer of an empty Vec may be mistaken for MPI_IN_PLACE.
    let data = [outgoing, &[&[0.0]]].concat().concat();
    let mut incoming = vec![0.0; received.iter().sum::<Count>() as usize + 1];
    let places = starts(&received);
    world.all_to_all_varcount_into(
        &Partition::new(&data[..], &sent[..], starts(&sent)),
        &mut PartitionMut::new(&mut incoming[..], &received[..], &places[..]),
    );
    drop(data);
    let message =
        |(&start, &count): (&Count, &Count)| incoming[start as usize..][..count as usize].to_vec();
    places.iter().zip(&received).map(message).collect()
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
        in_rounds(&outgoing, (LONGEST / self.size).max(1), |due, has_more| {
            let is_more = self.sums(&[has_more.into()])[0] > 0.0;
            (all_to_all(due), is_more)
        })
    }

    fn sums(&self, own: &[f64]) -> Vec<f64> {
        let (first, rest) = own.split_at(own.len().min(FIRST_SUMS));
        let sums = first_sums(false, first);
        let mut sums = sums.unwrap_or_else(|| panic::resume_unwind(Box::new(PeerFailed)));
        sums.extend(rest.chunks(LONGEST).flat_map(reduce));
        sums
    }
}
