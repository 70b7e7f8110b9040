//! Cells, ranges of them, and the ways in which a cell can fail.

use super::text::is_space;
use crate::batch::Halt;
use crate::error::{Error, ErrorKind};
use std::borrow::Cow;

/// A spreadsheet error, numbered as Excel numbers them. Those of other numbers pass through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellError(pub i32);

impl CellError {
    pub const VALUE: Self = Self(15);
    pub const NUM: Self = Self(36);
    pub const NOT_AVAILABLE: Self = Self(42);
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell<'a> {
    #[default]
    Blank,
    Number(f64),
    Text(Cow<'a, str>),
    Boolean(bool),
    Error(CellError),
}

impl Cell<'_> {
    /// A copy that borrows nothing.
    pub fn owned(&self) -> Cell<'static> {
        match self {
            Self::Blank => Cell::Blank,
            Self::Number(number) => Cell::Number(*number),
            Self::Text(text) => Cell::Text(text.to_string().into()),
            Self::Boolean(value) => Cell::Boolean(*value),
            Self::Error(error) => Cell::Error(*error),
        }
    }

    /// A missing number is #N/A, which a chart leaves as a gap.
    pub fn number_or_gap(number: Option<f64>) -> Self {
        number.map_or(Self::Error(CellError::NOT_AVAILABLE), Self::Number)
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Its text without the spaces around it, unless that is all.
    pub fn trimmed(&self) -> Option<&str> {
        Some(self.text()?.trim_matches(is_space)).filter(|text| !text.is_empty())
    }

    /// Whether the cell shows nothing.
    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Blank) || self.text().is_some_and(|text| text.chars().all(is_space))
    }

    /// Whether it is the `#N/A` that fills an array formula which is larger than its result.
    pub fn may_be_padding(&self) -> bool {
        *self == Self::Error(CellError::NOT_AVAILABLE)
    }

    /// Whether an optional argument takes its default. Calc passes a blank cell as 0.
    pub fn is_unset(&self) -> bool {
        self.is_blank() || *self == Self::Number(0.0)
    }
}

/// An argument, row by row. An omitted one has no rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Range<'a> {
    pub rows: usize,
    pub columns: usize,
    pub cells: &'a [Cell<'a>],
}

impl<'a> Range<'a> {
    /// A range of more rows than this is whole columns.
    pub const WHOLE_COLUMNS: usize = 1_000_000;

    /// The cell at a place in a broadcast, where a single row or column repeats.
    pub fn stretched(&self, row: usize, column: usize) -> &'a Cell<'a> {
        let (row, column) = (if self.rows == 1 { 0 } else { row }, if self.columns == 1 { 0 } else { column });
        self.cells.get(row * self.columns + column).unwrap_or(&Cell::Blank)
    }

    /// Whether the whole argument takes its default.
    pub fn is_unset(&self) -> bool {
        self.cells.len() <= 1 && self.stretched(0, 0).is_unset()
    }

    /// The rows up to the last that is not blank.
    pub fn filled_rows(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last / self.columns + 1)
    }

    /// The rows above any padding.
    pub fn unpadded_rows(&self) -> usize {
        let rows = self.cells.rchunks(self.columns.max(1));
        self.rows - rows.take_while(|cells| cells.iter().all(Cell::may_be_padding)).count()
    }

    pub fn by_rows(&self) -> impl Iterator<Item = &'a [Cell<'a>]> + Clone + use<'a> {
        self.cells.chunks(self.columns.max(1))
    }
}

/// A result, row by row.
pub struct Table {
    pub rows: usize,
    pub columns: usize,
    pub cells: Vec<Cell<'static>>,
}

impl Table {
    pub fn blank(rows: usize, columns: usize) -> Outcome<Self> {
        let mut cells = crate::limits::room_for(rows * columns)?;
        cells.resize(rows * columns, Cell::Blank);
        Ok(Self { rows, columns, cells })
    }

    pub fn single(cell: Cell<'static>) -> Self {
        Self::from_rows([[cell]])
    }

    pub fn from_rows<const COLUMNS: usize>(rows: impl IntoIterator<Item = [Cell<'static>; COLUMNS]>) -> Self {
        let cells: Vec<_> = rows.into_iter().flatten().collect();
        Self { rows: cells.len() / COLUMNS, columns: COLUMNS, cells }
    }

    pub fn of_numbers<const COLUMNS: usize>(rows: impl IntoIterator<Item = [f64; COLUMNS]>) -> Self {
        Self::from_rows(rows.into_iter().map(|row| row.map(Cell::Number)))
    }
}

/// Why a cell, or a whole call, has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Refused(Error),
    /// An input holds this error, which is passed on as it is.
    Input(CellError),
    Stopped,
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Refused(error) => Self::Refused(error),
            Halt::Stopped => Self::Stopped,
        }
    }
}

impl Failure {
    pub fn code(&self) -> CellError {
        match self {
            Self::Refused(error) if error.kind() == ErrorKind::WrongKind => CellError::VALUE,
            Self::Refused(_) => CellError::NUM,
            Self::Input(error) => *error,
            Self::Stopped => CellError::NOT_AVAILABLE,
        }
    }

    /// The same failure, saying in which row of a range it lies, and perhaps in which column.
    pub fn in_row(self, row: impl std::fmt::Display) -> Self {
        self.map(|error| error.within(format_args!("in row {row}")))
    }

    pub fn map(self, change: impl FnOnce(Error) -> Error) -> Self {
        if let Self::Refused(error) = self { Self::Refused(change(error)) } else { self }
    }
}
