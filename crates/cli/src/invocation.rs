//! One run of the command, and what every report says of it.

use std::collections::HashSet;
use std::ffi::OsString;
use std::time::Instant;

use layerpot::Ranks;

use crate::flags::with_flags;
use crate::report::{Entry, Report};

pub struct Invocation {
    /// The arguments, without the program's name.
    arguments: Vec<String>,
    wants_json: bool,
    ranks: Ranks,
    start: Instant,
}

impl Invocation {
    /// The first of `args` is the program's name.
    pub fn new(args: &[OsString], wants_json: bool, ranks: Ranks) -> Self {
        let arguments = args.iter().skip(1).map(|word| word.to_string_lossy().into()).collect();
        Self { arguments, wants_json, ranks, start: Instant::now() }
    }

    /// Every rank has the same outcome, and the first alone gives it.
    pub fn speaks(&self) -> bool {
        self.ranks.rank() == 0
    }

    pub fn is_alone(&self) -> bool {
        self.ranks.size() == 1
    }

    /// Adds the time and the memory so far, the version and the command. Drops repeated warnings.
    pub fn stamp(&self, mut report: Report) -> Report {
        let mut seen = HashSet::new();
        report.warnings.iter_mut().for_each(|warning| *warning = with_flags(warning));
        report.warnings.retain(|warning| seen.insert(warning.clone()));
        let peak = self.ranks.max(layerpot::peak_memory_bytes().unwrap_or(0) as f64) as u64;
        let peak = Some(peak).filter(|bytes| *bytes > 0);
        if self.ranks.size() > 1 {
            report.summary.add("ranks", "ranks", Entry::plain(self.ranks.size()));
            report.summary.add(
                "threads",
                "threads of the first",
                Entry::plain(rayon::current_num_threads()),
            );
        }
        (report.summary)
            .add("seconds.total", "total time", Entry::seconds(self.start.elapsed().as_secs_f64()))
            .add("peak_memory_bytes", "peak memory", Entry::optional(peak, Entry::bytes))
            .keep("version", env!("CARGO_PKG_VERSION"))
            .keep("command", self.arguments.clone());
        report
    }

    /// What goes to standard output.
    pub fn output(&self, report: &Report) -> String {
        if self.wants_json { format!("{:#}", report.to_json()) } else { report.to_text() }
    }
}
