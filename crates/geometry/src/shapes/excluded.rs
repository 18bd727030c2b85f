//! The solvent-excluded surface of a molecule.
//!
//! The centre of a probe of radius p is *free* wherever it is outside every atom's *ball*, whose
//! radius is the atom's plus p. The molecule is all that is further than p from any free place.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::arcs::{Arc, Cap};
use super::balls::{Ball, check_atoms};
use crate::space::{Aabb, Creased, GeometryError, LevelSet, PointIndex, Sample, SearchBox, Vec3};

/// φ stops falling at this share of the largest ball's radius. So only nearby arcs matter to a point.
const DEPTH: f64 = 0.4;
/// Space is cut into boxes whose side is this share of that radius. Each lists what matters in it.
const SIDE: f64 = 0.25;
/// Squared distances that differ by less than this share count as equal.
const TIE: f64 = 1e-12;

/// φ = p − (the distance to the nearest free place), down to some depth. Around the molecule it is
/// the distance to the nearest atom.
#[derive(Clone, Debug)]
pub struct ExcludedSurface {
    probe: f64,
    balls: Vec<Ball>,
    /// The caps that other balls cover on each one's sphere, from the largest down.
    caps: Vec<Vec<Cap>>,
    arcs: Vec<Arc>,
    /// The radius of the largest ball.
    largest: f64,
    boxes: FxHashMap<[i64; 3], Nearby>,
    centres: std::sync::Arc<PointIndex>,
    bounds: Aabb,
}

/// The balls that a point of one box may be deepest in, and the arcs that may be nearest to it.
#[derive(Clone, Debug, Default)]
struct Nearby {
    balls: Vec<u32>,
    arcs: Vec<u32>,
}

impl ExcludedSurface {
    /// The surface that a `probe` of this radius leaves, around these centres and radii.
    pub fn new(atoms: &[Ball], probe: f64) -> Result<Self, GeometryError> {
        check_atoms(atoms)?;
        if !(0.0..=1e7).contains(&probe) {
            let cause = format!("the radius of the probe must be from 0 to 1e7, not {probe}");
            return Err(GeometryError::Shape(cause));
        }
        let solid = || atoms.iter().filter(|(_, radius)| *radius > 0.0);
        let corners =
            solid().flat_map(|(x, radius)| [-1.0, 1.0].map(|s| x.add_scalar(1.001 * s * radius)));
        let balls: Vec<Ball> = solid().map(|(centre, radius)| (*centre, radius + probe)).collect();
        let mut surface = Self {
            probe,
            largest: balls.iter().map(|ball| ball.1).fold(0.0, f64::max),
            centres: PointIndex::new(&balls.iter().map(|ball| ball.0).collect::<Vec<_>>()).into(),
            balls,
            caps: Vec::new(),
            arcs: Vec::new(),
            boxes: FxHashMap::default(),
            bounds: Aabb::enclosing(corners),
        };
        let covers = (0..surface.balls.len()).into_par_iter().map(|k| surface.cover_of(k));
        let (caps, arcs): (Vec<_>, Vec<_>) = covers.unzip();
        (surface.caps, surface.arcs) = (caps, arcs.concat());
        surface.fill_boxes();
        Ok(surface)
    }

    /// The caps that other balls cover on one, and its exposed arcs with the later ones.
    fn cover_of(&self, own: usize) -> (Vec<Cap>, Vec<Arc>) {
        let (ball, mut found) = (self.balls[own], Vec::new());
        self.centres.for_each_within(ball.0, ball.1 + self.largest, |k| {
            found.extend(Cap::covered(ball, self.balls[k]).map(|cap| (cap, k)));
        });
        found.sort_by(|a, b| a.0.cosine.total_cmp(&b.0.cosine).then(a.1.cmp(&b.1)));
        let others =
            |but: usize| found.iter().filter(move |(_, k)| *k != but).map(|(_, k)| self.balls[*k]);
        let later = found.iter().filter(|(_, k)| *k > own);
        let arcs = later.flat_map(|&(_, k)| Arc::exposed(ball, self.balls[k], others(k))).collect();
        let mut caps: Vec<Cap> = Vec::new();
        for (cap, _) in &found {
            if !caps.iter().any(|larger| larger.holds(cap)) {
                caps.push(*cap);
            }
        }
        (caps, arcs)
    }

    fn box_of(&self, point: Vec3) -> [i64; 3] {
        // `floor` is a slow call on processors that lack SSE4.
        let floor = |x: f64| (x as i64).saturating_sub(i64::from(x < x as i64 as f64));
        (point * (SIDE * self.largest).recip()).map(floor).into()
    }

    fn cube(&self, key: [i64; 3]) -> Aabb {
        let min = Vec3::from(key.map(|i| i as f64 * SIDE * self.largest));
        Aabb { min, max: min.add_scalar(SIDE * self.largest) }
    }

    /// Each box that comes within `reach` of a shape, with the `distance` of its middle from that
    /// shape. The shape lies in a ball.
    fn boxes_near(
        &self,
        (centre, radius): Ball,
        reach: f64,
        distance: impl Fn(Vec3) -> f64,
    ) -> impl Iterator<Item = ([i64; 3], f64)> {
        let [low, high] =
            [-1.0, 1.0].map(|way| self.box_of(centre.add_scalar(way * (radius + reach))));
        let span = move |axis: usize| low[axis]..=high[axis];
        let all =
            span(0).flat_map(move |x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])));
        let measured = all.map(move |key| (key, distance(self.cube(key).centre())));
        measured.filter(move |(_, distance)| *distance < reach + self.half_diagonal())
    }

    fn half_diagonal(&self) -> f64 {
        0.75f64.sqrt() * SIDE * self.largest
    }

    /// For each box, those of `count` shapes that may be the nearest to some point of it.
    /// `may_beat`(k, best, box) is false if shape k is nowhere nearer than the one that is best at
    /// the middle.
    fn contenders<I: Iterator<Item = ([i64; 3], f64)>>(
        &self,
        count: usize,
        boxes_near: impl Fn(usize) -> I + Sync,
        may_beat: impl Fn(usize, usize, Aabb) -> bool + Sync,
    ) -> Vec<([i64; 3], Vec<u32>)> {
        let entries =
            |k: usize| boxes_near(k).map(move |(key, distance)| (key, k as u32, distance as f32));
        let mut entries: Vec<_> = (0..count).into_par_iter().flat_map_iter(entries).collect();
        entries.par_sort_unstable_by_key(|&(key, k, _)| (key, k));
        let nearest = |entries: &[([i64; 3], u32, f32)]| {
            let &(key, best, lowest) =
                entries.iter().min_by(|a, b| a.2.total_cmp(&b.2)).unwrap_or(&entries[0]);
            let is_kept = |&&(_, k, distance): &&(_, u32, f32)| {
                f64::from(distance - lowest) < 2.001 * self.half_diagonal()
                    && (k == best || may_beat(k as usize, best as usize, self.cube(key)))
            };
            (key, entries.iter().filter(is_kept).map(|entry| entry.1).collect())
        };
        entries.par_chunk_by(|a, b| a.0 == b.0).map(nearest).collect()
    }

    /// Each test for a contender is of a concave function, which is least at a corner of the box.
    fn fill_boxes(&mut self) {
        let height = |k: usize, x: Vec3| (x - self.balls[k].0).norm() - self.balls[k].1;
        let balls = self.contenders(
            self.balls.len(),
            |k| self.boxes_near(self.balls[k], 0.0, move |x| height(k, x)),
            |k, best, cube| {
                let (centre, radius) = self.balls[k];
                let outwards = (cube.centre() - centre).try_normalize(0.0).unwrap_or_default();
                cube.corners().any(|x| outwards.dot(&(x - centre)) - radius <= height(best, x))
            },
        );
        let arcs = self.contenders(
            self.arcs.len(),
            |k| {
                let arc = self.arcs[k];
                self.boxes_near(arc.ball(), self.deepest(), move |x| arc.squared_distance(x).sqrt())
            },
            |k, best, cube| {
                let free = self.arcs[best].nearest(cube.centre());
                // Arcs that share an end tie there, and rounding must not keep them all.
                let beats = |x: Vec3| {
                    self.arcs[k].squared_distance(x) < (1.0 - TIE) * (x - free).norm_squared()
                };
                cube.corners().any(beats)
            },
        );
        self.boxes = balls
            .into_iter()
            .map(|(key, balls)| (key, Nearby { balls, arcs: Vec::new() }))
            .collect();
        for (key, arcs) in arcs {
            self.boxes.entry(key).and_modify(|nearby| nearby.arcs = arcs);
        }
    }

    /// The distance from the free places at which φ stops falling.
    fn deepest(&self) -> f64 {
        self.probe + DEPTH * self.largest
    }

    /// The nearest free place to a point that is not free, unless that is further than the `deepest`.
    /// The point must leave the ball that it is `deepest_in`, so only that one's sphere can be nearest.
    fn nearest_free(&self, point: Vec3, deepest_in: usize, nearby: &Nearby) -> Option<Vec3> {
        let (centre, radius) = self.balls[deepest_in];
        let outwards = (point - centre).try_normalize(0.0).unwrap_or(Vec3::x());
        if !self.caps[deepest_in].iter().any(|cap| cap.axis.dot(&outwards) > cap.cosine) {
            return Some(centre + radius * outwards);
        }
        let arcs = nearby.arcs.iter().map(|&k| &self.arcs[k as usize]);
        least(arcs, |arc| arc.squared_distance(point)).map(|(_, arc)| arc.nearest(point))
    }
}

/// The item with the least measure, and that measure. This loop is much faster than `min_by`.
#[inline(always)]
fn least<T>(items: impl Iterator<Item = T>, measure: impl Fn(&T) -> f64) -> Option<(f64, T)> {
    let (mut lowest, mut best) = (f64::INFINITY, None);
    for item in items {
        let own = measure(&item);
        if own < lowest {
            (lowest, best) = (own, Some(item));
        }
    }
    best.map(|item| (lowest, item))
}

impl LevelSet for ExcludedSurface {
    fn sample(&self, point: Vec3) -> Sample {
        let flat = |value: f64| Sample { value, gradient: Vec3::zeros() };
        let height = |&k: &usize| (point - self.balls[k].0).norm() - self.balls[k].1;
        let lowest = (self.boxes.get(&self.box_of(point))).and_then(|nearby| {
            Some((least(nearby.balls.iter().map(|&k| k as usize), height)?, nearby))
        });
        let Some(((height, ball), nearby)) = lowest else { return flat(self.largest + self.probe) };
        if height >= 0.0 {
            return Sample {
                value: height + self.probe,
                gradient: (point - self.balls[ball].0).normalize(),
            };
        }
        let free = (-height < self.deepest()).then(|| self.nearest_free(point, ball, nearby));
        match free.flatten().map(|free| free - point).filter(|way| way.norm() < self.deepest()) {
            Some(way) => {
                let gradient =
                    way.try_normalize(0.0).unwrap_or((point - self.balls[ball].0).normalize());
                Sample { value: self.probe - way.norm(), gradient }
            }
            None => flat(self.probe - self.deepest()),
        }
    }

    fn bounds(&self) -> Aabb {
        self.bounds
    }

    /// Within the balls, |∇φ| ≤ 1.
    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (centre, reach) = (cell.centre(), cell.size().norm() / 2.0);
        let nearest = self.centres.nearest(centre).map_or(centre, |k| self.balls[k].0);
        if (nearest - centre).norm() > self.largest + reach {
            return (self.probe.max(f64::MIN_POSITIVE), f64::INFINITY);
        }
        let middle = self.sample(centre).value.min(self.probe);
        (middle - reach, if middle + reach < 0.0 { middle + reach } else { f64::INFINITY })
    }
}

impl Creased for ExcludedSurface {
    /// Its cusps are too short and too few to repay more lines.
    fn may_crease(&self, _: &Aabb) -> bool {
        false
    }

    fn is_bumpy(&self) -> bool {
        true
    }
}
