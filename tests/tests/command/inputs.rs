//! Inputs as people write them, from the file or the formula to the result.

use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};

use crate::common::*;
use layerpot::*;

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

fn awkward(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("awkward").join(name)
}

#[test]
fn awkward_meshes_have_their_volumes_and_bring_no_warning() {
    let cubes = "nan_normal.ply trailing_point.ply name_dot.ply trimesh_id.ply cyrillic.stl free.off \
                 padded.obj.gz";
    let prisms = [("t_prism.obj", 4.0), ("plus.obj", 5.0)];
    for (name, volume) in cubes.split(' ').map(|name| (name, 1.0)).chain(prisms) {
        let (surface, _) = Surface::from_file(&awkward(name), None, 0.5).unwrap();
        let operator = AdjointDoubleLayer::new(&surface, 0.2, &Settings::default()).unwrap();
        assert_within(operator.quadrature().volume(), volume, 1e-6);
        assert_eq!(surface.notes(), [""; 0], "{name}");
    }
}

#[test]
fn awkward_molecules_and_tables_have_their_rows() {
    let molecules = [
        ("two.cif", 2, [1.4, 0.0, 0.0], ""),
        ("g.pqr", 2, [1.25, 0.0, 0.0], ""),
        ("mk.pqr", 1, [-1000.12, 2000.456, 5.0], ""),
        ("unx.pdb", 2, [2.0, 0.0, 0.0], "unknown element"),
        ("tip4.pdb", 1, [0.0; 3], "waters"),
        ("chains.pdb", 4, [4.4, 0.0, 0.0], "past END"),
        ("altbc.pdb", 2, [1.5, 0.0, 0.0], "alternate"),
    ];
    for (name, count, last, note) in molecules {
        let Molecule { atoms, notes, .. } = Molecule::read(&awkward(name)).unwrap();
        assert_eq!((atoms.len(), atoms[count - 1].centre), (count, last), "{name}");
        assert!(notes.concat().contains(note) && notes.is_empty() == note.is_empty(), "{notes:?}");
    }
    let (targets, notes) = files::read_targets(&awkward("total_row.csv")).unwrap();
    assert!(targets.len() == 3 && notes[0].contains("Total"), "{notes:?}");
    assert_eq!(
        files::read_targets(&awkward("f2.npy")).unwrap().0,
        [Vec3::x(), Vec3::y(), Vec3::z()]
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

#[test]
fn masks_and_narrow_bands_get_advice() {
    const NODES: usize = 41;
    let cell = 3.0 / (NODES - 1) as f64;
    let sampled = |of_distance: &dyn Fn(f64) -> f64| {
        let node = |at: usize| {
            Vec3::from(
                [at / NODES / NODES, at / NODES % NODES, at % NODES].map(|i| i as f64 * cell - 1.5),
            )
        };
        let values: Vec<f64> =
            (0..NODES.pow(3)).map(|at| of_distance(node(at).norm() - 1.0)).collect();
        Surface::from_grid(&values, [NODES; 3], Aabb::around(Vec3::zeros(), Vec3::repeat(1.5)))
    };
    for [inside, outside] in [[1.0, 0.0], [-1.0, 1.0]] {
        let refusal = sampled(&|d| if d < 0.0 { inside } else { outside }).unwrap_err();
        assert!(refusal.to_string().contains("gaussian_filter"), "{refusal}");
    }
    for [inside, outside] in [[f64::NAN; 2], [0.0; 2], [100.0; 2], [-1e10, 1e10], [-2.0, 2.0]] {
        let filling = |d: f64| if d < 0.0 { inside } else { outside };
        let refusal = sampled(&|d| if d.abs() < 3.0 * cell { d } else { filling(d) }).unwrap_err();
        assert!(refusal.to_string().contains("narrow band"), "{outside}: {refusal}");
    }
    // The advice leads to values that are clipped, which work.
    for (cells, is_doubted) in [(2.0, true), (5.5, false), (100.0, false)] {
        let surface = sampled(&|d| d.clamp(-cells * cell, cells * cell)).unwrap();
        let found =
            capacitance(&surface, Resolution::tolerance(1e-3), &Settings::default()).unwrap();
        assert_within(found.value[0][0], 4.0 * PI, 1e-3);
        assert_eq!(found.verdict.warnings.concat().contains("clipped"), is_doubted, "{cells}");
    }
}
