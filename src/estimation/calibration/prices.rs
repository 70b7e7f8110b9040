//! The model's prices of quoted options. Nothing else in a calibration prices.

use super::Quote;
use crate::error::Result;
use crate::model::{Bump, Returns};
use crate::pricing::{Scenario, Valuer};
use crate::{Exercise, Item, Method, Trade, Vanilla};

/// Quotes in order of expiry.
pub struct Market<'a> {
    pub quotes: Vec<&'a Quote>,
}

/// What the options of one expiry share.
fn expiry_of(quote: &Quote) -> [f64; 3] {
    [quote.option.years, quote.option.rate, quote.option.dividend_yield]
}

fn trade(option: &Vanilla, returns: &Returns) -> Trade {
    let mut trade = option.trade();
    trade.market.returns = *returns;
    trade
}

/// The option's market under this law, once its terms are known to be valid.
pub fn scenario(option: &Vanilla, returns: &Returns) -> Result<Scenario> {
    let trade = trade(option, returns);
    trade.check()?;
    Scenario::of(&trade.market, option.years, Method::Limit, &Bump::default())
}

impl<'a> Market<'a> {
    /// The quotes have been checked.
    pub fn new(mut quotes: Vec<&'a Quote>) -> Self {
        quotes.sort_by(|a, b| expiry_of(a).partial_cmp(&expiry_of(b)).expect("the inputs are finite"));
        Self { quotes }
    }

    pub fn thinned(&self, most: usize) -> Self {
        Self { quotes: self.quotes.iter().copied().step_by(self.quotes.len().div_ceil(most)).collect() }
    }

    pub fn expiries(&self) -> impl Iterator<Item = &[&'a Quote]> {
        self.quotes.chunk_by(|a, b| expiry_of(a) == expiry_of(b))
    }

    pub fn middle_years(&self) -> f64 {
        self.quotes[self.quotes.len() / 2].option.years
    }

    /// Every option's price as a European, from one transform for each expiry.
    pub fn european_prices(&self, returns: &Returns) -> Result<Vec<f64>> {
        let mut prices = Vec::with_capacity(self.quotes.len());
        for quotes in self.expiries() {
            let scenario = scenario(&quotes[0].option, returns)?;
            for Quote { option, .. } in quotes {
                prices.push(scenario.europeans().price(option.right, option.spot, option.strike)?);
            }
        }
        Ok(prices)
    }

    /// Every option's price, given its price as a European.
    pub fn prices(&self, returns: &Returns, europeans: &[f64]) -> Result<Vec<f64>> {
        // Neighbours of one expiry share their passes.
        let mut valuer = Valuer::default();
        let price = |(Quote { option, .. }, &european): (&Quote, &f64)| match option.exercise {
            Exercise::European => Ok(european),
            Exercise::American => valuer.value(&trade(option, returns), Item::Price),
        };
        self.quotes.iter().copied().zip(europeans).map(price).collect()
    }
}
