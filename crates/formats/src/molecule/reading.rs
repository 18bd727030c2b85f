//! The atoms that a reader has found, and its remarks on the rest of the file.

use layerpot_memory::{Allowance, Shortage};

use super::elements;

/// The largest coordinate or radius, in Å.
const MAX_LENGTH: f64 = 1e7;

/// A line's number, and what is wrong with it.
pub(super) type Fault = (usize, String);

/// One atom, in Å and electron charges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atom {
    /// Its centre.
    pub centre: [f64; 3],
    /// Its radius, from the file or else from its element.
    pub radius: f64,
    /// Its charge, which only PQR files have.
    pub charge: Option<f64>,
}

/// What a reader has found so far.
pub(super) struct Reading {
    pub atoms: Vec<Atom>,
    /// Each kind of remark, with how many lines it applies to and the first of them.
    pub remarks: Vec<(String, usize, usize)>,
    allowance: Allowance,
}

impl Reading {
    pub fn new(allowance: Allowance) -> Self {
        Self { atoms: Vec::new(), remarks: Vec::new(), allowance }
    }

    /// Refuses to take so many bytes for a line, if they would not fit.
    pub fn check(&self, line: usize, bytes: usize) -> Result<(), Fault> {
        self.allowance.check(bytes).map_err(too_large(line))
    }

    /// Adds what a line has to a reader's own list, if it fits.
    pub fn push<T>(&self, line: usize, items: &mut Vec<T>, item: T) -> Result<(), Fault> {
        self.allowance.push(items, item).map_err(too_large(line))
    }

    pub fn add(
        &mut self,
        line: usize,
        centre: [f64; 3],
        radius: f64,
        charge: Option<f64>,
    ) -> Result<(), Fault> {
        if radius < 0.0 {
            return Err((
                line,
                format!(
                    "the radius is {radius}, but cannot be negative: check the order of the columns"
                ),
            ));
        } else if !centre
            .into_iter()
            .chain([radius])
            .chain(charge)
            .all(|value| value.abs() <= MAX_LENGTH)
        {
            return Err((line, format!("every number must be finite, and within ±{MAX_LENGTH:e}")));
        }
        self.allowance
            .push(&mut self.atoms, Atom { centre, radius, charge })
            .map_err(too_large(line))
    }

    /// Adds an atom with the standard radius of its element.
    pub fn add_element(
        &mut self,
        line: usize,
        centre: [f64; 3],
        element: &'static str,
    ) -> Result<(), Fault> {
        let radius = elements::radius(element).unwrap_or_else(|| {
            let cause = match element {
                elements::UNKNOWN => "some atoms are of an unknown element".into(),
                _ => format!("{element} has no standard radius"),
            };
            self.remark(line, &format!("{cause}, so these atoms get {} Å", elements::OTHER_RADIUS));
            elements::OTHER_RADIUS
        });
        self.add(line, centre, radius, None)
    }

    pub fn remark(&mut self, line: usize, what: &str) {
        match self.remarks.iter_mut().find(|(known, ..)| known == what) {
            Some((_, count, _)) => *count += 1,
            None => self.remarks.push((what.into(), 1, line)),
        }
    }
}

fn too_large(line: usize) -> impl Fn(Shortage) -> Fault {
    move |shortage| (line, format!("the molecule is too large: {shortage}"))
}
