//! The one solve: some equations on a grid, for any number of right-hand sides.

use std::ops::ControlFlow;
use std::sync::Arc;

use layerpot_base::Collective;
use layerpot_krylov::{Iteration, Limits, Operator, Report, Solver, Stop};
use rayon::prelude::*;

use super::load::{Load, Totals};
use super::state::{Errors, Solution};
use crate::diagnostics::{Error, Verdict, Warning, check_overflow};
use crate::grid::{Grid, memory};
use crate::once::Once;
use crate::operator::{Bordered, Equations, LayerOperator};
use crate::settings::Progress;

/// On up to this many points, the coarse solves of the default solver are too small to share among
/// threads, and the memory of a second solve is no burden.
const SIDE_BY_SIDE_POINTS: usize = 100_000;

/// The matrix of some equations, with the grid whose settings say how to solve it.
pub(crate) struct System<'a> {
    grid: &'a Arc<Grid>,
    pub matrix: Bordered<'a>,
}

impl<'a> System<'a> {
    pub fn new(grid: &'a Arc<Grid>, operator: &'a LayerOperator, equations: &Equations) -> Self {
        Self { grid, matrix: Bordered::new(operator, equations.clone()) }
    }

    /// Solves for each load, side by side where that is faster.
    pub(super) fn solve_all(
        &self,
        mut loads: Vec<Load>,
        coarse: &[Solution],
    ) -> Result<Vec<Solution>, Error> {
        let (settings, count) = (&self.grid.settings, loads.len());
        let solve = |(k, load)| self.solve(load, coarse.get(k).filter(|_| coarse.len() == count));
        let pays = self.grid.measures.points <= SIDE_BY_SIDE_POINTS
            && settings.chosen_solver().uses_approximation();
        // The first solve makes what the others share. Ranks must keep in step.
        let in_turn = if pays && settings.ranks.size() == 1 { count.min(1) } else { count };
        let rest = loads.split_off(in_turn);
        let first: Vec<Solution> =
            loads.into_iter().enumerate().map(solve).collect::<Result<_, _>>()?;
        let rest: Vec<_> = (in_turn..count).into_par_iter().zip(rest).map(solve).collect();
        first.into_iter().map(Ok).chain(rest).collect()
    }

    /// Solves for one load, with the solver of the settings. The first guess is the density of
    /// `coarse`, a solution on another grid, or else the settings' start.
    pub fn solve(&self, load: Load, coarse: Option<&Solution>) -> Result<Solution, Error> {
        let (points, solver) = (self.grid.points(), self.grid.settings.chosen_solver());
        let start = match coarse {
            // Carrying a density over costs more than the coarse products that it would save.
            Some(_) if solver.uses_approximation() && !self.matrix.is_stiff => None,
            Some(coarse) => Some(coarse.as_start()),
            None => self.grid.settings.start.clone(),
        };
        let guess = start.map(|start| start.at(points.positions())).unwrap_or_default();
        let totals = load.totals(points, &self.matrix.equations);
        let (density, report) = self.density(&*solver, load, guess, drop)?;
        if report.stop == Stop::NotFinite {
            return Err(Error::Overflow);
        }
        self.solution(totals, density, report)
    }

    /// Runs a linear solver, from a `guess` that may be empty. `watch` is told of every iteration and
    /// every cheap product.
    pub fn density(
        &self,
        solver: &dyn Solver,
        load: Load,
        guess: Vec<f64>,
        mut watch: impl FnMut(Iteration),
    ) -> Result<(Vec<f64>, Report), Error> {
        let Self { grid, matrix } = self;
        let (settings, points, tolerance) =
            (&grid.settings, grid.points(), grid.solver_tolerance());
        if solver.uses_columns() {
            settings.check_alone("dense LU")?;
        }
        if solver.needs_second_kind() && matrix.equations.kinds.iter().any(|k| k.is_first_kind()) {
            return Err(Error::FirstKind);
        }
        let bytes = size_of::<f64>() as f64 * solver.vectors(points.total, None) as f64;
        memory::check_fits(points.total as f64, bytes, settings)?;

        let (rhs, mut x) = (matrix.right_hand_side(load.values, &load.charges), guess);
        x.reserve_exact(matrix.dimension() - x.len());
        x.resize(matrix.dimension(), 0.0);
        let notify = |residual| settings.observer.notify(Progress::Solving { residual, tolerance });
        let mut observer = |iteration: Iteration| {
            watch(iteration);
            notify(iteration.residual).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        notify(1.0)?;
        let limits = Limits { tolerance, max_iterations: settings.max_iterations };
        let report = layerpot_krylov::solve(solver, matrix, &rhs, &mut x, limits, &mut observer);
        x.truncate(points.len());
        if report.stop == Stop::Cancelled { Err(Error::Cancelled) } else { Ok((x, report)) }
    }

    /// The whole u, from the `density` that a solve with this `report` found. A free constant gives it
    /// a mean of zero.
    pub fn solution(
        &self,
        totals: Totals,
        density: Vec<f64>,
        report: Report,
    ) -> Result<Solution, Error> {
        let (grid, points, equations) = (self.grid, self.grid.points(), &self.matrix.equations);
        grid.settings.observer.notify(Progress::Potential)?;
        let mut potential = vec![0.0; density.len()];
        if points.ranks.any(density.iter().any(|f| *f != 0.0)) {
            self.matrix.layer.values(&density, &mut potential);
        }
        points.ranks.agreed(check_overflow(&potential))?;
        let of_robin = totals.robin_constants(points, equations, &potential);
        let field = totals.ambient.as_ref().map(|u| u.at(points.positions()));
        let field = field.transpose()?.unwrap_or_default();
        potential.iter_mut().zip(&field).for_each(|(u, ambient)| *u += ambient.value);

        let mut verdict = Verdict::new(report.converged());
        verdict.warn(self.warning(&report));
        let dielectrics = (0..).zip(&equations.kinds).filter(|(_, kind)| kind.holds_within());
        let mut solution = Solution {
            grid: grid.clone(),
            side: Some(equations.side),
            dielectrics: dielectrics.map(|(body, _)| body).collect(),
            given_fluxes: totals.given_fluxes(points, &equations.kinds, &field),
            ambient: totals.ambient,
            density,
            potential,
            constants: vec![0.0; equations.borders.of_region.len()],
            lineage: None,
            gradient: Once::default(),
            report,
            verdict,
            errors: Errors::default(),
        };
        solution.shift(&equations.borders, &of_robin);
        solution.match_means(&equations.borders, |_| 0.0);
        Ok(solution)
    }

    /// The warning that a solve with this report deserves, if any.
    fn warning(&self, report: &Report) -> Option<Warning> {
        let (wanted, sum) = (self.grid.solver_tolerance(), self.grid.sum_tolerance());
        if report.converged() {
            return (sum > wanted).then_some(Warning::LooseSum { sum, solver: wanted });
        }
        let (stop, iterations, residual) = (report.stop, report.iterations(), report.residual);
        Some(Warning::SolverStopped { stop, iterations, residual, wanted })
    }
}
