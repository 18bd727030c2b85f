//! Which atoms of a structure are kept, and the numbers of records that are hard to split.

use layerpot_formats::Molecule;

use crate::with_file;

fn read(name: &str, text: &str) -> Molecule {
    with_file(name, text, Molecule::read).unwrap_or_else(|fault| panic!("{text}{fault}"))
}

/// A PDB record, whose `names` fill columns 13 to 26.
fn atom(names: &str, x: f64, element: &str) -> String {
    format!(
        "ATOM      1 {names:<14}    {x:8.3}   0.000   0.000  1.00 20.00          {element:>2}\n"
    )
}

fn places(molecule: &Molecule) -> Vec<f64> {
    molecule.atoms.iter().map(|atom| atom.centre[0]).collect()
}

#[test]
fn numbers_that_fill_their_columns_are_told_apart() {
    let values = [5.0, -0.25, 123.456, -123.456, 2000.456, -1000.12, 10000.45, -10000.1, 123456.7];
    // As PDB2PQR writes them: cut to eight characters.
    let cut = |x: f64| format!("{x:8.3}")[..8].to_string();
    for k in 0..values.len().pow(3) {
        let centre = [1, 9, 81].map(|step| values[k / step % 9]);
        let text =
            format!("ATOM      1  N   ALA A   1    {} -0.5000 1.5000\n", centre.map(cut).concat());
        assert_eq!(read("m.pqr", &text).atoms[0].centre, centre, "{text}");
    }
    let others = [
        ("1.00012345.678+2.000", [1.0, 12345.678, 2.0]),
        ("1.23451000.4560 2.0000", [1.2345, 1000.456, 2.0]),
        ("0 1.2345 0", [0.0, 1.2345, 0.0]),
        ("1e-05 1.234 +1.", [1e-5, 1.234, 1.0]),
    ];
    for (numbers, centre) in others {
        for names in ["C MOL 1", "C MOL A 1", "C MOL A1001", "C MOL 52A"] {
            let text = format!("ATOM 1 {names} {numbers} 0.5 1.7 PROA X\n");
            assert_eq!(read("m.pqr", &text).atoms[0].centre, centre, "{text}");
        }
    }
    assert_eq!(
        read("m.xyz", "C 1.234567100.123456 0\n").atoms[0].centre,
        [1.234567, 100.123456, 0.0]
    );
}

#[test]
fn a_lost_coordinate_is_not_made_up_from_a_residue_s_number() {
    for names in ["O TIP3 7", "C GLY A 7", "C GLY 2 7"] {
        let text = format!(
            "ATOM 1 {names} 1.000 2.000 3.000 0.5 1.7\nATOM 2 {names} 2.000 3.000 0.5 1.7\n"
        );
        assert_eq!(with_file("m.pqr", text, Molecule::read).unwrap_err().line, Some(2), "{names}");
    }
}

#[test]
fn waters_of_any_model_are_left_out_but_ligands_with_their_codes_are_not() {
    let protein = atom(" CA  ALA A   1", 0.0, "C");
    for name in ["TIP4", "TIP5", "T3P", "T4P", "HO4", "HO5", "SPCE", "OPC", "SWM4", "TP3", "D2O"] {
        let water =
            [" O  ", " H1 ", " EPW"].map(|own| atom(&format!("{own} {name:<4}A   2"), 2.0, ""));
        let molecule = read("m.pdb", &(protein.clone() + &water.concat()));
        assert!(places(&molecule) == [0.0] && molecule.notes[0].contains("waters (3"), "{name}");
    }
    assert_eq!(places(&read("m.pdb", &(protein + &atom(" OW  XYZ A   2", 2.0, "")))), [0.0]);
    let ligand = atom(" O2  T3P A   2", 1.0, "O") + &atom(" C2  T3P A   2", 2.0, "C");
    assert_eq!(places(&read("m.pdb", &ligand)), [1.0, 2.0]);
}

#[test]
fn an_unknown_element_is_never_taken_for_a_known_one_in_silence() {
    let atoms = [
        (" UNK UNX", "X", 2.0, "unknown element"),
        (" UNK UNL", "", 2.0, "unknown element"),
        (" X1  LIG", "", 2.0, "unknown element"),
        (" DUM DUM", "", 2.0, "unknown element"),
        (" VS  LIG", "", 2.0, "unknown element"),
        (" QA  GLY", "Q", 2.0, "unknown element"),
        (" CA  ALA", "X", 1.7, "guessed"),
        (" FAB LIG", "", 1.47, "guessed"),
    ];
    for (names, element, radius, note) in atoms {
        let Molecule { atoms, notes, .. } = read("m.pdb", &atom(names, 0.0, element));
        assert!(atoms[0].radius == radius && notes.concat().contains(note), "{names}: {notes:?}");
    }
    let uranyl = read("m.pdb", &atom(" U   IUM", 0.0, ""));
    assert_eq!((uranyl.atoms[0].radius, uranyl.notes), (1.86, vec![]));
    let lone_pair = read("m.pdb", &(atom("CL1  LIG", 0.0, "") + &atom(" LP1 LIG", 1.0, "")));
    assert!(places(&lone_pair) == [0.0] && lone_pair.notes[0].contains("lone pairs"));
    assert!(read("m.xyz", "1\n\nX 0 0 0\n").notes[0].contains("unknown element"));
}

#[test]
fn every_atom_keeps_one_of_its_locations() {
    let cases: [(&[&str], &[f64]); 4] = [
        (&[" CA AALA", " CA BALA", " CB BALA", " CB CALA"], &[0.0, 2.0]),
        (&[" CA AALA", " CB BALA", " CB AALA"], &[0.0, 2.0]),
        (&[" CA  ALA", " CA BALA", " CB 1ALA", " CB 2ALA"], &[0.0, 2.0]),
        (&[" CA ASER", " OG ASER", " CA BPRO", " CG BPRO"], &[0.0, 1.0]),
    ];
    for (names, kept) in cases {
        let text: String = names.iter().zip(0..).map(|(n, x)| atom(n, f64::from(x), "C")).collect();
        assert_eq!(places(&read("m.pdb", &text)), kept, "{names:?}");
    }
}

#[test]
fn a_joined_file_is_read_unless_it_repeats_the_atoms_before_it() {
    let file = |names: &[&str], x: f64| names.iter().map(|n| atom(n, x, "C")).collect::<String>();
    let [first, water] = [" N   MET A   1", " O   HOH A   9"];
    let chain = |x: f64| file(&[first, " CA  MET A   1", " N   ALA A   2"], x);
    let (a, again, other) = (chain(0.0), chain(1.0), file(&[first, " N   GLY A   2"], 2.0));
    let cases = [
        (format!("{a}END\n{}END\n", again.replace("A   ", "A  5")), 6),
        (format!("{a}END\n{other}END\n"), 5),
        (format!("MODEL 1\n{a}ENDMDL\nMODEL 2\n{again}ENDMDL\nEND\n{other}"), 5),
        (format!("MODEL 1\n{a}ENDMDL\nMODEL 1\n{other}ENDMDL\n"), 5),
        (format!("MODEL 1\n{a}ENDMDL\nMODEL 1\n{again}ENDMDL\n"), 3),
        (format!("MODEL 1\n{a}END\nENDMDL\nMODEL 2\n{other}END\nENDMDL\n"), 3),
        (format!("{a}END\n{again}{}END\n{}", file(&[water], 1.0), file(&[first], 1.0)), 3),
    ];
    for (text, count) in cases {
        assert_eq!(read("m.pdb", &text).atoms.len(), count, "{text}");
    }
}

#[test]
fn the_rows_of_mmcif_may_share_lines() {
    let tags = ["group_PDB", "auth_atom_id", "auth_comp_id", "Cartn_x", "Cartn_y", "Cartn_z"];
    let table = |rows: &str| format!("loop_ _atom_site.{}\n{rows}", tags.join(" _atom_site."));
    let rows = "ATOM CA ALA 0 0 0 ATOM \"O5'\" G 1.5\n0 0 HETATM O HOH 3 0 0\n";
    assert_eq!(places(&read("m.cif", &table(rows))), [0.0, 1.5]);
    let uneven = "ATOM CA ALA 0 0 0 0\nATOM 1 1 0 0\n";
    assert!(with_file("m.cif", table(uneven), Molecule::read).is_err());
}
