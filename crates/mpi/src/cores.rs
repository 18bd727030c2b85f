//! How the ranks on one machine share its cores.

/// The threads of a rank, where `masks` has a byte for each core and each rank of its machine, which is
/// 1 if that rank may use that core. The system lets this rank use `available` cores' worth of time.
pub(crate) fn share(masks: &[&[u8]], own: &[u8], available: usize) -> usize {
    let users = |core: usize| masks.iter().filter(|mask| mask[core] == 1).count();
    let cores = || (0..own.len()).filter(|&core| own[core] == 1);
    let share = cores().map(|core| (users(core) as f64).recip()).sum::<f64>() + 1e-9;
    // Less than the launcher's binding allows is a quota, which all ranks of the machine draw on.
    let quota = if available < cores().count() { available / masks.len() } else { available };
    (share as usize).min(quota).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_core_is_divided_only_among_the_ranks_that_may_use_it() {
        let (left, right, all) = (&[1, 1, 1, 0, 0, 0][..], &[0, 0, 0, 1, 1, 1][..], &[1; 6][..]);
        assert_eq!(share(&[left, right], left, 3), 3);
        assert_eq!(share(&[all, all], all, 6), 3);
        assert_eq!(share(&[all, all, all], all, 6), 2);
        assert_eq!(share(&[left, left, right], right, 3), 3);
        assert_eq!(share(&[left, left, left, left], left, 3), 1);
        assert_eq!(share(&[all, all], all, 4), 2);
    }
}
