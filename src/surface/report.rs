//! How well a fitted table prices its chain.

use super::budget::Budget;
use super::carry::Carry;
use super::fit::unless_stopped;
use super::premium::Tree;
use super::prices::Pricer;
use super::targets::Smile;
use super::{Fit, LeftOut, Quote, table};
use crate::batch::{Halting, Limits};
use crate::contract::Vanilla;
use crate::error::{Error, ErrorKind, Result, Shown, refuse};
use crate::model::ScheduledJump;
use crate::{Exercise, Returns, Right, TermTable};

/// A table that prices a smaller share of its quotes inside is refused.
const LEAST_INSIDE: f64 = 0.5;
/// Above this share by the fit's own reckoning, a table is given without pricing every quote.
const SURELY_INSIDE: f64 = 0.75;

/// Which quotes a report prices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Fitted,
    All,
}

/// What the surface says of one fitted expiry.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expiry {
    /// The time to expiry.
    pub years: f64,
    /// The forward price.
    pub forward: f64,
    /// The zero rate, continuously compounded.
    pub rate: f64,
    /// Black's implied volatility at the forward.
    pub at_the_money_vol: f64,
    /// The yearly volatility of the log return to expiry.
    pub vol: f64,
    /// Its skewness, restated for one trading day.
    pub skew: f64,
    /// Its excess kurtosis, restated for one trading day.
    pub kurt: f64,
    /// The number of fitted quotes.
    pub count: usize,
    /// The share of them that are priced within their bid and ask.
    pub inside: f64,
}

/// A scheduled jump that was fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The time to it.
    pub years: f64,
    /// The size of its rise in log price.
    pub up: f64,
    /// That of its fall.
    pub down: f64,
    /// The chance of the rise, under the pricing measure.
    pub chance_up: f64,
    /// The mean size of its move, as a share of the price. A straddle on the jump alone would cost that.
    pub expected_move: f64,
}

/// A quote beside the table's price for it. The volatilities are Black's, with the worth of early
/// exercise taken out, and are missing where none gives the price or the expiry was not fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PricedQuote {
    /// The quote as it was given, or for a volatility the option and the prices that it stands for.
    pub quote: Quote,
    /// The table's price. An expired or adjusted contract has none.
    pub price: Option<f64>,
    /// The implied volatility of the bid.
    pub bid_vol: Option<f64>,
    /// The implied volatility of the ask.
    pub ask_vol: Option<f64>,
    /// The implied volatility of the table's price.
    pub price_vol: Option<f64>,
    /// Why it was not fitted.
    pub left_out: Option<LeftOut>,
}

/// A term table fitted to a chain, and the prices that it gives for the chain's quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    table: Result<TermTable>,
    spot: f64,
    inside: f64,
    rmse: f64,
    expiries: Vec<Expiry>,
    events: Vec<Event>,
    quotes: Vec<PricedQuote>,
}

impl Surface {
    /// The table, unless fewer than half the fitted quotes are inside, or most of the chain expired before today.
    pub fn table(&self) -> Result<TermTable> {
        self.table.clone()
    }

    /// The spot to price with, since the table's yields are relative to it.
    pub fn spot(&self) -> f64 {
        self.spot
    }

    /// The number of fitted quotes.
    pub fn count(&self) -> usize {
        self.expiries.iter().map(|expiry| expiry.count).sum()
    }

    /// The share of them that are priced within their bid and ask.
    pub fn inside(&self) -> f64 {
        self.inside
    }

    /// The root mean square of their prices' distances from the mid.
    pub fn rmse(&self) -> f64 {
        self.rmse
    }

    /// The fitted expiries, earliest first.
    pub fn expiries(&self) -> &[Expiry] {
        &self.expiries
    }

    /// The fitted events, earliest first.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// Every quote, in the chain's order.
    pub fn quotes(&self) -> &[PricedQuote] {
        &self.quotes
    }
}

impl Fit {
    pub fn events(&self) -> Vec<Event> {
        let event = |(years, up, down)| {
            let ScheduledJump { chance_up, .. } = ScheduledJump::new(up, down);
            Event { years, up, down, chance_up, expected_move: 2.0 * chance_up * f64::exp_m1(up) }
        };
        self.table.events().map(event).collect()
    }

    /// How many quotes were left out for a reason.
    pub fn left_out(&self, reason: LeftOut) -> usize {
        reason.count_in(&self.screened.left_out)
    }

    /// What [`Surface::table`] would give.
    pub fn checked_table(&self, limits: Limits) -> Halting<TermTable> {
        self.chain.check_is_fresh()?;
        let quotes =
            self.smiles.iter().zip(&self.solution.prices).flat_map(|(smile, prices)| smile.targets.iter().zip(prices));
        let inside = quotes.filter(|(target, european)| target.quote.holds(*european + target.quote.premium)).count();
        if inside as f64 > SURELY_INSIDE * self.count() as f64 {
            return Ok(self.table.clone());
        }
        Ok(self.report(Scope::Fitted, limits)?.table()?)
    }

    pub fn report(&self, scope: Scope, limits: Limits) -> Halting<&Surface> {
        let make = || unless_stopped(if scope == Scope::All { self.of_all(limits) } else { self.of_fitted(limits) });
        Ok(self.reports[scope as usize].get_or_try_init(make)?.as_ref().map_err(Clone::clone)?)
    }

    /// Prices the quotes that are wanted. One that was left out may stay without a price.
    fn price(
        &self,
        quotes: &mut [PricedQuote],
        is_wanted: fn(Option<LeftOut>) -> bool,
        pricer: &Pricer,
    ) -> Halting<()> {
        let priced: Vec<&mut PricedQuote> = quotes.iter_mut().filter(|quote| is_wanted(quote.left_out)).collect();
        let option = |Quote { right, strike, years, .. }| pricer.listed(right, strike, years);
        let options: Vec<_> = priced.iter().map(|priced| option(priced.quote)).collect();
        for (quote, price) in priced.into_iter().zip(pricer.prices(&options)?) {
            quote.price = if quote.left_out.is_none() { Some(price?) } else { price.ok() };
        }
        Ok(())
    }

    fn of_all(&self, limits: Limits) -> Halting<Surface> {
        let (mut surface, budget) = (self.report(Scope::Fitted, limits)?.clone(), &Budget::default());
        let is_wanted = |reason| !matches!(reason, None | Some(LeftOut::Expired | LeftOut::Adjusted));
        self.price(
            &mut surface.quotes,
            is_wanted,
            &Pricer::new(&self.chain, (self.spot, self.table.clone()), budget, limits),
        )?;
        self.imply_vols(&mut surface.quotes, limits).map(|()| surface)
    }

    fn of_fitted(&self, limits: Limits) -> Halting<Surface> {
        let [price, bid_vol, ask_vol, price_vol] = [None; 4];
        let unpriced = |(&quote, &left_out)| PricedQuote { quote, price, bid_vol, ask_vol, price_vol, left_out };
        let mut quotes: Vec<_> = self.chain.quotes.iter().zip(&self.screened.left_out).map(unpriced).collect();
        let budget = &Budget::default();
        let pricer = Pricer::new(&self.chain, (self.spot, self.table.clone()), budget, limits);
        self.price(&mut quotes, |reason| reason.is_none(), &pricer)?;
        let (mut expiries, mut inside, mut squares) = (Vec::new(), 0, 0.0);
        let central = |index: usize| Vanilla::european(Right::Put, self.carry(index).forward, self.smiles[index].years);
        let central = pricer.prices(&(0..self.smiles.len()).map(central).collect::<Vec<_>>())?;
        for (index, (smile, central)) in self.smiles.iter().zip(central).enumerate() {
            let priced =
                || smile.targets.iter().filter_map(|target| Some((target.quote, quotes[target.quote.index].price?)));
            let held = priced().filter(|(quote, price)| quote.holds(*price)).count();
            inside += held;
            squares += priced().map(|(quote, price)| (price - quote.mid()).powi(2)).sum::<f64>();
            expiries.push(self.expiry(index, held, central?)?);
        }
        let count = self.count() as f64;
        let (inside, rmse) = (inside as f64 / count, (squares / count).sqrt());
        let table = if inside < LEAST_INSIDE { Err(self.refusal(inside)) } else { Ok(self.table.clone()) };
        let table = self.chain.check_is_fresh().and(table);
        Ok(Surface { table, spot: self.spot, inside, rmse, expiries, events: self.events(), quotes })
    }

    /// The carry of an expiry, with the forward that the fit ended on.
    fn carry(&self, index: usize) -> Carry {
        Carry { forward: table::forward(&self.smiles[index], &self.solution.laws[index]), ..self.smiles[index].carry }
    }

    /// Takes the number of its quotes that are inside, and the price of a put struck at the forward.
    fn expiry(&self, index: usize, inside: usize, central_put: f64) -> Result<Expiry> {
        let (smile @ &Smile { years, .. }, law, carry) =
            (&self.smiles[index], &self.solution.laws[index], self.carry(index));
        let [second, third, fourth] = [2, 3, 4].map(|order| self.basis.cumulant(law, order) / years);
        let (vol, count) = (second.sqrt(), smile.targets.len());
        let Some(total_vol) = carry.total_vol(Right::Put, carry.forward, central_put) else {
            refuse!(NoSolution, "chain has quotes at {} years that imply no volatility: leave them out", Shown(years));
        };
        Ok(Expiry {
            years,
            forward: carry.forward,
            rate: -carry.discount.ln() / years,
            at_the_money_vol: total_vol / years.sqrt(),
            vol,
            skew: third / vol.powi(3) * Returns::DEFAULT_DAYS.sqrt(),
            kurt: fourth / vol.powi(4) * Returns::DEFAULT_DAYS,
            count,
            inside: inside as f64 / count as f64,
        })
    }

    fn imply_vols(&self, quotes: &mut [PricedQuote], limits: Limits) -> Halting<()> {
        for (index, &Smile { years, .. }) in self.smiles.iter().enumerate() {
            limits.check_stop()?;
            let carry = self.carry(index);
            let is_american = self.chain.exercise == Exercise::American;
            let tree = is_american.then(|| Tree::new(&self.chain, years, self.spot, &carry)).transpose()?;
            for priced in quotes.iter_mut().filter(|priced| priced.quote.years == years) {
                let (Quote { right, strike, bid, ask, .. }, Some(price)) = (priced.quote, priced.price) else {
                    continue;
                };
                let premium = tree.as_ref().map_or(Some(0.0), |tree| tree.premium_in(&carry, right, strike, price));
                let vol = |price: f64| Some(carry.total_vol(right, strike, price - premium?)? / years.sqrt());
                [priced.bid_vol, priced.ask_vol, priced.price_vol] = [bid, ask, price].map(vol);
            }
        }
        Ok(())
    }

    fn refusal(&self, inside: f64) -> Error {
        let cause = if self.chain.has_vols {
            "the volatilities are too rough for their spread: raise spread=, and check the forwards and today="
        } else if self.screened.is_prices_only {
            "its prices are of different moments, as last trades are: give bids and asks"
        } else if !self.screened.has_parity {
            "spot, rate= or the dividends are not those behind the quotes: check them, or give both calls and puts"
        } else if self.chain.exercise == Exercise::European {
            "the quotes are stale or mixed, or American: check them and today=, or add exercise=american"
        } else {
            "the quotes are stale or mixed, or a dividend is missing: check them, today= and dividends"
        };
        let (percent, count) = ((100.0 * inside).floor(), self.count());
        let message = format!(
            "chain has only {percent}% of its {count} fitted quotes priced inside their spreads, and a table needs half. \
             Most likely {cause}. The items expiries and quotes show the misses"
        );
        Error::new(ErrorKind::NoSolution, message)
    }
}
