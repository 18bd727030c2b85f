//! Inputs as people write them, from the file or the formula to the result.

use std::f64::consts::PI;
use std::fs;

use crate::helpers::*;

fn with_file(name: &str, text: &str, line: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    outcome(command(&format!("{line} --json")).current_dir(&folder))
}

fn result(name: &str, text: &str, line: &str) -> serde_json::Value {
    let (status, stdout, stderr) = with_file(name, text, line);
    assert_eq!((status, stderr.as_str()), (Some(0), ""), "{line}");
    serde_json::from_str(&stdout).unwrap()
}

#[test]
fn files_with_unusual_columns_give_the_right_values() {
    let wide = "ATOM      1  C   ION     1       0.000   0.000   0.000  0.555510.0000\n";
    assert_near(&result("m.pqr", wide, "solvation m.pqr")["energy"], -10.450, 1e-3);
    let sodium = "ATOM      1  NA   NA A   1       0.000   0.000   0.000  1.00  0.00\n";
    let found = result("m.pdb", sodium, "capacitance --surface m.pdb");
    assert_near(&found["capacitance"][0][0], 4.0 * PI * 2.27, 1e-5);
    let monoxide = "2\nProperties=species:S:1:Z:I:1:pos:R:3\nC 6 0.0 0.0 0.0\nO 8 0.0 0.0 1.128\n";
    assert_near(
        &result("m.xyz", monoxide, "capacitance --surface m.xyz")["capacitance"][0][0],
        25.528,
        1e-4,
    );
}

#[test]
fn a_charged_atom_of_radius_0_must_be_within_another() {
    let atoms = |x: f64| {
        format!("ATOM 1 NA ION 1 0.0 0.0 0.0 1.0 2.0\nATOM 2 DU DUM 2 {x:?} 0.0 0.0 -1.0 0.0\n")
    };
    let (status, _, stderr) = with_file("m.pqr", &atoms(6.0), "solvation m.pqr --h 0.3");
    assert!(
        status == Some(2) && stderr.contains("charge 2") && stderr.contains("radius 0"),
        "{stderr}"
    );
    result("m.pqr", &atoms(1.0), "solvation m.pqr --h 0.3");
    result("m.pqr", &atoms(6.0), "solvation m.pqr --surface x^2+y^2+z^2=81 --h 1");
}

#[test]
fn an_unknown_extension_gets_the_list_whether_or_not_the_file_is_there() {
    for name in ["body.step", "missing.mol2"] {
        let (status, _, stderr) =
            with_file("body.step", "", &format!("capacitance --surface {name}"));
        assert!(
            status == Some(2) && stderr.contains(".cif") && stderr.contains(".npz"),
            "{stderr}"
        );
    }
}

#[test]
fn a_spheroid_whose_formula_has_a_root_of_zero_on_its_axis_is_solved() {
    for surface in ["(sqrt(x^2+y^2)/2)^2+z^2-1", "(np.hypot(x, y)/2)² + z² = np.pi/np.pi"] {
        let found = json(&format!("capacitance --surface '{surface}'"));
        assert_near(&found["capacitance"][0][0], 20.7846, 1e-5);
    }
}
