//! The accurate layer of a grid, with its cheap approximation.

use std::sync::Arc;
use std::time::Instant;

use layerpot_treecode::SumMethod;

use super::layer::Layer;
use crate::error::Error;
use crate::grid::Grid;
use crate::once::Once;
use crate::settings::Progress;

/// The cheap operator pays only on more points than this, and with a tolerance of the sum below
/// this. Otherwise its set-up costs more than its products save; see docs/solvers.md.
const CHEAP_FROM_POINTS: usize = 5000;
const CHEAP_BELOW_TOLERANCE: f64 = 1e-6;

/// A = −½ + T* and the single layer S on one grid, planned once to be applied many times.
pub(crate) struct LayerOperator {
    grid: Arc<Grid>,
    accurate: Layer,
    cheap: Once<Option<Layer>>,
    setup_seconds: [f64; 3],
}

impl LayerOperator {
    pub fn new(grid: &Arc<Grid>) -> Result<Self, Error> {
        grid.settings().observer.notify(Progress::Operator)?;
        let start = Instant::now();
        let plan = grid.plan(grid.measures().order)?;
        let planning = start.elapsed().as_secs_f64();
        let accurate = Layer::new(grid, plan);
        let setup_seconds = [grid.seconds(), planning, start.elapsed().as_secs_f64() - planning];
        Ok(Self { grid: grid.clone(), accurate, cheap: Once::default(), setup_seconds })
    }

    pub fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    /// The layer of the grid's own scheme and tolerance.
    pub fn accurate(&self) -> &Layer {
        &self.accurate
    }

    /// A rough layer on the same points, made when it is first asked for. There is none where the
    /// accurate one costs little more.
    pub(super) fn cheap(&self) -> Option<&Layer> {
        let is_dear = self.grid.sum_tolerance() < CHEAP_BELOW_TOLERANCE
            || self.grid.settings().sum.method != SumMethod::DualTree;
        let pays = is_dear && self.grid.measures().points > CHEAP_FROM_POINTS;
        self.cheap.get_or(|| pays.then(|| self.accurate.rough())?).as_ref()
    }

    /// Frees the cheap layer, and returns the bytes that it held.
    pub fn drop_cheap(&mut self) -> usize {
        self.cheap.take().flatten().map_or(0, |layer| layer.bytes())
    }

    /// The seconds that were spent on the quadrature, on the plan and on the diagonal.
    pub fn setup_seconds(&self) -> [f64; 3] {
        self.setup_seconds
    }

    /// The bytes that it holds, counting the seven numbers of each quadrature point.
    pub fn bytes(&self) -> usize {
        7 * size_of::<f64>() * self.grid.len() + self.accurate.bytes()
    }
}
