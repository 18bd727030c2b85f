//! The upward pass: moments of the leaves from their points, and of parents from their children.

use layerpot_kernels::simd::{Backend, Task};
use layerpot_kernels::{BLOCK, Lanes};

use super::expansion::expansion_len;
use super::field::{FarField, GROUP, levels, relative};
use super::harmonics::Harmonics;
use super::translation::{Kind, Move, Translator};
use crate::tree::{Tree, zeros};

impl FarField {
    /// Computes the moments of every cluster, from charges or from dipoles. Other ranks' are zero.
    pub fn moments<const IN: usize>(&self, tree: &Tree, strengths: &[[Lanes; IN]]) -> Vec<Lanes> {
        let stride = expansion_len(self.degree);
        let mut moments = zeros::<1>(tree.place(tree.clusters.len()) * stride).into_flattened();
        let own = &mut moments[..tree.clusters[0].size * stride];
        Upward { far: *self, tree, strengths }.ascend(0, own);
        moments
    }
}

struct Upward<'a, const IN: usize> {
    pub far: FarField,
    pub tree: &'a Tree,
    pub strengths: &'a [[Lanes; IN]],
}

impl<const IN: usize> Upward<'_, IN> {
    /// Computes the moments of a subtree.
    pub fn ascend(&self, root: usize, moments: &mut [Lanes]) {
        let stride = expansion_len(self.far.degree);
        let (leaves, levels) = if self.tree.clusters[root].size <= GROUP {
            (self.tree.leaves(root).collect(), levels(self.tree, root))
        } else {
            let [left, right] = self.tree.children(root);
            let (of_left, of_right) = moments[stride..].split_at_mut((right - left) * stride);
            rayon::join(|| self.ascend(left, of_left), || self.ascend(right, of_right));
            (vec![], vec![vec![(root, left), (root, right)]])
        };
        self.far.simd.run(Group { pass: self, root, leaves, levels, moments });
    }
}

struct Group<'a, const IN: usize> {
    pass: &'a Upward<'a, IN>,
    root: usize,
    leaves: Vec<usize>,
    levels: Vec<Vec<(usize, usize)>>,
    moments: &'a mut [Lanes],
}

impl<const IN: usize> Task for Group<'_, IN> {
    type Output = ();

    #[inline(always)]
    fn run<S: Backend>(self, simd: S) {
        let Upward { far: FarField { degree, .. }, tree, strengths } = *self.pass;
        let stride = expansion_len(degree);
        let mut harmonics = Harmonics::new(simd);
        let mut terms = vec![[simd.splat(0.0); 2]; stride * BLOCK / 2];
        for leaf in self.leaves {
            let cluster = &tree.clusters[leaf];
            let scale = simd.splat(1.0 / cluster.radius);
            for block in cluster.blocks.clone() {
                for lane in (0..BLOCK).step_by(S::LANES) {
                    let point = relative(simd, &tree.blocks[block], lane, cluster, scale);
                    let strength = simd.load_each(&strengths[block], lane);
                    match strength[..] {
                        [x, y, z] => {
                            let dipole = [x * scale, y * scale, z * scale];
                            harmonics.add_dipoles(&mut terms, degree, point, dipole);
                        }
                        _ => harmonics.add_charges(&mut terms, degree, point, strength[0]),
                    }
                }
            }
            let moments: &mut [f64] =
                bytemuck::cast_slice_mut(&mut self.moments[(leaf - self.root) * stride..]);
            for (moment, term) in moments.iter_mut().zip(terms.as_flattened_mut()) {
                *moment = std::mem::replace(term, simd.splat(0.0)).sum();
            }
        }

        let mut translator = Translator::new(simd, degree);
        let site = |cluster: usize| (&tree.clusters[cluster], cluster - self.root);
        for level in self.levels.iter().rev() {
            let up = |&(parent, child)| Move { from: site(child), to: site(parent) };
            for batch in level.iter().map(up).collect::<Vec<_>>().chunks(S::LANES) {
                translator.translate(Kind::MomentsToParent, degree, batch, self.moments);
                translator.add_to(batch, self.moments);
            }
        }
    }
}
