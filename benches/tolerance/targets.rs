//! Points at which u and its gradient are known.

use std::path::Path;

use layerpot::Vec3;
use layerpot_geometry::Formula;

/// Some points, and the formula for u there.
pub struct Targets {
    pub points: Vec<Vec3>,
    pub u: String,
}

impl Targets {
    pub const FILE: &str = "targets.csv";
    pub const VALUES_FILE: &str = "values.csv";

    pub fn text(&self) -> String {
        self.points.iter().map(|at| format!("{},{},{}\n", at.x, at.y, at.z)).collect()
    }

    /// The largest errors of u and of its gradient in a run's `folder`, each over the largest value
    /// that the run found.
    pub fn errors(&self, folder: &Path) -> Option<[f64; 2]> {
        let mut file = csv::Reader::from_path(folder.join(Self::VALUES_FILE)).ok()?;
        let rows: Vec<[f64; 8]> = file.deserialize().collect::<Result<_, _>>().ok()?;
        let (u, mut largest) = (Formula::of_position(&self.u).ok()?, [0.0_f64; 4]);
        for (row, point) in rows.iter().zip(&self.points) {
            let (exact, gradient) = (u.sample(*point), Vec3::from_row_slice(&row[4..7]));
            let errors = [(row[3] - exact.value).abs(), (gradient - exact.gradient).norm()];
            let all = [errors[0], errors[1], row[3].abs(), gradient.norm()];
            largest = std::array::from_fn(|k| largest[k].max(all[k]));
        }
        Some([largest[0] / largest[2], largest[1] / largest[3]])
    }
}
