//! What the command and the Python package need beyond the public API.
//!
//! None of it is released: any of it may change or go in any version.

pub use layerpot_base::{Argument, Collective};

pub use crate::diagnostics::merge_verdicts;
pub use crate::files::contents::{check_output, read_targets_within};
pub use crate::files::names::{check_not_input, written_by};
pub use crate::files::ranks::commit;
pub use crate::refine::{likely_error, row_scales};
pub use crate::study::contest::contest_verdict;
pub use crate::surface::{molecule_within, read_within, suited_scheme};
