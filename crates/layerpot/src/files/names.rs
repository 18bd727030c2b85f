//! Which files an output is, and whether they may be written.

use std::path::{Path, PathBuf};

use layerpot_base::Ranks;
use layerpot_formats::{FileError, extension, is_same_file};

/// The files that this rank writes for an output with this name: the file itself, and for a .pvtu
/// file this rank's piece too.
pub fn written_by(path: &Path, ranks: &Ranks) -> Vec<PathBuf> {
    let piece =
        (extension(path) == "pvtu").then(|| path.with_file_name(piece_name(path, ranks.rank())));
    [path.into()].into_iter().chain(piece).collect()
}

/// Refuses to write a file that was read, under whatever name.
pub fn check_not_input(output: &Path, inputs: &[PathBuf]) -> Result<(), FileError> {
    inputs.iter().find(|input| is_same_file(output, input)).map_or(Ok(()), |input| {
        let cause = format_args!(
            "this output would replace the input {}: give it another name",
            input.display()
        );
        Err(FileError::new(output, cause))
    })
}

/// The name of the piece that one rank adds to a .pvtu `list`.
pub(crate) fn piece_name(list: &Path, rank: usize) -> String {
    format!("{}_{rank}.vtu", list.file_stem().unwrap_or_default().to_string_lossy())
}
