//! The flags that say what is studied.

use std::path::PathBuf;

use layerpot::study::Subject;
use layerpot::{Error, Laplace, Settings, Solvation};

use crate::charges::SolventFlags;
use crate::problem::{Given, ProblemFlags};
use crate::report::{Entry, Report};
use crate::surface::Input;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Of {
    U,
    Capacitance,
    AddedMass,
    Energy,
}

#[derive(clap::Args)]
pub struct SubjectFlags {
    /// What is studied
    #[arg(long, value_name = "RESULT", value_enum, default_value_t = Of::U)]
    of: Of,
    /// For --of energy, a PQR file: the charges, and the surface too unless --surface is given
    /// [default: the file of --surface]
    file: Option<PathBuf>,
    #[command(flatten)]
    solvent: SolventFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

/// A problem, as it was read.
pub struct Posed {
    problem: Problem,
    input: Input,
    /// The surface and any side, in words.
    pub place: String,
}

enum Problem {
    Potential(Laplace, Given),
    Capacitance,
    AddedMass,
    /// With the permittivities inside and outside.
    Energy(Solvation, [f64; 2]),
}

impl SubjectFlags {
    /// The files that are read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.file.iter().cloned().chain(self.problem.surface.files()).collect()
    }

    pub fn pose(&self, settings: &Settings) -> Result<Posed, Error> {
        if self.of != Of::U && self.problem.has_data() {
            let cause = "--condition, --flux, --ambient and --exact are only for --of u";
            return Err(Error::Invalid(cause.into()));
        } else if self.of != Of::Energy && (self.file.is_some() || self.solvent.is_given()) {
            let cause = "a file of charges, --eps-in and --eps-out are only for --of energy: give a \
                         surface with --surface";
            return Err(Error::Invalid(cause.into()));
        }
        let flags = &self.problem.surface;
        let of_surface = |problem| {
            Ok(Posed {
                problem,
                input: flags.read(settings)?,
                place: format!("Of {}", flags.name()),
            })
        };
        match self.of {
            Of::U => {
                let (problem, input, data) = self.problem.build_or_make_up(settings)?;
                let problem = Problem::Potential(problem, data);
                Ok(Posed { problem, input, place: self.problem.name() })
            }
            Of::Capacitance => of_surface(Problem::Capacitance),
            Of::AddedMass => of_surface(Problem::AddedMass),
            Of::Energy => self.pose_energy(settings),
        }
    }

    fn pose_energy(&self, settings: &Settings) -> Result<Posed, Error> {
        let (flags, files) = (&self.problem.surface, self.files());
        let Some(file) = files.first().filter(|_| self.file.is_some() || files.len() == 1) else {
            let cause = "--of energy needs one PQR file with the charges: study convergence --of \
                         energy FILE";
            return Err(Error::Invalid(cause.into()));
        };
        let (problem, input) = self.solvent.pose(file, flags, settings)?;
        let within = self.file.is_some() && flags.is_given();
        let within = if within { format!(" in {}", flags.name()) } else { String::new() };
        let problem = Problem::Energy(problem, self.solvent.permittivities());
        Ok(Posed { problem, input, place: format!("Of {}{within}", file.display()) })
    }
}

impl Posed {
    pub fn subject(&self) -> Subject<'_> {
        match &self.problem {
            Problem::Potential(problem, _) => Subject::Potential(problem),
            Problem::Capacitance => Subject::Capacitance(&self.input.surface),
            Problem::AddedMass => Subject::AddedMass(&self.input.surface),
            Problem::Energy(problem, _) => Subject::Energy(problem),
        }
    }

    /// The title of a plot.
    pub fn title(&self) -> &'static str {
        match self.problem {
            Problem::Potential(..) => "Convergence of u",
            Problem::Capacitance => "Convergence of the capacitance over ε",
            Problem::AddedMass => "Convergence of the added mass",
            Problem::Energy(..) => "Convergence of the energy, in kJ/mol",
        }
    }

    pub fn describe(&self, report: &mut Report) {
        let name = match self.problem {
            Problem::Potential(..) => "u",
            Problem::Capacitance => "capacitance",
            Problem::AddedMass => "added-mass",
            Problem::Energy(..) => "energy",
        };
        report.summary.add("of", "study of", Entry::plain(name));
        self.input.describe(report);
        match &self.problem {
            Problem::Potential(_, data) => data.describe(report),
            &Problem::Energy(_, [inside, outside]) => {
                (report.summary).add("eps_in", "permittivity inside", Entry::number(inside)).add(
                    "eps_out",
                    "permittivity outside",
                    Entry::number(outside),
                );
            }
            Problem::Capacitance | Problem::AddedMass => {}
        }
    }
}
