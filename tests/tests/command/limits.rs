//! A file that is too large for the memory ends with status 2 and its cause, and one that fits is read.

#![cfg(target_os = "linux")]

use std::f64::consts::{PI, TAU};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use flate2::{Compression, write::GzEncoder};

use crate::helpers::*;

/// A torus of radii 1 and 0.4, with 200,000 triangles.
fn torus() -> String {
    let (around, across) = (500, 200);
    let vertex = |k: usize| {
        let (u, v) = (TAU * (k / across) as f64 / around as f64, TAU * k as f64 / across as f64);
        let radius = 1.0 + 0.4 * v.cos();
        format!("v {:.6} {:.6} {:.6}\n", radius * u.cos(), radius * u.sin(), 0.4 * v.sin())
    };
    let face = |k: usize| {
        let [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]]
            .map(|[i, j]| 1 + (k / across + i) % around * across + (k + j) % across);
        format!("f {a} {b} {c} {d}\n")
    };
    (0..around * across).map(vertex).chain((0..around * across).map(face)).collect()
}

/// Writes a small file that unpacks to a start, and then some megabytes of one `piece`.
fn write_packed(path: &Path, start: &[u8], piece: &str, megabytes: usize) {
    let packed = |bytes: &[u8]| {
        let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    };
    let megabyte = packed(piece.repeat(1_000_000 / piece.len()).as_bytes());
    fs::write(path, [packed(start), megabyte.repeat(megabytes)].concat()).unwrap();
}

/// Runs with so many megabytes of address space.
fn with_ulimit(megabytes: usize, line: &str, folder: &Path) -> (Option<i32>, String, String) {
    limited(&format!("-v {megabytes}000"), &format!("{line} --threads 2"), folder)
}

#[test]
fn a_mesh_is_solved_or_refused_under_any_limit() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("torus.obj"), torus()).unwrap();
    let line = "capacitance --surface torus.obj --h 0.15 --json";
    let peak_if_solved = |(status, stdout, stderr): (Option<i32>, String, String)| {
        assert!(
            status == Some(0) || (status == Some(2) && stderr.contains("of memory")),
            "{stderr}"
        );
        let result: serde_json::Value = serde_json::from_str(&stdout).ok()?;
        assert_near(&result["volume"], 0.32 * PI * PI, 1e-3);
        Some(number(&result["peak_memory_bytes"]) / 1e6)
    };
    let least = (100..=600)
        .step_by(20)
        .find(|&limit| peak_if_solved(with_ulimit(limit, line, folder.path())).is_some());
    assert!(least.is_some_and(|least| least > 100), "{least:?}");

    let with_stated = |megabytes: u32| {
        let line = format!("{line} --threads 2 --memory {megabytes}M");
        Some((megabytes, peak_if_solved(outcome(command(&line).current_dir(&folder)))?))
    };
    let (stated, peak) = (20..=140).step_by(15).find_map(with_stated).unwrap();
    assert!(stated > 20 && peak < 1.1 * f64::from(stated), "{peak} of {stated}");
}

#[test]
fn a_file_that_unpacks_or_grows_past_the_limit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (20000000, 3), }\n";
    let array = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat();
    let files: [(&str, &[u8], &str, usize); 8] = [
        ("empty.stl.gz", b"", "\n", 2000),
        ("vertices.obj.gz", b"", "v 0 0 0\n", 80),
        ("face.off.gz", b"OFF 1 1 0\n0 0 0\n30000000", " 0", 60),
        ("atoms.xyz.gz", b"", "C 0 0 0\n", 60),
        ("record.pqr.gz", b"ATOM", " 1", 40),
        ("tags.cif.gz", b"loop_", " _atom_site.id", 90),
        ("row.csv.gz", b"", "1,", 40),
        ("bytes.npy.gz", &array, "\0", 60),
    ];
    for (name, start, piece, megabytes) in files {
        write_packed(&folder.path().join(name), start, piece, megabytes);
    }
    let mut archive = zip::ZipWriter::new(File::create(folder.path().join("bytes.npz")).unwrap());
    archive.start_file("a.npy", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&[array.clone(), vec![0; 60_000_000]].concat()).unwrap();
    archive.finish().unwrap();

    for name in files.map(|(name, ..)| name).into_iter().chain(["bytes.npz"]) {
        let line = match name.contains(".csv") || name.contains(".np") {
            true => format!("solve --case sphere --h 0.2 --targets {name} --values v.csv"),
            false => format!("capacitance --surface {name}"),
        };
        let stated = outcome(command(&format!("{line} --memory 150M")).current_dir(&folder));
        let limited = with_ulimit(400, &format!("{line} --memory 16G"), folder.path());
        for ((status, _, stderr), limit) in [(stated, "--memory allows"), (limited, "ulimit")] {
            assert!(
                status == Some(2) && stderr.contains(name) && stderr.contains(limit),
                "{stderr}"
            );
        }
    }
}
