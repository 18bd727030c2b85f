//! VTK's XML formats, with the data inline in base 64.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

use crate::columns::PointData;

/// Writes points as the vertices of a .vtu file, with data at each.
pub fn write_vtu(mut out: impl Write, points: PointData, data: &[PointData]) -> io::Result<()> {
    let count = points.points();
    begin(&mut out, "UnstructuredGrid", "")?;
    writeln!(out, r#"<Piece NumberOfPoints="{count}" NumberOfCells="{count}"><Points>"#)?;
    write_field(&mut out, &points)?;
    writeln!(out, "</Points><Cells>")?;
    write_array(
        &mut out,
        r#"type="Int64" Name="connectivity""#,
        (0..count).map(|i| (i as i64).to_le_bytes()),
    )?;
    write_array(
        &mut out,
        r#"type="Int64" Name="offsets""#,
        (0..count).map(|i| (i as i64 + 1).to_le_bytes()),
    )?;
    write_array(&mut out, r#"type="UInt8" Name="types""#, (0..count).map(|_| [1]))?;
    writeln!(out, "</Cells>")?;
    finish(&mut out, "UnstructuredGrid", data)
}

/// Writes a .pvtu file, which names .vtu files beside it that have these fields.
pub fn write_pvtu(
    mut out: impl Write,
    points: PointData,
    data: &[PointData],
    pieces: &[String],
) -> io::Result<()> {
    begin(&mut out, "PUnstructuredGrid", r#" GhostLevel="0""#)?;
    writeln!(
        out,
        r#"<PPoints><PDataArray {}/></PPoints><PPointData Scalars="u">"#,
        describe(&points)
    )?;
    data.iter().try_for_each(|field| writeln!(out, "<PDataArray {}/>", describe(field)))?;
    writeln!(out, "</PPointData>")?;
    for name in pieces {
        let escape = |c: char| {
            if "<>\"".contains(c) || c.is_control() {
                format!("&#{};", u32::from(c))
            } else {
                c.into()
            }
        };
        writeln!(
            out,
            r#"<Piece Source="{}"/>"#,
            name.replace('&', "&amp;").chars().map(escape).collect::<String>()
        )?;
    }
    writeln!(out, "</PUnstructuredGrid></VTKFile>")
}

/// Writes data at the nodes of a grid as a .vti file. x runs fastest.
pub fn write_vti(
    mut out: impl Write,
    origin: [f64; 3],
    spacing: f64,
    shape: [usize; 3],
    data: &[PointData],
) -> io::Result<()> {
    let (extent, [x, y, z]) = (shape.map(|len| format!("0 {}", len - 1)).join(" "), origin);
    let attributes = format!(
        r#" WholeExtent="{extent}" Origin="{x:?} {y:?} {z:?}" Spacing="{spacing:?} {spacing:?} {spacing:?}""#
    );
    begin(&mut out, "ImageData", &attributes)?;
    writeln!(out, r#"<Piece Extent="{extent}">"#)?;
    finish(&mut out, "ImageData", data)
}

fn begin(out: &mut impl Write, kind: &str, attributes: &str) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    )?;
    writeln!(out, "<{kind}{attributes}>")
}

fn finish(out: &mut impl Write, kind: &str, data: &[PointData]) -> io::Result<()> {
    writeln!(out, r#"<PointData Scalars="u">"#)?;
    data.iter().try_for_each(|field| write_field(out, field))?;
    writeln!(out, "</PointData></Piece></{kind}></VTKFile>")
}

fn describe(field: &PointData) -> String {
    let components = match field.columns.len() {
        1 => String::new(),
        count => format!(r#" NumberOfComponents="{count}""#),
    };
    format!(r#"type="Float64" Name="{}"{components}"#, field.name)
}

fn write_field(out: &mut impl Write, field: &PointData) -> io::Result<()> {
    write_array(out, &describe(field), field.values.iter().map(|value| value.to_le_bytes()))
}

fn write_array<const SIZE: usize>(
    out: &mut impl Write,
    attributes: &str,
    mut items: impl ExactSizeIterator<Item = [u8; SIZE]>,
) -> io::Result<()> {
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    let mut encoder = EncoderWriter::new(out, &STANDARD);
    encoder.write_all(&((SIZE * items.len()) as u64).to_le_bytes())?;
    items.try_for_each(|bytes| encoder.write_all(&bytes))?;
    writeln!(encoder.finish()?, "</DataArray>")
}
