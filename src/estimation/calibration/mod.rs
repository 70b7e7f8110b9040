//! The vol, skew and kurt that fit quoted prices best, by least squares.

mod american;
mod prices;
mod quote;
mod search;
mod space;

use super::FitError;
use crate::error::{Result, Shown, refuse};
use crate::model::{Model, Returns};
use crate::{Exercise, limits, work};
use prices::Market;
pub use quote::Quote;
use search::Search;
use space::Space;

pub const MOST_QUOTES: usize = 50_000;
const MOST_AMERICANS: usize = 5_000;
const MOST_EXPIRIES: usize = 200;

/// The law that fits quotes best, and how well it does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibration {
    /// How far the law's prices are from the quotes.
    pub error: FitError,
    /// The number of quotes that were fitted.
    pub count: usize,
    /// Whether the skew is the most that the model allows for this kurt.
    pub at_bound: bool,
    returns: Result<Returns>,
}

impl Calibration {
    /// The fitted law. It is an error, which suggests the cause, if its errors are larger than the quotes.
    pub fn returns(&self) -> Result<Returns> {
        self.returns.clone()
    }
}

/// Fits vol, skew and kurt to as many as 50,000 quotes, of which 5,000 may be American.
///
/// The options share their model, horizon, days, measure and mean, which the fit keeps. They have no
/// steps, alpha or dividends. Those at expiry are skipped.
pub fn calibrate(quotes: &[Quote]) -> Result<Calibration> {
    let template = quotes.first().map_or(Returns::new(0.0, 0.0, 0.0), Quote::template);
    for (row, quote) in (1..).zip(quotes) {
        quote.check(&template).map_err(|error| crate::Error::new(error.kind(), format!("in row {row}, {error}")))?;
    }
    if let Some((row, _)) = (1..).zip(quotes).find(|(_, quote)| quote.option.terms != quotes[0].option.terms) {
        refuse!(WrongKind, "in row {row}, the term tables are not the first quote's: give every quote the same");
    }
    let market = Market::new(quotes.iter().filter(|quote| quote.option.years > 0.0).collect());
    check_size(&market, template.model)?;
    work::metered(|| fit(&market, &Space::new(template, market.middle_years())?))
}

fn check_size(market: &Market, model: Model) -> Result<()> {
    let least = match model {
        Model::Bi => 1,
        Model::Tri => 2,
        _ => 3,
    };
    let (count, expiries) = (market.quotes.len(), market.expiries().count());
    if !(least..=MOST_QUOTES).contains(&count) {
        refuse!(OutOfRange, "price has {count} quotes before expiry: this model needs from {least} to {MOST_QUOTES}");
    }
    if expiries > MOST_EXPIRIES {
        refuse!(TooMuchWork, "years, rate and yield make {expiries} different expiries: give at most {MOST_EXPIRIES}");
    }
    let americans = market.quotes.iter().filter(|quote| quote.option.exercise == Exercise::American).count();
    if americans > MOST_AMERICANS {
        refuse!(TooMuchWork, "exercise is american for {americans} quotes: give at most {MOST_AMERICANS}");
    }
    Ok(())
}

fn fit(market: &Market, space: &Space) -> Result<Calibration> {
    let (point, prices) = if market.quotes.iter().any(|quote| quote.option.exercise == Exercise::American) {
        american::fit(market, space)?
    } else {
        let point = Search::new(market, space, None).globally()?.at;
        (point, market.european_prices(&space.returns_at(&point)?)?)
    };
    let error = FitError::of_pairs(market.quotes.iter().map(|quote| quote.price).zip(prices))?;
    let returns = space.returns_at(&point)?;
    let at_bound = space.is_at_widest_skew(&point);
    let returns = check_is_credible(market, error.rmse, space.is_at_extreme_vol(&point)).map(|()| returns);
    Ok(Calibration { error, count: market.quotes.len(), at_bound, returns })
}

fn check_is_credible(market: &Market, rmse: f64, is_at_extreme_vol: bool) -> Result<()> {
    let mean = market.quotes.iter().map(|quote| quote.price).sum::<f64>() / market.quotes.len() as f64;
    let years = market.middle_years();
    let advice = || match years {
        _ if years >= 5.0 => format!("years is {}, so if that is days divide it by 365", Shown(years)),
        _ => "check that type, strike and price are on the same rows, and that spot, years and rate are theirs".into(),
    };
    if rmse > mean {
        let (rmse, mean) = (Shown(rmse), Shown(mean));
        refuse!(
            NoSolution,
            "price is missed by {rmse} in the best fit, more than the mean quote of {mean}: {}",
            advice()
        );
    }
    if is_at_extreme_vol {
        refuse!(NoSolution, "price fits no vol from {} to {}: {}", space::LEAST_VOL, limits::MAX_VOL, advice());
    }
    Ok(())
}
