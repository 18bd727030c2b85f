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
    write_cells(&mut out, 0..count, 1)?;
    write_array(&mut out, r#"type="UInt8" Name="types""#, count, (0..count).map(|_| [1]))?;
    writeln!(out, "</Cells>")?;
    finish(&mut out, "UnstructuredGrid", data)
}

/// Writes triangles as a .vtp file, with data at their vertices and for each of them.
pub fn write_vtp(
    mut out: impl Write,
    vertices: PointData,
    triangles: &[[u32; 3]],
    at_vertices: &[PointData],
    on_triangles: &[PointData],
) -> io::Result<()> {
    let (points, cells) = (vertices.points(), triangles.len());
    begin(&mut out, "PolyData", "")?;
    writeln!(out, r#"<Piece NumberOfPoints="{points}" NumberOfPolys="{cells}"><Points>"#)?;
    write_field(&mut out, &vertices)?;
    writeln!(out, "</Points><Polys>")?;
    write_cells(&mut out, triangles.as_flattened().iter().map(|&corner| corner as usize), 3)?;
    writeln!(out, "</Polys><CellData>")?;
    on_triangles.iter().try_for_each(|field| write_field(&mut out, field))?;
    writeln!(out, "</CellData>")?;
    finish(&mut out, "PolyData", at_vertices)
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

/// Cells that have `size` corners each.
fn write_cells(
    out: &mut impl Write,
    corners: impl ExactSizeIterator<Item = usize>,
    size: usize,
) -> io::Result<()> {
    let bytes = |index: usize| (index as i64).to_le_bytes();
    let ends = (0..corners.len() / size).map(|cell| (cell + 1) * size);
    write_array(out, r#"type="Int64" Name="connectivity""#, corners.len(), corners.map(bytes))?;
    write_array(out, r#"type="Int64" Name="offsets""#, ends.len(), ends.map(bytes))
}

fn write_field(out: &mut impl Write, field: &PointData) -> io::Result<()> {
    let values = field.values;
    write_array(out, &describe(field), values.count(), values.iter().map(f64::to_le_bytes))
}

fn write_array<const SIZE: usize>(
    out: &mut impl Write,
    attributes: &str,
    count: usize,
    mut items: impl Iterator<Item = [u8; SIZE]>,
) -> io::Result<()> {
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    let mut encoder = EncoderWriter::new(out, &STANDARD);
    encoder.write_all(&((SIZE * count) as u64).to_le_bytes())?;
    items.try_for_each(|bytes| encoder.write_all(&bytes))?;
    writeln!(encoder.finish()?, "</DataArray>")
}
