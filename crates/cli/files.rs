//! Reads bounded input, and writes files that appear whole or not at all.

use std::borrow::Cow;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use tempfile::NamedTempFile;

use crate::interrupt::{self, Guard};
use crate::units::Bytes;

/// Whether the path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses to print both JSON and the file that `option` names.
pub(crate) fn check_beside_json(path: &Path, option: &str, json: bool) -> Result<()> {
    if json && is_standard(path) {
        bail!("--json and `{option} -` both want standard output; give {option} a file");
    }
    Ok(())
}

/// How to name an input in a message.
pub(crate) fn describe(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`. Past `limit`, the error ends with `remedy`.
pub(crate) fn read(path: &Path, limit: Bytes, remedy: &str) -> Result<Vec<u8>> {
    let unreadable = || format!("cannot read {}", describe(path));
    let (source, size): (Box<dyn Read>, u64) = if is_standard(path) {
        (Box::new(io::stdin().lock()), 0)
    } else {
        let file = File::open(path).with_context(unreadable)?;
        let size = file.metadata().with_context(unreadable)?.len();
        (Box::new(file), size)
    };
    let mut bytes = Vec::new();
    if size <= limit.0 {
        bytes.try_reserve_exact(size as usize).with_context(unreadable)?;
        source.take(limit.0.saturating_add(1)).read_to_end(&mut bytes).with_context(unreadable)?;
    }
    if size.max(bytes.len() as u64) > limit.0 {
        bail!("{} is larger than the limit of {limit}; {remedy}", describe(path));
    }
    Ok(bytes)
}

/// [`read`], decoded from whatever encoding the file marks.
pub(crate) fn read_text(path: &Path, limit: Bytes, remedy: &str) -> Result<String> {
    let bytes = read(path, limit, remedy)?;
    match primeq_results::decode_text(&bytes).with_context(|| describe(path))? {
        // Plain UTF-8 keeps its buffer, since a circuit may be hundreds of megabytes.
        Cow::Borrowed(text) if text.len() == bytes.len() => Ok(String::from_utf8(bytes)?),
        decoded => Ok(decoded.into_owned()),
    }
}

/// The first of the numbered names that no file has.
pub(crate) fn unused(name: impl Fn(u64) -> PathBuf) -> PathBuf {
    (1..).map(name).find(|path| !path.exists()).expect("the names never end")
}

/// Finds out, before long work, that its result could not be written to `path`. It changes nothing.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    if is_standard(path) {
        return Ok(());
    }
    let probe = || match Destination::of(path)? {
        // Opening a pipe would wait for its reader, and closing it would end that reader's input.
        Destination::Device => Ok(()),
        Destination::File(real, _) => {
            let nearest = folder_of(&real).ancestors().find(|folder| folder.exists());
            temporary_in(nearest.unwrap_or(Path::new("."))).map(drop)
        }
    };
    probe().map_err(|error| explain(error, &path.display().to_string()))
}

/// Saves a small file that must survive a crash or a power cut.
pub(crate) fn save(path: &Path, contents: &[u8]) -> Result<()> {
    write_file(path, |file| {
        file.write_all(contents)?;
        // Pipes and devices cannot be synchronised, and need not be.
        if file.metadata()?.is_file() {
            file.sync_all()?;
        }
        Ok(())
    })
}

/// Streams to a file, or to standard output for `-`, where a reader that leaves early just ends the work.
pub(crate) fn stream(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    if !is_standard(path) {
        return write_file(path, |file| fill(file));
    }
    match fill(&mut io::stdout().lock()) {
        Err(error) if io_kind(&error) == Some(ErrorKind::BrokenPipe) => Ok(()),
        other => other.map_err(|error| explain(error, "standard output")),
    }
}

/// What writing to a path comes down to.
enum Destination {
    /// A pipe or device, which is written in place.
    Device,
    /// A file that is replaced whole, with the permissions of the one that is there.
    File(PathBuf, Option<Permissions>),
}

impl Destination {
    fn of(path: &Path) -> Result<Destination> {
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => bail!("{} is a folder; name a file in it", path.display()),
            Ok(found) if !found.is_file() => Ok(Destination::Device),
            Ok(found) if found.permissions().readonly() => Err(io::Error::from(ErrorKind::PermissionDenied).into()),
            // Following a link keeps the link.
            Ok(found) => Ok(Destination::File(fs::canonicalize(path)?, Some(found.permissions()))),
            Err(_) => Ok(Destination::File(path.to_owned(), None)),
        }
    }
}

fn write_file(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let write = || match Destination::of(path)? {
        Destination::Device => fill(&mut File::options().write(true).open(path)?),
        Destination::File(real, permissions) => replace(&real, permissions, fill),
    };
    write().map_err(|error| explain(error, &path.display().to_string()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file that is removed when it is dropped, and on an interrupt.
fn temporary_in(folder: &Path) -> Result<(NamedTempFile, Guard)> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    Ok(interrupt::guarded(
        || tempfile::Builder::new().prefix(".primeq-").suffix(".tmp").make_in(folder, create),
        |temporary| {
            let path = temporary.path().to_owned();
            move || drop(fs::remove_file(path))
        },
    )?)
}

/// Fills a temporary file beside `path`, and renames it.
fn replace(path: &Path, permissions: Option<Permissions>, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let (mut temporary, _guard) = temporary_in(folder_of(path))?;
    if let Some(permissions) = permissions {
        temporary.as_file().set_permissions(permissions)?;
    }
    fill(temporary.as_file_mut())?;
    temporary.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

fn io_kind(error: &anyhow::Error) -> Option<ErrorKind> {
    error.downcast_ref::<io::Error>().map(io::Error::kind)
}

/// Names the place and a remedy, if the system was what failed.
fn explain(error: anyhow::Error, place: &str) -> anyhow::Error {
    let remedy = match io_kind(&error) {
        None => return error,
        Some(ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge) => {
            "free some space or write elsewhere"
        }
        Some(_) => "choose a place that you can write to",
    };
    anyhow!("cannot write {place}: {error}; {remedy}")
}
