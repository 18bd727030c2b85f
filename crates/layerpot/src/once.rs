//! Values that are computed when they are first asked for.

use std::sync::OnceLock;

/// A value that is computed first, and stored afterwards.
///
/// `OnceLock::get_or_init` blocks while the value is computed. A thread that waits for parallel
/// work in there takes up other tasks, and one of those may ask for the same value and never get
/// it. Here two threads may both compute the value, and the first to finish is kept.
#[derive(Clone, Debug)]
pub(crate) struct Once<T>(OnceLock<T>);

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> From<T> for Once<T> {
    fn from(known: T) -> Self {
        Self(known.into())
    }
}

impl<T> Once<T> {
    pub fn get_or(&self, compute: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| {
            let value = compute();
            self.0.get_or_init(|| value)
        })
    }

    /// The same for a computation that may fail. A failure is not stored.
    pub fn get_or_try<E>(&self, compute: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
        match self.0.get() {
            Some(known) => Ok(known),
            None => compute().map(|value| self.0.get_or_init(|| value)),
        }
    }

    pub fn take(&mut self) -> Option<T> {
        self.0.take()
    }
}
