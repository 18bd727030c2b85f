//! The surface of a formula, and the search for its extent.

use rayon::prelude::*;

use crate::formula::Formula;
use crate::quadrature::Quadrature;
use crate::space::{Aabb, GeometryError, LevelSet, Sample, Vec3, show};

/// The half-widths of the cubes that are searched in turn, until one gives an answer. Smaller ones
/// are needed because many formulas overflow in the largest.
const REACHES: [f64; 6] = [1e24, 1e12, 1e6, 1e3, 30.0, 6.0];
/// The most cells that may be undecided at once.
const BUDGET: usize = 150_000;
/// The search ends when the body is this many cells across.
const CELLS_ACROSS: f64 = 20.0;

/// The body where a formula is negative.
#[derive(Clone, Debug)]
pub struct Implicit {
    formula: Formula,
    bounds: Aabb,
}

/// What a search of one box found.
enum Finding {
    /// A box that holds the body. The formula may be undefined in places.
    Body {
        hull: Aabb,
        undefined_at: Option<Vec3>,
    },
    /// The formula is negative at this point of the box's boundary.
    Spills(Vec3),
    /// It is nowhere negative. It may be undefined in places.
    Nothing {
        undefined_at: Option<Vec3>,
    },
    Unclear,
}

impl Implicit {
    /// Finds the body, at any position and scale, or only `within` a box. The text is a formula
    /// that is negative in the body, an inequality that holds in it, or its surface's equation.
    pub fn new(text: &str, within: Option<Aabb>) -> Result<Self, GeometryError> {
        let (formula, is_equation) = Formula::of_body(text)?;
        within.as_ref().map(Aabb::check).transpose()?;
        match Self::find(formula.clone(), within) {
            Err(GeometryError::InsideOut) if is_equation => Self::find(formula.negated(), within),
            found => found,
        }
    }

    fn find(formula: Formula, within: Option<Aabb>) -> Result<Self, GeometryError> {
        let everywhere = REACHES.map(|reach| Aabb::around(Vec3::zeros(), Vec3::repeat(reach)));
        let boxes = if within.is_some() { within.as_slice() } else { &everywhere };
        let mut findings = boxes.iter().map(|whole| match search(&formula, 1.0, whole) {
            // Undecided cells out to the edge of the search come from overflow, not from a body.
            Finding::Body { hull, .. }
                if within.is_none() && hull.max.sup(&-hull.min).max() >= whole.max.x =>
            {
                (whole, Finding::Unclear)
            }
            finding => (whole, finding),
        });
        let cause = match findings.find(|(_, finding)| !matches!(finding, Finding::Unclear)) {
            Some((_, Finding::Body { hull, undefined_at })) => {
                let body = Self { formula: formula.at_scale(hull.size().max()), bounds: hull };
                return if undefined_at.is_some() { body.if_defined() } else { Ok(body) };
            }
            Some((whole, Finding::Spills(_))) if matches!(search(&formula, -1.0, whole), Finding::Body { .. }) => {
                return Err(GeometryError::InsideOut);
            }
            Some((_, Finding::Spills(point))) if within.is_some() => return Err(GeometryError::OutOfBounds(point)),
            Some((_, Finding::Spills(point))) => format!(
                "the surface is unbounded: the formula is negative as far out as {}; close the body, or choose a closed part with --box",
                show(&point)
            ),
            Some((_, Finding::Nothing { undefined_at: Some(point) })) => format!(
                "found no surface: the formula is nowhere negative, and not a number at {}, where it {}; it must be defined on both sides of the surface",
                show(&point),
                formula.fault_at(point)
            ),
            Some((whole, Finding::Nothing { .. })) if *whole == boxes[0] => return Err(GeometryError::NoSurface),
            _ => "cannot find the extent of this formula's surface: give a tight box around it, with --box x0,y0,z0,x1,y1,z1".into(),
        };
        Err(GeometryError::Formula(cause))
    }

    /// Refuses a formula that is undefined beside its surface, and says what it does there.
    fn if_defined(self) -> Result<Self, GeometryError> {
        let Err(GeometryError::NotANumber(point)) = Quadrature::pilot(&self) else {
            return Ok(self);
        };
        Err(GeometryError::Formula(format!(
            "the formula is not a number at {}, beside the surface, where it {}: it must be \
             defined on both sides of the surface",
            show(&point),
            self.formula.fault_at(point)
        )))
    }
}

/// Halves the cells in which `sign`·formula may be negative, until they outline a body.
fn search(formula: &Formula, sign: f64, whole: &Aabb) -> Finding {
    let value = |point: Vec3| sign * formula.value(point, Vec3::zeros());
    let range = |cell: Aabb| match formula.range(&cell) {
        (f64::INFINITY, _) => (cell, f64::NAN, f64::NAN),
        (low, high) => (cell, (sign * low).min(sign * high), (sign * low).max(sign * high)),
    };
    let (mut cells, mut solid) = (vec![*whole], Aabb::enclosing([]));
    let (mut is_found, mut undefined_at) =
        (false, Some(whole.centre()).filter(|x| value(*x).is_nan()));
    while cells.len() <= BUDGET {
        let judged: Vec<_> =
            cells.par_iter().flat_map_iter(|cell| cell.octants()).map(range).collect();
        let width = judged[0].0.size().max();
        undefined_at = undefined_at
            .or(judged.iter().map(|(cell, ..)| cell.centre()).find(|x| value(*x).is_nan()));
        cells.clear();
        for (cell, _, high) in judged.into_iter().filter(|(_, low, _)| *low < 0.0) {
            let is_on_face = |x: &Vec3| (x - whole.min).inf(&(whole.max - x)).min() <= 0.0;
            if let Some(point) = cell.corners().find(|x| is_on_face(x) && value(*x) < 0.0) {
                return Finding::Spills(point);
            }
            // The range covers only the part of a cell where the formula is defined.
            let middle = value(cell.centre());
            is_found = is_found || middle < 0.0;
            if high < 0.0 && middle < 0.0 { solid = solid.joined(&cell) } else { cells.push(cell) }
        }
        let hull = cells.iter().fold(solid, |hull, cell| hull.joined(cell));
        let is_at_rounding = width < 1e-14 * hull.centre().amax() || width < 1e-60;
        if is_found && (cells.is_empty() || hull.size().max() >= CELLS_ACROSS * width) {
            return Finding::Body { hull, undefined_at };
        }
        if cells.is_empty() || is_at_rounding {
            return if is_found { Finding::Unclear } else { Finding::Nothing { undefined_at } };
        }
    }
    Finding::Unclear
}

impl LevelSet for Implicit {
    fn sample(&self, point: Vec3) -> Sample {
        self.formula.sample(point).confined(point, &self.bounds)
    }

    fn bounds(&self) -> Aabb {
        self.bounds
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        self.formula.range(cell)
    }

    fn slopes(&self, cell: &Aabb) -> Option<Aabb> {
        Some(self.formula.slopes(cell))
    }
}
