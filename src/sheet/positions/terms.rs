//! The terms of an option, on which its names and its columns must agree.

use super::expiry::{self, Expiry};
use super::row::{Figures, Row};
use super::vocabulary::{Column, OTHER_INDICES, US_INDICES};
use crate::error::{Shown, refuse};
use crate::sheet::cell::Outcome;
use crate::sheet::symbol::{Held, Listing};
use crate::sheet::text::date::Readings;
use crate::sheet::text::words;
use crate::{Exercise, Right};

#[derive(Clone, Copy)]
pub struct Terms {
    pub right: Right,
    pub strike: f64,
    pub expiry: Expiry,
    pub exercise: Option<Exercise>,
    pub multiplier: Option<f64>,
    pub listing: Listing,
}

impl Terms {
    /// `held` are the names of the row that could be read. It is `None` if a term is missing.
    pub fn of(row: &Row, figures: &Figures, held: &[Held], ticker: &str) -> Outcome<Option<Self>> {
        let in_column = row.size("strike", Column::Strike);
        // A row with no quantity may be one of units.
        let in_column = if figures.count == 0.0 { in_column.unwrap_or(None) } else { in_column? };
        let rights = || held.iter().map(|held| held.right).chain(row.right(in_column.is_some()));
        let strikes = || held.iter().map(|held| held.strike).chain(in_column);
        let (Some(right), Some(strike), Some(expiry)) =
            (rights().next(), strikes().reduce(f64::min), expiry(row, held))
        else {
            return Ok(None);
        };
        if rights().any(|other| other != right) {
            refuse!(WrongKind, "export calls one option both a call and a put: make its symbol and its type agree");
        }
        // A code may have the strike in thousandths.
        let is_same = |other: &f64| [1.0, 1000.0].iter().any(|scale| (other / scale / strike - 1.0).abs() < 1e-4);
        if let Some(other) = strikes().find(|other| !is_same(other)) {
            refuse!(
                WrongKind,
                "export gives one option the strikes {} and {}: make its symbol and its strike agree",
                Shown(strike),
                Shown(other)
            );
        }
        let listing = listing(row, figures, held, ticker);
        let is_european = words::has(US_INDICES, ticker)
            || words::has(OTHER_INDICES, ticker) && listing != Listing::Us
            || matches!(listing, Listing::India | Listing::Coins);
        let exercise = row.exercise()?.or(is_european.then_some(Exercise::European));
        let multiplier = row.size("multiplier", Column::Multiplier)?.or(row.size("lot size", Column::LotSize)?);
        let multiplier = multiplier.or(held.iter().find_map(|held| held.multiplier));
        // Cboe's smallest index option is the one US listing on other than 100.
        let multiplier = multiplier.or((ticker == "NANOS").then_some(1.0));
        Ok(Some(Self { right, strike, expiry, exercise, multiplier, listing }))
    }
}

/// A sheet may have exchanged the day and month of a cell, but never of a symbol.
fn expiry(row: &Row, held: &[Held]) -> Option<Expiry> {
    let named = held.iter().map(|held| Expiry::Written(held.expiry));
    let in_column = row.cell(Column::Expiry).and_then(|cell| expiry::in_cell(cell, row.epoch));
    named.chain(in_column).min_by_key(|expiry| match expiry {
        Expiry::Written(Readings::Certain(_)) => 0,
        Expiry::Written(Readings::Either { .. }) => 1,
        Expiry::Serial(_) => 2,
    })
}

fn listing(row: &Row, figures: &Figures, held: &[Held], ticker: &str) -> Listing {
    let is_dollars = figures.currency.as_deref() == Some("USD");
    match held.iter().map(|held| held.listing).find(|&listing| listing != Listing::Unknown) {
        Some(listing @ (Listing::India | Listing::Coins)) => listing,
        _ if figures.currency.is_some() && !is_dollars => Listing::Elsewhere,
        _ if words::has(US_INDICES, ticker) && !held.is_empty() => Listing::Us,
        Some(listing) => listing,
        None if words::has(OTHER_INDICES, ticker) && !is_dollars => Listing::Elsewhere,
        None if row.layout.is_us || !held.is_empty() && (is_dollars || figures.shows(100.0)) => Listing::Us,
        None => Listing::Unknown,
    }
}
