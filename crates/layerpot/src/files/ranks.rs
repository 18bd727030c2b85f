//! One file from the arrays of several ranks.
//!
//! The first rank writes it, and fetches each stretch of an array from its owners when it comes to
//! that. So no rank holds a whole array, and the file is replaced in one step.

use std::ops::Range;

use layerpot_formats::{Draft, FileError, Numbers};
use layerpot_geometry::Ranks;

use crate::error::{Error, agreed};

/// Has the first rank `write` the arrays of all ranks, one rank after another. The others get an empty
/// draft.
pub(super) fn on_first_rank<const N: usize>(
    ranks: &Ranks,
    own: [&[f64]; N],
    write: impl FnOnce([Numbers; N]) -> Result<Draft, FileError>,
) -> Result<Draft, Error> {
    let counts = ranks.rows(&[own.map(|array| array.len() as f64)]);
    let start =
        |array: usize, rank: usize| counts[..rank].iter().map(|c| c[array] as usize).sum::<usize>();
    // The first rank asks for an array and a range of it, or for nothing when it is done.
    let serve = |request: &[f64]| {
        let &[array, from, to] = &ranks.gather(request)[0][..] else { return None };
        let (first, array) = (start(array as usize, ranks.rank()), own[array as usize]);
        let [from, to] = [from, to].map(|at| (at as usize).saturating_sub(first).min(array.len()));
        let mut messages = vec![Vec::new(); ranks.size()];
        messages[0] = array[from..to].to_vec();
        Some(ranks.exchange(messages).concat())
    };
    if ranks.rank() > 0 {
        while serve(&[]).is_some() {}
        return Ok(Draft::default());
    }
    let fetchers: [_; N] = std::array::from_fn(|array| {
        move |range: Range<usize>| {
            serve(&[array, range.start, range.end].map(|k| k as f64)).unwrap_or_default()
        }
    });
    let draft =
        write(std::array::from_fn(|k| Numbers::Fetched(start(k, ranks.size()), &fetchers[k])));
    serve(&[]);
    Ok(draft?)
}

/// Puts the drafts of all ranks in their places, once every one is on the disk.
pub fn commit(draft: Draft, ranks: &Ranks) -> Result<(), Error> {
    agreed(ranks, draft.flush().map_err(Error::from))?;
    agreed(ranks, draft.commit().map_err(Error::from))
}
