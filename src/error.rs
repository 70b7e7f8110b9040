//! The one error type, and how numbers are written in its messages.

use std::fmt;

/// Why a calculation was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is of the wrong kind, such as an unknown word.
    WrongKind,
    /// An argument is outside its range, or the model cannot carry it.
    OutOfRange,
    /// Reaching the stated accuracy would pass the cap on work.
    TooMuchWork,
    /// The inputs are valid, but nothing solves the problem they pose.
    NoSolution,
}

/// A refusal, with a message that names the argument, its value and what would work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of any calculation in this crate.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Why the calculation was refused.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    /// The same, saying first where it lies.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}, {}", self.message), ..self }
    }
}

/// Returns early with an [`Error`] of the named kind and a formatted message.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($message)+)).into())
    };
}
pub(crate) use refuse;

/// A number as messages write it: at most ten significant digits, and never very long.
pub(crate) struct Shown(pub f64);

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.9e}", self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 {
            out.write_str("0")
        } else if (1e-6..1e12).contains(&rounded.abs()) {
            write!(out, "{rounded}")
        } else {
            write!(out, "{rounded:e}")
        }
    }
}
