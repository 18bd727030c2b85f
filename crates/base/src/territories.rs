//! Where each rank's points are, and the ways to reach those of the others.

use std::convert::Infallible;

use rayon::prelude::*;

use crate::aabb::Aabb;
use crate::collective::Collective;
use crate::message::Message;
use crate::point::Vec3;
use crate::ranks::Ranks;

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

impl Territories {
    /// The territories, where this rank has these `points`.
    pub fn new(points: &[Vec3], ranks: &Ranks) -> Self {
        let own = (!points.is_empty()).then(|| Aabb::enclosing(points.iter().copied()));
        Self { ranks: ranks.clone(), boxes: ranks.each(own) }
    }

    /// The least box around the points of all ranks.
    pub fn bounds(&self) -> Aabb {
        self.boxes.iter().flatten().fold(Aabb::enclosing([]), |all, bounds| all.joined(bounds))
    }

    /// The ranks that have points, with their boxes.
    fn occupied(&self) -> impl Iterator<Item = (usize, Aabb)> {
        self.boxes.iter().enumerate().filter_map(|(rank, bounds)| Some((rank, (*bounds)?)))
    }

    fn others(&self) -> impl Iterator<Item = (usize, Aabb)> {
        self.occupied().filter(|(rank, _)| *rank != self.ranks.rank())
    }

    fn empty_messages<T>(&self) -> Vec<Vec<T>> {
        self.boxes.iter().map(|_| Vec::new()).collect()
    }

    /// The *halo*: the `value` of each point of another rank that is within `reach` of this one's box.
    /// The same reach always gives them in the same order.
    pub fn halo<T: Message>(
        &self,
        points: &[Vec3],
        reach: f64,
        value: impl Fn(usize) -> T,
    ) -> Vec<T> {
        let (mut messages, own) = (self.empty_messages(), self.boxes[self.ranks.rank()]);
        let is_near = |(_, bounds): &(usize, Aabb)| own.is_some_and(|own| own.gap(bounds) <= reach);
        for (rank, bounds) in self.others().filter(is_near) {
            let near = (0..points.len()).filter(|&i| gap(&bounds, points[i]) <= reach);
            messages[rank] = near.map(&value).collect();
        }
        self.ranks.deliver(messages).into_iter().flatten().collect()
    }

    /// Sends each of this rank's `targets` to the rank whose box is nearest, which gives the
    /// `values` at all that it gets. They come back in the order of the targets. If `values` fails,
    /// it must do so on every rank.
    pub fn at_owners<T: Message, E>(
        &self,
        targets: &[Vec3],
        values: impl FnOnce(&[Vec3]) -> Result<Vec<T>, E>,
    ) -> Result<Vec<T>, E> {
        self.at_owners_by(targets, |target| *target, values)
    }

    /// The same for targets of any type, each of which has a `position`.
    pub fn at_owners_by<Q: Message + Copy + Send + Sync, T: Message, E>(
        &self,
        targets: &[Q],
        position: impl Fn(&Q) -> Vec3 + Sync,
        values: impl FnOnce(&[Q]) -> Result<Vec<T>, E>,
    ) -> Result<Vec<T>, E> {
        if self.boxes.len() == 1 {
            return values(targets);
        }
        let owner = |target: Vec3| {
            let gaps = self.occupied().map(|(rank, bounds)| (gap(&bounds, target), rank));
            gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, rank)| rank)
        };
        self.ask(
            targets.par_iter().map(|target| (owner(position(target)), *target)).collect(),
            values,
        )
    }

    /// For each target, what the nearest point of any rank has. `nearest`(target, limit) gives the
    /// distance and the value of this rank's nearest, if that is closer than the limit.
    pub fn nearest<T: Message + Send>(
        &self,
        targets: &[Vec3],
        nearest: impl Fn(Vec3, f64) -> Option<(f64, T)> + Sync,
    ) -> Vec<Option<T>> {
        let distance = |found: &Option<(f64, T)>| found.as_ref().map_or(f64::INFINITY, |f| f.0);
        let mut best: Vec<_> = targets.par_iter().map(|x| nearest(*x, f64::INFINITY)).collect();
        let (mut questions, mut askers) = (Vec::new(), Vec::new());
        for (rank, bounds) in self.others() {
            for i in (0..targets.len()).filter(|&i| gap(&bounds, targets[i]) < distance(&best[i])) {
                questions.push((rank, (targets[i], distance(&best[i]))));
                askers.push(i);
            }
        }
        let answer = |all: &[(Vec3, f64)]| {
            Ok(all.par_iter().map(|&(target, limit)| nearest(target, limit)).collect())
        };
        let Ok::<_, Infallible>(answers) = self.ask(questions, answer);
        for (i, answer) in askers.into_iter().zip(answers) {
            if distance(&answer) < distance(&best[i]) {
                best[i] = answer;
            }
        }
        best.into_iter().map(|found| Some(found?.1)).collect()
    }

    /// Sends each question to its rank, and returns their answers in order.
    fn ask<Q: Message, A: Message, E>(
        &self,
        questions: Vec<(usize, Q)>,
        answer: impl FnOnce(&[Q]) -> Result<Vec<A>, E>,
    ) -> Result<Vec<A>, E> {
        let asked: Vec<usize> = questions.iter().map(|(rank, _)| *rank).collect();
        let mut messages = self.empty_messages();
        questions.into_iter().for_each(|(rank, question)| messages[rank].push(question));
        let incoming = self.ranks.deliver(messages);
        let counts: Vec<usize> = incoming.iter().map(Vec::len).collect();
        let mut answers = answer(&Vec::from_iter(incoming.into_iter().flatten()))?.into_iter();
        let replies = counts.into_iter().map(|count| Vec::from_iter(answers.by_ref().take(count)));
        let replies = self.ranks.deliver(replies.collect());
        let mut replies: Vec<_> = replies.into_iter().map(Vec::into_iter).collect();
        Ok(asked.into_iter().filter_map(|rank| replies[rank].next()).collect())
    }
}
