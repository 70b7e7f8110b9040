//! Reads a broker's list of positions as it was downloaded.
//!
//! An export is sections, each under its own headers. A row of one is a holding, a repeat of others, a title or a sum.
//! No row with a quantity is passed over unless it is known to be cash or a repeat, and what cannot be valued is named.

mod entries;
mod expiry;
mod headings;
mod instrument;
mod kind;
mod layout;
mod markets;
mod names;
mod repeats;
mod row;
mod section;
mod size;
mod terms;
mod vocabulary;

use super::cell::{Outcome, Range};
use super::text::number;
use crate::{Epoch, Exercise, Right};
use entries::Entry;
use instrument::Instrument;
use row::Figures;
use terms::Terms;

pub struct Settings {
    pub multiplier: Option<f64>,
    pub exercise: Option<Exercise>,
    pub today: Option<f64>,
    pub epoch: Epoch,
}

pub struct Position {
    pub underlying: String,
    pub contract: String,
    pub option: Option<OptionTerms>,
    pub quantity: f64,
    pub price: Option<f64>,
    pub spot: Option<f64>,
}

pub struct OptionTerms {
    pub right: Right,
    pub strike: f64,
    pub expiry: f64,
    pub exercise: Exercise,
}

/// The open positions, in the export's order.
pub fn read(range: &Range, settings: &Settings) -> Outcome<Vec<Position>> {
    let sections = section::of_positions(range)?;
    let has_decimal_commas = number::has_decimal_commas(range.cells);
    let mut entries = Vec::new();
    for section in &sections {
        let mut own = entries::read(section, has_decimal_commas, settings.epoch)?;
        repeats::drop_explained(&mut own);
        entries.append(&mut own);
    }
    repeats::drop_lots(&mut entries);
    markets::drop_cash(&mut entries);
    markets::share_tickers_and_spots(&mut entries);
    entries.retain(|entry| entry.figures.count != 0.0);
    size::settle(&mut entries, settings.multiplier)?;

    let order = expiry::order(&entries, settings.today)?;
    let currency = markets::main_currency(&entries);
    let position = |Entry { instrument, figures, .. }| {
        let Instrument { kind, ticker, name, terms } = instrument;
        // A sum over two currencies would mean nothing.
        let foreign = figures.currency.filter(|own| kind.is_valued() && Some(own) != currency.as_ref());
        let contract = foreign.map_or_else(|| kind.name().to_owned(), |own| format!("{} in {own}", kind.name()));
        let option = terms.and_then(|Terms { right, strike, expiry, exercise, .. }| {
            let exercise = exercise.or(settings.exercise).unwrap_or(Exercise::American);
            Some(OptionTerms { right, strike, expiry: expiry.date(order)?, exercise })
        });
        let Figures { count: quantity, price, spot, .. } = figures;
        Position { underlying: ticker.unwrap_or(name), contract, option, quantity, price, spot }
    };
    Ok(entries.into_iter().map(position).collect())
}
