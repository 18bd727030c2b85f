//! The flags of the study, and its course over the grids and the solvers.

use layerpot::front::{contest_verdict, merge_verdicts, suited_scheme};
use layerpot::study::Contest;
use layerpot::{Error, Settings, SolverName, Verdict};

use super::spectrum::{self, DENSE_POINTS, Spectrum};
use super::trials::{self, Finished};
use crate::commands::shared::Failure;
use crate::commands::study::journal::{Findings, Folder, Journal};
use crate::commands::study::{captions, grids};
use crate::flags::{SchemeFlags, SumFlags, distinct_or, one_of};
use crate::problem::{Given, ProblemFlags};
use crate::report::{Entry, Record, Report};
use crate::solvers::{Entrant, SolverDetails};
use crate::spacing::Spacing;
use crate::surface::Input;

/// The default grids, as cells in the body's half-width.
const USUAL_CELLS: [f64; 2] = [16.0, 64.0];
const USUAL_TOLERANCE: f64 = 1e-10;

#[derive(clap::Args)]
pub struct Solvers {
    #[command(flatten)]
    pub folder: Folder,
    /// The grid spacings, with commas between [default: 1/16 and 1/64 of the body's half-width]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    h: Vec<Spacing>,
    /// The solvers to compare [default: all, with lu up to 5000 points]
    #[arg(long, value_delimiter = ',', value_parser = one_of(SolverName::ALL))]
    solver: Vec<SolverName>,
    #[command(flatten)]
    pub problem: ProblemFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    details: SolverDetails,
    #[command(flatten)]
    sum: SumFlags,
}

/// A study under way.
struct Progress<'a> {
    input: Input,
    data: Given,
    tolerance: f64,
    subtitle: String,
    /// The warnings about each grid, and then all others.
    verdicts: Vec<Verdict>,
    warnings: Vec<String>,
    trials: Vec<Finished<'a>>,
    spectra: Vec<Spectrum<'a>>,
}

impl Solvers {
    pub fn run(&self, mut settings: Settings, journal: &mut Journal) -> Result<Findings, Failure> {
        self.scheme.configure(&mut settings)?;
        self.details.configure(&mut settings);
        self.sum.configure(&mut settings);
        let tolerance = *settings
            .solver_tolerance
            .get_or_insert(settings.sum_tolerance.unwrap_or(USUAL_TOLERANCE));
        let (entrants, (problem, input, data)) =
            (self.entrants()?, self.problem.build_or_make_up(&settings)?);
        let spacings = grids::spacings(&self.h, problem.surface(), &USUAL_CELLS);
        grids::check(&spacings, problem.surface(), &settings)?;

        let unused =
            self.details.given().filter(|(owner, _)| entrants.iter().all(|e| e.name != *owner));
        let scheme = captions::scheme(&suited_scheme(problem.surface(), settings.scheme));
        let mut progress = Progress {
            input,
            data,
            tolerance,
            subtitle: format!("{}; {scheme}; solver tolerance {tolerance:e}", self.problem.name()),
            verdicts: Vec::new(),
            warnings: unused
                .map(|(owner, key)| {
                    format!("--{key} is not used, since {owner} is not among the solvers")
                })
                .collect(),
            trials: Vec::new(),
            spectra: Vec::new(),
        };
        for spacing in &spacings {
            let mut contest = Contest::of(&problem, spacing.h, &settings)?;
            let points = contest.operator().measures().points;
            let is_dense = points <= DENSE_POINTS && settings.ranks.size() == 1;
            progress.verdicts.push(contest_verdict(&contest)?);
            let is_unasked_lu =
                |entrant: &Entrant| entrant.name == SolverName::Lu && self.solver.is_empty();
            for entrant in entrants.iter().filter(|e| is_dense || !is_unasked_lu(e)) {
                let trial = progress.unless_impossible(
                    &entrant.label(),
                    spacing,
                    contest.run(entrant.solver.clone()),
                )?;
                progress.trials.extend(trial.map(|trial| Finished {
                    entrant,
                    spacing,
                    points,
                    trial,
                }));
                journal.record(progress.findings());
            }
            if self.folder.out.is_some() {
                let found =
                    Spectrum::find(&contest, spacing, is_dense && progress.spectra.is_empty());
                let spectrum = progress.unless_impossible("the spectrum", spacing, found)?;
                progress.spectra.extend(spectrum);
                journal.record(progress.findings());
            }
        }
        Ok(progress.findings())
    }

    fn entrants(&self) -> Result<Vec<Entrant>, Error> {
        let names = if self.solver.is_empty() { &SolverName::ALL[..] } else { &self.solver };
        let mut entrants = Vec::new();
        for name in distinct_or(names, SolverName::default()) {
            entrants.extend(self.details.entrants(name, false)?);
        }
        Ok(entrants)
    }
}

impl Progress<'_> {
    /// Turns a lack of memory for `what`, or its refusal of the conditions or the ranks, into a
    /// warning. The rest of the study then goes on.
    fn unless_impossible<T>(
        &mut self,
        what: &str,
        h: &Spacing,
        outcome: Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match outcome {
            Err(cause @ (Error::Memory { .. } | Error::FirstKind | Error::NotDistributed(_))) => {
                self.warnings.push(format!("{what} is left out at h = {h}: {cause}"));
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    fn findings(&self) -> Findings {
        let mut report = Report::new(Record::default(), merge_verdicts(&self.verdicts).warnings);
        report.warnings.extend(self.warnings.iter().cloned());
        report.warnings.extend(self.trials.iter().filter_map(Finished::warning));
        report.summary.add(
            "solver_tolerance",
            "true residual wanted",
            Entry::error(self.tolerance),
        );
        self.input.describe(&mut report);
        self.data.describe(&mut report);
        report.rows = self.trials.iter().map(Finished::row).collect();

        let mut tables =
            vec![("-history", self.trials.iter().flat_map(Finished::history).collect())];
        let mut plots = trials::plots(&self.trials, &self.subtitle);
        if !self.spectra.is_empty() {
            report.summary.add("spectra", "spectra", spectrum::summary(&self.spectra));
            tables.push(("-eigenvalues", self.spectra.iter().flat_map(Spectrum::rows).collect()));
            plots.push(("-eigenvalues", spectrum::plot(&self.spectra, &self.subtitle)));
        }
        Findings { report, tables, plots }
    }
}
