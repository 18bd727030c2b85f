//! One square pyramid, in every mesh format.

use layerpot_formats::*;
use layerpot_memory::Allowance;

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
    read_mesh(path, format, 1000, Allowance::FREE)
}

fn corners(name: &str, bytes: impl AsRef<[u8]>) -> Vec<Vec<[f64; 3]>> {
    let mesh = with_file(name, bytes, read_any).unwrap();
    assert_eq!(mesh.vertices.len(), 5, "{name}");
    mesh.faces().map(|face| face.iter().map(|&k| mesh.vertices[k]).collect()).collect()
}

#[test]
fn every_format_gives_the_same_faces_however_it_is_saved() {
    let whole = pyramid();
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

fn pyramid() -> Vec<Vec<[f64; 3]>> {
    [vec![FACES[0].iter().map(|&k| VERTICES[k]).collect()], roof()].concat()
}

#[test]
fn ply_has_any_names_types_and_spellings() {
    let texts = [
        text_ply().replace("\n7 ", "\nnan "),
        text_ply().replace("\n7 ", "\n-1.#IND00 "),
        text_ply().replace("7 1 1 0", "inf +1. 1e+00 -0.").replace("3 1 2 4", "3.0 1e+00 2. +4"),
        text_ply().replace("uchar red", "uint64 Attribute.001"),
        text_ply().replace("uchar red", "half scalar_Scalar field (é)"),
        text_ply().replace("uchar red", "list uchar float x").replace("\n7 ", "\n2 9 9 "),
        text_ply().replace("comment é", "comment end_header\nelement tristrips 0\nelement none 7"),
        text_ply().replace("vertex_indices", "corners").replace("0\n7", "0 7"),
        text_ply().replace("\n3 ", " 3\n"),
    ];
    for text in texts {
        assert_eq!(corners("m.ply", &text), pyramid(), "{text}");
    }
    for ending in ["\n", "\r\n", "\r"] {
        let header = "ply\nformat binary_big_endian 1.0\ncomment end_header\nelement face 5\n\
            property list int64 uint64 vertex_indices\nelement vertex 5\nproperty int8 id\n\
            property double x\nproperty float32 y\nproperty float16 z\nend_header\n";
        let mut bytes = header.replace('\n', ending).into_bytes();
        for face in FACES {
            bytes.extend([face.len()].iter().chain(face).flat_map(|&k| (k as u64).to_be_bytes()));
        }
        for [x, y, z] in VERTICES {
            let half = [if z > 0.0 { 0x3a } else { 0 }, 0];
            bytes.extend([&[200][..], &x.to_be_bytes(), &(y as f32).to_be_bytes(), &half].concat());
        }
        assert_eq!(corners("m.ply", bytes), pyramid());
    }
}

#[test]
fn off_and_stl_may_break_their_lines_anywhere() {
    let vertices = |extra: &str| VERTICES.map(|[x, y, z]| format!("{x} {y} {z}{extra}")).join(" ");
    let faces = "4 3 2 1 0\n3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4";
    let plain = format!("OFF\n5 5 0\n{}\n{faces}", vertices(""));
    let texts = [
        plain.replace(' ', "\n"),
        plain.replace('\n', " "),
        plain.replace("5 5 0", "5 5"),
        plain.replace(" 4\n", " 4 255 0 0\n"),
        format!("CNOFF 5 5 0\n{} {faces}", vertices(" 0 0 1 9 9 9 9")),
        format!("COFF\n5 5 0\n{}\n{faces}", vertices(" 9 9 9")),
        OFF.replace("\n3 ", "\n3.0e+00 "),
    ];
    for text in texts {
        assert_eq!(corners("m.off", &text), pyramid(), "{text}");
    }
    for lost in [
        plain.replace("3 0 1 4", "3 0 1"),
        plain.replace(" 0.75", "").replace("4 3 2 1 0", "4 0 3 2 1"),
    ] {
        assert!(with_file("m.off", lost, read_any).is_err());
    }
    for text in [text_stl().replace('\n', " "), text_stl().replace(" 0 ", "\n0\n")] {
        assert_eq!(corners("m.stl", text), roof());
    }
}

#[test]
fn a_solid_may_have_any_name() {
    for name in ["Крышка ".repeat(40), "軸受".repeat(300), "\0".repeat(74), "vertex 1".into()]
    {
        let text = text_stl().replacen("a b", &name, 1);
        assert_eq!(corners("m.stl", &text), roof(), "{name}");
    }
    let in_code_page = [b"solid ", &[0xca; 200][..], &text_stl().as_bytes()[6..]].concat();
    assert_eq!(corners("m.stl", in_code_page), roof());
    assert_eq!(corners("m.obj", OBJ.replace("a.mtl", "C:\\parts\\")), pyramid());
}

#[test]
fn gzip_may_have_padding_and_several_streams_but_no_other_ending() {
    let (start, end) = OBJ.split_at(50);
    let streams = [gzip(start), vec![0; 100_000], gzip(end)].concat();
    for padding in [&[0; 512][..], b"\r\n", b""] {
        assert_eq!(corners("m.obj.gz", [&streams, padding].concat()), pyramid());
    }
    let joined = with_file("m.obj.gz", [&gzip(start), end.as_bytes()].concat(), read_any);
    assert!(joined.unwrap_err().cause.contains("cannot unpack"));
}
