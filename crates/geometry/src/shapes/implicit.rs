//! The surface of a formula, and the search for its extent.

use std::sync::Arc;

use rayon::prelude::*;

use layerpot_base::Argument;

use super::corners::has_creases;
use super::part::Part;
use crate::formula::Formula;
use crate::quadrature::Quadrature;
use crate::space::{Aabb, Creased, GeometryError, LevelSet, Sample, SearchBox, Vec3, show};

/// The half-widths of the cubes that are searched in turn, until one gives an answer. Smaller ones
/// are needed because many formulas overflow in the largest.
const REACHES: [f64; 6] = [1e24, 1e12, 1e6, 1e3, 30.0, 6.0];
/// The most cells that may be undecided at once.
const BUDGET: usize = 150_000;
/// The cells that one task halves.
const TASK: usize = 64;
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
        within.map(Aabb::check).transpose()?;
        match Self::find(formula.clone(), within) {
            Err(GeometryError::InsideOut) if is_equation => Self::find(formula.negated(), within),
            found => found,
        }
    }

    /// The body as a part, which is smooth unless its normal jumps on its surface.
    pub fn into_part(self) -> Part {
        if has_creases(&self, &self.formula) {
            Part::Creased(Arc::new(self))
        } else {
            Part::Smooth(Arc::new(self))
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
            Some((whole, Finding::Spills(_)))
                if matches!(search(&formula, -1.0, whole), Finding::Body { .. }) =>
            {
                return Err(GeometryError::InsideOut);
            }
            Some((_, Finding::Spills(point))) if within.is_some() => {
                return Err(GeometryError::OutOfBounds(point));
            }
            Some((_, Finding::Spills(point))) => format!(
                "the surface is unbounded: the formula is negative as far out as {}; close the \
                 body, or choose a closed part with {}",
                show(&point),
                Argument::Within
            ),
            Some((_, Finding::Nothing { undefined_at: Some(point) })) => format!(
                "found no surface: the formula is nowhere negative, and not a number at {}, where \
                 it {}; it must be defined on both sides of the surface",
                show(&point),
                formula.fault_at(point)
            ),
            Some((whole, Finding::Nothing { .. })) if *whole == boxes[0] => {
                return Err(GeometryError::NoSurface);
            }
            _ => format!(
                "cannot find the extent of this formula's surface: give a tight box around it, \
                 with {}",
                Argument::Within
            ),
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

/// What the halves of some cells show.
struct Halves {
    /// Those that are still undecided, and a box around those that are all within the body.
    open: Vec<Aabb>,
    solid: Aabb,
    /// A box around both.
    hull: Aabb,
    is_found: bool,
    undefined_at: Option<Vec3>,
    /// A point of the search's boundary where the formula is negative.
    spill: Option<Vec3>,
}

impl Halves {
    /// Judges `sign`·formula on the eight parts of each of these `cells` of the `whole` box.
    fn new(formula: &Formula, sign: f64, cells: &[Aabb], whole: &Aabb) -> Self {
        let value = |point: Vec3| sign * formula.value(point, Vec3::zeros());
        let is_on_face = |x: &Vec3| (x - whole.min).inf(&(whole.max - x)).min() <= 0.0;
        let (mut open, mut solid) = (Vec::new(), Aabb::enclosing([]));
        let (mut is_found, mut undefined_at, mut spill) = (false, None, None);
        for cell in cells.iter().flat_map(|cell| cell.octants()) {
            let middle = value(cell.centre());
            undefined_at = undefined_at.or(middle.is_nan().then(|| cell.centre()));
            let (low, high) = formula.range(&cell);
            if low == f64::INFINITY || (sign * low).min(sign * high) >= 0.0 {
                continue;
            }
            if is_on_face(&cell.min) || is_on_face(&cell.max) {
                spill = spill.or_else(|| cell.corners().find(|x| is_on_face(x) && value(*x) < 0.0));
            }
            is_found = is_found || middle < 0.0;
            // The range covers only the part of a cell where the formula is defined.
            let is_solid = (sign * low).max(sign * high) < 0.0 && middle < 0.0;
            if is_solid { solid = solid.joined(&cell) } else { open.push(cell) }
        }
        let hull = open.iter().fold(solid, |hull, cell| hull.joined(cell));
        Self { open, solid, hull, is_found, undefined_at, spill }
    }
}

/// Halves the cells in which `sign`·formula may be negative, until they outline a body.
fn search(formula: &Formula, sign: f64, whole: &Aabb) -> Finding {
    let (mut cells, mut solid, mut is_found) = (vec![*whole], Aabb::enclosing([]), false);
    let mut undefined_at =
        Some(whole.centre()).filter(|x| formula.value(*x, Vec3::zeros()).is_nan());
    loop {
        let width = cells[0].size().max() / 2.0;
        let halve = |cells| Halves::new(formula, sign, cells, whole);
        let (found, mut hull): (Vec<Halves>, _) =
            (cells.par_chunks(TASK).map(halve).collect(), solid);
        for halves in &found {
            if let Some(point) = halves.spill {
                return Finding::Spills(point);
            }
            (solid, hull) = (solid.joined(&halves.solid), hull.joined(&halves.hull));
            (is_found, undefined_at) =
                (is_found || halves.is_found, undefined_at.or(halves.undefined_at));
        }
        let open: usize = found.iter().map(|halves| halves.open.len()).sum();
        let is_at_rounding = width < 1e-14 * hull.centre().amax() || width < 1e-60;
        if is_found && (open == 0 || hull.size().max() >= CELLS_ACROSS * width) {
            return Finding::Body { hull, undefined_at };
        } else if open == 0 || is_at_rounding {
            return if is_found { Finding::Unclear } else { Finding::Nothing { undefined_at } };
        } else if open > BUDGET {
            return Finding::Unclear;
        }
        cells = found.into_iter().flat_map(|halves| halves.open).collect();
    }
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

impl Creased for Implicit {
    fn may_crease(&self, cell: &Aabb) -> bool {
        self.formula.may_kink(cell)
    }
}
