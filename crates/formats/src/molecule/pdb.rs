//! PDB: ATOM and HETATM records, read by their columns, or by their fields if those have moved.

use super::elements::by_symbol;
use super::models::for_each_atom;
use super::names::Alignment;
use super::reading::{Fault, Reading};
use super::records::{decimals, fields, is_decimal, without_serial};
use super::sites::{self, Site};
use crate::text::{number, quote};

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), Fault> {
    let mut sites = Vec::new();
    for_each_atom(text, reading, |line, text, reading| {
        let wanted = "this record needs x, y and z in columns 31 to 54";
        let mistyped =
            || (line, format!("{wanted}, but is cut short or mistyped: {}", quote(text)));
        let site = by_columns(line, text).or_else(|| by_fields(line, text)).ok_or_else(mistyped)?;
        reading.push(line, &mut sites, site)
    })?;
    // Some programs start every name early, which then says nothing of its symbol.
    let is_misplaced = |Site { name, alignment, .. }: &Site| {
        *alignment == Alignment::TwoLetters
            && name.starts_with(['C', 'N', 'O'])
            && name.get(..2).and_then(by_symbol).is_none()
    };
    if sites.iter().any(is_misplaced) {
        sites.iter_mut().for_each(|site| site.alignment = Alignment::Unknown);
    }
    sites::add(&sites, "put its symbol in columns 77 and 78", reading)
}

fn by_columns(line: usize, text: &str) -> Option<Site<'_>> {
    let column =
        |first: usize, last: usize| text.get(first - 1..last.min(text.len())).unwrap_or("").trim();
    // Large coordinates have fewer decimals, but still end in their last column.
    let is_in_place = |last: usize| {
        is_decimal(column(last - 7, last))
            && column(last, last).starts_with(|c: char| c.is_ascii_digit())
    };
    let is_usual = text.len() >= 54 && [35, 43, 51].iter().all(|&at| column(at, at) == ".");
    let is_aligned = [38, 46, 54].into_iter().all(is_in_place)
        && column(30, 30).is_empty()
        && column(55, 55).is_empty();
    ((is_usual || is_aligned) && !text.contains('\t')).then_some(())?;
    let name = column(13, 16);
    // Files from before 1996 have a line's number where the element now is.
    let is_numbered = column(80, 80).parse::<u8>().is_ok() && !column(79, 79).contains(['+', '-']);
    Some(Site {
        line,
        name,
        alignment: match column(13, 13).chars().next() {
            None | Some('0'..='9') => Alignment::OneLetter,
            // A name of four characters, such as HG11, has to start early.
            _ if name.len() == 4 => Alignment::Unknown,
            _ => Alignment::TwoLetters,
        },
        location: column(17, 17),
        residue_name: column(18, 21),
        residue: [column(22, 27), "", "", ""],
        centre: [number(column(31, 38))?, number(column(39, 46))?, number(column(47, 54))?],
        element: if is_numbered { "" } else { column(77, 78) },
    })
}

fn by_fields(line: usize, text: &str) -> Option<Site<'_>> {
    let fields = fields(text);
    let fields = without_serial(&fields);
    let (names, numbers) = fields.split_at(fields.iter().position(|field| is_decimal(field))?);
    let ([name, residue_name, residue @ ..], [x, y, z, rest @ ..]) = (names, numbers) else {
        return None;
    };
    // With a coordinate missing, the occupancy would pass for z, but for its two decimals.
    let is_whole = rest.iter().take_while(|field| is_decimal(field)).count() == 2;
    let coordinate = |field: &str| number(field).filter(|_| is_whole || decimals(field) >= 3);
    let is_located = residue_name.len() == 4 && residue_name.starts_with(['A', 'B', 'C', '1', '2']);
    let (location, residue_name) = residue_name.split_at(usize::from(is_located));
    let is_charge = |c: char| c.is_ascii_digit() || c == '+' || c == '-';
    Some(Site {
        line,
        name,
        alignment: Alignment::Unknown,
        location,
        residue_name,
        residue: std::array::from_fn(|k| residue.get(k).copied().unwrap_or("")),
        centre: [coordinate(x)?, coordinate(y)?, coordinate(z)?],
        element: rest.last().map_or("", |last| last.trim_end_matches(is_charge)),
    })
}
