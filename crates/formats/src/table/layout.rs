//! Where the wanted columns are in the rows of a table, and the numbers in them.

use super::fields::{SEPARATORS, is_number, split};
use super::header::{Header, Wanted};
use crate::text::{number, quote};

#[derive(Clone, Copy)]
pub(super) struct Layout<const N: usize> {
    pub separator: char,
    pub columns: [usize; N],
    /// How many fields a row has.
    pub width: usize,
    /// With no header, labels may stand beside the numbers, and vary in count. This says whether
    /// the fields just before and just after the columns are numbers, where there are any.
    beside: Option<[Option<bool>; 2]>,
}

impl<const N: usize> Layout<N> {
    pub fn of_header(&Header { separator, columns, width, .. }: &Header<N>) -> Self {
        Self { separator, columns, width, beside: None }
    }

    /// The same, with whichever separator makes a row of this line.
    pub fn fitted_to(self, line: &str) -> Option<Self> {
        let layouts = [self.separator]
            .into_iter()
            .chain(SEPARATORS)
            .map(|separator| Self { separator, ..self });
        layouts.into_iter().find(|layout| layout.row(line, &mut DecimalMarks::default()).is_ok())
    }

    /// The layout of a first row that has no header.
    pub fn of_row(line: &str, wanted: &Wanted<N>) -> Result<Self, String> {
        let line = without_comment(line);
        let numbers =
            |separator: &char| split(line, *separator).iter().filter(|f| is_number(f)).count();
        // Of separators that do equally well, `max_by_key` takes the last.
        let best = SEPARATORS.into_iter().rev().max_by_key(|s| (numbers(s) == N, numbers(s)));
        let (separator, fields) = best.map(|s| (s, split(line, s))).unwrap_or_default();
        let (width, list) = (fields.len(), wanted.list());
        let first =
            if width == N { Some(0) } else { first_among_labels::<N>(&fields, wanted.has_serials) };
        let first = first.ok_or_else(|| {
            let line = quote(line);
            format!(
                "expected {N} columns, or a header that names {list}, but found {width} in {line}"
            )
        })?;
        let beside = (width > N).then(|| kinds_beside::<N>(&fields, first));
        Ok(Self { separator, columns: std::array::from_fn(|k| first + k), width, beside })
    }

    pub fn row(&self, line: &str, marks: &mut DecimalMarks) -> Result<[f64; N], String> {
        let mut fields = split(line, self.separator);
        let line = if fields.len() == self.width && !fields[self.width - 1].contains(" #") {
            line
        } else {
            fields = split(without_comment(line), self.separator);
            without_comment(line)
        };
        if fields.len() == 1
            || (self.separator == '\t' && fields.len() < self.width && !line.ends_with('\t'))
        {
            fields = split(line, ' ');
        }
        let columns = self.columns_in(line, &fields).ok_or_else(|| {
            format!(
                "expected {} columns, but found {} in {}",
                self.width,
                fields.len(),
                quote(line)
            )
        })?;
        let mut row = [0.0; N];
        for (value, column) in row.iter_mut().zip(columns) {
            let field = fields.get(column).map_or("", String::as_str);
            *value = number(field).filter(|value| value.is_finite()).ok_or_else(|| {
                let (column, field) = (column + 1, quote(field));
                format!("column {column} must be a finite number, but is {field}: correct or remove the row")
            })?;
            marks.note(field)?;
        }
        Ok(row)
    }

    /// The places of the columns among these fields, if the row has a width that can be right.
    fn columns_in(&self, line: &str, fields: &[String]) -> Option<[usize; N]> {
        let ending = line.trim_end_matches(' ').chars().rev();
        let empty_at_end = ending.take_while(|c| *c == self.separator).count();
        if (fields.len()..=fields.len() + empty_at_end).contains(&self.width) {
            return Some(self.columns);
        }
        // Labels come after the numbers, or else the numbers are counted from the end.
        let (beside, usual) = (self.beside?, self.columns[0]);
        let first = if usual == 0 { 0 } else { (fields.len() + usual).checked_sub(self.width)? };
        let is_alike = |(found, usual): (Option<bool>, Option<bool>)| {
            found.unwrap_or(false) == usual.unwrap_or(false)
        };
        let fits = kinds_beside::<N>(fields, first).into_iter().zip(beside).all(is_alike);
        fits.then(|| std::array::from_fn(|k| first + k))
    }
}

fn without_comment(line: &str) -> &str {
    line.split_once(" #").map_or(line, |(data, _comment)| data)
}

/// Where the one run of `N` numbers among labels starts. With `has_serials`, whole numbers may
/// adjoin it if all of its own have decimal marks.
fn first_among_labels<const N: usize>(fields: &[String], has_serials: bool) -> Option<usize> {
    let only_run = |belongs: fn(&str) -> bool| {
        let mut starts =
            fields.windows(N).enumerate().filter(|(_, run)| run.iter().all(|f| belongs(f)));
        starts.next().filter(|_| starts.next().is_none()).map(|(first, _)| first)
    };
    let is_decimal = |field: &str| is_number(field) && field.contains(['.', ',']);
    only_run(is_number).or_else(|| only_run(is_decimal).filter(|_| has_serials))
}

fn kinds_beside<const N: usize>(fields: &[String], first: usize) -> [Option<bool>; 2] {
    [first.checked_sub(1), Some(first + N)].map(|at| Some(is_number(fields.get(at?)?)))
}

/// Which decimal marks a file has used. With both, one may be grouping thousands.
#[derive(Default)]
pub(super) struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    fn note(&mut self, field: &str) -> Result<(), String> {
        self.point |= field.contains('.');
        self.comma |= field.contains(',');
        if self.point && self.comma {
            let cause = "is ambiguous, since the numbers have both points and commas";
            return Err(format!("{} {cause}: use one decimal mark, and no grouping", quote(field)));
        }
        Ok(())
    }
}
