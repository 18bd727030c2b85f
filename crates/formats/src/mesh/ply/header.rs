//! The header of a PLY file, which lists its elements and their properties.

use crate::mesh::polygons::{Fault, whole};
use crate::text::quote;

pub(super) const END_OF_HEADER: &str = "end_header";
const AXES: [&str; 3] = ["x", "y", "z"];
const CORNERS: [&str; 2] = ["vertex_indices", "vertex_index"];
/// No program writes a header with more lines, or longer ones, unless they are comments.
const MOST_LINES: usize = 10_000;
const LONGEST_LINE: usize = 1000;

/// The names of each type. The format has none of 64 bits for whole numbers, but programs write them.
const TYPES: [(&str, Type); 11] = [
    ("char int8", Type::Signed(1)),
    ("uchar uint8 bool", Type::Unsigned(1)),
    ("short int16", Type::Signed(2)),
    ("ushort uint16", Type::Unsigned(2)),
    ("int int32", Type::Signed(4)),
    ("uint uint32", Type::Unsigned(4)),
    ("long int64", Type::Signed(8)),
    ("ulong uint64", Type::Unsigned(8)),
    ("half float16", Type::Float(2)),
    ("float float32", Type::Float(4)),
    ("double float64", Type::Float(8)),
];

/// A kind of number, with its bytes.
#[derive(Clone, Copy)]
pub(super) enum Type {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Coordinate(usize),
    Corners,
    Unused,
}

pub(super) struct Property {
    pub role: Role,
    /// The type of the count before a list.
    pub count: Option<Type>,
    pub item: Type,
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

#[derive(Default)]
pub(super) struct Header {
    pub is_big_endian: bool,
    pub elements: Vec<Element>,
}

impl Header {
    /// Takes the lines up to the end of the header.
    pub fn read<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Self, Fault> {
        let (mut header, mut has_format) = (Self::default(), false);
        let is_remark = |line: &str| {
            let starts = |start: &str| {
                line.trim_start().get(..start.len()).is_some_and(|s| s.eq_ignore_ascii_case(start))
            };
            ["comment", "obj_info", "#"].into_iter().any(starts)
        };
        for (number, line) in lines.filter(|(_, line)| !is_remark(line)).take(MOST_LINES) {
            let unknown = || (Some(number), format!("a PLY header has no {}", quote(line)));
            let line = Some(line.trim()).filter(|line| line.len() <= LONGEST_LINE);
            let line = line.ok_or_else(unknown)?.to_lowercase();
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["ply"] => {}
                ["format", kind @ ("ascii" | "binary_little_endian" | "binary_big_endian"), ..] => {
                    (has_format, header.is_big_endian) = (true, kind == "binary_big_endian");
                }
                ["element", ref name @ .., count] => {
                    let (name, count) = (name.join(" "), whole(count).ok_or_else(unknown)?);
                    header.elements.push(Element { name, count, properties: Vec::new() });
                }
                ["property", ref words @ ..] => {
                    let element = header.elements.last_mut();
                    element.and_then(|element| element.add(words)).ok_or_else(unknown)?;
                }
                [END_OF_HEADER] if has_format => {
                    header
                        .elements
                        .iter_mut()
                        .try_for_each(Element::complete)
                        .map_err(|e| (None, e))?;
                    return Ok(header);
                }
                [END_OF_HEADER] => break,
                _ => return Err(unknown()),
            }
        }
        Err((None, "it has no whole PLY header, with a format and an end_header".into()))
    }

    /// How many elements have this name.
    pub fn count_of(&self, name: &str) -> usize {
        let named = self.elements.iter().filter(|element| element.name == name);
        named.fold(0, |sum, element| sum.saturating_add(element.count))
    }
}

impl Element {
    /// Adds a property from its types and its name, which may have spaces in it.
    fn add(&mut self, words: &[&str]) -> Option<()> {
        let known = |word: &str| {
            let is_named = |names: &str| names.split(' ').any(|name| name == word);
            TYPES.into_iter().find(|(names, _)| is_named(names)).map(|(_, known)| known)
        };
        let (count, item, name) = match words {
            ["list", count, item, name @ ..] => (Some(known(count)?), known(item)?, name.join(" ")),
            [item, name @ ..] => (None, known(item)?, name.join(" ")),
            [] => return None,
        };
        let role = match (&*self.name, count, AXES.iter().position(|axis| *axis == name)) {
            ("vertex", None, Some(axis)) => Role::Coordinate(axis),
            ("face", Some(_), _) if CORNERS.contains(&&*name) => Role::Corners,
            _ => Role::Unused,
        };
        let role = if self.has(role) { Role::Unused } else { role };
        self.properties.push(Property { role, count, item });
        Some(())
    }

    fn has(&self, role: Role) -> bool {
        self.properties.iter().any(|property| property.role == role)
    }

    /// Checks that it has what is read of it. A face's only list has its corners, whatever its name.
    fn complete(&mut self) -> Result<(), String> {
        let mut lists = self.properties.iter_mut().filter(|property| property.count.is_some());
        if let ("face", Some(only), None) = (&*self.name, lists.next(), lists.next()) {
            only.role = Role::Corners;
        }
        match &*self.name {
            _ if self.count == 0 => Ok(()),
            "vertex" if !(0..3).all(|axis| self.has(Role::Coordinate(axis))) => {
                Err("its vertices need the properties x, y and z".into())
            }
            "face" if !self.has(Role::Corners) => {
                Err("its faces need a list vertex_indices".into())
            }
            "tristrips" => Err("it has strips of triangles: export it with plain faces".into()),
            _ => Ok(()),
        }
    }
}

impl Type {
    pub fn bytes(self) -> usize {
        let (Self::Signed(bytes) | Self::Unsigned(bytes) | Self::Float(bytes)) = self;
        bytes
    }

    /// The number that has these bits, in as many of the low bytes as it takes.
    pub fn value(self, bits: u64) -> f64 {
        match self {
            Self::Signed(bytes) => ((bits << (64 - 8 * bytes)) as i64 >> (64 - 8 * bytes)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Float(2) => npyz::half::f16::from_bits(bits as u16).into(),
            Self::Float(4) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
        }
    }
}
