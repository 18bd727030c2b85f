//! Lines that name the columns of a table.

use super::fields::{SEPARATORS, is_number, split};

/// Words that may stand beside a coordinate's name, as in `pos_x` or `Points:0`.
const POSITION_WORDS: &str = "coordinates coordinate coords coord positions position pos points \
    point pt location loc centre center centroid target probe node vertex cartn axis";
const UNITS: &str = "m km cm mm um µm μm nm pm å angstrom ang bohr in inch ft";
/// Words that show a line to be a sentence.
const SMALL_WORDS: &str = "the in of are is and for at with as to from then";
/// A line with more bytes is no header. It would name some ten thousand columns, and take minutes to
/// search.
const LONGEST_HEADER: usize = 100_000;

/// The columns that a reader asks for.
pub(crate) struct Wanted<const N: usize> {
    /// The spellings of each one's name. The first three are x, y and z.
    pub names: [&'static [&'static str]; N],
    /// Whether a whole number beside them can be taken for a serial number, with no header.
    pub has_serials: bool,
}

impl<const N: usize> Wanted<N> {
    pub(super) fn list(&self) -> String {
        self.names.map(|spellings| spellings[0]).join(", ")
    }
}

/// A line that has the names of all wanted columns.
pub(super) struct Header<const N: usize> {
    pub separator: char,
    pub columns: [usize; N],
    /// How many names it has.
    pub width: usize,
    /// Whether it may well be a remark that mentions the names.
    pub is_sentence: bool,
    /// Whether the names have words that do not say that they are a position's.
    pub is_guess: bool,
}

/// The ways to name a column, from the surest down.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// `x`, or `x (mm)`.
    Bare,
    /// `x_m`, or `pos_x`.
    Position,
    /// `Points:0`, or `x1`, counting from this number.
    Index(usize),
    /// `anything_x`.
    Any,
}

const NAMINGS: [Naming; 5] =
    [Naming::Bare, Naming::Position, Naming::Index(0), Naming::Index(1), Naming::Any];

impl<const N: usize> Header<N> {
    pub fn read(line: &str, wanted: &Wanted<N>) -> Result<Option<Self>, String> {
        if line.len() > LONGEST_HEADER {
            return Ok(None);
        }
        for (separator, naming) in SEPARATORS.into_iter().flat_map(|s| NAMINGS.map(|n| (s, n))) {
            let mut fields = split(line, separator);
            // Between spaces, a unit in brackets is no column of its own.
            fields.retain(|field| separator != ' ' || !field.starts_with(['(', '[']));
            let places: [Vec<usize>; N] = std::array::from_fn(|k| {
                (0..fields.len()).filter(|&i| naming.fits(&fields[i], k, wanted.names[k])).collect()
            });
            let is_shared = |k: usize| places[..k].iter().any(|other| other[0] == places[k][0]);
            if places.iter().any(Vec::is_empty) || (0..N).any(is_shared) {
                continue;
            }
            let is_small =
                |word: &str| word.len() > 1 && is_among(SMALL_WORDS, &word.to_lowercase());
            let is_sentence = separator == ' ' && fields.iter().any(|field| is_small(field));
            let columns = places.each_ref().map(|found| found[0]);
            let [a, b, c] = [0, 1, 2].map(|axis| &fields[columns[axis]]);
            if let Some(twice) = places.iter().find(|found| found.len() > 1 && !is_sentence) {
                let (first, second) = (&fields[twice[0]], &fields[twice[1]]);
                return Err(format!("two columns are named {first} and {second}: rename one"));
            } else if let [Some(x), Some(y), Some(z)] = [a, b, c].map(|name| unit(name))
                && (x != y || y != z)
            {
                return Err(format!("the columns {a}, {b} and {c} must have the same unit"));
            }
            let (width, is_guess) = (fields.len(), naming == Naming::Any);
            return Ok(Some(Self { separator, columns, width, is_sentence, is_guess }));
        }
        Ok(None)
    }
}

impl Naming {
    /// Whether a field names column `k` of those wanted, which has these spellings.
    fn fits(self, field: &str, k: usize, spellings: &[&str]) -> bool {
        let words = words(field);
        let is_named = |word: &String| spellings.contains(&&**word);
        let is_position = |word: &String| is_among(POSITION_WORDS, word);
        let is_idle = |word: &String| is_position(word) || is_among(UNITS, word);
        match self {
            Self::Bare => {
                let name = field.split(['(', '[']).next().unwrap_or("");
                is_named(&name.trim().to_lowercase())
            }
            Self::Index(first) if k < 3 => {
                let index = (first + k).to_string();
                words.contains(&index)
                    && words.iter().any(|word| is_position(word) || word == "x")
                    && words.iter().all(|word| is_idle(word) || *word == index || word == "x")
            }
            Self::Position | Self::Index(_) => {
                words.iter().any(is_named)
                    && words.iter().all(|word| is_named(word) || is_idle(word) || is_number(word))
            }
            Self::Any => words.iter().any(is_named),
        }
    }
}

/// Whether a field is a unit or a ruling, as in a second line of a header.
pub(super) fn is_caption(field: &str) -> bool {
    words(field).iter().all(|word| is_among(UNITS, word))
}

fn unit(field: &str) -> Option<String> {
    words(field).into_iter().rfind(|word| is_among(UNITS, word))
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// The words of a name in lower case, as in `pos_x`, `PosX`, `posx` or `x1`.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let is_joined = |a: &char, b: &char| {
        (a.is_ascii_digit() && b.is_ascii_digit())
            || (a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase()))
    };
    let runs = letters.chunk_by(is_joined).filter(|run| run[0].is_alphanumeric());
    let parts = |run: &[char]| {
        let word = String::from_iter(run).to_lowercase();
        let apart = POSITION_WORDS.split(' ').find_map(|known| {
            let rest = word.strip_prefix(known).or(word.strip_suffix(known))?;
            ["x", "y", "z"].contains(&rest).then(|| vec![known.to_string(), rest.to_string()])
        });
        apart.unwrap_or_else(|| vec![word])
    };
    runs.flat_map(parts).collect()
}
