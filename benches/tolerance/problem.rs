//! A problem with an exact answer, as the arguments of the command.

use layerpot::Side;

use crate::answers::Answer;
use crate::random::{Frame, Random};
use crate::targets::Targets;

/// Draws a problem of one kind, and puts it in a frame.
pub type Family = fn(&mut Random, Frame) -> Problem;

/// A command line without its accuracy, and its right result.
pub struct Problem {
    pub arguments: Vec<String>,
    /// The name and the text of each file that it reads.
    pub files: Vec<(&'static str, String)>,
    pub answer: Answer,
    pub targets: Option<Targets>,
}

impl Problem {
    pub fn new(command: &str, surfaces: &[String], frame: Frame, answer: Answer) -> Self {
        let problem =
            Self { arguments: vec![command.into()], files: Vec::new(), answer, targets: None };
        // No problem reaches this far from its origin. The box keeps the search for the extent
        // of a turned formula out of the times.
        let problem = problem.with("--box", frame.band(6.0));
        surfaces.iter().fold(problem, |problem, surface| problem.with("--surface", surface))
    }

    pub fn with(mut self, flag: &str, value: impl ToString) -> Self {
        self.arguments.extend([flag.into(), value.to_string()]);
        self
    }

    pub fn with_targets(mut self, targets: Targets) -> Self {
        self.files.push((Targets::FILE, targets.text()));
        self.targets = Some(targets);
        self.with("--targets", Targets::FILE).with("--values", Targets::VALUES_FILE)
    }
}

/// A harmonic formula on one side of some surfaces.
pub struct Harmonic {
    pub surfaces: Vec<String>,
    pub u: String,
    pub side: Side,
}

impl Harmonic {
    /// The command that takes its data from the formula.
    pub fn problem(&self, frame: Frame, answer: Answer) -> Problem {
        let problem = Problem::new("solve", &self.surfaces, frame, answer);
        problem.with("--exact", &self.u).with("--side", self.side)
    }

    pub fn neumann(self, frame: Frame) -> Problem {
        self.problem(frame, Answer::Harmonic { surfaces: self.surfaces.clone(), u: self.u.clone() })
    }
}
