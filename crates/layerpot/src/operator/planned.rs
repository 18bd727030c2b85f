//! The planned layer of some points, with its coarse version.

use super::coarse::Coarse;
use crate::diagnostics::Error;
use crate::once::Once;
use crate::potential::{PlannedLayer, SingleLayer};

/// The coarse layer pays only on more points than this; see docs/solvers.md.
const COARSE_FROM_POINTS: usize = 2000;

/// All that the systems on one set of points share, whatever their conditions.
pub(crate) struct LayerOperator {
    pub layer: PlannedLayer,
    coarse: Once<Option<Coarse>>,
}

impl LayerOperator {
    pub fn new(layer: &SingleLayer) -> Result<Self, Error> {
        Ok(Self { layer: layer.planned()?, coarse: Once::default() })
    }

    /// Whether it has enough points for cheap products to pay.
    pub(super) fn is_large(&self) -> bool {
        self.layer.points.total > COARSE_FROM_POINTS
    }

    /// The layer on fewer points, which is made when it is first asked for. A small set has none.
    pub(super) fn coarse(&self) -> Option<&Coarse> {
        self.coarse.get_or(|| self.is_large().then(|| Coarse::new(&self.layer).ok())?).as_ref()
    }

    /// Frees all that only cheap products need, and returns its bytes.
    pub fn drop_cheap(&mut self) -> usize {
        self.coarse.take().flatten().map_or(0, |coarse| coarse.bytes()) + self.layer.drop_loose()
    }
}
