//! Long work on threads of its own, while the caller's thread stays free for Ctrl-C and callbacks.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use layerpot::front::Argument;
use layerpot::{Error, Observer, Progress, Vec3};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::arrays::{self, In};

pyo3::import_exception!(layerpot._errors, FileError);

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

enum Message {
    Progress(Progress),
    /// A warning that does not wait for the result.
    Warning(String),
    /// Asks for the values of the function with this index, at these points and normals.
    Data(usize, Vec<Vec3>, Vec<Vec3>, Sender<Vec<f64>>),
    Done,
}

/// The work's line to Python.
#[derive(Clone)]
pub struct Caller {
    messages: Sender<Message>,
    has_left: Arc<AtomicBool>,
}

impl Caller {
    pub fn observer(&self) -> Observer {
        let Self { messages, has_left } = self.clone();
        let warnings = messages.clone();
        Observer::new(move |progress| {
            // A result keeps its observer after the call is over, and then no one listens.
            let _ = messages.send(Message::Progress(progress));
            if has_left.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })
        .with_warnings(move |text| drop(warnings.send(Message::Warning(text.into()))))
    }

    pub fn data(&self, index: usize, points: &[Vec3], normals: &[Vec3]) -> Result<Vec<f64>, Error> {
        let (reply, answer) = mpsc::channel();
        let _ = self.messages.send(Message::Data(index, points.to_vec(), normals.to_vec(), reply));
        answer.recv().map_err(|_| Error::Cancelled)
    }
}

/// Sends `Done` even if the work panics.
struct Finish(Sender<Message>);

impl Drop for Finish {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Done);
    }
}

/// How to run some work.
#[derive(Default)]
pub struct Worker<'py> {
    /// Zero for one on each core.
    pub threads: usize,
    pub progress: Option<Bound<'py, PyAny>>,
    /// The functions that give boundary data.
    pub functions: Vec<Bound<'py, PyAny>>,
}

impl<'py> Worker<'py> {
    pub fn with_threads(threads: usize) -> Self {
        Self { threads, ..Self::default() }
    }

    /// Runs `work` without the GIL. After an exception it returns at once, and the work ends in
    /// the background at its next report of progress.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'py>,
        work: impl FnOnce(Caller) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        // A pool of its own, since a global one would not survive a fork.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let ((messages, inbox), has_left) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
        let (finish, caller) =
            (Finish(messages.clone()), Caller { messages, has_left: has_left.clone() });
        let thread = std::thread::Builder::new().spawn(move || {
            let _finish = finish;
            pool.install(|| work(caller))
        })?;

        let inbox = Mutex::new(inbox);
        loop {
            let message = py.detach(|| {
                inbox.lock().map_or(Ok(Message::Done), |inbox| inbox.recv_timeout(SIGNAL_INTERVAL))
            });
            let handled = match message {
                Ok(Message::Done) | Err(RecvTimeoutError::Disconnected) => break,
                Ok(message) => self.answer(py, message),
                Err(RecvTimeoutError::Timeout) => Ok(()),
            };
            handled
                .and_then(|()| py.check_signals())
                .inspect_err(|_| has_left.store(true, Ordering::Relaxed))?;
        }
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(exception)
    }

    fn answer(&self, py: Python<'py>, message: Message) -> PyResult<()> {
        match (message, &self.progress) {
            (Message::Progress(progress), Some(show)) => drop(show.call1((progress.to_string(),))?),
            (Message::Warning(text), _) => {
                py.import("layerpot._errors")?.call_method1("warn", (vec![text],))?;
            }
            (Message::Data(index, points, normals, reply), _) => {
                let values = self.functions[index]
                    .call1((arrays::from_points(py, &points), arrays::from_points(py, &normals)))?;
                let _ = reply.send(arrays::numbers(&values.extract::<In>()?));
            }
            _ => {}
        }
        Ok(())
    }
}

pub fn exception(error: Error) -> PyErr {
    let message = Argument::reword(&error.to_string(), |argument| match argument {
        Argument::Memory => "memory=",
        Argument::Within | Argument::Nodes => "box=(x0, y0, z0, x1, y1, z1)",
        Argument::Exterior => "side=\"exterior\"",
        Argument::Save => "save()",
    });
    match error {
        Error::Memory { .. } => PyMemoryError::new_err(message),
        Error::File(_) => FileError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
