//! Simulated markets: true prices, quotes around them, and the prices of a fitted table.

pub use crate::sheet::pasted;
use crate::sheet::{Cells, OMITTED, Value, column};
use num_complex::Complex64;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use std::f64::consts::PI;

pub const SPOT: f64 = 100.0;
pub const RATE: f64 = 0.04;
pub const YIELD: f64 = 0.015;

/// `ln E e^(zX)` at some years, for a log return with any drift.
pub type Law = fn(Complex64, f64) -> Complex64;

/// In the form of Albrecher and others (2007), whose logarithm needs no branch cut.
pub fn heston(z: Complex64, years: f64) -> Complex64 {
    let (start, reversion, mean, vol_of_vol, correlation) = (0.03, 2.0, 0.045, 0.6, -0.7);
    let pull = reversion - correlation * vol_of_vol * z;
    let root = (pull * pull - vol_of_vol * vol_of_vol * z * (z - 1.0)).sqrt();
    let (ratio, decay) = ((pull - root) / (pull + root), (-root * years).exp());
    let level = (pull - root) * years - 2.0 * ((1.0 - ratio * decay) / (1.0 - ratio)).ln();
    (reversion * mean * level + start * (pull - root) * (1.0 - decay) / (1.0 - ratio * decay))
        / (vol_of_vol * vol_of_vol)
}

pub fn nig(z: Complex64, years: f64) -> Complex64 {
    let (alpha, beta, delta) = (14.0_f64, -7.0, 0.4);
    years * delta * ((alpha * alpha - beta * beta).sqrt() - (alpha * alpha - (beta + z).powi(2)).sqrt())
}

pub const EARNINGS_DAY: f64 = 20.0;

/// Heston, and on one day a normal move of 7%.
pub fn earnings(z: Complex64, years: f64) -> Complex64 {
    heston(z, years) + if years > EARNINGS_DAY / 365.0 { 0.5 * (0.07 * z).powi(2) } else { Complex64::ZERO }
}

pub fn forward(years: f64) -> f64 {
    SPOT * ((RATE - YIELD) * years).exp()
}

/// A call and a put at each strike, by Lewis's formula and the midpoint rule.
pub fn europeans(law: Law, years: f64, strikes: &[f64]) -> Vec<[f64; 2]> {
    const STRIDE: f64 = 0.125;
    let (forward, discount, drift) = (forward(years), (-RATE * years).exp(), law(Complex64::ONE, years));
    let term =
        |u: f64| (u, (law(Complex64::new(0.5, u), years) - Complex64::new(0.5, u) * drift).exp() / (u * u + 0.25));
    let terms: Vec<_> = (0..)
        .map(|index| term(STRIDE * (f64::from(index) + 0.5)))
        .take_while(|(_, term)| term.norm() > 1e-12)
        .collect();
    let prices = |&strike: &f64| {
        let sum: f64 = terms.iter().map(|(u, term)| (term * Complex64::cis(u * (forward / strike).ln())).re).sum();
        [forward, strike].map(|ceiling| discount * (ceiling - (forward * strike).sqrt() * sum * STRIDE / PI))
    };
    strikes.iter().map(prices).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Listed {
    pub right: &'static str,
    pub days: f64,
    pub strike: f64,
    pub bid: f64,
    pub ask: f64,
    pub truth: f64,
}

impl Listed {
    pub fn is_out_of_the_money(&self) -> bool {
        self.bid > 0.0 && (self.right == "call") == (self.strike >= forward(self.days / 365.0))
    }

    pub fn holds(&self, price: f64) -> bool {
        (self.bid..=self.ask).contains(&price)
    }
}

/// Quotes in cents, which hold the true price but are not centred on it. Each call comes before its put.
pub fn listed(days: &[f64], count: usize, prices: impl Fn(f64, &[f64]) -> Vec<[f64; 2]>) -> Vec<Listed> {
    let mut random = StdRng::seed_from_u64(1);
    let mut quotes = Vec::new();
    for &days in days {
        let deviation = 0.22 * (days / 365.0).sqrt();
        let strike = |index| SPOT * (deviation * (5.0 * index as f64 / (count - 1) as f64 - 3.2)).exp();
        let strikes: Vec<f64> = (0..count).map(|index| (4.0 * strike(index)).round() / 4.0).collect();
        for (&strike, pair) in strikes.iter().zip(prices(days / 365.0, &strikes)) {
            for (right, truth) in ["call", "put"].into_iter().zip(pair) {
                let half_spread = 0.004 + 0.005 * truth;
                let mid = truth + half_spread * random.random_range(-0.5..0.5);
                let (bid, ask) = ((100.0 * (mid - half_spread)).floor(), (100.0 * (mid + half_spread)).ceil());
                quotes.push(Listed { right, days, strike, bid: bid.max(0.0) / 100.0, ask: ask / 100.0, truth });
            }
        }
    }
    quotes
}

pub fn european_chain(law: Law, days: &[f64], count: usize) -> Vec<Listed> {
    listed(days, count, |years, strikes| europeans(law, years, strikes))
}

/// One quote to a row.
pub fn cells(quotes: &[Listed]) -> Cells {
    let row = |quote: &Listed| {
        let numbers = [quote.days / 365.0, quote.strike, quote.bid, quote.ask].map(Value::from);
        [quote.right.into()].into_iter().chain(numbers).collect()
    };
    Cells(
        [["type", "years", "strike", "bid", "ask"].map(Value::from).to_vec()]
            .into_iter()
            .chain(quotes.iter().map(row))
            .collect(),
    )
}

/// A formula's arguments, bar the item.
#[derive(Clone)]
pub struct Formula {
    pub chain: Cells,
    pub spot: Cells,
    pub dividends: Cells,
    pub options: String,
}

impl Formula {
    pub fn new(chain: Cells, options: &str) -> Self {
        Self { chain, spot: OMITTED, dividends: OMITTED, options: format!("errors=text; {options}") }
    }

    pub fn with_spot(self, spot: f64) -> Self {
        Self { spot: spot.into(), ..self }
    }

    pub fn item(&self, item: impl Into<Cells>) -> Cells {
        let Self { chain, spot, dividends, options } = self.clone();
        sheet!("SURFACE", chain, spot, item.into(), dividends, options.as_str())
    }

    /// What `PRICE` gives for each quote from the fitted table.
    pub fn prices(&self, quotes: &[Listed], exercise: &str) -> Vec<f64> {
        let (table, spot) =
            (self.item("table"), if self.spot == OMITTED { self.item("spot") } else { self.spot.clone() });
        assert!(table.0.len() > 1, "{}", table.text());
        let each = |value: fn(&Listed) -> Value| column(quotes.iter().map(value));
        let (rights, strikes) = (each(|quote| quote.right.into()), each(|quote| quote.strike.into()));
        let (years, dividends) = (each(|quote| (quote.days / 365.0).into()), self.dividends.clone());
        sheet!(
            "PRICE",
            rights,
            spot,
            strikes,
            years,
            OMITTED,
            table,
            OMITTED,
            OMITTED,
            OMITTED,
            exercise,
            OMITTED,
            dividends,
            "errors=text"
        )
        .numbers(0)
    }

    pub fn share_inside(&self, quotes: &[Listed], exercise: &str) -> f64 {
        let prices = self.prices(quotes, exercise);
        quotes.iter().zip(prices).filter(|(quote, price)| quote.holds(*price)).count() as f64 / quotes.len() as f64
    }
}

#[track_caller]
pub fn assert_refused(formula: Formula, expected: &str) {
    let message = formula.item("table").text();
    assert!(message.contains(expected), "{message}");
}

pub fn only(quotes: &[Listed], is_kept: impl Fn(&Listed) -> bool) -> Vec<Listed> {
    quotes.iter().copied().filter(is_kept).collect()
}

/// The rows of the item `quotes` that were fitted, with the price that each reports.
pub fn fitted(report: &Cells) -> Vec<(Listed, f64)> {
    let quote = |row: &Vec<Value>| {
        let right = if row[1] == "call".into() { "call" } else { "put" };
        let [years, strike, bid, ask, price] = [0, 2, 3, 4, 5].map(|column| row[column].number());
        (Listed { right, days: (365.0 * years).round(), strike, bid, ask, truth: f64::NAN }, price)
    };
    assert_eq!(report.0[0].len(), 10, "{}", report.text());
    report.0.iter().filter(|row| row[9] == Value::Blank).map(quote).collect()
}

/// The figures that a formula reports are those of `PRICE` on its table.
pub fn assert_reports_true_prices(formula: &Formula, exercise: &str) {
    let (quotes, reported): (Vec<_>, Vec<_>) = fitted(&formula.item("quotes")).into_iter().unzip();
    let prices = formula.prices(&quotes, exercise);
    assert_eq!(reported, prices);
    let count = quotes.len() as f64;
    let pairs = || quotes.iter().zip(&prices);
    let inside = pairs().filter(|(quote, price)| quote.holds(**price)).count() as f64 / count;
    let squares: f64 = pairs().map(|(quote, price)| (price - 0.5 * (quote.bid + quote.ask)).powi(2)).sum();
    let figures = formula.item(column(["count", "inside", "rmse"])).numbers(0);
    assert_eq!(figures[..2], [count, inside]);
    assert!((figures[2] - (squares / count).sqrt()).abs() < 1e-12);
}
