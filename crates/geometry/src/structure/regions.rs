//! The connected regions that a surface divides space into.

use std::fmt;

use layerpot_base::Ranks;

use super::body::{Body, in_order};
use super::nesting::{ComponentShape, parents};
use crate::quadrature::Quadrature;
use crate::shapes::Part;
use crate::space::SurfacePoint;

/// One side of the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    /// In the body, where φ < 0.
    #[default]
    Interior,
    /// Around the body, and in its cavities.
    Exterior,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Interior { "interior" } else { "exterior" })
    }
}

/// A connected piece of surface, by the regions on its two sides.
#[derive(Clone, Copy, Debug, Default)]
pub struct Component {
    /// The body within it.
    pub body: u32,
    /// The cavity outside it, if it is in one.
    pub cavity: Option<u32>,
    /// Whether it is a sheet. Both its sides are then outside, and its body has no volume.
    pub is_sheet: bool,
}

impl Component {
    /// The region on one side, or nothing for the unbounded one.
    pub fn region(self, side: Side) -> Option<u32> {
        if side == Side::Interior { Some(self.body) } else { self.cavity }
    }
}

/// Which component each quadrature point is on.
///
/// A hollow shell has two components of surface, one interior region, and one cavity.
#[derive(Clone, Debug)]
pub struct Regions {
    /// The number of each point's component. Empty if there is only one.
    component_of: Vec<u32>,
    components: Vec<Component>,
    /// A point of each component that is on the surface itself. Empty if none were looked for.
    anchors: Vec<SurfacePoint>,
}

impl Regions {
    /// For a surface that is known to be all one component.
    pub fn connected() -> Self {
        Self {
            component_of: Vec::new(),
            components: vec![Component::default()],
            anchors: Vec::new(),
        }
    }

    /// Finds the regions from the [component](super::components) of each point. Each of the `parts` comes
    /// with its count of components. Bodies are numbered by `key` at a point of their surface, and then by
    /// the x, y and z of their centroid.
    pub fn new(
        quadrature: &Quadrature,
        component_of: Vec<u32>,
        parts: &[(&Part, usize)],
        key: impl Fn(SurfacePoint) -> usize,
        ranks: &Ranks,
    ) -> Self {
        let count = parts.iter().map(|(_, count)| count).sum();
        if count <= 1 && !parts.iter().any(|(part, _)| part.is_open()) {
            return Self::connected();
        }
        let (mut all, mut first) =
            (ComponentShape::all(quadrature, &component_of, count, ranks), 0);
        for &(part, count) in parts {
            ComponentShape::match_part(&mut all[first..][..count], part, quadrature.h());
            first += count;
        }
        let (parents, is_outer) = (parents(&all, quadrature, ranks), |k: usize| all[k].is_outer());
        // The volume of a speck may come out negative. With no component around it, it is still a body.
        let is_body = |k: usize| is_outer(k) || parents[k].is_none();

        let shape = |s: &ComponentShape| Body::new(s.centroid, s.area);
        let mut order = in_order(&all.iter().map(shape).collect::<Vec<_>>());
        order.sort_by_cached_key(|&k| key(all[k].place));
        let (mut numbers, mut counts) = (vec![0; all.len()], [0, 0]);
        for k in order {
            numbers[k] = counts[usize::from(is_body(k))];
            counts[usize::from(is_body(k))] += 1;
        }
        let component = |k: usize| match parents[k] {
            Some(body) if !is_outer(k) => {
                Component { body: numbers[body], cavity: Some(numbers[k]), is_sheet: false }
            }
            around => {
                let cavity = around.filter(|&c| !is_body(c)).map(|c| numbers[c]);
                Component { body: numbers[k], cavity, is_sheet: all[k].is_sheet() }
            }
        };
        let anchors = all.iter().map(|shape| shape.place).collect();
        Self { component_of, components: (0..all.len()).map(component).collect(), anchors }
    }

    /// Regions that were found before, if they suit so many `points` of so many `in_all`.
    pub fn restored(
        component_of: Vec<u32>,
        components: Vec<Component>,
        [points, in_all]: [usize; 2],
    ) -> Option<Self> {
        let mut numbers = (component_of.iter().copied()).chain(
            components.iter().flat_map(|component| [component.body, component.cavity.unwrap_or(0)]),
        );
        let is_sound = (component_of.len() == points || component_of.is_empty())
            && (1..=in_all).contains(&components.len())
            && numbers.all(|number| (number as usize) < components.len());
        is_sound.then_some(Self { component_of, components, anchors: Vec::new() })
    }

    /// The same regions for other points, each of which is on the component of one of these.
    pub fn carried(&self, nearest: impl IntoIterator<Item = usize>) -> Self {
        Self {
            component_of: nearest
                .into_iter()
                .filter_map(|i| self.component_of.get(i).copied())
                .collect(),
            components: self.components.clone(),
            anchors: self.anchors.clone(),
        }
    }

    /// The components, in the order of their numbers.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// A point of each component that is on the surface itself, or else nothing.
    pub fn anchors(&self) -> &[SurfacePoint] {
        &self.anchors
    }

    /// The number of each point's component, or none if there is one component.
    pub fn numbers(&self) -> &[u32] {
        &self.component_of
    }

    /// The number of the component that a point is on.
    #[inline]
    pub fn number(&self, point: usize) -> usize {
        self.component_of.get(point).map_or(0, |&component| component as usize)
    }

    /// The component that a point is on.
    #[inline]
    pub fn component(&self, point: usize) -> Component {
        self.components[self.number(point)]
    }

    /// How many bounded regions there are on one side.
    pub fn count(&self, side: Side) -> usize {
        let last = self.components.iter().filter_map(|component| component.region(side)).max();
        last.map_or(0, |last| last as usize + 1)
    }
}
