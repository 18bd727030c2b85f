//! Messages for the user.

use std::io::{self, Write};

/// Like `eprintln!`, but a closed standard error does not panic.
pub fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
