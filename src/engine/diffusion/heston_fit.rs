//! Heston's five numbers, by least squares on a market's implied volatilities.
//!
//! Each error is that of a price over its vega. Prices are Black's plus Lewis's integral (2001) of the difference of the
//! two moment functions, by the midpoint rule. The leverage makes up whatever the fit misses.

use crate::cache::Cache;
use crate::engine::black_scholes;
use crate::engine::fourier::Puts;
use crate::error::{Result, refuse};
use crate::model::{Heston, Process, Variance};
use crate::numerics::minimise::{Bounds, Cost, Quadratic, levenberg_marquardt};
use crate::numerics::special::normal_pdf;
use num_complex::Complex64;
use std::f64::consts::PI;

/// The expiries run from a month to two years in even ratios, but not beyond a table's last row. They span at least the
/// ratio given last.
const EXPIRIES: (f64, f64, f64) = (1.0 / 12.0, 2.0, 6.0);
const EXPIRY_COUNT: u32 = 5;
/// The strikes, in standard deviations at the money from the forward.
const STRIKES: [f64; 8] = [-2.0, -1.5, -1.0, -0.5, 0.0, 0.4, 0.8, 1.25];
/// The frequencies of the integral, and their step times that deviation.
const FREQUENCIES: u32 = 160;
const STEP: f64 = 0.25;
/// The ranges that are searched.
const REVERSIONS: (f64, f64) = (0.2, 12.0);
const MOST_VOLVOL: f64 = 3.0;
const MOST_CORRELATION: f64 = 0.95;
/// A flat smile settles neither reversion nor correlation. So they are drawn to these, as faintly as an error of the third.
const PRIOR: (f64, f64, f64) = (2.0, -0.5, 1e-4);

/// Heston's model, fitted to a market's smiles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HestonFit {
    /// Its five numbers.
    pub heston: Heston,
    /// The root mean square error in implied volatility.
    pub rmse: f64,
}

impl HestonFit {
    pub(crate) fn mixed(self, mixing: f64) -> Heston {
        Heston { volvol: mixing * self.heston.volvol, ..self.heston }
    }
}

/// The shortest and the longest expiry that are fitted, from the times of a table's `rows`, once so many years have
/// `elapsed`. One row gives one smile, and no more is read into it.
pub fn expiries(rows: Option<&[f64]>, elapsed: f64) -> (f64, f64) {
    let left = |last: f64| (last - elapsed).max(last / EXPIRIES.2);
    match rows {
        Some(&[only]) => (left(only), left(only)),
        Some(&[.., last]) => (EXPIRIES.0.min(left(last) / EXPIRIES.2), EXPIRIES.1.min(left(last))),
        _ => (EXPIRIES.0, EXPIRIES.1),
    }
}

/// The fit over those expiries, with what is `given` held fixed. The latest few are kept.
pub fn fit(process: &Process, expiries: (f64, f64), given: Variance) -> Result<HestonFit> {
    type Key = (Process, (f64, f64), Variance);
    static LATEST: Cache<Key, Result<HestonFit>> = Cache::new(32);
    // A scheduled jump stays a jump, so the variance is fitted to the rest.
    let key = (process.without_scheduled(), expiries, Variance { mixing: 1.0, ..given });
    LATEST.get(&key, || search(&key.0, expiries, key.2))
}

/// The smile of one expiry, for a forward of 1.
struct Smile {
    years: f64,
    deviation: f64,
    /// Each strike, its implied deviation, its put less Black's at the money's deviation, and its vega.
    quotes: Vec<[f64; 4]>,
    /// For each strike and frequency, what the moment function is multiplied by.
    kernel: Vec<Vec<Complex64>>,
}

impl Smile {
    fn new(process: &Process, years: f64) -> Option<Self> {
        let (puts, forward) = (Puts::new(&process.between(0.0, years).law, years), process.forward(years));
        let put = |strike: f64| puts.at(strike * forward) / forward;
        let implied = |strike: f64| black_scholes::implied_deviation(1.0, strike, put(strike)).filter(|&it| it > 0.0);
        let deviation = implied(1.0)?;
        let quote = |distance: &f64| {
            let (strike, own) = ((distance * deviation).exp(), implied((distance * deviation).exp())?);
            // A floor keeps a strike that is worth next to nothing from ruling the fit.
            let vega = normal_pdf(0.5 * own - strike.ln() / own).max(0.01) * years.sqrt();
            Some([strike, own, put(strike) - black_scholes::put(1.0, strike, deviation), vega])
        };
        let mut smile =
            Self { years, deviation, quotes: STRIKES.iter().filter_map(quote).collect(), kernel: Vec::new() };
        let weights = |&[strike, ..]: &[f64; 4]| {
            let weight = |u: f64| {
                Complex64::from_polar(strike.sqrt() * STEP / deviation / (PI * (u * u + 0.25)), -u * strike.ln())
            };
            smile.frequencies().map(weight).collect()
        };
        smile.kernel = smile.quotes.iter().map(weights).collect();
        Some(smile)
    }

    fn frequencies(&self) -> impl Iterator<Item = f64> {
        (0..FREQUENCIES).map(|index| (f64::from(index) + 0.5) * STEP / self.deviation)
    }

    /// Each of Heston's puts, less Black's at the money's deviation.
    fn excesses(&self, heston: &Heston) -> Vec<f64> {
        let gap = |u: f64| {
            (-0.5 * self.deviation.powi(2) * (u * u + 0.25)).exp()
                - heston.log_moment(Complex64::new(0.5, u), self.years).exp()
        };
        let gaps: Vec<Complex64> = self.frequencies().map(gap).collect();
        self.kernel
            .iter()
            .map(|weights| weights.iter().zip(&gaps).map(|(weight, gap)| (weight * gap).re).sum())
            .collect()
    }
}

struct Errors {
    smiles: Vec<Smile>,
    /// The weight that draws the mean to today's variance. One smile settles neither it nor the reversion.
    pull: f64,
    latest: Vec<f64>,
}

/// The search is in the logs of the two variances and of the reversion.
fn heston(&[variance, mean, reversion, volvol, correlation]: &[f64; 5]) -> Heston {
    Heston { variance: variance.exp(), mean: mean.exp(), reversion: reversion.exp(), volvol, correlation }
}

impl Errors {
    fn at(&self, point: &[f64; 5]) -> Vec<f64> {
        let of_smile = |smile: &Smile| {
            let errors = smile.excesses(&heston(point)).into_iter().zip(&smile.quotes);
            errors.map(|(own, [.., excess, vega])| (own - excess) / vega).collect::<Vec<_>>()
        };
        let priors =
            [PRIOR.2 * (point[2] - PRIOR.0.ln()), self.pull * (point[0] - point[1]), PRIOR.2 * (point[4] - PRIOR.1)];
        self.smiles.iter().flat_map(of_smile).chain(priors).collect()
    }

    fn rmse(&self, heston: &Heston) -> f64 {
        let of_smile = |smile: &Smile| {
            let error = |(own, &[strike, wanted, excess, vega]): (f64, &[f64; 4])| {
                let put = black_scholes::put(1.0, strike, smile.deviation) + own;
                let implied = black_scholes::implied_deviation(1.0, strike, put);
                implied.map_or((own - excess) / vega, |found| (found - wanted) / smile.years.sqrt()).powi(2)
            };
            smile.excesses(heston).into_iter().zip(&smile.quotes).map(error).collect::<Vec<_>>()
        };
        let squares: Vec<f64> = self.smiles.iter().flat_map(of_smile).collect();
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }
}

impl Cost<5> for Errors {
    fn value(&mut self, at: &[f64; 5]) -> Option<f64> {
        self.latest = self.at(at);
        Some(self.latest.iter().map(|error| error * error).sum()).filter(|sum: &f64| sum.is_finite())
    }

    fn quadratic(&mut self, at: &[f64; 5], _: f64, bounds: &Bounds<5>) -> Option<Quadratic<5>> {
        const BUMP: f64 = 1e-7;
        let slopes: [Vec<f64>; 5] = std::array::from_fn(|index| {
            if bounds[index].0 == bounds[index].1 {
                return Vec::new();
            }
            let moved = self.at(&std::array::from_fn(|other| at[other] + if other == index { BUMP } else { 0.0 }));
            moved.iter().zip(&self.latest).map(|(moved, error)| (moved - error) / BUMP).collect()
        });
        let dot = |one: &[f64], other: &[f64]| 2.0 * one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let hessian = slopes.each_ref().map(|one| slopes.each_ref().map(|other| dot(one, other)));
        Some(Quadratic { gradient: slopes.each_ref().map(|slope| dot(slope, &self.latest)), hessian })
    }
}

fn search(process: &Process, (shortest, longest): (f64, f64), given: Variance) -> Result<HestonFit> {
    let expiry = |index: u32| shortest * (longest / shortest).powf(f64::from(index) / f64::from(EXPIRY_COUNT - 1));
    let smiles: Vec<Smile> = (0..EXPIRY_COUNT).filter_map(|index| Smile::new(process, expiry(index))).collect();
    let (Some(last), Some(first)) = (smiles.last(), smiles.first()) else {
        refuse!(
            OutOfRange,
            "vol is 0 or vast, so there is no smile to fit a variance to: enter another, or use dynamics=local"
        );
    };
    let [near, far] = [first, last].map(|smile| (smile.deviation.powi(2) / smile.years).ln());
    let fixed = |value: Option<f64>, range: (f64, f64)| value.map_or(range, |value| (value, value));
    let (least, most) = fixed(given.reversion.or((longest == shortest).then_some(PRIOR.0)), REVERSIONS);
    let bounds = [
        (near - 3.0, near + 3.0),
        (far - 3.0, far + 3.0),
        (least.max(f64::MIN_POSITIVE).ln(), most.max(f64::MIN_POSITIVE).ln()),
        // With no smile, the term structure alone must not pass for one.
        fixed(given.volvol.or(process.is_gaussian().then_some(0.0)), (0.0, MOST_VOLVOL)),
        fixed(given.correlation, (-MOST_CORRELATION, MOST_CORRELATION)),
    ];
    let start = [near, far, PRIOR.0.ln(), 3.0 * (0.5 * far).exp(), PRIOR.1];
    let mut errors = Errors { smiles, pull: if longest == shortest { 1.0 } else { PRIOR.2 }, latest: Vec::new() };
    let Some(best) = levenberg_marquardt(&mut errors, start, &bounds, 60, 1e-10) else {
        refuse!(NoSolution, "Heston's prices overflow on this market: enter a lower volvol, or use dynamics=local");
    };
    let heston = Heston { reversion: if least == most { least } else { best.at[2].exp() }, ..heston(&best.at) };
    Ok(HestonFit { rmse: errors.rmse(&heston), heston })
}
