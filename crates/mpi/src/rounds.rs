//! An exchange of any size, as rounds whose counts and displacements fit MPI's 32-bit integers.

/// Sends at most `limit` numbers to each rank in a round. `round` is told whether this rank has more to
/// send after it. It returns what came from each rank, and whether any rank has more.
pub(crate) fn in_rounds(
    outgoing: &[Vec<f64>],
    limit: usize,
    mut round: impl FnMut(&[&[f64]], bool) -> (Vec<Vec<f64>>, bool),
) -> Vec<Vec<f64>> {
    let mut rest: Vec<&[f64]> = outgoing.iter().map(Vec::as_slice).collect();
    let mut incoming = vec![Vec::new(); outgoing.len()];
    loop {
        let due: Vec<&[f64]> =
            rest.iter_mut().filter_map(|rest| rest.split_off(..limit.min(rest.len()))).collect();
        let (pieces, is_more) = round(&due, rest.iter().any(|rest| !rest.is_empty()));
        for (message, piece) in incoming.iter_mut().zip(pieces) {
            if message.is_empty() { *message = piece } else { message.extend(piece) }
        }
        if !is_more {
            return incoming;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_past_the_limit_arrive_whole() {
        let outgoing = [0, 3, 4, 5, 23].map(|len| (0..len).map(f64::from).collect::<Vec<_>>());
        let mut rounds = 0;
        // Another rank still has something to send for two rounds after this one is done.
        let echo = |due: &[&[f64]], has_more: bool| {
            assert!(due.iter().all(|piece| piece.len() <= 4) && has_more == (rounds < 5));
            rounds += 1;
            (due.iter().map(|piece| piece.to_vec()).collect(), rounds < 8)
        };
        assert_eq!(in_rounds(&outgoing, 4, echo), outgoing);
    }
}
