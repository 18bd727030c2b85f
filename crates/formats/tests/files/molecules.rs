use layerpot_formats::*;

use crate::{gzip, with_file};

pub const PQR: &str = "\
ATOM      1  N   GLY     7     -11.500 102.250-103.125 -0.3000 1.8500
ATOM      2  CA  GLY     7       1.000   2.000   3.000  0.2000 2.0000
ATOM      3  H   GLY     7       0.500   0.250  -4.000  0.6000 0.0000
";

pub const PDB: &str = "\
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

pub const CIF: &str = "\
data_test
_struct.title
;A title, with _atom_site.id in it
loop_
;
loop_
_atom_site.group_PDB
_atom_site.type_symbol
_atom_site.label_atom_id
_atom_site.label_alt_id
_atom_site.label_comp_id
_atom_site.label_seq_id
_atom_site.Cartn_z
_atom_site.Cartn_x
_atom_site.Cartn_y
_atom_site.pdbx_PDB_model_num
ATOM   C  \"C5'\" A G   7 -103.125 -11.500 102.250 1
ATOM   C  \"C5'\" B G   7 -103.000 -11.000 102.000 1
ATOM   ?  'H 1' . VAL 8 3.000(2) 1.000 2.000 1 # a comment
HETATM CA CA    . CA  . -4.000
0.500 0.250 1
HETATM O  O     . HOH . 9.000 9.000 9.000 1
ATOM   C  CA    . GLY 7 7.000 7.000 7.000 2
#
_atom_site_anisotrop.id 1
";

const CENTRES: [[f64; 3]; 3] = [[-11.5, 102.25, -103.125], [1.0, 2.0, 3.0], [0.5, 0.25, -4.0]];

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
    let plain = read(name, text).unwrap();
    assert_eq!(read(&format!("{name}.GZ"), gzip(text)).unwrap().atoms, plain.atoms);
    plain
}

#[test]
fn pqr_is_read_with_chains_or_none_and_with_numbers_that_touch() {
    let variations = [
        PQR.into(),
        PQR.replace("GLY     7", "GLY A1007"),
        PQR.replace("GLY     7", "GLY 2   7").replace("00\n", "00 C\n"),
        PQR.replace("GLY     7", "GLY A****").replace("ATOM      ", "ATOM  ****"),
        PQR.replace("GLY     7", "GLY     -").replace("ATOM      ", "HETATMA00B"),
        PQR.replace("GLY     7", "GLY  BEEF"),
        format!("{PQR}END\n{}END\n", PQR.replace("1.000", "1.100")),
        PQR.replace("ATOM      ", "HETATM1000").replace("-11.500 102", "-11.500102"),
        format!("REMARK ATOM 1.0 2.0 3.0\n{}TER\nEND", PQR.replace('.', ",")),
    ];
    for text in variations {
        assert!((check("m.PQR", &text, [1.85, 2.0, 0.0]).charge().unwrap() - 0.5).abs() < 1e-15);
    }
}

#[test]
fn pdb_and_mmcif_say_what_they_leave_out() {
    for (name, text) in [("m.pdb", PDB), ("m.cif", CIF)] {
        let molecule = check(name, text, [1.7, 1.2, 2.31]);
        assert_eq!((molecule.charge(), molecule.notes.len()), (None, 3));
        for word in ["alternate", "waters", "models"] {
            assert!(molecule.notes.concat().contains(word), "{name}: {word}");
        }
    }
    let columns = ["Cartn_x", "Cartn_y", "Cartn_z", "type_symbol", "pdbx_PDB_model_num"];
    let table =
        format!("loop_\n_atom_site.{}\n0 0 0 C 1\n1 0 0 C l", columns.join("\n_atom_site."));
    assert_eq!(with_file("m.cif", table, Molecule::read).unwrap_err().line, Some(8));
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
        ("m.cif", CIF.replace("B G   7", "B 7"), 18),
        ("m.cif", CIF.replace("-11.500", "-11.S00"), 17),
        ("m.cif", CIF[..CIF.find("9.000 1").unwrap()].into(), 22),
        ("m.pqr", PQR.replace("0.2000 2.0000", "0.222212.000"), 2),
        ("m.xyzr", "A 1 0.0 0.0 0.0 1.7\nA 2 1.0 1.0 1.7\n".into(), 2),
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
fn xyz_columns_are_found_wherever_they_are() {
    let rows = |form: &str| {
        let row = |((symbol, z), [x, y, height]): ((&str, u8), [f64; 3])| {
            let numbers =
                form.replace('#', &z.to_string()).replace('@', &format!("{x} {y} {height}"));
            numbers.replace('S', symbol) + "\n"
        };
        [("C", 6), ("O", 8), ("Cl", 17)].into_iter().zip(CENTRES).map(row).collect::<String>()
    };
    let files = [
        ("Properties=species:S:1:Z:I:1:pos:R:3", "S # @"),
        (
            "Lattice=\"9 0 0 0 9 0 0 0 9\" Properties=\"forces:R:3:pos:R:3:Z:I:1\"",
            "0.1 0.2 0.3 @ #",
        ),
        ("with nuclear charges", "S #.0 @"),
        ("id atom q x y z", "1 S 0.25 @"),
        ("x y z in Angstrom", "S @ 0.1 0.2 0.3"),
    ];
    for (comment, form) in files {
        let molecule = check("m.xyz", &format!("3\n{comment}\n{}", rows(form)), [1.7, 1.52, 1.75]);
        assert_eq!(molecule.notes, [""; 0], "{comment}");
    }
    let unnamed = check("m.xyz", &format!("3\n\n{}", rows("S @ 0.25")), [1.7, 1.52, 1.75]);
    assert!(unnamed.notes[0].contains("four numbers"));
}

#[test]
fn xyzr_may_have_labels_before_or_after_its_numbers() {
    for form in ["A 1 N @", "ALA 12 @", "@ 1 N_ALA_1", "@ water", "7 @", "ATOM N ALA A B C @ end"] {
        let row = |([x, y, z], r): ([f64; 3], f64)| {
            form.replace('@', &format!("{x:?} {y:?} {z:?} {r:?}\t")) + "\n"
        };
        let text: String = CENTRES.into_iter().zip([1.0, 2.0, 0.0]).map(row).collect();
        check("m.xyzr", &text.replace('\t', ""), [1.0, 2.0, 0.0]);
    }
    let uneven = read("m.xyzr", "A 1 N 0.0 0.0 0.0 1.7\n2 CA 1.5 0.0 0.0 1.9\n").unwrap();
    assert_eq!((uneven.atoms[1].centre, uneven.atoms[1].radius), ([1.5, 0.0, 0.0], 1.9));
}

fn record(kind: &str, name: &str, residue: &str) -> String {
    format!("{kind:<6}    1 {name:<4} {residue:<4}A   1       0.000   0.000   0.000  1.00  0.00\n")
}

#[test]
fn elements_come_from_the_names_of_atoms_and_residues_with_any_doubt_stated() {
    let [h, c, n, na, k, ca, cl, br, zn, fe] =
        [1.2, 1.7, 1.55, 2.27, 2.75, 2.31, 1.75, 1.85, 1.39, 2.0];
    #[rustfmt::skip]
    let atoms = [
        (" NA", " NA", na, false), ("Na+", "Na+", na, false), (" SOD", "SOD", na, false),
        (" POT", "POT", k, false), (" CLA", "CLA", cl, false), (" CAL", "CAL", ca, false),
        (" Cl-", "Cl-", cl, false), (" CA", " CA", ca, false), (" NA", "ION", na, false),
        ("ZN", "ZN2", zn, false), (" ZN", "LIG", zn, false), (" MG", " MG", 1.73, false),
        ("FE", "HEME", fe, false), (" FE", "HEM", fe, false), (" NA", "HEM", n, false),
        (" I", "IOD", 1.98, false), (" CL1", "LIG", cl, false), ("BR2", "LIG", br, false),
        (" CAL", "LIG", c, false), (" CA", "LIG", c, false), ("CA", "GLY", c, false),
        ("HG", "SER", h, false), (" HG1", "LIG", h, false), ("HO2'", "LIG", h, false),
        ("SE", "MSE", 1.9, false), (" C1", "CLA", c, false), ("1HE2", "LIG", h, false),
        ("HG1", "LIG", h, true), ("HG", "MMC", 1.55, true), (" SI1", "LIG", 2.1, true),
    ];
    for (name, residue, radius, is_doubtful) in atoms {
        for kind in ["ATOM", "HETATM"] {
            let molecule = read("m.pdb", record(kind, name, residue)).unwrap();
            let found = (molecule.atoms[0].radius, molecule.notes.concat().contains("guessed"));
            assert_eq!(found, (radius, is_doubtful), "{kind} '{name}' in {residue}");
        }
    }
    let left_justified = ["C1", "CD1", "NE2"].map(|name| record("HETATM", name, "LIG")).concat();
    let radii = read("m.pdb", left_justified).unwrap().atoms.into_iter().map(|atom| atom.radius);
    assert_eq!(Vec::from_iter(radii), [c, c, n]);
}

#[test]
fn frames_that_end_in_end_are_left_out_but_a_joined_file_is_not() {
    let [carbon, oxygen] = [" C1", " O1"].map(|name| record("ATOM", name, "MOL"));
    let frames = read("m.pdb", format!("{carbon}{oxygen}END\n").repeat(3)).unwrap();
    assert!(frames.atoms.len() == 2 && frames.notes[0].contains("models after the first (4"));
    let joined = read("m.pdb", format!("{carbon}END\n{oxygen}END\n")).unwrap();
    assert!(joined.atoms.len() == 2 && joined.notes[0].contains("past END"));
}

#[test]
fn old_and_overfull_pdb_records_are_read() {
    let carbon = record("ATOM", " CA", "GLY");
    let texts = [
        format!("FTNOTE   1 SIDE CHAINS OF RESIDUES 3, 7, 9, AND 12 ARE\n{carbon}"),
        format!("NOTE SEE 3, 7, 9, AND 1.5 OR 2.25 A\n{carbon}"),
        carbon.replace('\n', "      1ABCH 12\n"),
    ];
    for text in texts {
        assert_eq!(read("m.pdb", &text).unwrap().atoms, read("m.pdb", &carbon).unwrap().atoms);
    }
    let far = carbon.replace("   0.000   0.000   0.000", "-1200.50-1300.25-1100.75");
    assert_eq!(read("m.pdb", far).unwrap().atoms[0].centre, [-1200.5, -1300.25, -1100.75]);
}

#[test]
fn a_wide_radius_may_touch_its_charge_and_b_factors_are_not_radii() {
    let atom = |ending: &str| record("ATOM", " C", "ION").replace("  1.00  0.00", ending);
    let endings = [
        ("  0.555510.0000", 0.5555, 10.0),
        (" -0.555125.0000 C", -0.5551, 25.0),
        ("-12.0000100.0000", -12.0, 100.0),
        ("  0.55512.500", 0.555, 12.5),
        ("  1.00  2.00", 1.0, 2.0),
    ];
    for (ending, charge, radius) in endings {
        let found = read("m.pqr", atom(ending)).unwrap();
        assert_eq!(
            (found.charge(), found.atoms[0].radius, found.notes),
            (Some(charge), radius, vec![])
        );
    }
    let renamed = read("m.pqr", atom("  1.00 31.50   N") + &atom("  1.00 28.25   C")).unwrap();
    assert!(renamed.notes[0].contains("B-factors"));
}

#[test]
fn a_file_that_cannot_be_read_is_told_why() {
    let packed = gzip(PDB);
    let cause = |name, bytes: &[u8]| read(name, bytes).unwrap_err().cause;
    assert!(cause("m.pdb.gz", &packed[..packed.len() - 9]).contains("cut short"));
    assert!(cause("m.mol2", b"").contains(".pdb, .ent, .cif"));
    assert!(cause("m.cif", b"data_x\nloop_\n_atom_site_fract_x\n0.5").contains("fractional"));
}
