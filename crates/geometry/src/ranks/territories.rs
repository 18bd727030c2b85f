//! Where each rank's points are, and the ways to reach those of the others.

use rayon::prelude::*;

use super::transport::Ranks;
use crate::space::{Aabb, Vec3};

/// The least box around the points of each rank. All ranks must call each method together.
#[derive(Clone, Debug)]
pub struct Territories {
    ranks: Ranks,
    /// There is none for a rank with no points.
    boxes: Vec<Option<Aabb>>,
}

fn gap(bounds: &Aabb, point: Vec3) -> f64 {
    bounds.gap(&Aabb { min: point, max: point })
}

fn point_of(row: &[f64]) -> Vec3 {
    Vec3::from_row_slice(&row[..3])
}

impl Territories {
    /// The territories, where this rank has these `points`.
    pub fn new(points: &[Vec3], ranks: &Ranks) -> Self {
        let Aabb { min, max } = Aabb::enclosing(points.iter().copied());
        let of_row = |row: [f64; 6]| Aabb { min: point_of(&row), max: point_of(&row[3..]) };
        let all = ranks.rows(&[[min.x, min.y, min.z, max.x, max.y, max.z]]).into_iter().map(of_row);
        Self { ranks: ranks.clone(), boxes: all.map(|b| (b.min <= b.max).then_some(b)).collect() }
    }

    /// The least box around the points of all ranks.
    pub fn bounds(&self) -> Aabb {
        self.boxes.iter().flatten().fold(Aabb::enclosing([]), |all, bounds| all.joined(bounds))
    }

    /// The other ranks that have points, with their boxes.
    fn others(&self) -> impl Iterator<Item = (usize, Aabb)> {
        let boxes = self.boxes.iter().enumerate().filter(|(rank, _)| *rank != self.ranks.rank());
        boxes.filter_map(|(rank, bounds)| Some((rank, (*bounds)?)))
    }

    /// The *halo*: the points of other ranks that are within `reach` of this one's box, each with its
    /// `values`. The same reach always gives them in the same order.
    pub fn halo<const N: usize>(
        &self,
        points: &[Vec3],
        reach: f64,
        values: impl Fn(usize) -> [f64; N],
    ) -> Vec<(Vec3, [f64; N])> {
        let (mut messages, own) =
            (vec![Vec::new(); self.boxes.len()], self.boxes[self.ranks.rank()]);
        let is_near = |(_, bounds): &(usize, Aabb)| own.is_some_and(|own| own.gap(bounds) <= reach);
        for (rank, bounds) in self.others().filter(is_near) {
            for (i, x) in points.iter().enumerate().filter(|(_, x)| gap(&bounds, **x) <= reach) {
                messages[rank].extend([x.x, x.y, x.z].into_iter().chain(values(i)));
            }
        }
        let incoming = self.ranks.exchange(messages);
        let rows = incoming.iter().flat_map(|message| message.chunks(3 + N));
        rows.map(|row| (point_of(row), std::array::from_fn(|k| row[3 + k]))).collect()
    }

    /// Sends each of this rank's `targets` to the rank whose box is nearest, which gives the
    /// `values` at all that it gets. They come back in the order of the targets. If `values` fails,
    /// it must do so on every rank.
    pub fn at_owners<const N: usize, E>(
        &self,
        targets: &[Vec3],
        values: impl FnOnce(&[Vec3]) -> Result<Vec<[f64; N]>, E>,
    ) -> Result<Vec<[f64; N]>, E> {
        if self.boxes.len() == 1 {
            return values(targets);
        }
        let owner = |target: &Vec3| {
            let gaps = self
                .boxes
                .iter()
                .enumerate()
                .filter_map(|(rank, b)| Some((gap(&(*b)?, *target), rank)));
            gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, rank)| rank)
        };
        let questions: Vec<_> = targets.par_iter().map(|x| (owner(x), (*x).into())).collect();
        self.ask(&questions, |rows: &[[f64; 3]]| values(bytemuck::cast_slice(rows)))
    }

    /// For each target, what the nearest point of any rank has. `nearest`(target, limit) gives that of
    /// this rank if it is closer than the limit, with its distance first.
    pub fn nearest<const N: usize>(
        &self,
        targets: &[Vec3],
        nearest: impl Fn(Vec3, f64) -> Option<[f64; N]> + Sync,
    ) -> Vec<[f64; N]> {
        let find = |target, limit| nearest(target, limit).unwrap_or([f64::INFINITY; N]);
        let mut best: Vec<[f64; N]> = targets.par_iter().map(|x| find(*x, f64::INFINITY)).collect();
        let (mut questions, mut askers) = (Vec::new(), Vec::new());
        for (rank, bounds) in self.others() {
            for (i, x) in
                targets.iter().enumerate().filter(|(i, x)| gap(&bounds, **x) < best[*i][0])
            {
                questions.push((rank, [x.x, x.y, x.z, best[i][0]]));
                askers.push(i);
            }
        }
        let answer =
            |rows: &[[f64; 4]]| Ok(rows.par_iter().map(|r| find(point_of(r), r[3])).collect());
        let Ok::<_, std::convert::Infallible>(answers) = self.ask(&questions, answer);
        for (i, answer) in askers.into_iter().zip(answers) {
            best[i] = if answer[0] < best[i][0] { answer } else { best[i] };
        }
        best
    }

    /// Sends each question to its rank, and returns their answers in order.
    fn ask<const IN: usize, const OUT: usize, E>(
        &self,
        questions: &[(usize, [f64; IN])],
        answer: impl FnOnce(&[[f64; IN]]) -> Result<Vec<[f64; OUT]>, E>,
    ) -> Result<Vec<[f64; OUT]>, E> {
        let mut messages = vec![Vec::new(); self.boxes.len()];
        questions.iter().for_each(|(rank, row)| messages[*rank].extend(row));
        let incoming = self.ranks.exchange(messages);
        let counts: Vec<usize> = incoming.iter().map(|message| message.len() / IN).collect();
        let rows: Vec<f64> = incoming.into_iter().flatten().collect();
        let mut answers = answer(rows.as_chunks().0)?.into_iter();
        let replies =
            counts.into_iter().map(|count| answers.by_ref().take(count).flatten().collect());
        let replies = self.ranks.exchange(replies.collect());
        let mut replies: Vec<_> = replies.iter().map(|reply| reply.as_chunks().0.iter()).collect();
        Ok(questions.iter().filter_map(|(rank, _)| replies[*rank].next().copied()).collect())
    }
}
