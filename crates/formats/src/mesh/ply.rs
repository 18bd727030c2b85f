//! PLY, as text or in either byte order. Only `vertex` and `face` elements are kept.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType,
    ScalarType,
};

use super::polygons::{Fault, Polygons, at};
use crate::text::{numbered_lines, quote};

const END_OF_HEADER: &str = "end_header";
const AXES: [&str; 3] = ["x", "y", "z"];
const CORNERS: [&str; 2] = ["vertex_indices", "vertex_index"];

/// The properties of one element that matter.
struct Element {
    position: [f64; 3],
    corners: Option<Vec<u32>>,
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self { position: [f64::NAN; 3], corners: None }
    }

    fn set_property(&mut self, name: &str, value: Property) -> PropertyAccessResult {
        if let Some(axis) = AXES.iter().position(|axis| *axis == name) {
            self.position[axis] = match value {
                Property::Double(x) => x,
                Property::Int(x) => x.into(),
                Property::UInt(x) => x.into(),
                other => other.to_f32_lossy().map_or(f64::NAN, f64::from),
            };
        } else if CORNERS.contains(&name) {
            self.corners = value.to_u32_list();
        }
        PropertyAccessResult::Set
    }
}

impl Element {
    fn add_to(self, mesh: &mut Polygons, kind: &ElementDef, header: &Header) -> Result<(), String> {
        match &*kind.name {
            "vertex" => mesh.add_vertex(self.position),
            "face" => {
                let corners = self.corners.ok_or("a face needs a list of vertices from 0 up")?;
                let vertices = header.elements.get("vertex").map_or(0, |kind| kind.count);
                mesh.add_face(&corners.iter().map(|&k| k as usize).collect::<Vec<_>>(), vertices)
            }
            "tristrips" => Err("it has strips of triangles: export it with plain faces".into()),
            _ => Ok(()),
        }
    }
}

/// The header, and the bytes after it.
fn split(bytes: &[u8]) -> Option<(String, &[u8])> {
    let is_end = |word: &[u8]| word.eq_ignore_ascii_case(END_OF_HEADER.as_bytes());
    let end = bytes.windows(END_OF_HEADER.len()).position(is_end)?;
    let end = end + bytes[end..].iter().position(|&byte| byte == b'\n')? + 1;
    Some((String::from_utf8_lossy(&bytes[..end]).to_lowercase(), &bytes[end..]))
}

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let is_format = |line: &str| line.trim().starts_with("format") && line.contains("binary");
    split(bytes).is_some_and(|(header, _)| header.lines().any(is_format))
}

/// Reads a header from its lines, and checks that there is `room` for so many elements.
fn header<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    room: usize,
    mesh: &Polygons,
) -> Result<Header, Fault> {
    let is_remark = |line: &str| line.starts_with("comment") || line.starts_with("obj_info");
    let lines = lines.map(|(number, line)| (number, line.trim().to_lowercase()));
    let (numbers, lines): (Vec<usize>, Vec<String>) =
        lines.filter(|(_, line)| !is_remark(line)).unzip();
    let text = lines.join("\n") + "\n";
    let header = Parser::<Element>::new().read_header(&mut Reader::new(text.as_bytes()));
    let header =
        header.map_err(|fault| match fault.line().filter(|&n| n >= 1 && n <= lines.len()) {
            Some(n) => {
                (Some(numbers[n - 1]), format!("a PLY header has no {}", quote(&lines[n - 1])))
            }
            None => (None, "it has no whole PLY header, with a format and an end_header".into()),
        })?;
    let mut room = room;
    for kind in header.elements.values() {
        let things = format!("of the element {}", quote(&kind.name));
        mesh.check_claim(&things, kind.count, room).map_err(|cause| (None, cause))?;
        room -= kind.count;
        if kind.name == "vertex" && !AXES.iter().all(|axis| kind.properties.contains_key(*axis)) {
            return Err((None, "its vertices need the properties x, y and z".into()));
        }
    }
    Ok(header)
}

pub(super) fn read_binary(bytes: &[u8], mesh: &mut Polygons) -> Result<(), Fault> {
    let (text, mut rest) = split(bytes).unwrap_or_default();
    let (header, parser) = (header(numbered_lines(&text), rest.len(), mesh)?, Parser::new());
    for kind in header.elements.values() {
        for number in 1..=kind.count {
            let element: Result<Element, _> = match header.encoding {
                Encoding::BinaryBigEndian => parser.read_big_endian_element(&mut rest, kind),
                _ => parser.read_little_endian_element(&mut rest, kind),
            };
            let element = element.map_err(|_| "the file is cut short or damaged".into());
            (element.and_then(|element| element.add_to(mesh, kind, &header)))
                .map_err(|cause| (None, format!("at {} {number}, {cause}", quote(&kind.name))))?;
        }
    }
    Ok(())
}

pub(super) fn read_text(text: &str, mesh: &mut Polygons) -> Result<(), Fault> {
    let mut lines = numbered_lines(text);
    let end = lines.clone().position(|(_, line)| line.trim().eq_ignore_ascii_case(END_OF_HEADER));
    let length = end.map_or(1, |end| end + 1);
    let room = lines.clone().count().saturating_sub(length);
    let mut header = header(lines.by_ref().take(length), room, mesh)?;
    // Keeps every digit that is written.
    let vertex = header.elements.get_mut("vertex");
    for property in vertex.into_iter().flat_map(|kind| kind.properties.values_mut()) {
        if let PropertyType::Scalar(scalar) = &mut property.data_type {
            *scalar = ScalarType::Double;
        }
    }
    for kind in header.elements.values() {
        for (number, line) in lines.by_ref().take(kind.count) {
            let element = Parser::<Element>::new().read_ascii_element(line.trim(), kind);
            let cause =
                || format!("{} is not a {} as in the header", quote(line), quote(&kind.name));
            (element.map_err(|_| cause()).and_then(|element| element.add_to(mesh, kind, &header)))
                .map_err(at(number))?;
        }
    }
    Ok(())
}
