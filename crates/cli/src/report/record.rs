//! Named values, and tables of them.

use serde_json::{Value, json};

use super::entry::Entry;

/// Named values: a summary, or one row of a table.
#[derive(Default)]
pub struct Record {
    /// For programs, by key. Dots in a key nest objects.
    data: Vec<(String, Value)>,
    /// For people, by label.
    shown: Vec<(String, String)>,
}

impl Record {
    /// Adds a value under a JSON `key`, and a `label` for text.
    pub fn add(&mut self, key: &str, label: &str, entry: Entry) -> &mut Self {
        self.keep(key, entry.json).show(label, entry.text)
    }

    /// Adds a value to JSON and CSV only.
    pub fn keep(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.data.push((key.into(), value.into()));
        self
    }

    /// Adds a value to the text only.
    pub fn show(&mut self, label: &str, text: impl ToString) -> &mut Self {
        self.shown.push((label.into(), text.to_string()));
        self
    }

    /// Takes back a value that was added.
    pub fn remove(&mut self, key: &str, label: &str) {
        self.data.retain(|(known, _)| known != key);
        self.shown.retain(|(known, _)| known != label);
    }

    pub fn to_json(&self) -> Value {
        let mut object = json!({});
        for (key, value) in &self.data {
            *key.split('.').fold(&mut object, |parent, part| &mut parent[part]) = value.clone();
        }
        object
    }

    /// Some rows as one value, which is shown as a table below its label.
    pub fn table(rows: impl IntoIterator<Item = Self>) -> Entry {
        let rows = Vec::from_iter(rows);
        let lines: String = table_text(&rows).lines().map(|line| format!("\n  {line}")).collect();
        Entry::new(rows.iter().map(Self::to_json).collect::<Vec<_>>(), lines)
    }

    /// A line for each label.
    pub(super) fn to_text(&self) -> String {
        align(self.shown.iter().map(|(label, text)| vec![label, text]).collect())
    }

    /// The values that a cell of a table can hold.
    fn cells(&self) -> impl Iterator<Item = &(String, Value)> {
        self.data.iter().filter(|(_, value)| !value.is_array())
    }
}

/// A table with its JSON keys as the header. Its rows must all have the same keys.
pub fn csv_rows(rows: &[Record]) -> Vec<Vec<String>> {
    let text = |(_, value): &(String, Value)| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let header = rows.first().map(|row| row.cells().map(|(key, _)| key.clone()).collect());
    header.into_iter().chain(rows.iter().map(|row| row.cells().map(text).collect())).collect()
}

/// A table with its labels as the header.
pub(super) fn table_text(rows: &[Record]) -> String {
    let header = rows.first().map(|row| row.shown.iter().map(|(label, _)| label).collect());
    let body = rows.iter().map(|row| row.shown.iter().map(|(_, text)| text).collect());
    align(header.into_iter().chain(body).collect())
}

/// Lines of entries, padded into columns.
fn align(lines: Vec<Vec<&String>>) -> String {
    let mut padded = vec![String::new(); lines.len()];
    for column in 0..lines.first().map_or(0, Vec::len) {
        let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        for (text, line) in padded.iter_mut().zip(&lines) {
            *text += line[column];
            text.extend(std::iter::repeat_n(' ', 2 + width - line[column].chars().count()));
        }
    }
    let lines = padded.iter().flat_map(|text| text.lines()).map(str::trim_end);
    lines.collect::<Vec<_>>().join("\n")
}
