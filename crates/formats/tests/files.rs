//! Molecule files and arrays, in their ordinary variations and with their ordinary faults.

use std::fs;
use std::io::Write;

use layerpot_formats::*;

const PQR: &str = "\
ATOM      1  N   GLY     7     -11.500 102.250-103.125 -0.3000 1.8500
ATOM      2  CA  GLY     7       1.000   2.000   3.000  0.2000 2.0000
ATOM      3  H   GLY     7       0.500   0.250  -4.000  0.6000 0.0000
";

const PDB: &str = "\
REMARK   3   ATOM   PROTEIN ATOMS : 1.000 2.000 3.000
MODEL        1
ATOM      1  CA AGLY A   7     -11.500 102.250-103.125  0.50 10.00
ATOM      2  CA BGLY A   7     -11.000 102.000-103.000  0.50 10.00
ATOM      3 HG11 VAL A   8       1.000   2.000   3.000  1.00 10.00
HETATM    4 CA    CA A   9       0.500   0.250  -4.000  1.00 10.00
HETATM    5  O   HOH A  10       9.000   9.000   9.000  1.00 10.00           O
ENDMDL
MODEL        2
ATOM      1  CA  GLY A   7       7.000   7.000   7.000  1.00 10.00           C
";

const CENTRES: [[f64; 3]; 3] = [[-11.5, 102.25, -103.125], [1.0, 2.0, 3.0], [0.5, 0.25, -4.0]];

fn with_file<T>(
    name: &str,
    bytes: impl AsRef<[u8]>,
    read: impl FnOnce(&std::path::Path) -> T,
) -> T {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    read(&folder.path().join(name))
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Molecule, FileError> {
    with_file(name, bytes, Molecule::read)
}

/// Checks the file and what any editor may make of it.
fn check(name: &str, text: &str, radii: [f64; 3]) -> Molecule {
    let tabs = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\n")
        .collect::<String>();
    let respelt = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\n\n"),
        text.to_lowercase(),
        format!("\u{feff}{text}"),
        format!("My molecule\n{text}"),
        tabs,
    ];
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in respelt.map(String::into_bytes).into_iter().chain([utf16]) {
        let atoms = read(name, &bytes).unwrap().atoms;
        let found: Vec<_> = atoms.iter().map(|atom| (atom.centre, atom.radius)).collect();
        assert_eq!(
            found,
            CENTRES.into_iter().zip(radii).collect::<Vec<_>>(),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    read(name, text).unwrap()
}

#[test]
fn pqr_is_read_with_chains_or_none_and_with_numbers_that_touch() {
    let variations = [
        PQR.into(),
        PQR.replace("GLY     7", "GLY A1007"),
        PQR.replace("GLY     7", "GLY 2   7").replace("00\n", "00 C\n"),
        PQR.replace("ATOM      ", "HETATM1000").replace("-11.500 102", "-11.500102"),
        format!("REMARK ATOM 1.0 2.0 3.0\n{}TER\nEND", PQR.replace('.', ",")),
    ];
    for text in variations {
        assert!((check("m.PQR", &text, [1.85, 2.0, 0.0]).charge().unwrap() - 0.5).abs() < 1e-15);
    }
}

#[test]
fn pdb_says_what_it_leaves_out() {
    let molecule = check("m.pdb", PDB, [1.7, 1.2, 2.31]);
    assert_eq!((molecule.charge(), molecule.notes.len()), (None, 3));
    assert!(
        molecule
            .notes
            .iter()
            .zip(["alternate", "waters", "models"])
            .all(|(note, word)| note.contains(word))
    );
}

#[test]
fn xyz_and_xyzr_are_read_with_or_without_their_headers() {
    let atoms = "C -11.5 102.25 -103.125\n8 1 2 3\nCl2 0.5 .25 -4e0\n";
    for text in
        [format!("3\n\n{atoms}"), format!("3\nthree atoms\n{atoms}1\n\nH 0 0 0"), atoms.into()]
    {
        check("m.xyz", &text, [1.7, 1.52, 1.75]);
    }
    for text in [
        "-11.5 102.25 -103.125 1\n1 2 3 2\n0.5 0.25 -4 0",
        "R;z;y;x\n1;-103,125;102,25;-11,5\n2;3;2;1\n0;-4;0,25;0,5",
    ] {
        check("m.xyzr", text, [1.0, 2.0, 0.0]);
    }
}

#[test]
fn a_record_that_is_cut_short_or_mistyped_is_named_by_its_line() {
    let faults = [
        ("m.pqr", PQR.replace(" 2.0000", ""), 2),
        ("m.pqr", PQR.replace("0.250", "0.2S0"), 3),
        ("m.pqr", PQR.replace("ATOM      2", "ATON      2"), 2),
        ("m.pqr", PQR.replace("1.8500", "-1.850"), 1),
        ("m.pqr", PQR.replace("1.8500", "nan"), 1),
        ("m.pqr", PQR[..PQR.len() - 3].into(), 3),
        ("m.pdb", PDB[..PDB.find("3.000  1.00").unwrap() + 3].into(), 5),
        ("m.pdb", PDB.replace("   2.000   3", "   2.O00   3"), 5),
        ("m.xyz", "3\n\nC 0 0 0\nC 1 1 1\n".into(), 1),
        ("m.xyz", "2\n\nQq 0 0 0\nC 1 1 1\n".into(), 3),
        ("m.xyzr", "0 0 0 1\n1 1 1\n".into(), 2),
    ];
    for (name, text, line) in faults {
        assert_eq!(
            read(name, &text).map(|_| ()).map_err(|error| error.line),
            Err(Some(line)),
            "{text}"
        );
    }
    assert!(read("m.pqr", "REMARK nothing\n").unwrap_err().cause.contains("no atoms"));
}

#[test]
fn npy_is_read_in_either_order_and_refused_when_short() {
    let header = "{'descr': '>f4', 'fortran_order': True, 'shape': (2, 3, 2), }\n";
    let mut bytes =
        [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()]
            .concat();
    bytes.extend((0..12).flat_map(|at| (at as f32).to_be_bytes()));
    let array = with_file("a.npy", &bytes, read_npy).unwrap();
    assert_eq!(array.values, [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11].map(f64::from));
    assert!(with_file("a.npy", &bytes[..bytes.len() - 1], read_npy).is_err());
}

#[test]
fn a_draft_that_fails_or_is_dropped_leaves_the_old_file_alone() {
    with_file("old.csv", "old", |path| {
        assert!(
            Draft::write(path, |out| out
                .write_all(b"half")
                .and(Err(std::io::Error::other("full"))))
            .is_err()
        );
        Draft::check(path).unwrap();
        assert_eq!(
            (fs::read(path).unwrap(), fs::read_dir(path.parent().unwrap()).unwrap().count()),
            (b"old".into(), 1)
        );
        Draft::write(path, |out| out.write_all(b"new")).unwrap().commit().unwrap();
        assert_eq!(fs::read(path).unwrap(), b"new");
    });
}
