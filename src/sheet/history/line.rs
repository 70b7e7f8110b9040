//! The columns or rows of a range, with each cell's kind found once.

use crate::sheet::cell::{Cell, Range};
use crate::sheet::header::Series;
use crate::sheet::text::{date, marks, number};

/// Headers are looked for among this many texts at the top of a line.
pub const MOST_TITLES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Blank,
    /// Meant as a number, even if its separators are in doubt.
    Number,
    /// A date in text.
    Date,
    /// A mark for no value.
    Mark,
    /// Other text with a digit in it, which may be a date in a form that is not known.
    Code,
    Words,
}

impl Kind {
    fn of(cell: &Cell) -> Self {
        match cell {
            _ if cell.is_blank() => Self::Blank,
            Cell::Number(_) => Self::Number,
            Cell::Text(text) if number::is_meant(text) => Self::Number,
            Cell::Text(text) if text.contains(char::is_numeric) => {
                date::parse_all(text).map_or(Self::Code, |_| Self::Date)
            }
            _ if marks::is_no_value(cell) => Self::Mark,
            _ => Self::Words,
        }
    }

    /// Whether the cell could be read as a date: any number can.
    pub fn is_data(self) -> bool {
        matches!(self, Self::Number | Self::Date)
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Self::Blank | Self::Mark)
    }
}

pub struct Grid<'a> {
    range: Range<'a>,
    kinds: Vec<Kind>,
}

impl<'a> Grid<'a> {
    pub fn new(range: &Range<'a>) -> Self {
        // A reference to whole columns is mostly blank.
        let used = range.filled_rows();
        let cells = &range.cells[..used * range.columns];
        Self { range: Range { rows: used, cells, ..*range }, kinds: cells.iter().map(Kind::of).collect() }
    }

    /// The columns, and the rows. Blank ones are left out.
    pub fn lines(&self) -> [impl Iterator<Item = Line<'_>> + Clone; 2] {
        let Range { rows, columns, .. } = self.range;
        [(columns, 1, columns, rows), (rows, columns, 1, columns)].map(|(count, spacing, stride, length)| {
            let line = move |number| Line { grid: self, number, first: number * spacing, stride, length };
            (0..count).map(line).filter(|line| line.kinds().any(|kind| kind != Kind::Blank))
        })
    }
}

/// One column of a range, or one row of a range that lies on its side. A place is a position along it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    grid: &'a Grid<'a>,
    /// Which column or row it is, from 0.
    pub number: usize,
    first: usize,
    stride: usize,
    pub length: usize,
}

impl<'a> Line<'a> {
    pub fn cell(self, place: usize) -> &'a Cell<'a> {
        &self.grid.range.cells[self.first + place * self.stride]
    }

    pub fn kind(self, place: usize) -> Kind {
        self.grid.kinds[self.first + place * self.stride]
    }

    pub fn kinds(self) -> impl Iterator<Item = Kind> {
        (0..self.length).map(move |place| self.kind(place))
    }

    pub fn places_of(self, kind: Kind) -> impl Iterator<Item = usize> + Clone {
        (0..self.length).filter(move |&place| self.kind(place) == kind)
    }

    pub fn count(self, kind: Kind) -> usize {
        self.places_of(kind).count()
    }

    /// The text at a place, if it is neither a number nor a date.
    pub fn label(self, place: usize) -> Option<&'a str> {
        self.cell(place).text().filter(|_| matches!(self.kind(place), Kind::Words | Kind::Code))
    }

    /// The known headers near its top, with their places.
    pub fn headers(self) -> impl Iterator<Item = (usize, Series)> {
        let labels = (0..self.length).filter_map(move |place| Some((place, self.label(place)?)));
        labels.take(MOST_TITLES).filter_map(|(place, label)| Some((place, Series::of(label)?)))
    }

    /// The number at a place, if it is beyond doubt.
    pub fn number_at(self, place: usize) -> Option<f64> {
        number::of(self.cell(place))
    }

    /// How often a cell of one kind differs from the one before it.
    pub fn changes(self, kind: Kind) -> usize {
        let places = self.places_of(kind);
        places.clone().zip(places.skip(1)).filter(|&(one, next)| self.cell(one) != self.cell(next)).count()
    }

    /// Whether this is a run of differing texts with digits, such as dates in a form that is not known.
    /// To pass over those would be to guess the order.
    pub fn is_codes(self) -> bool {
        let changes = self.changes(Kind::Code);
        changes >= 2 && self.count(Kind::Number) <= changes
    }

    pub fn holds_data(self) -> bool {
        self.kinds().any(Kind::is_data) || self.is_codes()
    }
}
