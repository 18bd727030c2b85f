//! Everything that a command has to say.

use serde_json::{Value, json};

use super::record::{Record, table_text};

pub struct Report {
    pub summary: Record,
    /// The main table.
    pub rows: Vec<Record>,
    /// Further tables, with their JSON keys.
    pub tables: Vec<(&'static str, Vec<Record>)>,
    pub warnings: Vec<String>,
    pub converged: bool,
    /// What went wrong after there was a result, such as writing it. The result is still printed.
    pub failure: Option<String>,
}

impl Report {
    pub fn new(summary: Record, warnings: Vec<String>) -> Self {
        let (rows, tables) = (Vec::new(), Vec::new());
        Self { summary, rows, tables, warnings, converged: true, failure: None }
    }

    pub fn to_json(&self) -> Value {
        let mut object = self.summary.to_json();
        for (key, rows) in self.all_tables() {
            object[key] = rows.iter().map(Record::to_json).collect();
        }
        object["warnings"] = json!(self.warnings);
        object
    }

    pub fn to_text(&self) -> String {
        let tables = self.all_tables().map(|(_, rows)| table_text(rows));
        let parts = tables.chain([self.summary.to_text()]).filter(|text| !text.is_empty());
        parts.collect::<Vec<_>>().join("\n\n")
    }

    fn all_tables(&self) -> impl Iterator<Item = (&'static str, &Vec<Record>)> {
        let main = Some(("rows", &self.rows)).filter(|(_, rows)| !rows.is_empty());
        main.into_iter().chain(self.tables.iter().map(|(key, rows)| (*key, rows)))
    }
}
