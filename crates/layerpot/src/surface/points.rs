//! The quadrature points of a surface, or one rank's share of them.

use layerpot_geometry::{
    Aabb, Part, Partition, Quadrature, Ranks, Regions, Vec3, drop_hairs, sheets,
};

use super::bodies::Surface;
use super::survey::Pieces;
use super::window::{busy_ranks, window};
use crate::error::{Error, agreed};
use crate::settings::Scheme;

/// The outline has this many points for each rank, which balances their shares to about 1%. It never
/// has more than the second number in all, since every rank holds the whole of it.
const OUTLINE_POINTS_PER_RANK: f64 = 5e3;
const MOST_OUTLINE_POINTS: f64 = 1e6;
/// The work at a point is this plus the 1-norm of its normal. The norm is the density of points
/// there, which the near field's cost follows. It is 1.5 on average, and the far field costs as much.
const FAR_FIELD_WORK: f64 = 1.5;

impl Surface {
    /// This rank's quadrature points on the grid of spacing `h`.
    pub(crate) fn points(
        &self,
        h: f64,
        partition: Partition,
        ranks: &Ranks,
    ) -> Result<Quadrature, Error> {
        Ok(joined(self.quadratures(h, partition, ranks)?))
    }

    /// The same, with the regions that they show, in the order of the survey's bodies.
    pub(crate) fn quadrature(
        &self,
        h: f64,
        partition: Partition,
        ranks: &Ranks,
    ) -> Result<(Quadrature, Regions), Error> {
        let mut quadratures = self.quadratures(h, partition, ranks)?;
        if self.is_connected() {
            return Ok((joined(quadratures), Regions::connected()));
        }
        let (survey, mut sheet_of) = (self.survey()?, Vec::<u32>::new());
        for (index, (part, quadrature)) in self.parts().parts().zip(&mut quadratures).enumerate() {
            let mut own = sheets(part, Some(survey.census(index)), quadrature, ranks);
            if self.pieces[index] == Pieces::Searched {
                drop_hairs(part, quadrature, &mut own, |foot| survey.body_at(foot), ranks);
            }
            let earlier = ranks.max(sheet_of.iter().max().map_or(0.0, |k| f64::from(k + 1))) as u32;
            sheet_of.extend(own.into_iter().map(|k| earlier + k));
        }
        let quadrature = joined(quadratures);
        let regions = Regions::new(&quadrature, sheet_of, |foot| survey.body_at(foot), ranks);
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
            Ok(self.parts().check_apart(index, &quadrature).map(|()| quadrature)?)
        };
        let all: Vec<Quadrature> =
            agreed(ranks, self.parts().parts().enumerate().map(on_part).collect())?;
        let counts =
            ranks.sums(&all.iter().map(|own| own.points().len() as f64).collect::<Vec<_>>());
        for (part, count) in self.parts().parts().zip(counts) {
            Quadrature::check_found(part.level_set(), h, count as usize)?;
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
        let partition = Scheme::default().partition(self.texture(h)?)?;
        // A part that this grid misses is too small to count. The fine grid reports any other fault.
        let found =
            self.parts().parts().filter_map(|part| part.quadrature(h, partition, None).ok());
        let mut feet: Vec<_> = found.flat_map(|own| own.feet().collect::<Vec<_>>()).collect();
        if (feet.len() as f64) < wanted.min(MOST_OUTLINE_POINTS) / 4.0 {
            feet = survey.feet().to_vec();
        }
        Ok(feet.iter().map(|foot| (foot.point, FAR_FIELD_WORK + foot.normal.abs().sum())).collect())
    }
}

fn joined(quadratures: Vec<Quadrature>) -> Quadrature {
    quadratures.into_iter().reduce(Quadrature::joined).expect("a surface has a part")
}
