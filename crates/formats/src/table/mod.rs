//! Columns of numbers in a text file.
//!
//! Titles may come before the header, or before the first row if there is none. From then on every
//! line must be a row, a comment, a header again, or a summary of the rows.

mod fields;
mod header;
mod layout;
mod summary;

use std::path::Path;

use layerpot_memory::{Allowance, Shortage};

use self::fields::{SEPARATORS, is_mostly_numbers, is_number, rows, split};
pub(crate) use self::header::Wanted;
use self::header::{Header, is_caption};
use self::layout::{DecimalMarks, Layout};
use self::summary::{Summaries, is_summary};
use crate::error::FileError;
use crate::text::{SPLITTING_BYTES, quote, read_text};

/// What follows the # of a cell whose formula failed. Such a row is no comment.
const SPREADSHEET_ERRORS: [&str; 8] =
    ["N/A", "DIV/0", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!", "SPILL!"];
/// A file with more lines of text than this before its first row is no table.
const MOST_TITLES: usize = 20;

/// The wanted columns of each row, with its line; and notes on the lines that are not rows.
pub(crate) struct Table<const N: usize> {
    pub rows: Vec<(usize, [f64; N])>,
    pub notes: Vec<String>,
}

/// A line's number, and something to say of it.
type Remark = (usize, String);

/// Reads the columns that have the wanted names, or with no header the only `N` numbers of a row.
pub(crate) fn read_table<const N: usize>(
    path: &Path,
    wanted: &Wanted<N>,
    allowance: Allowance,
) -> Result<Table<N>, FileError> {
    let mut reader = Reader {
        wanted,
        allowance,
        summaries: Summaries::default(),
        layout: None,
        mention: None,
        marks: DecimalMarks::default(),
        titles: Vec::new(),
        rows: Vec::new(),
        notes: Vec::new(),
    };
    let text = read_text(path, allowance)?;
    reader.read(&text).map_err(|(line, cause)| FileError::at(path, line, cause))?;
    reader.notes.extend(reader.summaries.notes());
    let title = |(line, text): Remark| (line, format!("is taken for a title: {}", quote(&text)));
    let show = |(line, note): Remark| format!("{}: line {line} {note}", path.display());
    let notes = reader.titles.into_iter().map(title).chain(reader.notes).map(show).collect();
    Ok(Table { rows: reader.rows, notes })
}

struct Reader<'a, const N: usize> {
    wanted: &'a Wanted<N>,
    allowance: Allowance,
    summaries: Summaries<N>,
    layout: Option<Layout<N>>,
    /// A comment or a sentence that has the columns' names. The next row shows if it is a header.
    mention: Option<(usize, Header<N>)>,
    marks: DecimalMarks,
    titles: Vec<Remark>,
    rows: Vec<(usize, [f64; N])>,
    notes: Vec<Remark>,
}

impl<const N: usize> Reader<'_, N> {
    fn read(&mut self, text: &str) -> Result<(), Remark> {
        let mut is_all_decimals = true;
        let mut numbering = None;
        for (line, lines) in rows(text) {
            self.make_room(lines)
                .map_err(|cause| (line, format!("the table is too large: {cause}")))?;
            let (before, text) = (self.rows.len(), lines.replace('\n', " "));
            self.read_line(line, &text)?;
            if let Some((_, row)) = self.rows.get(before..).and_then(<[_]>::last)
                && !self.summaries.keeps(line, &text, *row)
            {
                self.rows.pop();
            }
            if let Some(layout) = self.layout.filter(|_| self.rows.len() > before) {
                if before == 0 && layout.width == N && numbering_separator::<N>(&text, 0).is_some()
                {
                    numbering = Some(line);
                } else if numbering.is_some() {
                    is_all_decimals &=
                        split(&text, layout.separator).iter().all(|f| f.contains(['.', ',', 'e']));
                }
            } else if self.titles.len() > MOST_TITLES {
                break;
            }
        }
        if let Some(line) = numbering {
            self.judge_numbering(line, is_all_decimals);
        }
        match self.titles.first() {
            Some((line, text)) if self.layout.is_none() || self.titles.len() > MOST_TITLES => {
                let list = self.wanted.list();
                Err((*line, format!("expected numbers for {list}, but found {}", quote(text))))
            }
            _ => Ok(()),
        }
    }

    /// For the fields of one more line, and for its row and that of a title before it.
    fn make_room(&mut self, text: &str) -> Result<(), Shortage> {
        self.allowance.check(SPLITTING_BYTES * text.len())?;
        self.allowance.reserve(&mut self.rows, 2)
    }

    /// pandas names columns 0, 1, 2, and writes every number below them with a decimal point.
    fn judge_numbering(&mut self, line: usize, is_all_decimals: bool) {
        let choice = if is_all_decimals && self.rows.len() > 1 {
            self.rows.remove(0);
            "a header: if it is a row, write its numbers with decimal points"
        } else {
            "a row: if it is a header, remove it"
        };
        self.notes.push((line, format!("counts from 0, and is taken for {choice}")));
    }

    fn read_line(&mut self, line: usize, text: &str) -> Result<(), Remark> {
        let comment = text.trim_start().strip_prefix(['#', '%']);
        if let Some(comment) =
            comment.filter(|c| !SPREADSHEET_ERRORS.iter().any(|e| c.starts_with(e)))
        {
            let header = Header::read(comment, self.wanted).unwrap_or(None);
            self.mention = header.map(|header| (line, header)).or(self.mention.take());
            return Ok(());
        }
        self.settle_mention(text)?;
        let row = self.layout.map(|layout| layout.row(text, &mut self.marks));
        if let Some(Ok(row)) = row {
            self.rows.push((line, row));
        } else if let Some(header) =
            Header::read(text, self.wanted).map_err(|cause| (line, cause))?
        {
            if header.is_sentence && self.rows.is_empty() {
                self.titles.push((line, text.into()));
                self.mention = Some((line, header));
            } else {
                self.adopt(line, &header, Layout::of_header(&header));
            }
        } else if text.starts_with("sep=") {
        } else if !self.rows.is_empty() && is_summary(text) {
            self.summaries.leave_out(line, text);
        } else if let (Some(Err(cause)), Some(layout)) = (row, self.layout) {
            return self.read_misfit(line, text, layout).ok_or((line, cause));
        } else if let Some(separator) = numbering_separator::<N>(text, 1) {
            // The same header of pandas, after the empty name of its index.
            let columns = std::array::from_fn(|k| k + 1);
            let header =
                Header { separator, columns, width: N + 1, is_sentence: false, is_guess: false };
            self.layout = Some(Layout::of_header(&header));
        } else {
            match Layout::of_row(text, self.wanted) {
                Ok(layout) if is_mostly_numbers(text) || layout.width > N => {
                    return self.read_first_row(line, text, layout);
                }
                Err(cause) if is_mostly_numbers(text) => return Err((line, cause)),
                _ => self.titles.push((line, text.into())),
            }
        }
        Ok(())
    }

    fn adopt(&mut self, line: usize, header: &Header<N>, layout: Layout<N>) {
        if header.is_guess && header.width > N && self.notes.len() < MOST_TITLES {
            let places = header.columns.map(|column| (column + 1).to_string()).join(", ");
            let list = self.wanted.list();
            self.notes.push((line, format!("is taken to name {list} in columns {places}")));
        }
        (self.layout, self.mention) = (Some(layout), None);
    }

    /// Decides whether the last mention of the names was a header, if `text` is a row.
    fn settle_mention(&mut self, text: &str) -> Result<(), Remark> {
        let Some((line, header)) = self.mention.take() else { return Ok(()) };
        let fitted = Layout::of_header(&header).fitted_to(text).filter(|_| !header.is_sentence);
        if let Some(layout) = fitted {
            self.adopt(line, &header, layout);
        } else if !is_mostly_numbers(text) {
            self.mention = Some((line, header));
        } else if self.layout.is_none() && !header.columns.is_sorted() {
            let list = self.wanted.list();
            return Err((
                line,
                format!(
                    "this has {list} in another order, but is no header of the rows: write one that names each column"
                ),
            ));
        }
        Ok(())
    }

    /// Between a header and its first row there may be a line of units, and the rows may have
    /// another separator.
    fn read_misfit(&mut self, line: usize, text: &str, layout: Layout<N>) -> Option<()> {
        self.rows.is_empty().then_some(())?;
        let fields = split(text, layout.separator);
        let is_remark = fields.len() == 1 && !is_mostly_numbers(text);
        if let Some(fitted) = layout.fitted_to(text) {
            self.rows.push((line, fitted.row(text, &mut self.marks).ok()?));
            self.layout = Some(fitted);
        } else if is_remark
            || layout
                .columns
                .iter()
                .all(|&at| fields.get(at).is_some_and(|f| !f.is_empty() && is_caption(f)))
        {
            self.titles.push((line, text.into()));
        } else {
            return None;
        }
        Some(())
    }

    fn read_first_row(&mut self, line: usize, text: &str, layout: Layout<N>) -> Result<(), Remark> {
        // A title with a row's shape, and with a number in it, is a row that was mistyped.
        let is_mistyped = |(_, title): &&Remark| {
            let fields = split(title, layout.separator);
            layout.separator != ' '
                && fields.len() == layout.width
                && layout.columns.iter().any(|&at| is_number(&fields[at]))
        };
        let first = self.titles.last().filter(is_mistyped).map(|(line, text)| (*line, &**text));
        for (line, text) in first.into_iter().chain([(line, text)]) {
            self.rows
                .push((line, layout.row(text, &mut self.marks).map_err(|cause| (line, cause))?));
        }
        self.layout = Some(layout);
        Ok(())
    }
}

/// The separator with which a line reads 0, 1, 2 and so on, after `empty` fields with nothing in them.
fn numbering_separator<const N: usize>(text: &str, empty: usize) -> Option<char> {
    let numbers = std::iter::repeat_n(String::new(), empty).chain((0..N).map(|k| k.to_string()));
    SEPARATORS.into_iter().find(|&separator| split(text, separator).into_iter().eq(numbers.clone()))
}
