//! Why a file is refused.

use std::fmt::Display;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes are not text.
    NotText,
    /// The file holds no outcomes.
    NoOutcomes,
    /// The file holds results, but they are damaged or cut short.
    Malformed,
    /// The file can be read in more than one way, and a hint must choose.
    Ambiguous,
    /// The results do not fit the hints, so they may come from another circuit.
    Mismatch,
    /// The file, or what it unpacks to, is past a limit.
    TooLarge,
}

/// A refusal. It displays as a message that gives the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What kind of refusal this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into() }
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Malformed, message)
    }

    pub(crate) fn ambiguous(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Ambiguous, message)
    }

    pub(crate) fn mismatch(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Mismatch, message)
    }

    /// Past a limit that is in proportion to [`Hints::max_bytes`](crate::Hints::max_bytes).
    pub(crate) fn too_large(what: impl Display) -> Error {
        Error::new(ErrorKind::TooLarge, format!("{what}; raise the limit with --max-results-size"))
    }

    pub(crate) fn on_line(self, line: usize) -> Error {
        Error { message: format!("line {line}: {}", self.message), ..self }
    }
}

/// The file's own text in backticks, cut short and made safe to print.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}
