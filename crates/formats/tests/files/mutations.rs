//! No damage to a file makes a reader panic or hang, or return a number that is not finite.

use std::fs;

use layerpot_formats::*;

use crate::arrays::{npy, npz};
use crate::meshes::{OBJ, OFF, binary_ply, binary_stl, read_any, text_ply, text_stl};
use crate::molecules::{CIF, PDB, PQR};
use crate::tables::table;
use crate::{gzip, read_targets};

const PIECES: [&str; 24] = [
    " ",
    "\n",
    "\t",
    "\"",
    "'",
    ",",
    ";",
    ".",
    "-",
    "#",
    "(",
    ":",
    "0",
    "99999999999",
    "1e999",
    "nan",
    "é",
    "İ",
    "END\n",
    "loop_\n",
    "_atom_site.",
    "HETATM",
    "x y z\n",
    "\0",
];

fn mutated(bytes: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..5) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + [0, 1, 1, 3, 12, 1000][rng.usize(..6)]);
        let piece = match rng.u8(..4) {
            0 => vec![rng.u8(..)],
            1 => bytes[rng.usize(..=start)..start].to_vec(),
            2 => Vec::new(),
            _ => PIECES[rng.usize(..PIECES.len())].into(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

#[test]
fn every_reader_survives_damage() {
    let array = npy("<f8", "True", "(2, 3)", (0..6).flat_map(|k| f64::from(k).to_le_bytes()));
    let xyz = "2\nProperties=species:S:1:Z:I:1:pos:R:3\nC 6 0.0 0.0 0.0\nO 8 0.0 0.0 1.128\n";
    let files: [(&str, Vec<u8>); 16] = [
        ("m.pqr", PQR.replace("0.2000 2", "0.200012").into()),
        ("m.pdb", PDB.into()),
        ("m.pdb.gz", gzip(PDB)),
        ("m.cif", CIF.into()),
        ("m.xyz", xyz.into()),
        ("m.xyzr", "A 1 N 0.0 0.0 0.0 1.7\nA 1 CA 1.5 0.0 0.0 1.9\n".into()),
        ("s.obj", OBJ.into()),
        ("s.off", OFF.into()),
        ("s.ply", text_ply().into()),
        ("s.ply", binary_ply("big")),
        ("s.stl", text_stl().into()),
        ("s.stl", binary_stl(4)),
        ("t.csv", table("# probes\nname,Points:0,Points:1,Points:2", "\"a,b\",X,Y,Z").into()),
        ("t.txt", table("# x y z in metres\n0 1 2", "X Y Z").into()),
        ("t.npz", npz(&[("t.npy", &array)])),
        ("t.npy", array),
    ];
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(12));
    for (name, bytes) in files {
        let (path, mut refused) = (folder.path().join(name), 0);
        for trial in 0..3000 {
            fs::write(&path, if trial == 0 { bytes.clone() } else { mutated(&bytes, &mut rng) })
                .unwrap();
            let points = if name.starts_with('t') {
                read_targets(&path).map(|(points, _)| points)
            } else if name.starts_with('s') {
                read_any(&path)
                    .map(|mesh| mesh.faces().flatten().map(|&k| mesh.vertices[k]).collect())
            } else {
                Molecule::read(&path).map(|found| found.atoms.iter().map(|a| a.centre).collect())
            };
            assert!(points.is_ok() || trial > 0, "{name}");
            assert!(points.iter().flatten().flatten().all(|x| x.is_finite()), "{name}");
            refused += usize::from(points.is_err());
        }
        assert!(refused > 300, "{name}");
    }
}
