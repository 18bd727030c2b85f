//! Meshes and excluded surfaces, from their files.

use std::fs;

use layerpot_exact as exact;

use crate::helpers::*;

#[test]
fn the_command_reads_a_mesh_and_gives_the_same_bits_on_any_threads() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("corner.OFF");
    fs::write(
        &file,
        "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n",
    )
    .unwrap();
    let line = format!(
        "added-mass --surface '{}' --surface 'max(abs(x - 3), y^2 + z^2) - 0.5' --h 0.05",
        file.display()
    );
    let [one, three] = [1, 3].map(|threads| json(&format!("{line} --threads {threads}")));
    assert_eq!(one["added_mass"], three["added_mass"]);
    let alone = json(&format!("capacitance --surface '{}'", file.display()));
    assert_eq!(alone["triangles"], 4);
    assert_near(&alone["area"], 1.5 + 0.75f64.sqrt(), 1e-12);
    assert!((1e-5..=1e-3).contains(&number(&alone["estimate"])));
}

#[test]
fn solvation_names_its_surface_and_two_atoms_have_the_exact_excluded_one() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pair.pqr");
    fs::write(&file, "ATOM 1 A X 1 0 0 0 0.5 1.8\nATOM 2 B X 1 1.2 1.6 0 0.5 1.8\n").unwrap();
    let line = format!("solvation '{}'", file.display());
    let found = json(&format!("{line} --molecular-surface excluded --probe 1.2"));
    let [area, volume] = exact::two_atoms_excluded(1.8, 2.0, 1.2);
    assert_near(&found["area"], area, 1e-4);
    assert_near(&found["volume"], volume, 1e-4);
    assert_eq!(found["molecular_surface"], "excluded");
    assert!(run(&line).1.contains("gaussian, with a decay of 0.5"));
    assert!(run(&format!("{line} --probe 1")).2.contains("only for --molecular-surface excluded"));
}
