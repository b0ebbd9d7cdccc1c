//! A run's folder: its state in one file that is replaced whole, its circuits, and a lock.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use primeq_primality::Journal;
use serde::{Deserialize, Serialize};

use super::options::Settings;
use super::task::Task;
use crate::qasm_file::OUTPUT_FOLDER;
use crate::runners::RunnerOptions;
use crate::units::Bytes;
use crate::{console, files};

const FORMAT: u64 = 1;
const STATE_FILE: &str = "run.json";
const MAX_STATE: Bytes = Bytes(500_000_000);

/// All that is needed to go on with a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    format: u64,
    pub(crate) finished: bool,
    pub(crate) task: Task,
    pub(crate) settings: Settings,
    pub(crate) runner: RunnerOptions,
    pub(crate) journal: Journal,
}

impl State {
    pub(crate) fn new(task: Task, settings: Settings, runner: RunnerOptions, seed: u64) -> State {
        State { format: FORMAT, finished: false, task, settings, runner, journal: Journal::new(seed) }
    }

    fn load(folder: &Path) -> Result<State> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let path = folder.join(STATE_FILE);
        let text = files::read_text(&path, MAX_STATE, "start a new run")?;
        let damaged = || format!("{} is not a saved run, or is damaged; restore it or start a new run", path.display());
        let Version { format } = serde_json::from_str(&text).with_context(damaged)?;
        if format != FORMAT {
            bail!(
                "{} has format {format}, and this version reads only format {FORMAT}; upgrade primeq",
                path.display()
            );
        }
        serde_json::from_str(&text).with_context(damaged)
    }
}

/// A folder that no other primeq is using.
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    _lock: Option<File>,
}

impl Folder {
    /// The folder for a new run: the one asked for, unless a run waits there, or else a new one.
    pub(crate) fn create(wanted: Option<&Path>, task: &Task) -> Result<Folder> {
        let path = match wanted {
            Some(path) => fs::create_dir_all(path).map(|()| path.to_owned()),
            None => create_numbered(task),
        };
        let shown = wanted.unwrap_or(Path::new(OUTPUT_FOLDER)).display();
        let path =
            path.with_context(|| format!("cannot make a folder for the run in {shown}; choose another --dir"))?;
        let folder = Folder::lock(path, || bail!("another primeq is at work in {shown}; choose another --dir"))?;
        let state_file = folder.path.join(STATE_FILE);
        if state_file.exists() {
            let old = State::load(&folder.path).with_context(|| format!("{shown} is in use; choose another --dir"))?;
            if !old.finished {
                bail!(
                    "a run of `{}` waits in {shown}; go on with `primeq resume {}`, or choose another --dir",
                    old.task.command(),
                    quoted(&folder.path)
                );
            }
            // Its counts may have been dear.
            let kept = files::unused(|index| folder.path.join(format!("finished-{index}.json")));
            fs::rename(&state_file, kept).with_context(|| format!("cannot write in {shown}; choose another --dir"))?;
        }
        Ok(folder)
    }

    /// The run that is saved in a folder, or the only unfinished one in its subfolders.
    pub(crate) fn open(path: &Path) -> Result<(Folder, State)> {
        if path.is_file() {
            bail!("{} is a file; name the run's folder first, and then its results", path.display());
        }
        let path = if path.join(STATE_FILE).exists() { path.to_owned() } else { only_run_below(path)? };
        let folder = Folder::lock(path, || {
            console::note("note: waiting for another primeq that is at work on this run");
            Ok(())
        })?;
        let state = State::load(&folder.path)?;
        Ok((folder, state))
    }

    /// The system lifts the lock when the process ends, however it ends. Where there can be no lock, as in a
    /// read-only folder, the run can still be read.
    fn lock(path: PathBuf, before_waiting: impl FnOnce() -> Result<()>) -> Result<Folder> {
        let lock = File::options().append(true).create(true).open(path.join(".lock")).ok();
        if let Some(lock) = &lock
            && let Err(TryLockError::WouldBlock) = lock.try_lock()
        {
            before_waiting()?;
            lock.lock().with_context(|| format!("cannot lock {}", path.display()))?;
        }
        Ok(Folder { path, _lock: lock })
    }

    pub(crate) fn save(&self, state: &State) -> Result<()> {
        let text = serde_json::to_string_pretty(state)? + "\n";
        if text.len() as u64 > MAX_STATE.0 {
            bail!("the run's counts would pass the limit of {MAX_STATE}; give fewer shots");
        }
        files::save(&self.path.join(STATE_FILE), text.as_bytes())
    }
}

/// `qasm-out/test-13`, or `qasm-out/test-13-2` and so on. Making the folder is what claims the name.
fn create_numbered(task: &Task) -> std::io::Result<PathBuf> {
    fs::create_dir_all(OUTPUT_FOLDER)?;
    let stem = match task.number().bits() {
        ..=64 => format!("{}-{}", task.command(), task.number()),
        bits => format!("{}-{bits}bit", task.command()),
    };
    let (mut path, mut index) = (Path::new(OUTPUT_FOLDER).join(&stem), 1);
    loop {
        match fs::create_dir(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => index += 1,
            made => return made.map(|()| path),
        }
        path.set_file_name(format!("{stem}-{index}"));
    }
}

fn only_run_below(path: &Path) -> Result<PathBuf> {
    let below = fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut runs: Vec<_> = below.filter(|folder| State::load(folder).is_ok_and(|state| !state.finished)).collect();
    runs.sort();
    match runs.as_slice() {
        [] => bail!("no run is saved in {}; name the folder that holds its {STATE_FILE}", path.display()),
        [only] => Ok(only.clone()),
        _ => bail!(
            "several runs wait; name one of {}",
            runs.iter().map(|run| quoted(run)).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// A path as one word of a command that a person may paste into a shell.
pub(crate) fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    shell_words::quote(&if text.starts_with('-') { format!("./{text}") } else { text.into_owned() }).into_owned()
}
