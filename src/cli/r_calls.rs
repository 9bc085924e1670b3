//! The calls of the R package. Each is a JSON file, and gets one beside it as its reply, in R's words.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::disk::write_file;
use crate::error::{Result, require};
use crate::formats::read_text;
use crate::json::{self, Object};
use crate::numerics::Progress;
use crate::study::flags::wording::{Front, spelled};
use crate::study::flags::{RunFlags, catalogue};
use crate::study::options::Request;
use crate::study::reading::read_exactly;
use crate::study::{Observer, Study, saved_figures};

/// It comes before the file on the command line. Help does not show it, since only the package has a use for it.
pub(super) const WORD: &str = "call-from-r";
const REPLY: &str = "reply.json";

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "lowercase")]
enum Call {
    /// Asks for the catalogue of options.
    Options,
    /// `study` is the path of a file, or keys whose paths start beside the call.
    Run { study: Value, options: Object },
    /// Asks for the notes of a saved result.
    Load { file: PathBuf },
    Figure {
        results: Vec<PathBuf>,
        to: PathBuf,
        columns: Option<usize>,
        #[serde(default)]
        labels: Vec<String>,
        options: Object,
    },
}

#[derive(Default, Serialize)]
struct Reply {
    lines: Vec<String>,
    warnings: Vec<String>,
    /// The catalogue, or the notes of the result.
    value: Value,
    error: Option<String>,
}

#[derive(Default)]
struct Recorder {
    reply: Mutex<Reply>,
}

impl Recorder {
    fn reply(&self) -> MutexGuard<'_, Reply> {
        self.reply.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Recorder {}

impl Observer for Recorder {
    fn say(&self, line: &str) {
        self.reply().lines.push(spelled(line, Front::R));
    }

    fn note(&self, note: &str) {
        self.reply().warnings.push(spelled(note, Front::R));
    }
}

fn start(options: &Object) -> Result<Request> {
    let flags: RunFlags = read_exactly(options)?;
    require!(flags.threads.is_none_or(|count| (1..=1024).contains(&count)), "--threads must lie in 1..1024");
    require!(flags.index.is_none(), "--index goes with a generated web; in a study, set \"index\"");
    super::start_threads(flags.threads)?;
    super::interrupt::handle(flags.options.restart, false)?;
    Ok(Request { knows_its_webs: true, ..flags.request()? })
}

fn perform(file: &Path, recorder: &Recorder) -> Result<Value> {
    match json::typed(&json::parse(&read_text(file)?)?)? {
        Call::Options => json::to_value(&catalogue::all()),
        Call::Run { study: Value::String(path), options } => notes_of(&Study::from_file(path)?, &options, recorder),
        Call::Run { study, options } => {
            let mut study = Study::from_value(&study)?;
            study.folder = file.parent().unwrap_or(Path::new("")).to_owned();
            notes_of(&study, &options, recorder)
        }
        Call::Load { file } => spelled_notes(&saved_figures::open(&file, recorder)?),
        Call::Figure { results, to, columns, labels, options } => {
            require!(columns != Some(0), "columns must be positive");
            super::figure::run(&results, &to, columns, &labels, &start(&options)?, recorder).map(|_| Value::Null)
        }
    }
}

fn notes_of(study: &Study, options: &Object, recorder: &Recorder) -> Result<Value> {
    spelled_notes(&study.perform(&start(options)?, recorder)?.values)
}

fn spelled_notes(result: &Value) -> Result<Value> {
    let notes: Vec<String> = json::typed(&result["notes"])?;
    Ok(notes.iter().map(|note| spelled(note, Front::R)).collect())
}

/// Fails only if the reply cannot be written.
pub(super) fn answer(file: &Path) -> Result<()> {
    let recorder = Recorder::default();
    match perform(file, &recorder) {
        Ok(value) => recorder.reply().value = value,
        Err(error) => recorder.reply().error = Some(spelled(&error.to_string(), Front::R)),
    }
    let text = json::to_value(&*recorder.reply())?.to_string();
    write_file(&file.with_file_name(REPLY), &|out| out.write_all(text.as_bytes()))
}
