//! Columns of numbers in a text file.
//!
//! Lines before the first row are a title or a header. From then on every line must be a row, a
//! comment or the header again.

use std::path::Path;

use crate::FileError;
use crate::text::{number, numbered_lines, quote, read_text};

/// Tried in this order. A space stands for any run of white space.
const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

/// What follows the # of a cell whose formula failed. Such a row is no comment.
const SPREADSHEET_ERRORS: [&str; 8] =
    ["N/A", "DIV/0", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!", "SPILL!"];

/// The wanted columns of each row, with its line; and notes on the lines that are not rows.
pub(crate) struct Table<const N: usize> {
    pub rows: Vec<(usize, [f64; N])>,
    pub notes: Vec<String>,
}

/// Where the wanted columns are.
struct Layout<const N: usize> {
    separator: char,
    columns: [usize; N],
    /// How many fields a row has.
    width: usize,
}

/// Reads the columns that have one of these names, or with no such header the only `N` there are.
pub(crate) fn read_table<const N: usize>(
    path: &Path,
    names: [&[&str]; N],
) -> Result<Table<N>, FileError> {
    let text = read_text(path)?;
    let wanted = names.map(|spellings| spellings[0]).join(", ");
    let mut table = Table { rows: Vec::new(), notes: Vec::new() };
    let (mut layout, mut title, mut marks) = (None::<Layout<N>>, None, DecimalMarks::default());
    for (line_number, line) in numbered_lines(&text) {
        let fault = |cause: String| FileError::at(path, line_number, cause);
        let comment = line.trim_start().strip_prefix(['#', '%']);
        let comment =
            comment.filter(|text| !SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error)));
        let (is_comment, uncommented) = (comment.is_some(), comment.unwrap_or(line));
        let row =
            layout.as_ref().filter(|_| !is_comment).map(|layout| layout.row(line, &mut marks));
        if let Some(Ok(row)) = row {
            table.rows.push((line_number, row));
        } else if let Some(header) = Layout::from_header(uncommented, names).map_err(fault)? {
            layout = Some(header);
        } else if is_comment || line.starts_with("sep=") {
        } else if let Some(Err(cause)) =
            row.filter(|_| !table.rows.is_empty() || is_mostly_numbers(line))
        {
            return Err(fault(cause));
        } else if is_mostly_numbers(line) {
            let found = Layout::from_row(line, &wanted).map_err(fault)?;
            table.rows.push((line_number, found.row(line, &mut marks).map_err(fault)?));
            layout = Some(found);
        } else {
            title.get_or_insert((line_number, line));
            table.notes.push(format!(
                "{}: line {line_number} is taken for a title: {}",
                path.display(),
                quote(line)
            ));
        }
        if table.notes.len() > 20 {
            break;
        }
    }
    match title {
        Some((line_number, line)) if layout.is_none() || table.notes.len() > 20 => {
            Err(FileError::at(
                path,
                line_number,
                format!("expected numbers for {wanted}, but found {}", quote(line)),
            ))
        }
        _ => Ok(table),
    }
}

impl<const N: usize> Layout<N> {
    fn from_header(line: &str, names: [&[&str]; N]) -> Result<Option<Self>, String> {
        for separator in SEPARATORS {
            // Without any unit, as in "x (mm)".
            let name =
                |field: &String| field.split(['(', '[']).next().unwrap_or("").trim().to_lowercase();
            let mut fields: Vec<String> = split(line, separator).iter().map(name).collect();
            fields.retain(|field| separator != ' ' || !field.is_empty());
            let places = names.map(|spellings| {
                (0..fields.len()).filter(|&i| spellings.contains(&&*fields[i])).collect::<Vec<_>>()
            });
            if places.iter().all(|found| !found.is_empty()) {
                if let Some(twice) = places.iter().find(|found| found.len() > 1) {
                    return Err(format!("two columns are named {}: rename one", fields[twice[0]]));
                }
                // In a sentence the names are only words.
                let is_sentence =
                    fields.iter().any(|field| field.contains(' ') && number(field).is_none())
                        && fields.len() == N;
                return Ok((!is_sentence).then(|| Self {
                    separator,
                    columns: places.map(|found| found[0]),
                    width: fields.len(),
                }));
            }
        }
        Ok(None)
    }

    fn from_row(line: &str, wanted: &str) -> Result<Self, String> {
        let numbers = |separator: &char| {
            split(line, *separator).iter().filter(|field| number(field).is_some()).count()
        };
        // Of separators that do equally well, `max_by_key` takes the last.
        let separator = SEPARATORS
            .into_iter()
            .rev()
            .max_by_key(|s| (numbers(s) == N, numbers(s)))
            .unwrap_or(' ');
        match split(line, separator).len() {
            width if width == N => {
                Ok(Self { separator, columns: std::array::from_fn(|i| i), width })
            }
            width => Err(format!(
                "expected {N} columns, or a header that names {wanted}, but found {width} in {}",
                quote(line)
            )),
        }
    }

    fn row(&self, line: &str, marks: &mut DecimalMarks) -> Result<[f64; N], String> {
        let line = line.split_once(" #").map_or(line, |(data, _comment)| data);
        let mut fields = split(line, self.separator);
        if fields.len() == 1
            || (self.separator == '\t' && fields.len() < self.width && !line.ends_with('\t'))
        {
            fields = split(line, ' ');
        }
        let empty_at_end =
            line.trim_end_matches(' ').chars().rev().take_while(|c| *c == self.separator).count();
        if !(fields.len()..=fields.len() + empty_at_end).contains(&self.width) {
            return Err(format!(
                "expected {} columns, but found {} in {}",
                self.width,
                fields.len(),
                quote(line)
            ));
        }
        let mut row = [0.0; N];
        for (value, &column) in row.iter_mut().zip(&self.columns) {
            let field = fields.get(column).map_or("", String::as_str);
            *value = number(field).filter(|value| value.is_finite()).ok_or_else(|| {
                format!(
                    "column {} must be a finite number, but is {}: correct or remove the row",
                    column + 1,
                    quote(field)
                )
            })?;
            marks.note(field)?;
        }
        Ok(row)
    }
}

/// Which decimal marks a file has used. With both, one may be grouping thousands.
#[derive(Default)]
struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    fn note(&mut self, field: &str) -> Result<(), String> {
        self.point |= field.contains('.');
        self.comma |= field.contains(',');
        if self.point && self.comma {
            return Err(format!(
                "{} is ambiguous, since the numbers have both points and commas: use one decimal mark, and no grouping",
                quote(field)
            ));
        }
        Ok(())
    }
}

/// The fields of a line, without quotes, and without any empty ones at its end.
fn split(line: &str, separator: char) -> Vec<String> {
    let mut is_quoted = false;
    let is_boundary = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c == separator || (separator == ' ' && c.is_whitespace()))
    };
    let fields = line
        .split(is_boundary)
        .map(|field| field.trim().trim_matches(['"', '\'']).trim().to_string());
    let mut fields: Vec<String> =
        fields.filter(|field| separator != ' ' || !field.is_empty()).collect();
    fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
    fields
}

/// Whether a line is meant as a row, even if a mistyped one.
fn is_mostly_numbers(line: &str) -> bool {
    let words = line
        .split(|c: char| c.is_whitespace() || SEPARATORS.contains(&c) || c == '"')
        .filter(|word| !word.is_empty());
    let (numbers, others): (Vec<&str>, Vec<&str>) = words.partition(|word| number(word).is_some());
    numbers.len() > others.len()
}
