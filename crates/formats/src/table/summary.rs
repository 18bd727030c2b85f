//! The rows in which a spreadsheet sums up the others, such as "Total".
//!
//! A point may well be named "max". So a row is left out only if its numbers bear out its label.

use crate::text::quote;

/// The labels that spreadsheets, pandas and people give them, in the usual languages.
#[rustfmt::skip]
const LABELS: [&str; 62] = [
    "total", "totals", "subtotal", "grand", "overall", "sum", "sums", "summary", "σ", "average", "avg",
    "mean", "median", "min", "minimum", "max", "maximum", "count", "std", "stdev", "stddev",
    "deviation", "variance", "summe", "gesamt", "gesamtergebnis", "gesamtsumme", "zwischensumme",
    "ergebnis", "mittelwert", "durchschnitt", "anzahl", "somme", "totaux", "moyenne", "suma",
    "promedio", "media", "média", "soma", "totale", "somma", "totaal", "gemiddelde", "summa", "totalt",
    "razem", "celkem", "toplam", "итог", "итого", "всего", "сумма", "среднее", "合计", "总计", "合計",
    "総計", "平均", "平均值", "합계", "평균",
];
/// A spreadsheet saves the digits that it shows. So a statistic need only be right to this share of
/// the rows' spread, or to rounding if they have none.
const SHOWN_PRECISION: f64 = 0.01;
const ROUNDING: f64 = 1e-9;
/// With no label, a sum is believed if two columns each have this many terms. Fewer happen by chance,
/// as at the far corner of a box.
const LEAST_TERMS: usize = 3;

/// The statistics of some rows, column by column.
#[derive(Clone, Copy)]
struct Statistics<const N: usize> {
    count: f64,
    sum: [f64; N],
    least: [f64; N],
    greatest: [f64; N],
    /// How many numbers are not zero.
    terms: [usize; N],
}

impl<const N: usize> Default for Statistics<N> {
    fn default() -> Self {
        let [sum, least, greatest] = [0.0, f64::MAX, f64::MIN].map(|value| [value; N]);
        Self { count: 0.0, sum, least, greatest, terms: [0; N] }
    }
}

impl<const N: usize> Statistics<N> {
    fn add(&mut self, row: [f64; N]) {
        self.count += 1.0;
        for (k, value) in row.into_iter().enumerate() {
            self.sum[k] += value;
            (self.least[k], self.greatest[k]) =
                (self.least[k].min(value), self.greatest[k].max(value));
            self.terms[k] += usize::from(value != 0.0);
        }
    }

    fn has(&self, row: [f64; N]) -> bool {
        let mean = self.sum.map(|sum| sum / self.count);
        let all = [self.sum, mean, self.least, self.greatest];
        self.count > 0.0 && all.into_iter().any(|statistic| self.agrees(statistic, row))
    }

    fn adds_up_to(&self, row: [f64; N]) -> bool {
        let telling = (0..N).filter(|&k| self.terms[k] >= LEAST_TERMS && row[k] != 0.0);
        telling.count() >= 2 && self.agrees(self.sum, row)
    }

    fn agrees(&self, statistic: [f64; N], row: [f64; N]) -> bool {
        let spread = (0..N).map(|k| self.greatest[k] - self.least[k]).fold(0.0, f64::max);
        let tolerance = |shown: f64| SHOWN_PRECISION * spread + ROUNDING * shown.abs();
        statistic.iter().zip(row).all(|(exact, shown)| (exact - shown).abs() <= tolerance(shown))
    }
}

/// The first of some lines, with its text, and how many there are.
type Lines = Option<(usize, String, usize)>;

/// What is known of the rows so far.
#[derive(Default)]
pub(super) struct Summaries<const N: usize> {
    all: Statistics<N>,
    /// The rows since the last summary, which a subtotal is of.
    group: Statistics<N>,
    /// All rows with their subtotals, which a careless total adds in.
    with_subtotals: Statistics<N>,
    left_out: Lines,
    doubted: Lines,
    /// The latest row's line, if it is the sum of all before it.
    unlabelled: Option<usize>,
}

impl<const N: usize> Summaries<N> {
    /// Whether a row is one of the table's own.
    pub fn keeps(&mut self, line: usize, text: &str, row: [f64; N]) -> bool {
        let earlier = self.with_subtotals;
        self.with_subtotals.add(row);
        if words(text).any(is_label) {
            if [self.all, self.group, earlier].iter().any(|rows| rows.has(row)) {
                self.leave_out(line, text);
                return false;
            } else if is_summary(text) {
                count(&mut self.doubted, line, text);
                return true;
            }
        }
        self.unlabelled = self.all.adds_up_to(row).then_some(line);
        self.all.add(row);
        self.group.add(row);
        true
    }

    pub fn leave_out(&mut self, line: usize, text: &str) {
        count(&mut self.left_out, line, text);
        self.group = Statistics::default();
    }

    /// What to say of some lines, once all are read.
    pub fn notes(self) -> impl Iterator<Item = (usize, String)> {
        let note = |lines: Lines, what: &str| {
            let (line, text, count) = lines?;
            let others =
                if count > 1 { format!(", like {} more", count - 1) } else { String::new() };
            Some((line, format!("{what}{others}: {text}")))
        };
        let sum = "is the sum of the rows before it, but is kept: if it is a total, remove it";
        let notes = [
            note(self.left_out, "is a summary of other rows, and is left out"),
            note(self.doubted, "is kept as a row, but has the label of a summary"),
            self.unlabelled.map(|line| (line, sum.into())),
        ];
        notes.into_iter().flatten()
    }
}

fn count(lines: &mut Lines, line: usize, text: &str) {
    lines.get_or_insert_with(|| (line, quote(text), 0)).2 += 1;
}

/// Whether a line's first word, and at least half of its words, are a summary's label.
pub(super) fn is_summary(text: &str) -> bool {
    words(text).next().is_some_and(is_label)
        && 2 * words(text).filter(|word| is_label(word)).count() >= words(text).count()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(char::is_alphabetic))
}

fn is_label(word: &str) -> bool {
    LABELS.contains(&&*word.to_lowercase())
}
