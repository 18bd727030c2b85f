//! A matrix with a few entries in some of its rows.

use rayon::prelude::*;

/// The entries of one row, each with its column. Single precision is far finer than the correction.
pub(super) type Entries = Box<[(u32, f32)]>;

/// The rows that have entries, in order, each with its number.
#[derive(Default)]
pub(super) struct Sparse(Vec<(u32, Entries)>);

impl FromIterator<(u32, Entries)> for Sparse {
    fn from_iter<T: IntoIterator<Item = (u32, Entries)>>(rows: T) -> Self {
        Self(rows.into_iter().filter(|(_, entries)| !entries.is_empty()).collect())
    }
}

impl Sparse {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds its product with `x` to `sums`.
    pub fn add_product(&self, x: &[f64], sums: &mut [f64]) {
        let sum = |(_, entries): &(u32, Entries)| {
            entries.iter().map(|&(column, entry)| f64::from(entry) * x[column as usize]).sum()
        };
        let own: Vec<f64> = self.0.par_iter().with_min_len(256).map(sum).collect();
        self.0.iter().zip(own).for_each(|((row, _), sum)| sums[*row as usize] += sum);
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        let Ok(k) = self.0.binary_search_by_key(&row, |(row, _)| *row as usize) else { return 0.0 };
        self.0[k]
            .1
            .iter()
            .find(|(own, _)| *own as usize == column)
            .map_or(0.0, |(_, e)| f64::from(*e))
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|row| size_of_val(row) + size_of_val(&*row.1)).sum()
    }
}
