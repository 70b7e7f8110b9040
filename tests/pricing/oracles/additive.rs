//! A process of periods, drawn period by period. It writes its own term table, and simulates itself.

use super::event::Event;
use super::limit::Limit;
use super::nig::Nig;
use super::simulation::estimate;
use crate::random::Draw;
use penta::{Column, Dividend, Market, Model, Returns, Right, TermTable, Vanilla};
use rand::Rng;
use rand::rngs::StdRng;
use rand_distr::{Gamma, Poisson, StandardNormal};

const SIZES: [f64; 3] = [-0.3, -0.05, 0.02];

enum Law {
    Nodes(Limit),
    Nig(Nig),
    /// A drift, a Brownian variance, and the intensity of each of the sizes.
    Jumps(f64, f64, [f64; 3]),
}

struct Period {
    end: f64,
    rate: f64,
    payout: f64,
    /// The variance and the third and fourth cumulants in a year, or the Brownian variance and the intensities.
    yearly: Vec<f64>,
    law: Law,
}

pub struct Additive {
    periods: Vec<Period>,
    /// `None` for a table of jumps.
    model: Option<Model>,
    pub dividends: Vec<Dividend>,
    pub events: Vec<Event>,
}

impl Period {
    fn draw(draw: &mut Draw, end: f64, model: Option<Model>) -> Self {
        let (rate, payout, vol) = (draw.between(-0.01, 0.09), draw.between(0.0, 0.05), draw.between(0.15, 0.4));
        let diffusing = |variance: f64, intensities: [f64; 3]| {
            let growth: f64 =
                SIZES.iter().zip(intensities).map(|(size, rate)| rate * ((1.0 - size / 8.0).powi(-8) - 1.0)).sum();
            Law::Jumps(rate - payout - variance / 2.0 - growth, variance, intensities)
        };
        let Some(model) = model else {
            let (variance, intensities) =
                ((0.4 * vol).powi(2), SIZES.map(|size| draw.between(0.0, 0.4) * (vol / size).powi(2)));
            return Self {
                end,
                rate,
                payout,
                yearly: [&[variance][..], &intensities].concat(),
                law: diffusing(variance, intensities),
            };
        };
        let kurt = if model == Model::Bi { 0.0 } else { draw.between(5.0, 60.0) };
        let mut option =
            Vanilla::new(Right::Put, 1.0, 1.0, 1.0, rate, Returns::new(vol, -0.6 * (kurt / 3.0).sqrt(), kurt));
        (option.dividend_yield, option.returns.model) = (payout, model);
        let law = match model {
            Model::Bi => diffusing(vol * vol, [0.0; 3]),
            Model::Nig => Law::Nig(Nig::new(&option)),
            _ => Law::Nodes(Limit::new(&option)),
        };
        Self { end, rate, payout, yearly: super::cumulants(&option).to_vec(), law }
    }

    fn sample(&self, years: f64, random: &mut StdRng) -> f64 {
        match &self.law {
            Law::Nodes(law) => law.sample(years, random),
            Law::Nig(law) => law.sample(years, random),
            Law::Jumps(drift, variance, intensities) => {
                let jumps = SIZES.iter().zip(intensities).filter(|(_, rate)| **rate > 0.0).map(|(size, rate)| {
                    let count: f64 = random.sample(Poisson::new(rate * years).unwrap());
                    if count == 0.0 { 0.0 } else { size / 8.0 * random.sample(Gamma::new(8.0 * count, 1.0).unwrap()) }
                });
                jumps.sum::<f64>() + drift * years + (variance * years).sqrt() * random.sample::<f64, _>(StandardNormal)
            }
        }
    }
}

impl Additive {
    pub const KINDS: [Option<Model>; 4] = [Some(Model::Bi), Some(Model::Penta), Some(Model::Nig), None];

    /// Three periods, the last of which ends after a year.
    pub fn draw(draw: &mut Draw, model: Option<Model>) -> Self {
        let ends = [draw.between(0.1, 0.3), draw.between(0.4, 0.7), 1.3];
        Self {
            periods: ends.map(|end| Period::draw(draw, end, model)).into(),
            model,
            dividends: Vec::new(),
            events: Vec::new(),
        }
    }

    fn spans(&self, from: f64, to: f64) -> impl Iterator<Item = (&Period, f64)> {
        let starts = [0.0].into_iter().chain(self.periods.iter().map(|period| period.end));
        self.periods
            .iter()
            .zip(starts)
            .map(move |(period, start)| (period, period.end.min(to) - start.max(from)))
            .filter(|span| span.1 > 0.0)
    }

    fn mean(&self, years: f64, figure: impl Fn(&Period) -> f64) -> f64 {
        self.spans(0.0, years).map(|(period, length)| figure(period) * length).sum::<f64>() / years
    }

    pub fn discount(&self, years: f64) -> f64 {
        (-years * self.mean(years, |period| period.rate)).exp()
    }

    /// Today's value of a share that is delivered then, for a spot of 100.
    pub fn share(&self, years: f64) -> f64 {
        100.0 * (-years * self.mean(years, |period| period.payout)).exp()
    }

    /// The market at a spot of 100, whose table has a row at the end of each period and at the `extra` times.
    pub fn market(&self, extra: &[f64]) -> Market {
        let times: Vec<f64> = self.periods.iter().map(|period| period.end).chain(extra.iter().copied()).collect();
        let column = |value: &dyn Fn(f64) -> f64| times.iter().map(|&time| value(time)).collect::<Vec<f64>>();
        let yearly = |index: usize, time: f64| self.mean(time, |period| period.yearly[index]);
        let mut columns = vec![
            (Column::Rate, column(&|time| self.mean(time, |period| period.rate))),
            (Column::Yield, column(&|time| self.mean(time, |period| period.payout))),
            (
                if self.model.is_some() { Column::Vol } else { Column::Diffusion },
                column(&|time| yearly(0, time).sqrt()),
            ),
        ];
        if self.model.is_some() {
            columns
                .push((Column::Skew, column(&|time| yearly(1, time) / yearly(0, time).powf(1.5) * 250.0_f64.sqrt())));
            columns.push((Column::Kurt, column(&|time| yearly(2, time) / yearly(0, time).powi(2) * 250.0)));
        } else {
            columns.extend(
                (1..).zip(SIZES).map(|(index, size)| (Column::Jump(size), column(&|time| yearly(index, time)))),
            );
        }
        let mut market = Market::from_terms(100.0, TermTable::new(&times, &columns).unwrap());
        (market.returns.model, market.dividends) = (self.model.unwrap_or_default(), self.dividends.clone());
        market.terms.extend((!self.events.is_empty()).then(|| Event::table(&self.events)));
        market
    }

    pub fn step(&self, price: f64, from: f64, to: f64, random: &mut StdRng) -> f64 {
        let grown = |price: f64, from, to, random: &mut StdRng| {
            let events = self.events.iter().filter(|event| from < event.time && event.time <= to);
            let outcome = |[rise, fall]: [(f64, f64); 2]| if random.random_bool(rise.1) { rise.0 } else { fall.0 };
            let jumped = price * events.map(|event| event.outcomes()).map(outcome).product::<f64>();
            jumped * self.spans(from, to).map(|(period, years)| period.sample(years, random)).sum::<f64>().exp()
        };
        match self.dividends.iter().find(|dividend| from < dividend.time && dividend.time <= to) {
            Some(&Dividend { time, amount }) => {
                self.step((grown(price, from, time, random) - amount).max(0.0), time, to, random)
            }
            None => grown(price, from, to, random),
        }
    }

    /// For each payoff, today's value of what it pays in a year for the prices on even dates, today's
    /// first, and four standard errors. They share their paths.
    pub fn simulate(&self, dates: usize, pays: &[super::PathPayoff]) -> Vec<(f64, f64)> {
        const PATHS: u32 = 60_000;
        let mut paths = Vec::new();
        estimate(PATHS, |random| {
            let mut path = vec![100.0; dates + 1];
            (1..=dates).for_each(|date| {
                path[date] =
                    self.step(path[date - 1], (date - 1) as f64 / dates as f64, date as f64 / dates as f64, random)
            });
            paths.push(path);
            0.0
        });
        let value = |pays: &&dyn Fn(&[f64]) -> f64| {
            let mut paths = paths.iter();
            estimate(PATHS, |_| self.discount(1.0) * pays(paths.next().unwrap()))
        };
        pays.iter().map(value).collect()
    }
}
