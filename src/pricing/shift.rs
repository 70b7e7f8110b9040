//! One trade in a market that has moved, some days on.

use super::position::Position;
use super::risk::{Described, Risk};
use super::route::Engine;
use super::{Greek, Market, Method, Scenario, Scenarios, Trade};
use crate::calendar::DAYS_IN_A_YEAR;
use crate::description::Description;
use crate::engine::resolution::Resolution;
use crate::error::{Result, Shown, refuse};
use crate::model::Bump;
use crate::numerics::time;
use crate::{limits, work};
use std::rc::Rc;

/// How the market moves in a scenario. The spot moves at once and stays, so every fixing on the way is at that spot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Shift {
    /// The share by which the spot moves, times its market's [`beta`](Market::beta): −0.1 for a fall of 10%.
    pub spot: f64,
    /// What is added to each trade's volatility to expiry: 0.05 for five points.
    pub vol: f64,
    /// The calendar days that pass.
    pub days: f64,
}

impl Shift {
    /// From all of its parts.
    pub fn new(spot: f64, vol: f64, days: f64) -> Self {
        Self { spot, vol, days }
    }

    pub(crate) fn check(self) -> Result<()> {
        limits::fraction("move", self.spot, -1.0, limits::MAX_MOVE)?;
        limits::fraction("volmove", self.vol, -limits::MAX_VOL_MOVE, limits::MAX_VOL_MOVE)?;
        limits::days(self.days)
    }

    /// Where a market's spot goes.
    pub(crate) fn spot_in(self, &Market { spot, beta, .. }: &Market) -> Result<f64> {
        limits::within("beta", beta, -limits::MAX_BETA, limits::MAX_BETA)?;
        if beta * self.spot <= -1.0 {
            let (share, beta) = (Shown(self.spot), Shown(beta));
            refuse!(OutOfRange, "move is {share}, which at a beta of {beta} leaves no spot: enter a smaller move");
        }
        let moved = spot * (1.0 + beta * self.spot);
        limits::amount("the moved spot", moved).map(|()| moved)
    }
}

/// One of a contract once the days have passed and its volatility has moved. The spot is still to be chosen.
pub struct Later {
    description: Description,
    elapsed: f64,
    market: Market,
    method: Method,
    scenario: Rc<Scenario>,
}

impl Later {
    /// For a trade that is checked and [marked](Trade::marked).
    pub fn new(trade: &Trade, Shift { vol, days, .. }: Shift, scenarios: &Scenarios) -> Result<Self> {
        // A barrier that today's spot has touched stays touched, wherever the spot goes.
        let description = trade.contract.terms().describe().having_seen(trade.market.spot);
        let (years, elapsed) = (description.years(), days / DAYS_IN_A_YEAR);
        let (mut market, mut method) = (trade.market.after(elapsed, years), Method::Limit);
        let life = time::left(years, elapsed, years).max(0.0);
        if life > 0.0 {
            method = method_after(trade.method, &description, days)?;
        }
        if vol != 0.0 && life > 0.0 {
            let own = market.parameters().vol(life)?;
            if own + vol < 0.0 {
                let (by, own) = (Shown(vol), Shown(own));
                refuse!(OutOfRange, "volmove is {by}, which takes a vol of {own} below 0: enter at least -{own}");
            }
            market = market.with_vol(own + vol, life)?;
        }
        let scenario = scenarios.get(&market, life, method, &Bump::default())?;
        Ok(Self { description, elapsed, market, method, scenario })
    }

    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The contract today.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Its engine at a spot, and whether that is right to nearly every digit.
    pub fn engine(&self, spot: f64) -> Option<(Engine, bool)> {
        let (position, resolution) = (self.position(spot).ok()?, Resolution::default());
        let problem = position.problem(&self.scenario, &resolution);
        let engine = problem.route().engine;
        Some((engine, problem.is_exact(engine)))
    }

    fn position(&self, spot: f64) -> Result<Position> {
        self.scenario.settled(self.description.after(self.elapsed, spot), spot)
    }

    pub fn price(&self, spot: f64) -> Result<f64> {
        limits::representable(self.position(spot)?.price(&self.scenario, &Resolution::default())?)
    }

    /// The price at each spot. Neighbours that leave the same claim are solved together, if their engine `is_shared`.
    pub fn prices(
        &self,
        spots: &[f64],
        resolution: &Resolution,
        is_shared: fn(Engine) -> bool,
    ) -> impl Iterator<Item = Result<f64>> {
        let mut positions = spots.iter().map(|&spot| self.position(spot)).peekable();
        let runs = std::iter::from_fn(move || {
            let mut alike = match positions.next()? {
                Ok(first) => vec![first],
                Err(error) => return Some(vec![Err(error)]),
            };
            let is_shared = is_shared(alike[0].problem(&self.scenario, resolution).route().engine);
            while let Some(Ok(next)) =
                positions.next_if(|it| is_shared && it.as_ref().is_ok_and(|it| it.held == alike[0].held))
            {
                alike.push(next);
            }
            let alone = |position: &Position| work::metered(|| position.price(&self.scenario, resolution));
            Some(match (alike.len() > 1).then(|| Position::prices(&alike, &self.scenario, resolution)) {
                Some(Ok(prices)) => prices.into_iter().map(Ok).collect(),
                _ => alike.iter().map(alone).collect(),
            })
        });
        runs.flatten().map(|price| limits::representable(price?))
    }

    pub fn greek(&self, spot: f64, greek: Greek, scenarios: &Scenarios) -> Result<f64> {
        let (description, method) = (self.description.after(self.elapsed, spot), self.method);
        let trade = Described { description, market: Market { spot, ..self.market.clone() }, method };
        work::metered(|| Risk::new(trade, scenarios, Resolution::default())?.greek(greek, scenarios))
    }
}

/// A lattice keeps its number of steps where its fixings still fall on them, and otherwise their length.
fn method_after(method: Method, today: &Description, days: f64) -> Result<Method> {
    let (Method::Steps(steps), elapsed) = (method, days / DAYS_IN_A_YEAR) else { return Ok(method) };
    let later = today.aged(elapsed);
    let (life, fewer) = (later.years(), (f64::from(steps) * later.years() / today.years()).round().max(1.0) as u32);
    match [steps, fewer].into_iter().find(|&steps| days == 0.0 || later.fixes_on_steps(life / f64::from(steps))) {
        Some(steps) => Ok(Method::Steps(steps)),
        None => refuse!(
            OutOfRange,
            "steps is {steps}, so after {} days the fixings fall between steps: let whole steps of {} days pass, or \
             leave steps out",
            Shown(days),
            Shown(DAYS_IN_A_YEAR * today.years() / f64::from(steps))
        ),
    }
}
