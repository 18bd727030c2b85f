//! One square pyramid, in every mesh format.

use layerpot_formats::*;

use crate::{gzip, with_file};

const VERTICES: [[f64; 3]; 5] =
    [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.5, 0.5, 0.75]];
const FACES: [&[usize]; 5] = [&[3, 2, 1, 0], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]];

pub const OBJ: &str = "# pyramid\nmtllib a.mtl\nv 0 0 0\nv 1 0 0 1.0\nv 1 1 0 0.2 0.2 0.9\nvt 0 0\nv 0 1 0\n\
    f 4/1 3/1 2/1 \\\n 1/1\ng roof\nv 0.5 0.5 7.5e-1\nvn 0 0 1\nf 1//1 2//1 -1//1\nf 2 3 5 # east\n\
    f -3/1/1 -2/1/1 -1/1/1\nl 1 2\nf 4 1 5\n";
pub const OFF: &str = "COFF\n# pyramid\n5 5 8\n0 0 0 9 9 9 9\n1 0 0\n1 1 0\n\n0 1 0\n0.5 0.5 0.75\n\
    4 3 2 1 0 0.1 0.2 0.3\n3 0 1 4\n3 1 2 4 255 0 0\n3 2 3 4\n3 3 0 4\n";
const PLY_HEADER: &str = "ply\nformat ascii 1.0\ncomment é\nelement vertex 5\nproperty uchar red\n\
    property float x\nproperty float y\nproperty float z\nelement face 5\n\
    property list uchar int vertex_indices\nelement edge 1\nproperty uchar a\nend_header\n";

pub fn text_ply() -> String {
    PLY_HEADER.to_owned()
        + "7 0 0 0\n7 1 0 0\n7 1 1 0\n7 0 1 0\n\n7 0.5 0.5 0.75\n\
           4 3 2 1 0\n3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4\n1\n"
}

pub fn binary_ply(order: &str) -> Vec<u8> {
    let word = |bits: u32| if order == "big" { bits.to_be_bytes() } else { bits.to_le_bytes() };
    let mut bytes = PLY_HEADER.replace("ascii", &format!("binary_{order}_endian")).into_bytes();
    for vertex in VERTICES {
        bytes.extend(
            [7].into_iter().chain(vertex.into_iter().flat_map(|x| word((x as f32).to_bits()))),
        );
    }
    for face in FACES {
        bytes.extend(
            [face.len() as u8].into_iter().chain(face.iter().flat_map(|&k| word(k as u32))),
        );
    }
    [bytes, vec![1]].concat()
}

fn roof() -> Vec<Vec<[f64; 3]>> {
    FACES[1..].iter().map(|face| face.iter().map(|&k| VERTICES[k]).collect()).collect()
}

pub fn text_stl() -> String {
    let facet = |corners: &Vec<[f64; 3]>| {
        let lines = corners.iter().map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\n"));
        format!(
            "solid a b\nfacet normal nan 0 0\n outer loop\n{} endloop\nendfacet\nendsolid\n",
            lines.collect::<String>()
        )
    };
    roof().iter().map(facet).collect()
}

pub fn binary_stl(count: u32) -> Vec<u8> {
    let mut bytes =
        [format!("{:80}", "solid, but binary").as_bytes(), &count.to_le_bytes()].concat();
    for corners in roof() {
        let numbers = [0.0; 3].into_iter().chain(corners.into_iter().flatten());
        bytes.extend(numbers.flat_map(|x| (x as f32).to_le_bytes()).chain([0, 0]));
    }
    bytes
}

pub fn read_any(path: &std::path::Path) -> Result<Polygons, FileError> {
    let Some(Format::Mesh(format)) = Format::of(path) else { panic!("{path:?}") };
    read_mesh(path, format, 1000)
}

fn corners(name: &str, bytes: impl AsRef<[u8]>) -> Vec<Vec<[f64; 3]>> {
    let mesh = with_file(name, bytes, read_any).unwrap();
    assert_eq!(mesh.vertices.len(), 5, "{name}");
    mesh.faces().map(|face| face.iter().map(|&k| mesh.vertices[k]).collect()).collect()
}

#[test]
fn every_format_gives_the_same_faces_however_it_is_saved() {
    let whole = [vec![FACES[0].iter().map(|&k| VERTICES[k]).collect()], roof()].concat();
    let texts = [
        ("m.obj", OBJ.to_owned(), &whole),
        ("m.OFF", OFF.into(), &whole),
        ("m.off", OFF.replace("COFF\n# pyramid\n", "  OFF"), &whole),
        ("m.ply", text_ply(), &whole),
        ("m.stl", text_stl(), &roof()),
    ];
    for (name, text, faces) in texts {
        let wide: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let forms =
            [text.replace('\n', "\r\n").into(), text.to_uppercase().into(), gzip(&text), wide];
        for bytes in forms.into_iter().chain([text.into_bytes()]) {
            assert_eq!(&corners(name, bytes), faces, "{name}");
        }
    }
    for order in ["big", "little"] {
        assert_eq!(corners("m.ply", binary_ply(order)), whole);
    }
    // A count that is too low, and padding.
    for bytes in [binary_stl(4), binary_stl(0), [binary_stl(4), vec![0; 120]].concat()] {
        assert_eq!(corners("m.stl", bytes), roof());
    }
}

#[test]
fn each_fault_is_named_with_its_line() {
    let faults: [(&str, Vec<u8>, Option<usize>, &str); 13] = [
        ("m.stl", binary_stl(4_000_000_000), None, "claims 4000000000 triangles"),
        ("m.stl", binary_stl(4)[..200].into(), None, "cut short"),
        ("m.stl", text_stl().replacen("0.75", "high", 1).into(), Some(6), "'high'"),
        ("m.stl", text_stl().replacen("0.75", "inf", 1).into(), Some(6), "not finite"),
        ("m.stl", "solid\nfacet\nouter loop\nvertex 0 0 0\n".into(), Some(4), "cut short"),
        ("m.obj", OBJ.replace("f 4 1 5", "f 4 1 6").into(), Some(17), "not among"),
        ("m.obj", OBJ.replace("f 4 1 5", "f 3 0 4").into(), Some(17), "count from 1"),
        (
            "m.off",
            OFF.replace("5 5 8", "5 5000000000 8").into(),
            Some(3),
            "claims 5000000000 faces",
        ),
        ("m.off", OFF.replace("5 5 8", "5 4 8").into(), Some(14), "only 4 faces"),
        ("m.off", OFF.replace("3 2 3 4", "2 2 3").into(), Some(13), "three vertices"),
        (
            "m.ply",
            text_ply().replace("face 5", "face 9000000000").into(),
            None,
            "claims 9000000000",
        ),
        ("m.ply", text_ply().replace("3 3 0 4", "3 3 0 -4").into(), Some(24), "from 0 up"),
        ("m.ply", binary_ply("big")[..300].into(), None, "cut short"),
    ];
    for (name, bytes, line, words) in faults {
        let error = with_file(name, bytes, read_any).unwrap_err();
        assert!(error.line == line && error.cause.contains(words), "{words}: {error}");
    }
}
