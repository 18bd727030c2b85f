//! A command's result, built once and printed as text or as JSON.

use serde_json::{Value, json};

/// A value, with its short form for people.
pub struct Entry {
    json: Value,
    text: String,
}

impl Entry {
    pub fn new(json: impl Into<Value>, text: impl ToString) -> Self {
        Self { json: json.into(), text: text.to_string() }
    }

    /// A count or a name, shown as it is.
    pub fn plain(value: impl Into<Value> + ToString) -> Self {
        let text = value.to_string();
        Self::new(value, text)
    }

    /// A quantity to eight digits.
    pub fn number(value: f64) -> Self {
        Self::new(value, format!("{:?}", format!("{value:.7e}").parse().unwrap_or(value)))
    }

    /// An error or a tolerance, to three digits.
    pub fn error(value: f64) -> Self {
        Self::new(value, format!("{value:.2e}"))
    }

    /// A ratio or an exponent, to two decimals.
    pub fn ratio(value: f64) -> Self {
        Self::new(value, format!("{value:.2}"))
    }

    pub fn bytes(value: u64) -> Self {
        Self::new(value, format!("{:.1} MB", value as f64 / 1e6))
    }

    /// Rows of numbers, each on a line of its own.
    pub fn matrix(rows: &[impl AsRef<[f64]>]) -> Self {
        let line =
            |row: &[f64]| row.iter().map(|entry| format!("{entry:15.7e}")).collect::<String>();
        let lines: String = rows.iter().map(|row| format!("\n{}", line(row.as_ref()))).collect();
        Self::new(rows.iter().map(|row| row.as_ref().to_vec()).collect::<Vec<_>>(), lines)
    }

    /// A value that may be missing, which JSON shows as null.
    pub fn optional<T>(value: Option<T>, show: impl FnOnce(T) -> Self) -> Self {
        value.map_or(Self::new(Value::Null, "-"), show)
    }

    pub fn seconds(value: f64) -> Self {
        Self::new(value, format!("{value:.3} s"))
    }
}

struct Labelled {
    key: String,
    label: String,
    entry: Entry,
}

/// Named values: a summary, or one row of a table.
#[derive(Default)]
pub struct Record(Vec<Labelled>);

impl Record {
    /// Adds a value under a JSON `key`, in which dots nest objects, and a `label` for text.
    pub fn add(&mut self, key: &str, label: &str, entry: Entry) -> &mut Self {
        self.0.push(Labelled { key: key.into(), label: label.into(), entry });
        self
    }

    fn to_json(&self) -> Value {
        let mut object = json!({});
        for Labelled { key, entry, .. } in &self.0 {
            *key.split('.').fold(&mut object, |parent, part| &mut parent[part]) =
                entry.json.clone();
        }
        object
    }
}

/// Everything that a command has to say.
pub struct Report {
    pub summary: Record,
    /// A table, whose rows all have the same keys.
    pub rows: Vec<Record>,
    pub warnings: Vec<String>,
    pub converged: bool,
    /// Why the files could not be written. The result is printed all the same.
    pub unwritten: Option<String>,
}

impl Report {
    pub fn new(summary: Record, warnings: Vec<String>) -> Self {
        Self { summary, rows: Vec::new(), warnings, converged: true, unwritten: None }
    }

    pub fn to_json(&self) -> Value {
        let mut object = self.summary.to_json();
        if !self.rows.is_empty() {
            object["rows"] = self.rows.iter().map(Record::to_json).collect();
        }
        object["warnings"] = json!(self.warnings);
        object
    }

    /// The table with its JSON keys as the header, and every digit.
    pub fn to_csv_rows(&self) -> Vec<Vec<String>> {
        let text = |item: &Labelled| match &item.entry.json {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        let header = self.rows.first().map(|row| row.0.iter().map(|f| f.key.clone()).collect());
        header
            .into_iter()
            .chain(self.rows.iter().map(|row| row.0.iter().map(text).collect()))
            .collect()
    }

    pub fn to_text(&self) -> String {
        let summary = self.summary.0.iter().map(|item| vec![&item.label, &item.entry.text]);
        let summary = align(summary.collect());
        let Some(first) = self.rows.first() else { return summary };
        let header = first.0.iter().map(|item| &item.label).collect();
        let body = self.rows.iter().map(|row| row.0.iter().map(|item| &item.entry.text).collect());
        format!("{}\n\n{summary}", align([header].into_iter().chain(body).collect()))
    }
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
    padded.iter().map(|text| text.trim_end()).collect::<Vec<_>>().join("\n")
}
