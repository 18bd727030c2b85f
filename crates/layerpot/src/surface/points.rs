//! The quadrature points of a surface, or one rank's share of them.

use layerpot_base::{Aabb, Collective, Ranks, Vec3};
use layerpot_geometry::{
    Part, Partition, Quadrature, QuadratureParts, Regions, check_found, components,
    count_components, drop_hairs,
};

use super::bodies::Surface;
use super::recipe::Pieces;
use super::share::{busy_ranks, window};
use crate::diagnostics::Error;

/// The outline has this many points for each rank, which balances their shares to about 1%. It never
/// has more than the second number in all, since every rank holds the whole of it.
const OUTLINE_POINTS_PER_RANK: f64 = 5e3;
const MOST_OUTLINE_POINTS: f64 = 1e6;
/// The work at a point is this plus the 1-norm of its normal. The norm is the density of points
/// there, which the near field's cost follows. It is 1.5 on average, and the far field costs as much.
const FAR_FIELD_WORK: f64 = 1.5;

impl Surface {
    /// This rank's quadrature points on the grid of spacing `h`, by the default scheme.
    pub(crate) fn points(&self, h: f64, ranks: &Ranks) -> Result<(Quadrature, Regions), Error> {
        self.quadrature(h, self.usual_partition(h)?, ranks)
    }

    fn usual_partition(&self, h: f64) -> Result<Partition, Error> {
        Ok((self.rule().partition)(self.survey()?.feature / h))
    }

    /// This rank's points for any `partition`, with the regions that they show. The bodies are in the
    /// survey's order.
    pub(crate) fn quadrature(
        &self,
        h: f64,
        partition: Partition,
        ranks: &Ranks,
    ) -> Result<(Quadrature, Regions), Error> {
        let mut quadratures = self.quadratures(h, partition, ranks)?;
        if self.recipes.iter().map(Pieces::of).eq([Pieces::One]) {
            return Ok((joined(quadratures), Regions::connected()));
        }
        let (survey, mut component_of, mut counts) =
            (self.survey()?, Vec::<u32>::new(), Vec::new());
        for (index, (part, quadrature)) in self.parts().parts().zip(&mut quadratures).enumerate() {
            let mut own = components(part, Some(survey.census(index)), quadrature, ranks);
            if Pieces::of(&self.recipes[index]) == Pieces::Searched {
                drop_hairs(part, quadrature, &mut own, |place| survey.body_at(place), ranks);
            }
            let earlier = counts.iter().map(|(_, count)| count).sum::<usize>() as u32;
            counts.push((part, count_components(&own, ranks)));
            component_of.extend(own.into_iter().map(|k| earlier + k));
        }
        let quadrature = joined(quadratures);
        let regions =
            Regions::new(&quadrature, component_of, &counts, |place| survey.body_at(place), ranks);
        Ok((quadrature, regions))
    }

    /// This rank's points of each part. A grid that misses a part is refused.
    fn quadratures(
        &self,
        h: f64,
        partition: Partition,
        ranks: &Ranks,
    ) -> Result<Vec<Quadrature>, Error> {
        let window = (ranks.size() > 1).then(|| self.window(h, ranks)).transpose()?;
        let on_part = |(index, part): (usize, &Part)| {
            let quadrature = part.quadrature(h, partition, window)?;
            Ok::<_, Error>(self.parts().check_apart(index, &quadrature).map(|()| quadrature)?)
        };
        let all: Vec<Quadrature> =
            ranks.agreed(self.parts().parts().enumerate().map(on_part).collect())?;
        for (part, own) in self.parts().parts().zip(&all) {
            check_found(part.level_set(), h, ranks.total(own.points().len()))?;
        }
        Ok(all)
    }

    /// This rank's box on the grid of spacing `h`.
    fn window(&self, h: f64, ranks: &Ranks) -> Result<Aabb, Error> {
        let busy = busy_ranks(self.survey()?.points(h), ranks);
        let outline = match busy {
            1 => Vec::new(),
            _ => self.outline.get_or_try(|| self.find_outline(ranks))?.clone(),
        };
        Ok(window(outline, ranks.rank(), busy))
    }

    fn find_outline(&self, ranks: &Ranks) -> Result<Vec<(Vec3, f64)>, Error> {
        let (survey, wanted) = (self.survey()?, OUTLINE_POINTS_PER_RANK * ranks.size() as f64);
        let h = survey.spacing_for(wanted.min(MOST_OUTLINE_POINTS));
        let partition = self.usual_partition(h)?;
        // A part that this grid misses is too small to count. The fine grid reports any other fault.
        let found =
            self.parts().parts().filter_map(|part| part.quadrature(h, partition, None).ok());
        let mut places: Vec<_> = found.flat_map(|own| own.places().collect::<Vec<_>>()).collect();
        if (places.len() as f64) < wanted.min(MOST_OUTLINE_POINTS) / 4.0 {
            places = survey.places.to_vec();
        }
        Ok(places
            .iter()
            .map(|place| (place.point, FAR_FIELD_WORK + place.normal.abs().sum()))
            .collect())
    }
}

fn joined(quadratures: Vec<Quadrature>) -> Quadrature {
    quadratures.into_iter().reduce(Quadrature::joined).expect("a surface has a part")
}
