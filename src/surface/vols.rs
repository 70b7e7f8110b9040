//! Implied volatilities as quotes: turning them into prices, and telling them from prices.

use super::carry::Carry;
use super::loss::median;
use super::targets::LEAST_TOLERANCE;
use super::{Chain, LeftOut, Quote};
use crate::error::{Result, Shown, refuse};
use crate::{Exercise, Right, limits};
use std::collections::{BTreeMap, HashSet};

/// The same chain with Black's prices, and with the spot and every forward that they were found from.
pub fn as_prices(chain: &Chain) -> Result<Chain> {
    let Some(rate) = chain.rate else {
        refuse!(WrongKind, "rate is missing, and implied volatilities say nothing of it: add rate= to options");
    };
    let (expiries, mut forwards) = (Quote::by_expiry(&chain.quotes), BTreeMap::new());
    let payout = if chain.is_on_a_future { rate } else { chain.dividend_yield.unwrap_or(0.0) };
    let (growth, mut spot) = (|years: f64| ((rate - payout) * years).exp(), chain.spot);
    for quotes in &expiries {
        let (years, given) = (quotes[0].years, Vec::from_iter(quotes.iter().filter_map(|quote| quote.forward)));
        let given = (!given.is_empty()).then(|| median(given));
        spot =
            spot.or(given.map(|forward| forward / growth(years) + chain.dividends_worth(years, 1.0 / growth(years))));
        let Some(spot) = spot else {
            refuse!(
                WrongKind,
                "spot is missing, and implied volatilities need a forward: give spot, or a column Forward"
            );
        };
        let own = || Ok(chain.net_of_dividends(spot, years, 1.0 / growth(years))? * growth(years));
        forwards.insert(years.to_bits(), given.map_or_else(own, Ok)?);
    }
    let option = |quote: &Quote| (quote.years.to_bits(), quote.strike.to_bits(), quote.right == Right::Put);
    let quoted: HashSet<_> = expiries.iter().flatten().map(|quote| option(quote)).collect();
    let priced = |&quote: &Quote| {
        let Some(&forward) = forwards.get(&quote.years.to_bits()) else { return quote };
        let outside = Quote { right: if quote.strike < forward { Right::Put } else { Right::Call }, ..quote };
        let is_covered = outside != quote && quoted.contains(&option(&outside));
        let reason = quote.fault().or((quote.ask > limits::MAX_VOL).then_some(LeftOut::OutsideBounds));
        let carry = Carry { forward, std_error: 0.0, discount: (-rate * quote.years).exp() };
        in_money(
            Quote {
                left_out: reason.or(is_covered.then_some(LeftOut::InTheMoney)),
                ..if is_covered { quote } else { outside }
            },
            &carry,
            chain.spread,
        )
    };
    let quotes: Vec<Quote> = chain.quotes.iter().map(priced).collect();
    check_some_have_worth(&quotes)?;
    Ok(Chain { quotes, spot, exercise: Exercise::European, ..chain.clone() })
}

/// Refuses strikes so far from the money that every option is worthless, since any table would fit those.
fn check_some_have_worth(priced: &[Quote]) -> Result<()> {
    let kept = || priced.iter().filter(|quote| quote.left_out.is_none()).filter_map(|it| Some((it, it.forward?)));
    if let Some((quote, forward)) = kept().next().filter(|_| kept().all(|(quote, _)| quote.bid <= f64::MIN_POSITIVE)) {
        refuse!(
            OutOfRange,
            "chain has no strike near the money, but such as {} for a forward of {}: give strikes in the units of spot",
            Shown(quote.strike),
            Shown(forward)
        );
    }
    Ok(())
}

fn in_money(quote: Quote, carry: &Carry, spread: f64) -> Quote {
    let spread = if quote.bid == quote.ask && quote.bid > 0.0 { spread } else { 0.0 };
    let price =
        |vol: f64| if vol > 0.0 { carry.black(quote.right, quote.strike, vol * quote.years.sqrt()) } else { 0.0 };
    let (mut bid, mut ask) = (price(quote.bid - spread), price(quote.ask + spread));
    // Far out of the money the prices are closer than any fit can tell.
    let (mid, least) = (0.5 * (bid + ask), LEAST_TOLERANCE * carry.forward);
    if quote.left_out.is_none() {
        (bid, ask) = (bid.min(mid - least).max(f64::MIN_POSITIVE), ask.max(mid + least));
    }
    Quote { bid, ask, forward: Some(carry.forward), ..quote }
}

/// Refuses prices that are surely volatilities. Those are all of one size, and break a rule that prices keep.
pub fn check_are_prices(chain: &Chain) -> Result<()> {
    const WIDEST_RATIO: f64 = 12.0;
    const SIZES: (f64, f64) = (0.005, 1000.0);
    let expiries = Quote::by_expiry(&chain.quotes);
    let is_of_one_size = |quotes: &&Vec<&Quote>| {
        let mids = quotes.iter().map(|quote| quote.mid());
        let (least, most) = mids.fold((f64::INFINITY, 0.0), |(least, most), it| (it.min(least), it.max(most)));
        least > SIZES.0 && most < SIZES.1.min(WIDEST_RATIO * least)
    };
    let is_most = |count: usize| 2 * count > expiries.len();
    let breaks_a_rule = |quotes: &&Vec<&Quote>| {
        calls_equal_puts(quotes) || is_a_smile(quotes) || chain.spot.is_some_and(|spot| pays_too_little(quotes, spot))
    };
    if is_most(expiries.iter().filter(is_of_one_size).count())
        && (is_most(expiries.iter().filter(breaks_a_rule).count()) || ignores_time(&expiries))
    {
        let example = expiries[0][expiries[0].len() / 2];
        refuse!(
            WrongKind,
            "chain has quotes that look like implied volatilities, such as {} at a strike of {}: add data=vols to \
             options, or give prices in the units of the strikes",
            Shown(example.mid()),
            Shown(example.strike)
        );
    }
    Ok(())
}

fn calls_equal_puts(quotes: &[&Quote]) -> bool {
    let [first, _, .., last] = Quote::pairs(quotes)[..] else { return false };
    let gap = |[call, put]: [&Quote; 2]| (call.mid() - put.mid()).abs();
    gap(first) + gap(last) < 0.25 * (last[0].strike - first[0].strike).min(first[0].mid() + last[0].mid())
}

/// Whether quotes of one type are clearly higher at both ends than in between.
fn is_a_smile(quotes: &[&Quote]) -> bool {
    const LEAST_RISE: f64 = 1.02;
    let alike: Vec<_> = quotes.iter().filter(|quote| quote.right == quotes[0].right).collect();
    let [first, second, _, .., before_last, last] = alike[..] else { return false };
    let lowest = alike.iter().map(|quote| quote.ask).fold(f64::INFINITY, f64::min);
    let falls = alike.windows(2).map(|pair| pair[1].mid() < pair[0].mid()).collect::<Vec<_>>();
    let turns = falls.windows(2).filter(|pair| pair[0] != pair[1]).count();
    [first, second, before_last, last].iter().all(|quote| quote.bid > LEAST_RISE * lowest) && 4 * turns < alike.len()
}

/// Whether the strikes lie about the spot, and some ask for far less than exercise gives.
fn pays_too_little(quotes: &[&Quote], spot: f64) -> bool {
    let is_too_little = |quote: &&&Quote| quote.right.sign() * (spot - quote.strike) > 3.0 * quote.ask;
    (quotes[0].strike..=quotes[quotes.len() - 1].strike).contains(&spot)
        && 5 * quotes.iter().filter(is_too_little).count() > quotes.len()
}

/// Whether no option is worth much more for a life three times as long.
fn ignores_time(expiries: &[Vec<&Quote>]) -> bool {
    let [first, .., last] = expiries else { return false };
    let key = |quote: &Quote| (quote.strike.to_bits(), quote.right == Right::Put);
    let later =
        |quote: &&Quote| Some(last[last.binary_search_by_key(&key(quote), |it| key(it)).ok()?].mid() / quote.mid());
    let ratios: Vec<f64> = first.iter().filter_map(later).collect();
    last[0].years > 3.0 * first[0].years
        && ratios.len() > 2
        && ratios.iter().all(|&ratio| ratio < 1.5)
        && ratios.iter().any(|&ratio| ratio <= 1.0)
}
