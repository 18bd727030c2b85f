//! The general problem: a condition on each body, and any ambient field.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::{Formula, Sample, Side, Vec3};

use super::conditions::Condition;
use super::exact::Exact;
use super::harmonic::check_ambient;
use super::scan::Scan;
use crate::diagnostics::{Error, NeedsClosed, Refusal};
use crate::once::Once;
use crate::operator::ConditionKind;
use crate::potential::Ambient;
use crate::surface::Surface;

/// Laplace's equation on one side of a surface, with any [`Condition`] on each body.
///
/// Outside, u decays, or tends to the ambient field. Where the conditions leave a constant free,
/// the mean of u on the walls of that region is zero, or that of the exact solution if there is
/// one.
#[derive(Clone)]
pub struct Laplace {
    pub(super) surface: Surface,
    pub(super) side: Side,
    pub(super) conditions: Vec<Condition>,
    pub(super) ambient: Option<Ambient>,
    pub(crate) exact: Option<Exact>,
    /// What is known of its right-hand sides, and of Robin's α.
    pub(super) scans: Arc<Once<[Scan; 2]>>,
}

impl Laplace {
    /// The interior problem. There is one condition for all bodies, or one for each member of a
    /// [union](Surface::union), in order. It holds on each connected body of that member.
    pub fn new(surface: &Surface, conditions: impl IntoIterator<Item = Condition>) -> Self {
        Self {
            surface: surface.clone(),
            side: Side::Interior,
            conditions: conditions.into_iter().collect(),
            ambient: None,
            exact: None,
            scans: Arc::default(),
        }
    }

    /// The same conditions, on this side. The normal always points out of the body.
    pub fn on(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// The same, where u tends to a harmonic formula in x, y and z far away. That is for the exterior
    /// side. The conditions and all results are for the whole u.
    pub fn with_ambient(self, formula: &str) -> Result<Self, Error> {
        let ambient = Ambient::new(formula, self.surface.extent())?;
        check_ambient(&ambient, &self.surface)?;
        Ok(Self { ambient: Some(ambient), scans: Arc::default(), ..self })
    }

    /// The same, with its exact solution and the gradient of that. It supplies the values of
    /// [`Data::from_exact`](crate::Data::from_exact), and solutions then carry their errors.
    pub fn with_exact(self, exact: impl Fn(Vec3) -> Sample + Send + Sync + 'static) -> Self {
        let exact = Exact { u: Arc::new(exact), anchor: None, density: None };
        Self { exact: Some(exact), scans: Arc::default(), ..self }
    }

    /// Like [`Laplace::with_exact`], with a harmonic formula in x, y and z.
    pub fn with_exact_formula(self, exact: &str) -> Result<Self, Error> {
        let formula = Formula::of_position(exact)?.at_scale(self.surface.extent());
        Ok(self.with_exact(move |x| formula.sample(x)))
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.conditions.iter().any(|own| own.alpha().is_some())
    }

    /// Whether the kind of any condition passes a test.
    pub(super) fn has(&self, passes: impl Fn(ConditionKind) -> bool) -> bool {
        self.conditions.iter().map(Condition::kind).any(passes)
    }

    /// Refuses conditions that do not fit the surface, the side or each other.
    pub(super) fn check(&self) -> Result<(), Error> {
        let (conditions, parts) = (self.conditions.len(), self.surface.parts().parts().len());
        if conditions != 1 && conditions != parts {
            return Err(Refusal::ConditionCount { conditions, parts }.into());
        } else if self.ambient.is_some() && self.side == Side::Interior {
            return Err(Refusal::OnlyExterior("an ambient field").into());
        }
        self.conditions.iter().try_for_each(|own| own.check(self.side, self.exact.is_some()))?;
        self.surface.check_closed(|part| match self.conditions[part.min(conditions - 1)].kind() {
            _ if self.side == Side::Interior => Some(NeedsClosed::Interior),
            kind if kind.holds_within() => Some(NeedsClosed::Dielectric),
            kind => (!kind.is_conductor()).then_some(NeedsClosed::Flux),
        })
    }
}

impl fmt::Debug for Laplace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Laplace")
            .field("surface", &self.surface)
            .field("side", &self.side)
            .field("conditions", &self.conditions)
            .finish_non_exhaustive()
    }
}
