use std::io::{Cursor, Write};

use crate::{gzip, read_npy, with_file};

pub fn npy(kind: &str, order: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let start = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()];
    start.concat().into_iter().chain(data).collect()
}

pub fn npz(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let options = zip::write::SimpleFileOptions::default();
        archive
            .start_file(*name, options.compression_method(zip::CompressionMethod::Deflated))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn npy_is_read_in_either_order_alone_or_packed_and_refused_when_short() {
    let bytes = npy(">f4", "True", "(2, 3, 2)", (0..12).flat_map(|at| (at as f32).to_be_bytes()));
    for (name, file) in
        [("a.npy", &bytes), ("a.npy.gz", &gzip(&bytes)), ("a.npz", &npz(&[("phi.npy", &bytes)]))]
    {
        let array = with_file(name, file, read_npy).unwrap();
        assert_eq!(array.values, [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11].map(f64::from));
        assert!(with_file(name, &file[..file.len() - 4], read_npy).is_err());
    }
    let two = with_file("a.npz", npz(&[("phi.npy", &bytes), ("h.npy", &bytes)]), read_npy);
    assert!(two.unwrap_err().cause.contains("2 arrays, 'phi, h'"));
}

#[test]
fn masks_and_small_integers_are_numbers() {
    for (kind, last) in [("|b1", 1.0), ("|u1", 255.0), ("|i1", -1.0)] {
        let bytes = npy(kind, "False", "(2,)", [0, if kind == "|b1" { 1 } else { 255 }]);
        assert_eq!(with_file("a.npy", bytes, read_npy).unwrap().values, [0.0, last]);
    }
}

#[test]
fn a_header_that_is_absurd_is_refused_at_once() {
    let nested = format!("{}1{}", "(".repeat(60), ",)".repeat(60));
    for shape in
        ["(4294967296, 4294967296, 2)", "(0, 99999999999, 99999999999)", "(900000,)", &nested]
    {
        assert!(with_file("a.npy", npy("<f8", "False", shape, [0; 16]), read_npy).is_err());
    }
}

#[test]
fn halves_and_long_integers_are_numbers() {
    let halves = npy("<f2", "False", "(3,)", [0, 0x3c, 0, 0xc1, 0, 0x34]);
    assert_eq!(with_file("a.npy", halves, read_npy).unwrap().values, [1.0, -2.5, 0.25]);
    let long = npy(">u8", "False", "(1,)", (1_u64 << 63).to_be_bytes());
    assert_eq!(with_file("a.npy", long, read_npy).unwrap().values, [2f64.powi(63)]);
}
