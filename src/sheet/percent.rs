//! A column under a header such as `Rate (%)`.
//!
//! A cell that is formatted as a percentage shows 5% and holds 0.05, and a host passes no formats. So only the size of
//! the numbers can tell it from one that holds 0.05 and means 0.05%.

use super::cell::{Cell, Outcome};
use super::text::{Quoted, number};
use crate::error::refuse;

/// In percent. As a fraction, a lower number is the likelier rate.
const LEAST_HIGHEST_RATE: f64 = 0.25;
const LEAST_HIGHEST_VOL: f64 = 2.0;
/// One rate of a curve may be next to nothing, but no vol is.
const LEAST_VOL: f64 = 1.0;

pub struct Percent<'a> {
    header: &'a Cell<'a>,
    /// A number below this may be a fraction already.
    least: f64,
}

impl<'a> Percent<'a> {
    pub fn new(header: &'a Cell<'a>, is_vol: bool, cells: impl Iterator<Item = &'a Cell<'a>>) -> Self {
        let highest = cells.filter_map(bare).map(f64::abs).fold(0.0, f64::max);
        let (of_highest, of_any) = if is_vol { (LEAST_HIGHEST_VOL, LEAST_VOL) } else { (LEAST_HIGHEST_RATE, 0.0) };
        Self { header, least: if highest < of_highest { of_highest } else { of_any } }
    }

    /// One of its cells in a form that needs no header, for the argument `name`.
    pub fn alone<'b>(&self, name: &str, cell: &Cell<'b>) -> Outcome<Cell<'b>> {
        match bare(cell) {
            Some(number) if number != 0.0 && number.abs() < self.least => refuse!(
                WrongKind,
                "{name} is {0} under the header {1}, where it could mean {0}% or be a fraction already: take the % out \
                 of the header, and give fractions or cells that are formatted as percentages",
                Quoted(&Cell::Number(number)),
                Quoted(self.header)
            ),
            Some(number) => Ok(Cell::Number(number / 100.0)),
            None => Ok(cell.clone()),
        }
    }
}

/// The number in a cell that has no percent sign of its own.
fn bare(cell: &Cell) -> Option<f64> {
    number::of(cell).filter(|_| !cell.text().is_some_and(|text| text.contains(['%', '％'])))
}
