//! The distribution of what a book makes or loses over some days. Nothing is simulated.
//!
//! Each trade's profit is traced as a [`Curve`] in the later spot, and the curves are added. The chance of any profit is
//! then that of some intervals of the spot, and the mean of a tail is a sum of calls and puts on it (Carr and Madan 1998).

mod curve;
mod spot_law;
mod traced;

use super::totals::Book;
use super::{Market, Total, Trade};
use crate::batch::{self, Halting, Limits};
use crate::calendar::DAYS_IN_A_YEAR;
use crate::contract::{Contract, Right, Share};
use crate::error::{Result, Shown, refuse};
use crate::numerics::roots;
use crate::numerics::special::at_most;
use crate::numerics::time::is_by;
use crate::{limits, work};
use curve::{Curve, Point, crossing};
use spot_law::SpotLaw;
use traced::Traced;

/// A profit below this share of the book's notional is none.
const ROUNDING: f64 = 1e-10;
/// The trades that are traced before their curves are added.
const MOST_HELD: usize = 256;

/// What a book on one underlying may make or lose over some days, as [`Total::Pnl`] counts it.
///
/// The spot moves by a market's own law, with its skew and kurtosis, under the pricing measure. Volatilities do not move.
///
/// ```
/// use penta::{Market, Outlook, Returns, Right, Trade, contract::Vanilla};
///
/// let call = Trade::new(Vanilla::european(Right::Call, 100.0, 0.2), Market::new(100.0, 0.0, Returns::new(0.2, 0.0, 0.0)));
/// let outlook = Outlook::new(&[call.clone()], 73.0, None, 0)?;
/// assert!((outlook.value_at_risk(0.99)? - call.price()?).abs() < 1e-6);
/// assert!((outlook.breakevens()[0] - 100.0 - call.price()?).abs() < 1e-6);
/// assert_eq!(outlook.best(), None);
/// # Ok::<(), penta::Error>(())
/// ```
pub struct Outlook {
    pnl: Curve,
    law: SpotLaw,
    spot: f64,
    /// A profit that is none.
    rounding: f64,
}

impl Outlook {
    /// After `days` calendar days, on up to `threads` threads, or with 0 on every core.
    ///
    /// The move has the law of `market`, whose spot is not read. Without one it has that of the option whose strike is
    /// nearest the spot, among those that last so long. If that market has no vol, it is the option's implied one.
    pub fn new(trades: &[Trade], days: f64, market: Option<&Market>, threads: usize) -> Result<Self> {
        batch::unstopped(threads, |limits| Self::of(Book::by_index(trades), days, market, limits))
    }

    pub(crate) fn of(book: Book, days: f64, market: Option<&Market>, limits: Limits) -> Halting<Self> {
        limits::days(days)?;
        let spot = one_spot(book)?;
        let marked = book.marked(Total::Pnl, limits)?;
        let law = law_of_spot(book, days / DAYS_IN_A_YEAR, market)?;
        let axis = traced::axis(&marked, spot, law.deviation());
        let mut pnl = Curve([0.0, spot * axis.ends.1.exp()].map(|spot| (spot, 0.0)).into());
        let (mut notional, mut noise) = (0.0, 0.0);
        for (some, first) in marked.chunks(MOST_HELD).zip((0..).step_by(MOST_HELD)) {
            let traced =
                batch::map(some, limits, |scenarios, it| work::metered(|| Traced::new(it, days, axis, scenarios)))?;
            for (traced, index) in traced.into_iter().zip(first..) {
                let traced = traced.map_err(|error| (book.blame)(index, error))?;
                (pnl, notional, noise) = (pnl.plus(&traced.pnl), notional + traced.notional, noise + traced.noise);
            }
        }
        pnl.0.iter().try_for_each(|&(_, value)| limits::representable(value).map(drop))?;
        let rounding = ROUNDING * notional;
        pnl.level_off(|spot| rounding + noise * spot);
        pnl.0.iter_mut().filter(|(_, value)| value.abs() <= rounding).for_each(|(_, value)| *value = 0.0);
        Ok(Self { pnl, law, spot, rounding })
    }

    pub(crate) fn check_confidence(confidence: f64) -> Result<()> {
        limits::fraction("confidence", confidence, limits::CONFIDENCE.0, limits::CONFIDENCE.1)
    }

    /// The loss that is passed with probability 1 − `confidence`. A loss is positive.
    pub fn value_at_risk(&self, confidence: f64) -> Result<f64> {
        Self::check_confidence(confidence)?;
        let excess = |value: f64| self.chance_of_at_most(value) - (1.0 - confidence);
        // The quantile lies between two neighbours among the curve's values, or beyond them all along its last line.
        let mut values: Vec<f64> = self.pnl.0.iter().map(|(_, value)| *value).collect();
        values.push(self.pnl.0[self.pnl.0.len() - 1].1 + self.pnl.last_slope() * limits::MAX_AMOUNT);
        values.sort_by(f64::total_cmp);
        let above = values.partition_point(|&value| excess(value) < 0.0).min(values.len() - 1);
        let [low, high] = [above.saturating_sub(1), above].map(|index| (values[index], excess(values[index])));
        let quantile = if above == 0 { high.0 } else { roots::between(|it| Ok(excess(it)), low, high, self.rounding)? };
        Ok(0.0 - if high.0 - quantile <= 2.0 * self.rounding { high.0 } else { quantile })
    }

    /// The mean loss in that tail, which is the expected shortfall of Rockafellar and Uryasev (2002).
    pub fn shortfall(&self, confidence: f64) -> Result<f64> {
        let at_risk = self.value_at_risk(confidence)?;
        limits::representable(at_risk + self.mean_deficit(-at_risk)? / (1.0 - confidence))
    }

    /// The probability of a gain.
    pub fn chance_of_profit(&self) -> f64 {
        1.0 - self.chance_of_at_most(0.0)
    }

    /// The most that it can make at any spot, or `None` if that is unlimited.
    pub fn best(&self) -> Option<f64> {
        self.extreme(1.0)
    }

    /// The least, which is negative for a loss, or `None` if that is unlimited.
    pub fn worst(&self) -> Option<f64> {
        self.extreme(-1.0)
    }

    /// The spots at which it makes nothing, or jumps from a loss to a gain, lowest first. A stretch of them gives its ends.
    pub fn breakevens(&self) -> Vec<f64> {
        /// Spots within this ratio are one.
        const SAME: f64 = 1.0 + 1e-6;
        let is_even =
            |(from, to): &(Point, Point)| from.1 != to.1 && from.1.min(to.1) <= 0.0 && from.1.max(to.1) >= 0.0;
        let mut spots: Vec<f64> = self.pieces().filter(is_even).map(|(from, to)| crossing(from, to, 0.0)).collect();
        spots.dedup_by(|next, kept| *next <= SAME * *kept);
        spots.retain(|&spot| spot > 0.0);
        spots
    }

    fn extreme(&self, sign: f64) -> Option<f64> {
        let most = self.pnl.0.iter().map(|(_, value)| sign * value).fold(f64::NEG_INFINITY, f64::max);
        (sign * self.pnl.last_slope() <= 0.0).then_some(sign * most + 0.0)
    }

    /// The straight pieces, and then the last line as far as any spot goes.
    fn pieces(&self) -> impl Iterator<Item = (Point, Point)> {
        let last = self.pnl.0[self.pnl.0.len() - 1];
        let far = (limits::MAX_AMOUNT, last.1 + self.pnl.last_slope() * (limits::MAX_AMOUNT - last.0));
        self.pnl.0.windows(2).map(|pair| (pair[0], pair[1])).chain((far.0 > last.0).then_some((last, far)))
    }

    fn chance_of_at_most(&self, value: f64) -> f64 {
        let mut chance = 0.0;
        let mut is_at_most = self.pnl.0[0].1 <= value;
        for (from, to) in self.pieces().filter(|(from, to)| (from.1 <= value) != (to.1 <= value)) {
            let below = self.law.chance_below(crossing(from, to, value));
            (chance, is_at_most) = (chance + if is_at_most { below } else { -below }, !is_at_most);
        }
        at_most(chance + f64::from(is_at_most), 1.0)
    }

    /// The mean of how far the profit falls short of `value`, where it does. By parts, that is the deficit at today's
    /// spot, plus each change in it further out times the chance of getting there.
    fn mean_deficit(&self, value: f64) -> Result<f64> {
        /// Across a piece shorter than this share of the spot, a difference of two options would lose its digits.
        const SHORT: f64 = 1e-6;
        let deficit = |(spot, pnl): Point| (spot, value - pnl);
        let mut mean = 0.0;
        for (from, to) in self.pieces().map(|(from, to)| (deficit(from), deficit(to))) {
            if (from.0..to.0).contains(&self.spot) {
                mean += curve::on_line(from, to, self.spot).max(0.0);
            }
            let cut = |end: Point| if end.1 < 0.0 { (crossing(from, to, 0.0), 0.0) } else { end };
            if from.1.max(to.1) <= 0.0 || from.1 == to.1 {
                continue;
            }
            let ((low, first), (high, second)) = (cut(from), cut(to));
            let is_above = low >= self.spot;
            // The mean over the piece of the chance of being below a spot, less 1 above today's.
            let right = if is_above { Right::Call } else { Right::Put };
            let chance = match high - low > SHORT * high {
                true => (self.law.mean_payoff(right, high)? - self.law.mean_payoff(right, low)?) / (high - low),
                false => self.law.chance_below(0.5 * (low + high)) - f64::from(is_above),
            };
            mean -= (second - first) * chance;
        }
        Ok(mean)
    }
}

fn one_spot(Book { trades, blame }: Book) -> Result<f64> {
    let Some(spot) = trades.first().map(|first| first.market.spot) else {
        refuse!(WrongKind, "trades is empty: give at least one trade")
    };
    if trades.len() > limits::MAX_RISK_TRADES {
        refuse!(OutOfRange, "trades has {} trades: give at most {}", trades.len(), limits::MAX_RISK_TRADES);
    }
    let check = |trade: &Trade| {
        trade.check()?;
        if trade.market.spot != spot {
            let (own, first) = (Shown(trade.market.spot), Shown(spot));
            refuse!(WrongKind, "spot is {own}, but the first trade's is {first}: give the trades of one underlying");
        }
        Ok(())
    };
    trades.iter().enumerate().try_for_each(|(index, trade)| check(trade).map_err(|error| blame(index, error)))?;
    Ok(spot)
}

fn law_of_spot(Book { trades, .. }: Book, years: f64, given: Option<&Market>) -> Result<SpotLaw> {
    let rank = |trade: &&Trade| {
        let (description, life) = (trade.contract.terms().describe(), trade.contract.terms().years());
        let distance = description.levels().first().map_or(f64::MAX, |strike| (strike / trade.market.spot).ln().abs());
        let is_vanilla = matches!(trade.contract, Contract::Vanilla(_));
        let faults =
            [matches!(trade.contract, Contract::Share(_)), trade.quantity == 0.0, !is_by(years, life), !is_vanilla];
        (faults, distance.to_bits(), life.to_bits())
    };
    let mut ranked: Vec<&Trade> = trades.iter().collect();
    ranked.sort_by_cached_key(rank);
    let market_of = |trade: &Trade| match (given, trade.quote) {
        (Some(market), _) => Some(Market { spot: trade.market.spot, ..market.clone() }),
        // A quote with no time value says nothing of the vol.
        (None, Some(quote)) if trade.has_implied_vol && trade.market.parameters().vol(years) == Ok(0.0) => {
            let vol = trade.implied_vol(quote).ok().filter(|&vol| vol > 0.0)?;
            trade.market.with_vol(vol, trade.contract.terms().years()).ok()
        }
        (None, _) => {
            (trade.contract != Share.into() || ranked[0].contract == Share.into()).then(|| trade.market.clone())
        }
    };
    let Some((market, trade)) = ranked.iter().find_map(|trade| Some((market_of(trade)?, trade))) else {
        refuse!(WrongKind, "vol is implied, but no option has the time value to imply one for the spot: give a vol");
    };
    SpotLaw::new(&market, years, trade.contract.terms().years())
}
