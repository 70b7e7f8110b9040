//! Whether a column of a book holds the side, which its cells tell better than its header.

use super::Column;
use crate::sheet::cell::Cell;
use crate::sheet::header::{self, has};
use crate::sheet::text::{marks, number, words};

/// Keywords of headers, as [`has`] takes them.
const OF_A_SIDE: &str = "side action direction dir sign trans* txn instruction activity order position pos bs ls buy* \
    sell* long* short* bought sold";
/// Under these, a short word is a name or a size, as in S, L or STO.
const OF_A_NAME: &str = "ticker* symbol* sym underl* und root stock share equity security instrument asset coin \
    crypto* token currency ccy pair name company issuer size cap class grade tier series group account book desk \
    trader id";
/// Under these, even Buy and Short say something else.
const OF_AN_OPINION_OR_A_TERM: &str = "rating* recommend* analyst* consensus view bias outlook sentiment delta gamma \
    vega term tenor horizon duration period dated maturity bucket signal";
const OF_A_NOTE: &str = "note* comment* remark* memo description";
/// Words for a side that are as likely to be a ticker or a size.
const UNSURE: &str = "b s l btc";
const OTHER_SIZES: &str = "xs m xl xxl";
const OF_A_SALE: &str = "sell* sold sale short writ*";

#[derive(Clone, Copy, PartialEq)]
pub enum Sides {
    Yes,
    /// It may mark sales, in a way that cannot be read with certainty.
    Perhaps,
    No,
}

/// Whether a header leads one to expect sides, which `Short Name` does not.
pub fn announces(header: &Cell) -> bool {
    let title = header::words_in(header.text().unwrap_or(""));
    has(&title, OF_A_SIDE) && !has(&title, "size id name ticker symbol") || title == ["l", "s"] || title == ["b", "s"]
}

/// `is_named` says that the header names another field, as `Position` and `Type` do.
pub fn held_in(column: Column, is_named: bool) -> Sides {
    let sign = |cell: &Cell| words::find(words::SIDES, cell);
    let is_one_of = |spellings: &str, cell: &Cell| cell.text().is_some_and(|text| words::has(spellings, text));
    let filled = || column.cells().filter(|cell| !cell.is_blank() && !marks::is_no_value(cell));
    let title = header::words_in(column.header.text().unwrap_or(""));
    if has(&title, OF_AN_OPINION_OR_A_TERM) || is_named && !filled().take(1).all(|cell| sign(cell).is_some()) {
        return Sides::No;
    }
    let sides: Vec<&Cell> = column.cells().filter(|cell| sign(cell).is_some()).collect();
    let is_announced = announces(column.header);
    if sides.is_empty() {
        let mentions_sale = |cell: &Cell| cell.text().is_some_and(|text| has(&header::words_in(text), OF_A_SALE));
        let is_sign = |cell: &Cell| number::of(cell).is_some_and(|number| number.abs() == 1.0);
        let is_signs = || filled().all(is_sign) && filled().any(|cell| number::of(cell) == Some(-1.0));
        let is_ticked = |cell: &Cell| *cell == Cell::Boolean(true) || is_one_of("y yes x true", cell);
        let flags_sales = || title.last().is_some_and(|word| words::has("short sold", word)) && filled().any(is_ticked);
        let is_sale = is_announced && (filled().any(mentions_sale) || flags_sales());
        return if is_sale || has(&title, "side direction dir sign") && is_signs() {
            Sides::Perhaps
        } else {
            Sides::No
        };
    }
    let is_word = |cell: &&Cell| cell.trimmed().is_some_and(|text| text.len() > 3 || words::has("buy", text));
    let odd = filled().count() - sides.len();
    let has_sign = |wanted: f64| sides.iter().any(|cell| sign(cell) == Some(wanted));
    let are_sides = if is_named && odd >= sides.len() {
        false
    } else if is_announced {
        true
    } else if has(&title, OF_A_NAME) && !sides.iter().any(is_word) {
        false
    } else if !sides.iter().all(|cell| is_one_of(UNSURE, cell)) {
        odd < sides.len() || odd == sides.len() && !has(&title, OF_A_NOTE)
    } else if odd == 0 && !has_sign(1.0) {
        return Sides::Perhaps;
    } else {
        odd < sides.len() && has_sign(1.0) && has_sign(-1.0) && !filled().any(|cell| is_one_of(OTHER_SIZES, cell))
    };
    if are_sides { Sides::Yes } else { Sides::No }
}
