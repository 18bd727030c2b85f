//! What the tests of the command share.

#[path = "../common/archives.rs"]
mod archives;
#[path = "../common/compare.rs"]
mod compare;
#[path = "../common/places.rs"]
mod places;
#[path = "../common/program.rs"]
mod program;
#[path = "../common/results.rs"]
mod results;

#[cfg(unix)]
use std::{path::Path, process::Command};

pub use archives::*;
pub use compare::*;
pub use places::*;
pub use program::*;
pub use results::*;

/// Runs the command under the limits that these arguments of `ulimit` set.
#[cfg(unix)]
pub fn limited(limits: &str, line: &str, folder: &Path) -> (Option<i32>, String, String) {
    let script = format!("ulimit {limits}; exec \"$0\" {line}");
    let program = command("").get_program().to_owned();
    outcome(Command::new("sh").args(["-c", &script]).arg(program).current_dir(folder))
}
