//! The accurate layer of a grid, with its coarse version.

use std::sync::Arc;
use std::time::Instant;

use super::coarse::Coarse;
use super::layer::Layer;
use crate::error::Error;
use crate::grid::Grid;
use crate::once::Once;
use crate::settings::Progress;

/// The coarse layer pays only on more points than this; see docs/solvers.md.
const COARSE_FROM_POINTS: usize = 2000;

/// A = −½ + T* and the single layer S on one grid, planned once to be applied many times.
pub(crate) struct LayerOperator {
    grid: Arc<Grid>,
    accurate: Layer,
    coarse: Once<Option<Coarse>>,
    plan_seconds: f64,
}

impl LayerOperator {
    pub fn new(grid: &Arc<Grid>) -> Result<Self, Error> {
        grid.settings().observer.notify(Progress::Operator)?;
        let start = Instant::now();
        let accurate = Layer::new(grid, grid.plan(grid.measures().order)?);
        let plan_seconds = start.elapsed().as_secs_f64();
        Ok(Self { grid: grid.clone(), accurate, coarse: Once::default(), plan_seconds })
    }

    pub fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    /// The layer of the grid's own scheme and tolerance.
    pub fn accurate(&self) -> &Layer {
        &self.accurate
    }

    /// Whether it has enough points for cheap products to pay.
    pub(super) fn is_large(&self) -> bool {
        self.grid.measures().points > COARSE_FROM_POINTS
    }

    /// The layer on fewer points, which is made when it is first asked for. A small grid has none.
    pub(super) fn coarse(&self) -> Option<&Coarse> {
        self.coarse.get_or(|| self.is_large().then(|| Coarse::new(&self.accurate).ok())?).as_ref()
    }

    /// Frees all that only cheap products need, and returns its bytes.
    pub fn drop_cheap(&mut self) -> usize {
        self.coarse.take().flatten().map_or(0, |coarse| coarse.bytes()) + self.accurate.drop_loose()
    }

    /// Sums the diagonal of A now, and returns the seconds of the quadrature, the plan and that sum.
    pub fn prepare(&self) -> [f64; 3] {
        let start = Instant::now();
        self.accurate.diagonal();
        [self.grid.seconds(), self.plan_seconds, start.elapsed().as_secs_f64()]
    }

    /// The bytes that it holds.
    pub fn bytes(&self) -> usize {
        self.accurate.bytes()
    }
}
