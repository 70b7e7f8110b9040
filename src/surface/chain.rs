//! What the caller gives: quotes, and what is known of their market.

use super::events::MAX_EVENTS;
use super::{Events, Fit, Scope, Surface};
use crate::batch::{Halt, Limits};
use crate::calendar::DAYS_IN_A_YEAR;
use crate::error::{Error, Result, Shown, refuse};
use crate::numerics::time::is_by;
use crate::{Dividend, Exercise, Market, Returns, Right, limits};
use std::fmt;

pub const MAX_QUOTES: usize = 100_000;
/// Half a minute. Less is the rounding of a date.
const LEAST_YEARS: f64 = 1e-6;
/// A wider spread of volatility was surely typed in points.
const MAX_SPREAD: f64 = 0.2;

/// The market in one call or put.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quote {
    /// Call or put.
    pub right: Right,
    /// The exercise price.
    pub strike: f64,
    /// The time to expiry. At 0 or less the quote has expired.
    pub years: f64,
    /// The bid, or 0 if there is none.
    pub bid: f64,
    /// The ask, or 0 if there is none.
    pub ask: f64,
    /// The forward to its expiry. It is read only in a chain that [has volatilities](Chain::has_vols).
    pub forward: Option<f64>,
    /// A reason to leave it out that its prices do not show.
    pub(crate) left_out: Option<LeftOut>,
}

impl Quote {
    /// For a chain of single prices, such as last trades, give each as both `bid` and `ask`.
    pub fn new(right: Right, strike: f64, years: f64, bid: f64, ask: f64) -> Self {
        Self { right, strike, years, bid, ask, forward: None, left_out: None }
    }

    pub(crate) fn mid(&self) -> f64 {
        0.5 * (self.bid + self.ask)
    }

    /// Why it is no market, if it is none.
    pub(crate) fn fault(&self) -> Option<LeftOut> {
        match self {
            Self { years: ..LEAST_YEARS, .. } => Some(LeftOut::Expired),
            Self { left_out: Some(reason), .. } => Some(*reason),
            Self { bid: 0.0, .. } => Some(LeftOut::NoBid),
            Self { ask: 0.0, .. } => Some(LeftOut::NoAsk),
            Self { bid, ask, .. } => (bid > ask).then_some(LeftOut::Crossed),
        }
    }

    /// Those of each expiry that have a market, earliest first, by strike with a call before its put.
    pub(crate) fn by_expiry<'a>(quotes: impl IntoIterator<Item = &'a Self>) -> Vec<Vec<&'a Self>> {
        let mut live: Vec<&Self> = quotes.into_iter().filter(|quote| quote.fault().is_none()).collect();
        live.sort_by_key(|it| (it.years.to_bits(), it.strike.to_bits(), it.right == Right::Put, it.mid().to_bits()));
        live.chunk_by(|a, b| a.years == b.years).map(<[_]>::to_vec).collect()
    }

    /// The call and the put of each strike that has both, in one expiry of [`Self::by_expiry`].
    pub(crate) fn pairs<'a>(expiry: &[&'a Self]) -> Vec<[&'a Self; 2]> {
        let neighbours = expiry.windows(2).map(|it| [it[0], it[1]]);
        neighbours.filter(|[one, next]| one.strike == next.strike && one.right != next.right).collect()
    }

    pub(crate) fn check(&self) -> Result<()> {
        limits::amount("strike", self.strike)?;
        limits::finite("years", self.years)?;
        limits::years("years", self.years.max(0.0))?;
        self.forward.map_or(Ok(()), |forward| limits::amount("forward", forward))?;
        limits::within("bid", self.bid, 0.0, limits::MAX_AMOUNT)?;
        limits::within("ask", self.ask, 0.0, limits::MAX_AMOUNT)
    }
}

/// Why a quote was not fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LeftOut {
    /// It has no time left.
    Expired,
    /// Nobody bids for it.
    NoBid,
    /// Nobody offers it.
    NoAsk,
    /// Its bid is above its ask.
    Crossed,
    /// No law can price it, given the forward.
    OutsideBounds,
    /// Quotes out of the money cover its strike. It still counts towards the forward.
    InTheMoney,
    /// The same option is quoted again, at least as tightly.
    Repeated,
    /// Its root ends in a digit, so it delivers something other than the share.
    Adjusted,
    /// Another root expires on the same date, at the close.
    OtherRoot,
}

impl LeftOut {
    pub(crate) const ALL: [Self; 9] = {
        use LeftOut::*;
        [Expired, NoBid, NoAsk, Crossed, OutsideBounds, InTheMoney, Repeated, Adjusted, OtherRoot]
    };

    pub(crate) fn count_in(self, reasons: &[Option<Self>]) -> usize {
        reasons.iter().filter(|&&reason| reason == Some(self)).count()
    }
}

impl fmt::Display for LeftOut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Expired => "expired",
            Self::NoBid => "no bid",
            Self::NoAsk => "no ask",
            Self::Crossed => "crossed",
            Self::OutsideBounds => "outside the bounds",
            Self::InTheMoney => "in the money",
            Self::Repeated => "repeated",
            Self::Adjusted => "adjusted",
            Self::OtherRoot => "other root",
        })
    }
}

/// The options on one underlying at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// Up to 100,000 quotes in 200 expiries, in any order.
    pub quotes: Vec<Quote>,
    /// Today's price of the underlying, or `None` for the one that put-call parity implies.
    pub spot: Option<f64>,
    /// The riskless rate, which only European quotes overrule, and only where parity settles one.
    pub rate: Option<f64>,
    /// When the quoted options may be exercised.
    pub exercise: Exercise,
    /// Cash dividends. The table's yields leave them out, so price with the same ones.
    pub dividends: Vec<Dividend>,
    /// Whether the underlying is a future, whose yield is the rate.
    pub is_on_a_future: bool,
    /// The scheduled jumps to fit.
    pub events: Events,
    /// Whether the bids and asks are Black's implied volatilities, as fractions. They need a `rate`, and a `spot` or
    /// forwards. `exercise` is then not read.
    pub has_vols: bool,
    /// With volatilities, what a bid that equals its ask stands for, either way.
    pub spread: f64,
    /// With volatilities, the yield behind the forwards that the quotes do not give. `None` is 0.
    pub dividend_yield: Option<f64>,
}

impl Chain {
    /// A tenth of a point of volatility.
    pub const DEFAULT_SPREAD: f64 = 0.001;

    /// European quotes, which imply their own spot and rates.
    pub fn new(quotes: Vec<Quote>) -> Self {
        Self {
            quotes,
            spot: None,
            rate: None,
            exercise: Exercise::European,
            dividends: Vec::new(),
            is_on_a_future: false,
            events: Events::None,
            has_vols: false,
            spread: Self::DEFAULT_SPREAD,
            dividend_yield: None,
        }
    }

    /// Fits a table, and prices every quote from it.
    pub fn fit(&self) -> Result<Surface> {
        Ok(self.fit_until(&|| false)?.expect("nothing stops it"))
    }

    /// The same, or `None` once `should_stop` says so. It is asked often, on the caller's thread.
    pub fn fit_until(&self, should_stop: &dyn Fn() -> bool) -> Result<Option<Surface>> {
        let limits = Limits { threads: 0, should_stop };
        match Fit::of(self.clone(), limits).and_then(|fit| fit.report(Scope::All, limits).cloned()) {
            Ok(surface) => Ok(Some(surface)),
            Err(Halt::Stopped) => Ok(None),
            Err(Halt::Refused(error)) => Err(error),
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.quotes.len() > MAX_QUOTES {
            refuse!(OutOfRange, "chain has {} quotes: give at most {MAX_QUOTES}", self.quotes.len());
        }
        for (index, quote) in self.quotes.iter().enumerate() {
            quote.check().map_err(|error| Error::new(error.kind(), format!("at index {index} of chain, {error}")))?;
        }
        self.spot.map_or(Ok(()), |spot| limits::amount("spot", spot))?;
        self.rate.map_or(Ok(()), |rate| limits::rate("rate", rate))?;
        limits::fraction("spread", self.spread, 0.0, MAX_SPREAD)?;
        self.check_yield()?;
        self.check_events()?;
        // The rules for dividends are a market's.
        let market = Market { dividends: self.dividends.clone(), ..Market::new(1.0, 0.0, Returns::new(0.0, 0.0, 0.0)) };
        market.live_dividends(0.0).map(drop)
    }

    fn check_yield(&self) -> Result<()> {
        if self.is_on_a_future && (self.dividend_yield.is_some() || self.has_dividends_by(f64::INFINITY)) {
            refuse!(WrongKind, "underlying is a future, whose yield is the rate: leave yield and dividends out");
        }
        let Some(payout) = self.dividend_yield else { return Ok(()) };
        if !self.has_vols {
            refuse!(
                WrongKind,
                "yield is {}, but prices imply their own: leave it out, or add data=vols",
                Shown(payout)
            );
        }
        limits::rate("yield", payout)
    }

    fn check_events(&self) -> Result<()> {
        let Events::At(times) = &self.events else { return Ok(()) };
        for &time in times {
            limits::finite("a time in events", time)?;
            limits::years("a time in events", time.max(0.0))?;
            if (0.0..LEAST_YEARS).contains(&time) {
                refuse!(
                    OutOfRange,
                    "a time in events is today: if it is still to come give a later one, such as tomorrow, and if not \
                     leave it out"
                );
            }
        }
        match times.iter().filter(|&&time| time > 0.0).count() {
            ..=MAX_EVENTS => Ok(()),
            count => refuse!(OutOfRange, "events has {count} times to come: give at most {MAX_EVENTS}"),
        }
    }

    /// Refuses a chain that is surely older than its today. What expires today may be any share of a fresh one.
    pub(crate) fn check_is_fresh(&self) -> Result<()> {
        let (gone, all) =
            (self.quotes.iter().filter(|quote| quote.years * DAYS_IN_A_YEAR < -0.999).count(), self.quotes.len());
        if 2 * gone > all {
            refuse!(OutOfRange, "chain has {gone} of its {all} quotes expired before today: set today= to their day");
        }
        Ok(())
    }

    pub(super) fn has_dividends_by(&self, years: f64) -> bool {
        self.dividends_by(years).next().is_some()
    }

    /// The dividends that an option of this life sees.
    pub(super) fn dividends_by(&self, years: f64) -> impl Iterator<Item = &Dividend> {
        self.dividends
            .iter()
            .filter(move |dividend| dividend.amount > 0.0 && dividend.time >= 0.0 && is_by(dividend.time, years))
    }

    /// Today's value of those dividends, given the discount to `years`.
    pub(super) fn dividends_worth(&self, years: f64, discount: f64) -> f64 {
        self.dividends_by(years).map(|dividend| dividend.amount * discount.powf(dividend.time / years)).sum()
    }

    /// What is left of `spot` once they are paid.
    pub(super) fn net_of_dividends(&self, spot: f64, years: f64, discount: f64) -> Result<f64> {
        let paid = self.dividends_worth(years, discount);
        if paid >= spot {
            let (paid, spot) = (Shown(paid), Shown(spot));
            refuse!(OutOfRange, "dividends are worth {paid}, and spot only {spot}: give cash amounts for one share");
        }
        Ok(spot - paid)
    }
}
