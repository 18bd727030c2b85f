//! Ctrl-C and its like, which must leave no temporary file behind, and lose no finished result.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

static UNFINISHED: Mutex<Option<String>> = Mutex::new(None);

/// Sets the part of a result that is printed if a signal ends the process.
pub fn print_on_exit(text: Option<String>) {
    *UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner) = text;
}

fn prepare_to_exit() {
    layerpot_formats::discard_drafts();
    if let Some(text) = &*UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner) {
        let _ = writeln!(io::stdout(), "{text}");
    }
}

/// From now on, a signal that ends the process deletes its unfinished files first.
#[cfg(unix)]
pub fn discard_drafts_on_exit() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    let watch = || {
        let ending = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        let (sender, registered) = std::sync::mpsc::channel();
        let signals: Vec<i32> = ending.chain([SIGXFSZ]).collect();
        // Registered on the thread itself: with no thread, a signal would be caught and then lost.
        let thread = std::thread::Builder::new().spawn(move || {
            let Ok(mut signals) = Signals::new(signals) else { return };
            let _ = sender.send(());
            // Past the limit on a file's size, the write then fails as it does on a full disk.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                prepare_to_exit();
                let _ = emulate_default_handler(signal);
            }
        });
        let _ = thread.map(|_| registered.recv());
    };
    static WATCHING: std::sync::Once = std::sync::Once::new();
    WATCHING.call_once(watch);
}

/// Whether the process was started to ignore a signal, as `nohup` does. Only Linux tells, so
/// elsewhere a hang-up is left as it is.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.map_or(signal == signal_hook::consts::SIGHUP, |mask| mask >> (signal - 1) & 1 == 1)
}

/// From now on, Ctrl-C deletes the unfinished files before it ends the process.
#[cfg(not(unix))]
pub fn discard_drafts_on_exit() {
    /// The status of a process that Ctrl-C has ended, by the shells' convention.
    const INTERRUPTED: i32 = 130;
    let _ = ctrlc::set_handler(|| {
        prepare_to_exit();
        std::process::exit(INTERRUPTED);
    });
}
