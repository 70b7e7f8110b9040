//! The cells of one row, read as names, words and numbers.

use super::kind::Kind;
use super::layout::Layout;
use super::names::{self, kind_in};
use super::vocabulary::Column;
use crate::error::{Shown, refuse};
use crate::limits::MAX_AMOUNT;
use crate::sheet::cell::{Cell, Failure, Outcome};
use crate::sheet::header::words_in;
use crate::sheet::symbol::right_in;
use crate::sheet::text::{Quoted, has_digit, marks, number, words};
use crate::{Epoch, Exercise, Right};
use std::borrow::Cow;

pub struct Row<'a> {
    pub cells: &'a [Cell<'a>],
    pub layout: &'a Layout,
    pub has_decimal_commas: bool,
    pub epoch: Epoch,
}

/// The numbers of a row that can be read. A fault in one matters only once the row is known to be a holding.
pub struct Figures {
    /// Contracts or shares.
    pub count: f64,
    /// The number under a second header, for contracts.
    pub contracts: Option<f64>,
    pub price: Option<f64>,
    pub mid: Option<f64>,
    pub value: Option<f64>,
    pub spot: Option<f64>,
    pub currency: Option<String>,
}

impl Figures {
    pub fn of(row: &Row) -> Self {
        let known = |number: Outcome<Option<f64>>| number.ok().flatten().filter(|&number| number != 0.0);
        let currency = row.texts(Column::Currency).next().map(|code| match code {
            "$" | "US$" => "USD".to_owned(),
            // Pence.
            "GBp" => "GBX".to_owned(),
            _ => names::shown(&code.to_uppercase()),
        });
        let (count, mid, value) =
            (known(row.count()).unwrap_or(0.0), known(row.mid()), known(row.signed("", Column::Value)));
        // A mark may be that of the whole position.
        let is_whole = |price: f64| {
            count.abs() >= 2.0 && (value.map(f64::abs) == Some(price) || is_about(price / count.abs(), mid))
        };
        Self {
            count,
            contracts: known(row.size("", Column::Contracts)),
            price: known(row.price()).map(|price| if is_whole(price) { rounded(price / count.abs()) } else { price }),
            mid,
            value,
            spot: known(row.quote(Column::Spot)),
            currency,
        }
    }

    /// The market value over the count and the price: 1 for a share, 100 for a US option and 0.01 for a bond.
    pub fn ratio(&self) -> Option<f64> {
        Some((self.value? / self.count / self.price?).abs()).filter(|ratio| ratio.is_finite())
    }

    pub fn shows(&self, ratio: f64) -> bool {
        self.ratio().is_some_and(|own| is_near(own, ratio))
    }
}

impl<'a> Row<'a> {
    fn all(&self, column: Column) -> impl Iterator<Item = &'a Cell<'a>> + use<'a> {
        let cells = self.cells;
        self.layout.places(column).map(move |place| &cells[place])
    }

    /// The cell of the preferred column that has a value.
    pub fn cell(&self, column: Column) -> Option<&'a Cell<'a>> {
        self.all(column).find(|cell| has_value(cell))
    }

    /// Whether a column has a value other than 0.
    pub fn is_set(&self, column: Column) -> bool {
        self.cell(column).is_some_and(|cell| number::of(cell) != Some(0.0))
    }

    pub fn texts(&self, column: Column) -> impl Iterator<Item = &'a str> + use<'a> {
        self.all(column).filter(|cell| has_value(cell)).filter_map(Cell::trimmed)
    }

    /// The names in a column. NA, TRUE and 7203 are tickers, and an error is a symbol that was taken for a formula.
    pub fn names(&self, column: Column) -> Vec<Cow<'a, str>> {
        let name = |cell: &'a Cell<'a>| match cell {
            Cell::Number(number) => Some(Shown(*number).to_string().into()),
            Cell::Boolean(true) => Some("TRUE".into()),
            _ => cell
                .trimmed()
                .filter(|text| text.bytes().all(|byte| byte.is_ascii_uppercase()) || has_value(cell))
                .map(Cow::from),
        };
        self.all(column).filter_map(name).collect()
    }

    fn read(&self, name: &str, cell: &Cell) -> Outcome<f64> {
        // The sign may come last, as in `2-` or `2 Short`.
        let signed_last = || {
            let text = cell.trimmed()?;
            let by_word =
                text.split_once(' ').and_then(|(size, side)| Some((size, words::find_text(words::SIDES, side)?)));
            let (size, sign) = by_word.or(text.strip_suffix('-').map(|size| (size, -1.0)))?;
            Some(sign * number::in_file(&Cell::Text(size.into()), self.has_decimal_commas)?.abs())
        };
        match (number::in_file(cell, self.has_decimal_commas).or_else(signed_last), cell) {
            (Some(number), _) if number.abs() <= MAX_AMOUNT => Ok(number),
            (Some(_), _) => refuse!(OutOfRange, "the {name} in export is {}: enter a number up to 1e100", Quoted(cell)),
            (_, Cell::Error(error)) => Err(Failure::Input(*error)),
            _ => refuse!(WrongKind, "the {name} in export is {}: enter a number", Quoted(cell)),
        }
    }

    /// The size of the number in a column, unless it is 0.
    pub fn size(&self, name: &str, column: Column) -> Outcome<Option<f64>> {
        let size = self.cell(column).map(|cell| self.read(name, cell)).transpose()?;
        Ok(size.map(f64::abs).filter(|&size| size > 0.0))
    }

    /// The signed number under the preferred header alone, since the others may count something else.
    fn signed(&self, name: &str, column: Column) -> Outcome<Option<f64>> {
        self.all(column).next().filter(|cell| has_value(cell)).map(|cell| self.read(name, cell)).transpose()
    }

    /// The contracts or shares, with the sign that they are written with.
    pub fn count(&self) -> Outcome<Option<f64>> {
        for column in [Column::Quantity, Column::Contracts, Column::Amount] {
            if let Some(count) = self.signed("quantity", column)? {
                return Ok(Some(count));
            }
        }
        let (long, short) = (self.signed("quantity", Column::Long)?, self.signed("quantity", Column::Short)?);
        Ok(long.or(short).map(|_| long.unwrap_or(0.0) - short.unwrap_or(0.0).abs()))
    }

    /// A quote from 0 up. One that is an error, as a feed gives, is missing.
    fn quote(&self, column: Column) -> Outcome<Option<f64>> {
        let Some(cell) = self.all(column).find(|cell| has_value(cell) && !matches!(cell, Cell::Error(_))) else {
            return Ok(None);
        };
        // Trader Workstation marks yesterday's close with a C.
        let close =
            cell.trimmed().and_then(|text| self.read("", &Cell::Text(text.strip_prefix(['C', 'c'])?.into())).ok());
        Ok(Some(close.map_or_else(|| self.read("price", cell), Ok)?.abs()))
    }

    fn mid(&self) -> Outcome<Option<f64>> {
        // Some brokers write -1 for no quote.
        let is_quoted = |column| self.cell(column).and_then(number::of) != Some(-1.0);
        let spread = self.quote(Column::Bid)?.zip(self.quote(Column::Ask)?);
        let spread = spread.filter(|&(_, ask)| ask > 0.0 && is_quoted(Column::Bid) && is_quoted(Column::Ask));
        let mid = self.quote(Column::Mid)?.filter(|&mid| mid > 0.0);
        Ok(mid.or(spread.map(|(bid, ask)| rounded((bid + ask) / 2.0))))
    }

    /// The mark, else the mid, else the last.
    pub fn price(&self) -> Outcome<Option<f64>> {
        for column in [Column::Mark, Column::Mid, Column::Last, Column::Price] {
            let price = if column == Column::Mid { self.mid() } else { self.quote(column) }?;
            if price.is_some_and(|price| price > 0.0) {
                return Ok(price);
            }
        }
        Ok(None)
    }

    /// The texts that may say what kind of thing is held.
    fn types(&self) -> impl Iterator<Item = &'a str> {
        [Column::Right, Column::Class, Column::Type].into_iter().flat_map(|column| self.texts(column))
    }

    /// The most particular kind that a column states. Under `Type`, cash is a kind of account.
    pub fn kind(&self) -> Option<Kind> {
        let loose = [Column::Right, Column::Type].into_iter().flat_map(|column| self.texts(column)).filter_map(kind_in);
        self.texts(Column::Class).filter_map(kind_in).chain(loose.filter(|&kind| kind != Kind::Cash)).min()
    }

    /// The type in `C`, `Puts` or `Long Call`. A lone letter under a loose header needs a strike beside it.
    pub fn right(&self, has_strike: bool) -> Option<Right> {
        let in_words = |text| words_in(text).iter().filter(|word| word.len() > 2).find_map(|word| right_in(word));
        let loose = || self.types().chain(self.texts(Column::Side));
        (self.texts(Column::Right).find_map(right_in))
            .or_else(|| loose().find_map(|text| right_in(text).filter(|_| has_strike).or_else(|| in_words(text))))
    }

    pub fn exercise(&self) -> Outcome<Option<Exercise>> {
        let in_words = |text| {
            words_in(text)
                .iter()
                .filter(|word| word.len() > 4)
                .find_map(|word| words::find_text(words::EXERCISES, word))
        };
        let stated =
            self.cell(Column::Exercise).map(|cell| words::read("the exercise in export", words::EXERCISES, cell));
        Ok(stated.transpose()?.or_else(|| self.types().find_map(in_words)))
    }

    /// The sign that a column of sides gives, or a type such as `Short` or `Short Put`.
    pub fn side(&self) -> Outcome<Option<f64>> {
        let first_word = |text: &str| words::find_text(words::SIDES, words_in(text).first()?);
        let in_type = |text: &str| match &words_in(text)[..] {
            [side] if side.len() > 1 => first_word(side),
            [side, what] if right_in(what).is_some() || words::has("stock option", what) => first_word(side),
            _ => None,
        };
        let is_side = |cell: &&Cell| has_value(cell) && cell.trimmed().and_then(right_in).is_none();
        let Some(cell) = self.all(Column::Side).find(is_side) else { return Ok(self.types().find_map(in_type)) };
        let sign = number::of(cell).filter(|sign| sign.abs() == 1.0).or_else(|| first_word(cell.text()?));
        sign.map_or_else(|| words::read("the side in export", words::SIDES, cell), Ok).map(Some)
    }
}

fn has_value(cell: &Cell) -> bool {
    cell.text().is_some_and(has_digit) || !cell.is_blank() && !marks::is_no_value(cell)
}

/// Whether two numbers agree to 2%.
pub fn is_near(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() < 0.02
}

/// Whether a price is on the scale of a mid.
pub fn is_about(price: f64, mid: Option<f64>) -> bool {
    mid.is_some_and(|mid| (0.7..1.4).contains(&(price / mid)))
}

/// To twelve digits, so that the mid of 4.25 and 4.29 is the number typed as 4.27.
pub fn rounded(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number)
}
