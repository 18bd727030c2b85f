//! Surfaces, what they are made from, and their points.

use std::fmt::{Debug, Display};
use std::path::Path;

use layerpot::*;

use super::Own;

// It is nalgebra's vector, which the exact solutions take by that name.
const _: fn(f64, &[(Vec3, f64)], f64, f64) -> f64 = layerpot_exact::kirkwood_energy;
traits!(Vec3; Clone, Copy, Debug, PartialEq, From<[f64; 3]>, Into<[f64; 3]>, Send, Sync);

traits!(Aabb; Clone, Copy, Debug, PartialEq, Send, Sync);
literal!(Aabb; min: Vec3, max: Vec3);
members! { Aabb;
    around: fn(Vec3, Vec3) -> Aabb;
    enclosing: fn(Vec<Vec3>) -> Aabb;
    centre: fn(&Aabb) -> Vec3;
    size: fn(&Aabb) -> Vec3;
    grown: fn(&Aabb, f64) -> Aabb;
    joined: fn(&Aabb, &Aabb) -> Aabb;
    contains: fn(&Aabb, Vec3) -> bool;
    gap: fn(&Aabb, &Aabb) -> f64;
}

traits!(Sample; Clone, Copy, Debug, Default, PartialEq, Send, Sync);
literal!(Sample; value: f64, gradient: Vec3);
members! { Sample;
    normal: fn(&Sample) -> Vec3;
    distance: fn(&Sample) -> f64;
}

traits!(Side; Clone, Copy, Debug, Default, PartialEq, Eq, Display, Send, Sync);
variants!(Side; Interior, Exterior);
const _: fn(Side) = |(Side::Interior | Side::Exterior)| ();

traits!(&dyn LevelSet; Send, Sync);
required! { LevelSet;
    fn sample(Vec3) -> Sample;
    fn bounds() -> Aabb;
    fn range(&Aabb) -> (f64, f64);
}
provided! { LevelSet;
    slopes: fn(&Own, &Aabb) -> Option<Aabb>;
}

traits!(Atom; Clone, Copy, Debug, PartialEq, Send, Sync);
fields!(Atom; centre: [f64; 3], radius: f64, charge: Option<f64>);

traits!(Molecule; Clone, Debug, Default, Send, Sync);
fields!(Molecule; atoms: Vec<Atom>, notes: Vec<String>);
members! { Molecule;
    EXTENSIONS: [&str; 5];
    read: fn(&Path) -> Result<Molecule, FileError>;
    charge: fn(&Molecule) -> Option<f64>;
}

traits!(MolecularSurface; Clone, Copy, Debug, PartialEq, Send, Sync);
variants!(MolecularSurface; Gaussian { decay: f64 }, Excluded { probe: f64 });

traits!(Surface; Clone, Debug, Send, Sync);
members! { Surface;
    USUAL_DECAY: f64;
    new: fn(Own) -> Surface;
    sphere: fn(f64) -> Result<Surface, Error>;
    ellipsoid: fn([f64; 3]) -> Result<Surface, Error>;
    torus: fn(f64, f64) -> Result<Surface, Error>;
    from_formula: fn(&str, Option<Aabb>) -> Result<Surface, Error>;
    from_atoms: fn(Vec<(Vec3, f64)>, f64) -> Result<Surface, Error>;
    from_molecule: fn(&Molecule, f64) -> Result<Surface, Error>;
    from_grid: fn(&[f64], [usize; 3], Aabb) -> Result<Surface, Error>;
    from_file: fn(&Path, Option<Aabb>, f64) -> Result<(Surface, Option<Molecule>), Error>;
    union: fn(&[Surface]) -> Result<Surface, Error>;
    level_set: fn(&Surface) -> &dyn LevelSet;
    USUAL_PROBE: f64;
    from_atoms_with: fn(Vec<(Vec3, f64)>, MolecularSurface) -> Result<Surface, Error>;
    from_molecule_with: fn(&Molecule, MolecularSurface) -> Result<Surface, Error>;
    from_mesh: fn(&[Vec3], Vec<[usize; 3]>) -> Result<Surface, Error>;
    from_mesh: fn(&[Vec3], &'static [Vec<usize>]) -> Result<Surface, Error>;
    from_file_with:
        fn(&Path, Option<Aabb>, MolecularSurface) -> Result<(Surface, Option<Molecule>), Error>;
    usual_tolerance: fn(&Surface) -> f64;
    triangles: fn(&Surface) -> usize;
    notes: fn(&Surface) -> Vec<String>;
}

traits!(Quadrature; Clone, Debug, Send, Sync);
members! { Quadrature;
    check_spacing: fn(&dyn LevelSet, f64) -> Result<(), GeometryError>;
    pilot: fn(&dyn LevelSet) -> Result<Quadrature, GeometryError>;
    joined: fn(Quadrature, Quadrature) -> Quadrature;
    cones: fn(&Quadrature, Vec3, Vec<usize>) -> (f64, Vec3);
    h: fn(&Quadrature) -> f64;
    points: fn(&Quadrature) -> &[Vec3];
    normals: fn(&Quadrature) -> &[Vec3];
    weights: fn(&Quadrature) -> &[f64];
    bounds: fn(&Quadrature) -> Aabb;
    integrate: fn(&Quadrature, Vec<f64>) -> f64;
    area: fn(&Quadrature) -> f64;
    volume: fn(&Quadrature) -> f64;
}
