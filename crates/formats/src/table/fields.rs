//! The rows of a table's text, and the fields of a row.

use crate::text::{number, numbered_lines};

/// Tried in this order. A space stands for any run of white space.
pub(super) const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];
/// The most lines of one quoted field. A quote that stays open for longer is a stray one.
const LONGEST_FIELD: usize = 20;

/// The lines that are not blank, each with its number. Those that a quoted field spans are one.
pub(super) fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
    let mut lines = numbered_lines(text);
    std::iter::from_fn(move || {
        let (number, line) = lines.next()?;
        let opens_field = is_odd(line)
            && !line.starts_with(['#', '%'])
            && before_open_quote(line)
                .is_some_and(|before| before.is_empty() || before.ends_with(&SEPARATORS[..4]));
        let ahead = lines.clone().take(if opens_field { LONGEST_FIELD } else { 0 });
        let more = ahead.map(|(_, line)| line).position(is_odd).map_or(0, |at| at + 1);
        let last = lines.by_ref().take(more).last().map_or(line, |(_, last)| last);
        let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
        Some((number, &text[offset(line)..offset(last) + last.len()]))
    })
}

/// What precedes the last quote that is not doubled.
fn before_open_quote(mut line: &str) -> Option<&str> {
    loop {
        let through = &line[..=line.rfind('"')?];
        line = through.trim_end_matches('"');
        if (through.len() - line.len()) % 2 == 1 {
            return Some(line);
        }
    }
}

/// The fields of a row, without quotes, and without any empty ones at its end.
pub(super) fn split(row: &str, separator: char) -> Vec<String> {
    let bare = |field: &str| field.trim().trim_matches(['"', '\'']).trim().to_string();
    let is_boundary = |c: char| c == separator || (separator == ' ' && c.is_whitespace());
    let mut fields: Vec<String> = if row.contains('"') {
        // To `csv`, a quote counts only as the first character of its field.
        let trimmed: Vec<&str> = row.split(is_boundary).map(str::trim_start).collect();
        let row = trimmed.join(&separator.to_string());
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).delimiter(separator as u8).buffer_capacity(row.len() + 1);
        let record = builder.from_reader(row.as_bytes()).into_records().next();
        record
            .into_iter()
            .flatten()
            .flat_map(|all| all.iter().map(bare).collect::<Vec<_>>())
            .collect()
    } else {
        row.split(is_boundary).map(bare).collect()
    };
    fields.retain(|field| separator != ' ' || !field.is_empty());
    fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
    fields
}

pub(super) fn is_number(field: &str) -> bool {
    number(field).is_some()
}

/// Whether a line is meant as a row, even if a mistyped one.
pub(super) fn is_mostly_numbers(line: &str) -> bool {
    let words = line.split(|c: char| c.is_whitespace() || SEPARATORS.contains(&c) || c == '"');
    let (numbers, others): (Vec<&str>, Vec<&str>) =
        words.filter(|word| !word.is_empty()).partition(|word| is_number(word));
    numbers.len() > others.len()
}
