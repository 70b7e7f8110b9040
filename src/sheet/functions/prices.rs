//! Functions of one contract in each cell.

use crate::contract::ExerciseDates;
use crate::pricing::{Scenarios, Valuer};
use crate::sheet::arguments::{GREEK, TIMES};
use crate::sheet::call::Call;
use crate::sheet::cell::{Outcome, Table};
use crate::sheet::fields::Fields;
use crate::sheet::keys::Key;
use crate::sheet::row::Row;
use crate::sheet::text::words;
use crate::sheet::{contracts, lists};
use crate::{Contract, Item, Trade};

fn trade<C: Into<Contract>>(row: &Row, contract: impl Fn(&Fields) -> Outcome<C>) -> Outcome<Trade> {
    let fields = row.fields()?;
    let trade = Trade::new(contract(&fields)?, row.market(&fields)?);
    Ok(Trade { method: fields.method()?, ..trade })
}

/// The price of the contract that `contract` reads from each cell's fields.
pub fn of<C: Into<Contract>>(call: &Call, contract: impl Fn(&Fields) -> Outcome<C> + Sync) -> Outcome<Table> {
    call.each(|valuer: &mut Valuer, row| Ok(valuer.value(&trade(row, &contract)?, Item::Price)?))
}

pub fn price(call: &Call) -> Outcome<Table> {
    of(call, contracts::vanilla)
}

pub fn bermudan(call: &Call) -> Outcome<Table> {
    let times = lists::times(call, &TIMES)?;
    of(call, |fields| contracts::bermudan_on(ExerciseDates::Times(times.clone()), fields))
}

pub fn greek(call: &Call) -> Outcome<Table> {
    call.each(|valuer: &mut Valuer, row| {
        let greek = row.word(&GREEK, words::GREEKS)?;
        Ok(valuer.value(&trade(row, contracts::vanilla)?, Item::Greek(greek))?)
    })
}

pub fn implied_vol(call: &Call) -> Outcome<Table> {
    call.each(|valuer: &mut Valuer, row| {
        let trade = Trade { quote: Some(row.fields()?.number(Key::Price)?), ..trade(row, contracts::vanilla)? };
        Ok(valuer.value(&trade, Item::ImpliedVol)?)
    })
}

pub fn smile(call: &Call) -> Outcome<Table> {
    call.each(|scenarios: &mut Scenarios, row| {
        let fields = row.fields()?;
        let (market, strike) = (row.market(&fields)?, fields.number(Key::Strike)?);
        Ok(market.smile_with(strike, fields.time(Key::Years)?, fields.method()?, scenarios)?)
    })
}
