//! What a term table implies of the diffusions that give its Europeans.

use crate::sheet::arguments::TERMS;
use crate::sheet::call::{Call, Items};
use crate::sheet::cell::{Cell, Outcome, Range, Table};
use crate::sheet::fields::Fields;
use crate::sheet::keys::Key;
use crate::sheet::lists::Lists;
use crate::{HestonFit, Market};

const ITEMS: &Items<HestonFit> = &[
    ("variance v0", |fit| Ok(fit.heston.variance)),
    ("mean theta", |fit| Ok(fit.heston.mean)),
    ("reversion kappa", |fit| Ok(fit.heston.reversion)),
    ("volvol volofvol sigma xi", |fit| Ok(fit.heston.volvol)),
    ("correlation rho", |fit| Ok(fit.heston.correlation)),
    ("rmse", |fit| Ok(fit.rmse)),
];

pub fn heston(call: &Call) -> Outcome<Table> {
    let lists = lists(call)?;
    call.items(ITEMS, |row| {
        let fields = row.fields()?;
        let given = fields.variance()?;
        Ok(market(fields, &lists, false)?.heston(given)?)
    })
}

pub fn local_vol(call: &Call) -> Outcome<Table> {
    let lists = lists(call)?;
    call.each(|(), row| {
        let fields = row.fields()?;
        let (level, years) = (fields.number(Key::Level)?, fields.time(Key::Years)?);
        let mut market = market(fields, &lists, false)?;
        // The rate moves a smile along the levels.
        if market.parameters().has_smile() {
            market = self::market(row.fields()?, &lists, true)?;
        }
        Ok(market.local_vol(level, years)?)
    })
}

fn lists(call: &Call) -> Outcome<Lists> {
    Lists::read(&Range::default(), [call.inputs.range(&TERMS)], call.inputs.options.today)
}

fn market(mut fields: Fields, lists: &Lists, needs_rate: bool) -> Outcome<Market> {
    fields.replace(Key::Spot, &Cell::Number(1.0));
    if !needs_rate && fields.cell(Key::Rate).is_none() {
        fields.replace(Key::Rate, &Cell::Number(0.0));
    }
    let market = fields.market(lists)?;
    fields.check_vol(&market, lists).map(|()| market)
}
