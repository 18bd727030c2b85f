//! One file from the arrays of several ranks.
//!
//! The first rank writes it, and fetches each stretch of an array from its owners when it comes to
//! that. So no rank holds a whole array, and the file is replaced in one step.

use std::ops::Range;

use layerpot_base::{Collective, Ranks};
use layerpot_formats::{Draft, FileError, Numbers, flush_draft};

use crate::diagnostics::Error;

/// Has the first rank `write` the arrays of all ranks, one rank after another. The others get an empty
/// draft.
pub(crate) fn on_first_rank<const N: usize>(
    ranks: &Ranks,
    own: [&[f64]; N],
    write: impl FnOnce([Numbers; N]) -> Result<Draft, FileError>,
) -> Result<Draft, Error> {
    let counts = ranks.each(own.map(<[f64]>::len).to_vec());
    let start = |array: usize, rank: usize| counts[..rank].iter().map(|c| c[array]).sum::<usize>();
    // The first rank asks for an array and a range of it, or for nothing when it is done.
    let serve = |request: Option<(usize, Range<usize>)>| {
        let (array, range) = ranks.joined(request).pop()?;
        let (first, array) = (start(array, ranks.rank()), own[array]);
        let [from, to] =
            [range.start, range.end].map(|at| at.saturating_sub(first).min(array.len()));
        let mut messages = vec![Vec::new(); ranks.size()];
        messages[0] = array[from..to].to_vec();
        Some(ranks.exchange(messages).concat())
    };
    if !ranks.is_first() {
        while serve(None).is_some() {}
        return Ok(Draft::default());
    }
    let fetchers: [_; N] = std::array::from_fn(|array| {
        move |range: Range<usize>| serve(Some((array, range))).unwrap_or_default()
    });
    let draft =
        write(std::array::from_fn(|k| Numbers::Fetched(start(k, ranks.size()), &fetchers[k])));
    serve(None);
    Ok(draft?)
}

/// Puts the drafts of all ranks in their places, once every one is on the disk.
pub fn commit(draft: Draft, ranks: &Ranks) -> Result<(), Error> {
    ranks.agreed(flush_draft(&draft).map_err(Error::from))?;
    ranks.agreed(draft.commit().map_err(Error::from))
}
