//! Whether a column is the field `dynamics`. A saved book or table of markets may have one of its own by that name.

use super::cell::Cell;
use super::header;
use super::keys::Key;
use super::text::words;

/// It is if any of its cells is meant as one, even misspelt, since to pass over it would give a wrong price.
pub fn is_column<'a>(header: &Cell, mut cells: impl Iterator<Item = &'a Cell<'a>>) -> bool {
    let says = |text: &str| header::has(&header::words_in(text), "local stochastic heston dupire");
    let is_meant = |cell: &Cell| header::near(words::DYNAMICS, cell).is_some() || cell.text().is_some_and(says);
    header::near(&Key::named(&[Key::Dynamics]), header).is_some() && cells.any(is_meant)
}
