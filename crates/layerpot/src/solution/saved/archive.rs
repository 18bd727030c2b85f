//! The checked arrays of a saved solution, and one rank's share of them.

use std::fmt::Display;
use std::path::Path;

use layerpot_base::{Argument, Collective, Ranks, Vec3};
use layerpot_formats::{FileError, Npz};
use layerpot_memory::{Allowance, Shortage, gigabytes};

use crate::diagnostics::Error;
use crate::grid::memory;
use crate::settings::Settings;
use crate::surface::{busy_ranks, window};

/// Reading takes up to this many times the size of the arrays, since each grows as it is read.
const READING_OVER_STORED: f64 = 2.0;
/// Ranks divide the points by a sample that has at least this many for each.
const SAMPLE_PER_RANK: usize = 2000;

pub(super) struct Reader<'a> {
    path: &'a Path,
    pub archive: Npz,
    pub allowance: Allowance,
    /// The indices of this rank's points, unless it has them all.
    share: Option<Vec<usize>>,
}

impl<'a> Reader<'a> {
    /// Opens a file that fits in memory.
    pub fn open(path: &'a Path, settings: &Settings) -> Result<Self, Error> {
        let allowance =
            Allowance::new(settings.memory, settings.ranks.on_this_machine()).from_now();
        let archive = settings.ranks.agreed(Npz::open(path, allowance).map_err(Error::from))?;
        let mut file = Self { path, archive, allowance, share: None };
        file.check_size(settings).map(|()| file)
    }

    pub fn refusal(&self, cause: impl Display) -> Error {
        FileError::new(self.path, cause).into()
    }

    pub fn damaged(&self, cause: impl Display) -> Error {
        self.refusal(format_args!("this saved solution is damaged: {cause}"))
    }

    fn check_size(&mut self, settings: &Settings) -> Result<(), Error> {
        match memory::check_fits(self.archive.bytes(), READING_OVER_STORED, settings) {
            Err(Error::Memory { needed, available, .. }) => Err(self.refusal(format_args!(
                "reading it needs about {} of memory, but {} is available: if there is more, state \
                 it with {}",
                gigabytes(needed),
                gigabytes(available),
                Argument::Memory
            ))),
            other => other,
        }
    }

    /// Calls `visit` with each row of a finite array that has these lengths along all its axes but the
    /// first. Returns the count of rows.
    fn visit(
        &mut self,
        name: &str,
        row: &[usize],
        mut visit: impl FnMut(&[f64]) -> Result<(), Shortage>,
    ) -> Result<usize, Error> {
        let (mut is_finite, width) = (true, row.iter().product::<usize>());
        let shape = self.archive.visit_rows(name, &mut |values| {
            is_finite &= values.iter().all(|value| value.is_finite());
            if is_finite && values.len() == width { visit(values) } else { Ok(()) }
        })?;
        if shape.get(1..) != Some(row) {
            Err(self.damaged(format_args!("its array {name} has the shape {shape:?}")))
        } else if !is_finite {
            Err(self.damaged(format_args!("its array {name} has a value that is not finite")))
        } else {
            Ok(shape[0])
        }
    }

    /// The whole of such an array.
    pub fn rows(&mut self, name: &str, row: &[usize]) -> Result<Vec<f64>, Error> {
        let (mut values, allowance) = (Vec::new(), self.allowance);
        self.visit(name, row, |row| allowance.extend(&mut values, row)).map(|_| values)
    }

    /// This rank's rows of an array that has one for each of the `total` points. That of the components may
    /// have none.
    pub fn own(&mut self, name: &str, row: &[usize], total: usize) -> Result<Vec<f64>, Error> {
        let (share, mut values, mut index) = (self.share.take(), Vec::new(), 0);
        let allowance = self.allowance;
        let mut wanted = share.as_ref().map(|share| share.iter().peekable());
        let count = self.visit(name, row, |row| {
            if wanted.as_mut().is_none_or(|wanted| wanted.next_if_eq(&&index).is_some()) {
                allowance.extend(&mut values, row)?;
            }
            index += 1;
            Ok(())
        })?;
        self.share = share;
        values.shrink_to_fit();
        let is_whole = count == total || (count == 0 && name == "sheets");
        if is_whole { Ok(values) } else { Err(self.damaged("its arrays have different lengths")) }
    }

    /// Finds this rank's points, and returns the count of all.
    pub fn choose_share(&mut self, ranks: &Ranks) -> Result<usize, Error> {
        let (mut sample, mut stride, mut index) = (Vec::new(), 1, 0);
        let total = self.visit("points", &[3], |point| {
            sample.extend((index % stride == 0).then(|| (Vec3::from_row_slice(point), 1.0)));
            if sample.len() == 2 * SAMPLE_PER_RANK * ranks.size() {
                (sample, stride) = (sample.iter().step_by(2).copied().collect(), 2 * stride);
            }
            index += 1;
            Ok(())
        })?;
        if ranks.size() > 1 {
            let window = window(sample, ranks.rank(), busy_ranks(total as f64, ranks));
            let (mut share, mut index) = (Vec::new(), 0);
            self.visit("points", &[3], |point| {
                let point = Vec3::from_row_slice(point);
                share.extend((window.min <= point && point < window.max).then_some(index));
                index += 1;
                Ok(())
            })?;
            self.share = Some(share);
        }
        Ok(total)
    }
}
