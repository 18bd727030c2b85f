//! The words of a text file, read line by line or across its lines.

use std::str::SplitWhitespace;

use super::polygons::{Fault, Polygons};
use crate::text::quote;

/// How the records of one kind are laid out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// Each has a line of its own, and whatever follows it there is passed over.
    ByLines,
    /// Line breaks count as spaces.
    Free,
}

/// A place among some numbered lines, none of which is blank.
#[derive(Clone)]
pub(super) struct Words<'a, L> {
    lines: L,
    /// The number and the text of the latest line, and what is left of it.
    pub number: usize,
    pub line: &'a str,
    rest: SplitWhitespace<'a>,
}

impl<'a, L: Iterator<Item = (usize, &'a str)> + Clone> Words<'a, L> {
    pub fn new(lines: L) -> Self {
        Self { lines, number: 1, line: "", rest: "".split_whitespace() }
    }

    /// Moves to the start of the next line.
    pub fn next_line(&mut self) -> Option<&'a str> {
        self.pass_over_line();
        (self.number, self.line) = self.lines.next()?;
        self.rest = self.line.split_whitespace();
        Some(self.line)
    }

    pub fn pass_over_line(&mut self) {
        self.rest = "".split_whitespace();
    }

    /// Leaves only this end of the latest line to be read.
    pub fn resume_at(&mut self, rest: &'a str) {
        self.rest = rest.split_whitespace();
    }

    pub fn next_in_line(&mut self) -> Option<&'a str> {
        self.rest.next()
    }

    pub fn is_at_end_of_line(&self) -> bool {
        self.rest.clone().next().is_none()
    }

    /// The next word, which may be on a later line if the layout is free.
    pub fn next(&mut self, layout: Layout) -> Option<&'a str> {
        self.rest.next().or_else(|| {
            (layout == Layout::Free).then(|| self.next_line())??;
            self.rest.next()
        })
    }

    /// Reads so many `things`, each with one call of `read`.
    pub fn records(
        &mut self,
        (count, things): (usize, &str),
        layout: Layout,
        mut read: impl FnMut(&mut Self) -> Result<(), String>,
    ) -> Result<(), Fault> {
        if layout == Layout::ByLines && count > 0 && !self.is_at_end_of_line() {
            return Err((Some(self.number), format!("its {things} start within this line")));
        }
        for done in 0..count {
            let is_at_start = layout == Layout::ByLines || self.is_at_end_of_line();
            if is_at_start && self.next_line().is_none() {
                let claim = format!("its header claims {count} {things}, but it has {done}");
                return Err((Some(self.number), format!("{claim}: it is cut short or damaged")));
            }
            read(self).map_err(|cause| (Some(self.number), cause))?;
            if layout == Layout::ByLines {
                self.pass_over_line();
            }
        }
        Ok(())
    }

    /// Refuses what follows the last record if it may be more of them. With free line breaks, only
    /// the count of words shows that none was lost, so no number may follow.
    pub fn check_end(&mut self, layout: Layout, faces: usize) -> Result<(), Fault> {
        let most = if layout == Layout::Free { 0 } else { 3 };
        loop {
            if self.rest.by_ref().take_while(|word| word.parse::<f64>().is_ok()).count() > most {
                let cause = format!("its header claims only {faces} faces, but more follows");
                return Err((Some(self.number), format!("{cause}: {}", quote(self.line))));
            } else if self.next_line().is_none() {
                return Ok(());
            }
        }
    }
}

/// Reads a file in the first of these layouts that fits all of it. If none does, the fault is that of
/// the first, which is the usual one.
pub(super) fn in_any_layout<T>(
    layouts: impl IntoIterator<Item = T>,
    mesh: &mut Polygons,
    read: impl Fn(T, &mut Polygons) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut first_fault = None;
    for layout in layouts {
        mesh.clear();
        match read(layout, mesh) {
            Err(fault) if !mesh.is_too_large() => _ = first_fault.get_or_insert(fault),
            outcome => return outcome,
        }
    }
    first_fault.map_or(Ok(()), Err)
}
