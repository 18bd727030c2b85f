//! Awkward files and sampled grids, as the library reads them.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use layerpot::*;

use crate::helpers::*;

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
    for (cells, warns) in [(2.0, true), (5.5, false), (100.0, false)] {
        let surface = sampled(&|d| d.clamp(-cells * cell, cells * cell)).unwrap();
        let found =
            capacitance(&surface, Resolution::tolerance(1e-3), &Settings::default()).unwrap();
        assert_within(found.value[0][0], 4.0 * PI, 1e-3);
        assert_eq!(found.verdict.warnings.concat().contains("clipped"), warns, "{cells}");
    }
}
