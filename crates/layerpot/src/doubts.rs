//! Reasons to doubt anything that is computed on a grid.

use layerpot_geometry::{Feature, FeatureKind, Features, show};

use crate::Vec3;
use crate::discretisation::Discretisation;
use crate::estimate::RESOLVING_CELLS;

const KINDS: [FeatureKind; 3] = [FeatureKind::Bend, FeatureKind::ThinPart, FeatureKind::NarrowGap];

impl Discretisation {
    /// The smallest feature on any rank.
    pub fn least_feature(&self) -> Feature {
        let find = || {
            let Feature { size, kind, point } =
                Features::new(self.surface.level_set(), &self.rule).least;
            let all = self.settings.ranks.gather(&[
                size,
                f64::from(kind as u8),
                point.x,
                point.y,
                point.z,
            ]);
            let least = all.iter().min_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or(&all[0]);
            Feature {
                size: least[0],
                kind: KINDS[least[1] as usize],
                point: Vec3::from_row_slice(&least[2..]),
            }
        };
        *self.least_feature.get_or_init(find)
    }

    pub fn warnings(&self) -> Vec<String> {
        let (h, delta) = (self.rule.h(), self.measures.delta);
        let unresolved =
            Some(self.least_feature()).filter(|least| least.size < RESOLVING_CELLS * h);
        let coarse = unresolved.map(|Feature { size, kind, point }| {
            let feature = match kind {
                FeatureKind::Bend => "sharp bend",
                FeatureKind::ThinPart => "thin part",
                FeatureKind::NarrowGap => "narrow gap",
            };
            format!(
                "h = {h:.3e} does not resolve the {feature} at {}, so errors may be large: try h = \
                 {:.1e}; a corner or a cusp is never resolved, and must be rounded off",
                show(&point),
                size / 4.0,
            )
        });
        let is_wide =
            delta > 5.0 * h && self.surface.survey().is_ok_and(|survey| delta > survey.feature);
        let doubts = [
            (is_wide, "δ is wider than the features of the surface, so errors are large: try 3h"),
            (
                0.0 < delta && delta < h,
                "δ is below h, so the grid does not resolve the smoothed kernel: try 3h",
            ),
            (
                self.settings.sum.overrides_accuracy(),
                "an expert setting of the sum is in force, so its tolerance is not guaranteed",
            ),
        ];
        coarse
            .into_iter()
            .chain(doubts.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.into()))
            .collect()
    }
}
