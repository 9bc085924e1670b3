//! Runs the library on threads of its own, while the calling thread, without the GIL, waits for notes and for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::import_exception;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use webstab::embed::in_python_words;
use webstab::{Error, Observer, Progress};

import_exception!(webstab._errors, WebstabError);
import_exception!(webstab._errors, InputError);
import_exception!(webstab._errors, NumericalError);

/// How often Python's signal handlers get their turn.
const POLL: Duration = Duration::from_millis(50);
/// One large spectrum cannot be stopped. After this long, stopped work is left to end by itself.
const PATIENCE: Duration = Duration::from_millis(500);
/// The command does this work on a main thread, which has 8 MB.
const STACK_BYTES: usize = 16 << 20;

pub fn exception(error: Error) -> PyErr {
    let message = in_python_words(&error.to_string());
    match error {
        Error::Input(_) => InputError::new_err(message),
        Error::Numerical(_) => NumericalError::new_err(message),
        _ => WebstabError::new_err(message),
    }
}

enum Event {
    Note(String),
    Done,
}

/// Hears the library on its threads.
pub struct Listener {
    events: Sender<Event>,
    lines: Mutex<Vec<String>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Listener {
    pub fn take_lines(&self) -> Vec<String> {
        std::mem::take(&mut self.lines.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Progress for Listener {
    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Observer for Listener {
    fn say(&self, line: &str) {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner).push(in_python_words(line));
    }

    fn note(&self, note: &str) {
        // After an interruption, nobody listens.
        _ = self.events.send(Event::Note(in_python_words(note)));
    }
}

/// Threads that one call has to itself.
struct Crew {
    pool: ThreadPool,
    /// As asked for; 0 is all cores.
    threads: usize,
    process: u32,
}

/// The last call's threads, for the next. It is locked only under the GIL, so no fork finds it locked.
static IDLE: Mutex<Option<Crew>> = Mutex::new(None);

impl Crew {
    fn hire(_gil: Python, threads: usize) -> PyResult<Self> {
        let process = std::process::id();
        match IDLE.lock().unwrap_or_else(PoisonError::into_inner).take() {
            // A fork copies no threads, so this pool can be neither used nor stopped.
            Some(crew) if crew.process != process => std::mem::forget(crew),
            Some(crew) if crew.threads == threads => return Ok(crew),
            _ => {}
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|error| WebstabError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Self { pool, threads, process })
    }

    fn release(self, _gil: Python) {
        *IDLE.lock().unwrap_or_else(PoisonError::into_inner) = Some(self);
    }
}

fn fault(panic: &(dyn std::any::Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Error::System(format!("webstab has a fault here; please report it: {}", cause.unwrap_or("no cause is known")))
}

/// Returns when the work is done, or with the exception of a signal handler or of `on_note`.
fn attend(events: &mut Receiver<Event>, on_note: &Bound<PyAny>) -> PyResult<()> {
    let py = on_note.py();
    loop {
        let events = &mut *events;
        match py.detach(move || events.recv_timeout(POLL)) {
            Ok(Event::Note(note)) => drop(on_note.call1((note,))?),
            Ok(Event::Done) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
    }
}

fn wait_for_the_end(events: &Receiver<Event>) {
    let deadline = Instant::now() + PATIENCE;
    while let Ok(Event::Note(_)) = events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {}
}

/// `on_note` is called on this thread with each note, as it comes. It may be `None` for work that makes none.
pub fn perform<T: Send + 'static>(
    threads: usize,
    on_note: &Bound<PyAny>,
    work: impl FnOnce(&Listener) -> webstab::Result<T> + Send + 'static,
) -> PyResult<T> {
    let py = on_note.py();
    let crew = Crew::hire(py, threads)?;
    let (sender, mut events) = channel();
    let (outcome_sender, outcome) = channel();
    let is_cancelled = Arc::new(AtomicBool::new(false));
    let listener = Listener { events: sender, lines: Mutex::default(), is_cancelled: is_cancelled.clone() };
    crew.pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&listener))).unwrap_or_else(|panic| Err(fault(&*panic)));
        _ = outcome_sender.send(outcome);
        _ = listener.events.send(Event::Done);
    });
    if let Err(interruption) = attend(&mut events, on_note) {
        is_cancelled.store(true, Ordering::Relaxed);
        py.detach(move || wait_for_the_end(&events));
        return Err(interruption);
    }
    crew.release(py);
    outcome.try_recv().map_err(|_| WebstabError::new_err("the work ended without an answer"))?.map_err(exception)
}
