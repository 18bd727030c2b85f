//! The points of a surface on one grid, with the settings that made them.

use std::sync::Arc;

use super::choices::Choices;
use super::measures::Measures;
use super::memory;
use crate::diagnostics::Error;
use crate::operator::LayerOperator;
use crate::points::PointSet;
use crate::potential::SingleLayer;
use crate::settings::{Progress, Settings};
use crate::surface::Surface;

#[derive(Debug)]
pub(crate) struct Grid {
    pub surface: Surface,
    pub settings: Settings,
    pub layer: SingleLayer,
    pub measures: Measures,
}

impl Grid {
    /// Finds the points on the grid of spacing `h`, if a solve on them would fit in memory.
    pub fn new(surface: &Surface, h: f64, settings: &Settings) -> Result<Arc<Self>, Error> {
        let Choices { partition, smoothing, summation } = Choices::new(surface, h, settings)?;
        settings.observer.notify(Progress::Quadrature { h })?;
        let (quadrature, regions) = surface.quadrature(h, partition, &settings.ranks)?;
        let points = PointSet::new(quadrature, regions, smoothing, &settings.ranks);
        Ok(Self::of(surface, SingleLayer::new(points, summation), settings))
    }

    /// The grid of points that have been found.
    pub fn of(surface: &Surface, layer: SingleLayer, settings: &Settings) -> Arc<Self> {
        let measures = Measures::new(&layer.points);
        Arc::new(Self { surface: surface.clone(), settings: settings.clone(), layer, measures })
    }

    pub fn points(&self) -> &PointSet {
        &self.layer.points
    }

    pub fn h(&self) -> f64 {
        self.measures.h
    }

    /// The relative residual that the linear solver must reach.
    pub fn solver_tolerance(&self) -> f64 {
        self.layer.summation.residual
    }

    /// The relative error allowed in one sum.
    pub fn sum_tolerance(&self) -> f64 {
        self.layer.summation.tolerance
    }

    /// Plans the sums at its points, if their near correction would fit in memory.
    pub fn operator(&self) -> Result<LayerOperator, Error> {
        self.settings.observer.notify(Progress::Operator)?;
        let (operator, points) = (LayerOperator::new(&self.layer)?, self.measures.points as f64);
        match operator.layer.near_bytes() as f64 {
            0.0 => Ok(operator),
            bytes => memory::check_fits(points, bytes / points, &self.settings).map(|()| operator),
        }
    }
}
