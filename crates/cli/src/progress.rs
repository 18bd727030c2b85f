//! The progress bar, drawn only when standard error is a terminal.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use layerpot::{Observer, Progress};

use crate::console::tell;

const STEPS: u64 = 100;

/// A bar that fills as the residual gains its digits, and is erased when dropped.
pub struct ProgressDisplay(ProgressBar);

impl ProgressDisplay {
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {bar:30} {msg}");
        bar.set_style(style.expect("the template is valid"));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self(bar)
    }

    /// If it `speaks`, it prints early warnings. They are of a run that fails, so no flag hides them.
    pub fn observer(&self, speaks: bool) -> Observer {
        let (bar, same_bar) = (self.0.clone(), self.0.clone());
        let warn = move |warning: &str| {
            if speaks {
                same_bar.suspend(|| tell("warning", warning));
            }
        };
        Observer::new(move |progress| {
            let share = match progress {
                Progress::Solving { residual, tolerance } => residual.log(tolerance),
                Progress::Potential => 1.0,
                _ => 0.0,
            };
            bar.set_position((share.clamp(0.0, 1.0) * STEPS as f64) as u64);
            bar.set_message(progress.to_string());
            ControlFlow::Continue(())
        })
        .with_warnings(warn)
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
