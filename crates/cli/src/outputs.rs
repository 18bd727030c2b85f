//! The flags that name files of results.

use std::path::PathBuf;

use layerpot::files::{Contents, Draft};
use layerpot::front::{
    Collective, check_not_input, check_output, commit, read_targets_within, written_by,
};
use layerpot::{Error, Plane, Ranks, Settings, Solution, Surface, Values, Vec3};
use layerpot_formats::is_same_file;

use crate::report::{Entry, Report};
use crate::surface::allowance;

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct OutputFlags {
    /// Write the result on the surface to a .vtu, .csv, .npz, .png, .vtp or .pvtu file; may be
    /// repeated. A .npz file can be evaluated later, and a .vtp file has a mesh's own triangles
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Write u and ∇u on a plane to a .png or .vti file; may be repeated
    #[arg(long, value_name = "FILE")]
    slice: Vec<PathBuf>,
    /// The plane of the slice: z=0.5, or x, y or z for the one through the middle [default: z]
    #[arg(long, requires = "slice")]
    plane: Option<Plane>,
    /// Write u and ∇u in a box around the body to a .vti file
    #[arg(long, value_name = "FILE")]
    volume: Option<PathBuf>,
    /// Samples along the longest side [default: 400 for a slice, 64 for a volume]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Points at which to give u and ∇u: columns x, y, z in a .csv, .txt, .npy or .npz file
    #[arg(long, value_name = "FILE", requires = "values")]
    targets: Option<PathBuf>,
    /// Where those values go: a .csv, .txt or .npy file
    #[arg(long, value_name = "FILE", requires = "targets")]
    values: Option<PathBuf>,
}

/// Outputs that are known to be possible, before the solve.
pub struct Outputs<'a> {
    flags: &'a OutputFlags,
    targets: Vec<Vec3>,
    notes: Vec<String>,
    ranks: Ranks,
}

impl OutputFlags {
    fn files(&self) -> impl Iterator<Item = (Contents, &PathBuf)> {
        let slice = Contents::Slice(self.plane.unwrap_or_default(), self.samples.unwrap_or(400));
        (self.out.iter().map(|path| (Contents::Surface, path)))
            .chain(self.slice.iter().map(move |path| (slice, path)))
            .chain(
                self.volume.iter().map(|path| (Contents::Volume(self.samples.unwrap_or(64)), path)),
            )
            .chain(self.values.iter().map(|path| (Contents::Values, path)))
    }

    /// Checks every output, and reads the targets. `inputs` are the other files that are read.
    pub fn prepare(
        &self,
        surface: &Surface,
        inputs: &[PathBuf],
        settings: &Settings,
    ) -> Result<Outputs<'_>, Error> {
        let ranks = &settings.ranks;
        let inputs: Vec<PathBuf> = inputs.iter().chain(&self.targets).cloned().collect();
        let mut taken: Vec<PathBuf> = Vec::new();
        for (contents, name) in self.files() {
            for path in written_by(name, ranks) {
                check_not_input(&path, &inputs)?;
                if taken.iter().any(|other| is_same_file(other, &path)) {
                    let cause = "is named twice: give each file a name of its own";
                    return Err(Error::Invalid(format!("{} {cause}", path.display())));
                }
                taken.push(path);
            }
            contents.check(name, ranks)?;
            check_output(contents, name, surface, settings)?;
        }
        // The first rank hands out the targets, and writes their values.
        let file = self.targets.as_deref().filter(|_| ranks.is_first());
        let read = |path| read_targets_within(path, allowance(settings));
        let (targets, notes) = file.map(read).transpose()?.unwrap_or_default();
        Ok(Outputs { flags: self, targets, notes, ranks: ranks.clone() })
    }
}

impl Outputs<'_> {
    /// The values at the targets. Any estimate of their error goes in the report.
    fn values(&self, solution: &Solution, report: &mut Report) -> Result<Values, Error> {
        let values = solution.evaluate(&self.targets)?;
        if let Some(estimate) = solution.targets_estimate(&self.targets, &values)? {
            (report.summary)
                .add(
                    "targets_estimate.u",
                    "estimate for u at the targets",
                    Entry::error(estimate.u),
                )
                .add("targets_estimate.gradient", "and for ∇u", Entry::error(estimate.gradient));
            report.warnings.extend(estimate.warnings);
        }
        Ok(values)
    }

    /// Writes every file, or none. A run that did not converge replaces no file.
    pub fn write(self, solution: &Solution, report: &mut Report) {
        report.warnings.extend(self.notes.iter().cloned());
        report.failure = self.try_write(solution, report).err().map(|cause| cause.to_string());
    }

    fn try_write(&self, solution: &Solution, report: &mut Report) -> Result<(), Error> {
        let values = self.flags.values.as_ref().map(|_| self.values(solution, report));
        let values = values.transpose()?.unwrap_or_default();
        let draft = |(contents, path): (Contents, &PathBuf)| match contents {
            Contents::Values => {
                let draft = (self.ranks.is_first()).then(|| values.draft(&self.targets, path));
                self.ranks.agreed(draft.unwrap_or(Ok(Draft::default())))
            }
            _ => solution.draft(contents, path),
        };
        let would_replace = |name: &PathBuf| {
            let exists = written_by(name, &self.ranks).iter().any(|path| path.exists());
            self.ranks.any(exists)
        };
        let (kept, written): (Vec<_>, Vec<_>) =
            self.flags.files().partition(|(_, name)| !report.converged && would_replace(name));
        let keeping = |(_, path): (_, &PathBuf)| {
            format!("{} is left as it was, since the run did not converge", path.display())
        };
        report.warnings.extend(kept.into_iter().map(keeping));
        let all =
            written.into_iter().try_fold(Draft::default(), |all, file| Ok(all.and(draft(file)?)));
        all.and_then(|all| commit(all, &self.ranks))
    }
}
