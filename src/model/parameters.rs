//! From what the user says of rates and returns, as constants or in term tables, to a process.

use super::forwards::{self, Forward, PeriodLaw};
use super::jumps::Jumps;
use super::levy::Times;
use super::{Column, Levy, Measure, Model, Process, Returns, ScheduledJump, TermTable};
use crate::error::{Result, Shown, refuse};
use crate::limits;
use crate::numerics::time::{SAME_TIME, is_by};

/// A market without its spot and its cash dividends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters<'a> {
    pub returns: Returns,
    pub rate: f64,
    pub dividend_yield: f64,
    pub terms: &'a [TermTable],
    pub viewpoint: Viewpoint,
}

/// How term tables are read in a market that has been moved. Their rows stay as the user gave them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// The years from the tables' today to the market's.
    pub elapsed: f64,
    /// The most that those have been. Going back from there brings back no event.
    pub passed: f64,
    /// What multiplies every move of a table's law.
    pub scale: f64,
}

impl Viewpoint {
    pub const AS_GIVEN: Self = Self { elapsed: 0.0, passed: 0.0, scale: 1.0 };
}

/// A change to the parameters. With a table, those from `rate` on shift a whole column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bump {
    /// The volatility from today to expiry that is wanted. Every move is scaled by one factor to give it.
    pub vol: Option<f64>,
    /// Years that pass, along the tables. Going back, the first period reaches into the past.
    pub elapsed: f64,
    /// Years added to a horizon that is the life.
    pub horizon: f64,
    pub rate: f64,
    pub dividend_yield: f64,
    pub skew: f64,
    pub kurt: f64,
}

impl<'a> Parameters<'a> {
    fn find(&self, is_wanted: impl Fn(Column) -> bool) -> Option<&'a TermTable> {
        self.terms.iter().find(|table| table.columns().iter().any(|(column, _)| is_wanted(*column)))
    }

    /// Whether a table gives the law as jumps, so that there is no skew or kurt to speak of.
    pub fn has_jump_table(&self) -> bool {
        self.find(Column::is_of_jump_law).is_some()
    }

    /// Whether a table sets the size of the moves, in the place of `returns.vol`.
    pub fn has_vol_table(&self) -> bool {
        self.find(|column| column == Column::Vol || column.is_of_jump_law()).is_some()
    }

    fn has_events(&self) -> bool {
        self.terms.iter().any(|table| table.events().next().is_some())
    }

    /// Whether another volatility is reached by scaling every move, and not by setting `returns.vol`.
    pub fn scales_to_vol(&self) -> bool {
        self.has_vol_table() || self.has_events()
    }

    /// The time and the two sizes of each event from today to `years`.
    fn events(&self, years: f64) -> impl Iterator<Item = (f64, f64, f64)> {
        let Viewpoint { elapsed, passed, scale } = self.viewpoint;
        let events = self.terms.iter().flat_map(TermTable::events);
        let ahead = events.filter(move |(time, ..)| !is_by(*time, passed) && is_by(*time, elapsed + years));
        ahead.map(move |(time, up, down)| ((time - elapsed).min(years), scale * up, scale * down))
    }

    /// The times of the rows of the table that gives the law, if one does.
    pub fn rows_of_law(&self) -> Option<&'a [f64]> {
        self.find(|column| column.is_moment() || column.is_of_jump_law()).map(TermTable::years)
    }

    /// Whether Black-Scholes's volatility depends on the strike.
    pub fn has_smile(&self) -> bool {
        self.has_gradual_smile() || self.has_events()
    }

    /// The same without the events.
    pub fn has_gradual_smile(&self) -> bool {
        let is_shape = |column| matches!(column, Column::Skew | Column::Kurt | Column::Jump(_));
        let mut columns = self.terms.iter().flat_map(TermTable::columns);
        !self.returns.is_gaussian()
            || columns.any(|(column, values)| is_shape(*column) && values.iter().any(|&value| value != 0.0))
    }

    /// The volatility from today to `years`. An event's variance counts as the product of its sizes, which it nearly is,
    /// so that this is in proportion to the moves.
    pub fn vol(&self, years: f64) -> Result<f64> {
        if !self.scales_to_vol() {
            return Ok(self.returns.vol);
        }
        let laws = self.laws(1.0, 1.0, &Bump::default(), true)?;
        let of_events: f64 = self.events(years).map(|(_, up, down)| up * down / years).sum();
        Ok((forwards::mean(&laws, 0.0, years, PeriodLaw::variance) + of_events).sqrt())
    }

    /// The process for an expiry of `years` from today: the lattice of `steps` steps over the life
    /// that the bump leaves, or with `None` the limit.
    pub fn process(&self, years: f64, steps: Option<u32>, bump: &Bump) -> Result<Process> {
        let life = years - bump.elapsed;
        let Returns { vol, skew, kurt, .. } = self.returns;
        let returns = Returns { skew: skew + bump.skew, kurt: kurt + bump.kurt, ..self.returns };
        limits::years("years", life)?;
        limits::rate("rate", self.rate + bump.rate)?;
        limits::rate("yield", self.dividend_yield + bump.dividend_yield)?;
        let scaled = Returns { vol: bump.vol.unwrap_or(vol), ..returns };
        let horizon = if self.terms.is_empty() { scaled } else { Returns { skew, kurt, ..scaled } }
            .check(Some(life + bump.horizon))?;
        let step = steps.map(|steps| self.step(life, steps)).transpose()?;
        if self.terms.is_empty() {
            let (rate, payout) = (self.rate + bump.rate, self.dividend_yield + bump.dividend_yield);
            return Ok(Levy::from_moments(&scaled, Times { horizon, years: life, step }, rate, payout)?.into());
        }
        self.check_tables()?;
        let times = Times { horizon: horizon.max(SAME_TIME), years: life, step };
        let (parameters, scale) = match bump.vol {
            Some(wanted) if self.scales_to_vol() => (*self, self.scale_to(wanted, years)?),
            _ => (Self { returns: Returns { vol: scaled.vol, ..self.returns }, ..*self }, 1.0),
        };
        let laws = parameters.laws(times.horizon, scale, bump, false)?;
        // Moments that the model cannot carry are refused even after expiry. A lattice uses only the first period.
        for period in laws.iter().filter(|_| *bump == Bump::default() && step.is_none()) {
            if let PeriodLaw::Moments(returns) = period.value {
                period.levy(times, returns.mean, 0.0)?;
            }
        }
        let events = self.events(years).filter(|(time, ..)| !is_by(*time, bump.elapsed));
        // However soon one is, no engine may take it for today.
        let ahead = |time: f64| (time - bump.elapsed).max(100.0 * SAME_TIME * life);
        with_events(
            self.periods(&laws, times, bump)?,
            events.map(|(at, up, down)| (ahead(at), scale * up, scale * down)),
        )
    }

    fn step(&self, life: f64, steps: u32) -> Result<f64> {
        limits::count("steps", steps, limits::MAX_STEPS)?;
        if self.has_jump_table() {
            refuse!(
                OutOfRange,
                "steps is {steps}, but a table of jumps is a continuous law with no lattice: leave steps out"
            );
        }
        if let Some(name) = self.returns.model.smooth_name() {
            refuse!(
                OutOfRange,
                "steps is {steps}, but model={name} is a continuous law with no lattice: leave steps out, or use model=penta"
            );
        }
        Ok(life / f64::from(steps))
    }

    /// What must multiply every move to give that volatility.
    pub fn scale_to(&self, wanted: f64, years: f64) -> Result<f64> {
        let own = self.vol(years)?;
        if own == 0.0 && wanted != 0.0 {
            refuse!(
                NoSolution,
                "the term table has a vol of 0 up to expiry, so there are no moves to scale: enter a vol above 0"
            );
        }
        Ok(if own == 0.0 { 1.0 } else { wanted / own })
    }

    /// Refuses anything that is given twice, or that a table of jumps cannot honour.
    fn check_tables(&self) -> Result<()> {
        let Returns { vol, skew, kurt, model, alpha, measure, .. } = self.returns;
        let constants = [
            (Column::Rate, self.rate),
            (Column::Yield, self.dividend_yield),
            (Column::Vol, vol),
            (Column::Skew, skew),
            (Column::Kurt, kurt),
        ];
        let has_jumps = self.has_jump_table();
        for (column, constant) in constants {
            let tables = self.terms.iter().filter(|table| table.column(column).is_some()).count();
            if constant != 0.0 && (tables > 0 || has_jumps && column.is_moment()) {
                refuse!(
                    WrongKind,
                    "{column} is {}, but the term table gives it too: leave {column} empty or 0",
                    Shown(constant)
                );
            }
            if tables > 1 {
                refuse!(WrongKind, "both term tables have the column {column}: give it once");
            }
        }
        let gives_law = |table: &&TermTable| {
            table.columns().iter().any(|(column, _)| column.is_moment() || column.is_of_jump_law())
        };
        if self.terms.iter().filter(gives_law).count() > 1 {
            refuse!(
                WrongKind,
                "both term tables describe returns: put vol, skew and kurt, or diffusion and jumps, in one"
            );
        }
        if self.terms.iter().filter(|table| table.events().next().is_some()).count() > 1 {
            refuse!(WrongKind, "both term tables have events: put them all in one");
        }
        let unusable =
            [("model", model != Model::default()), ("alpha", alpha.is_some()), ("measure", measure != Measure::Drift)];
        match unusable.iter().find(|(_, is_set)| has_jumps && *is_set) {
            Some((name, _)) => {
                refuse!(WrongKind, "{name} is set, but a table of jumps is a law of its own: leave {name} out")
            }
            None => Ok(()),
        }
    }

    /// With `vol_only`, skew and kurt are left out.
    fn laws(&self, horizon: f64, scale: f64, bump: &Bump, vol_only: bool) -> Result<Vec<Forward<PeriodLaw>>> {
        let (scale, elapsed) = (scale * self.viewpoint.scale, self.viewpoint.elapsed);
        if let Some(table) = self.find(Column::is_of_jump_law) {
            return Ok(forwards::after(forwards::jumps(table, scale)?, elapsed));
        }
        let table = self.find(Column::is_moment);
        let columns =
            [Column::Vol, Column::Skew, Column::Kurt].map(|column| table.and_then(|table| table.column(column)));
        let of_row = |row: usize| {
            let constants = [self.returns.vol, self.returns.skew, self.returns.kurt];
            let [vol, skew, kurt] =
                std::array::from_fn(|index| columns[index].map_or(constants[index], |values| values[row]));
            let (skew, kurt) = if vol_only { (0.0, 0.0) } else { (skew + bump.skew, kurt + bump.kurt) };
            Returns { vol: scale * vol, skew, kurt, ..self.returns }
        };
        match table {
            Some(table) => Ok(forwards::after(forwards::moments(table, of_row, horizon)?, elapsed)),
            None => Ok(vec![Forward::for_ever(PeriodLaw::Moments(of_row(0)))]),
        }
    }

    fn rates(&self, column: Column, constant: f64) -> Vec<Forward<f64>> {
        let curve = self.terms.iter().find_map(|table| Some(forwards::rates(table, table.column(column)?)));
        curve.map_or_else(|| vec![Forward::for_ever(constant)], |curve| forwards::after(curve, self.viewpoint.elapsed))
    }

    /// A period wherever the law, the rate or the yield changes.
    fn periods(&self, laws: &[Forward<PeriodLaw>], times: Times, bump: &Bump) -> Result<Process> {
        let Times { years: life, step, .. } = times;
        let (rates, yields) = (self.rates(Column::Rate, self.rate), self.rates(Column::Yield, self.dividend_yield));
        let is_in_life = |end: &f64| (SAME_TIME * life..(1.0 - SAME_TIME) * life).contains(end);
        let mut ends: Vec<f64> = laws.iter().map(|period| period.end - bump.elapsed).filter(is_in_life).collect();
        if step.is_some() && !ends.is_empty() {
            refuse!(
                OutOfRange,
                "steps is set, but vol, skew or kurt changes in the term table before expiry, and on a lattice only \
                 rate and yield may vary: leave steps out"
            );
        }
        ends.extend(rates.iter().chain(&yields).map(|period| period.end - bump.elapsed).filter(is_in_life));
        if let Some(step) = step {
            // A step that straddles a row is a period of its own, with the mean of its rates.
            let around = |end: &f64| [(end / step + SAME_TIME).floor() * step, (end / step - SAME_TIME).ceil() * step];
            ends = ends.iter().flat_map(around).filter(is_in_life).collect();
        }
        ends.push(life);
        ends.sort_by(f64::total_cmp);
        ends.dedup_by(|next, kept| *next - *kept < SAME_TIME * life);
        let mut start = 0.0;
        let periods = ends.into_iter().map(|end| {
            let (from, to) = (std::mem::replace(&mut start, end) + bump.elapsed, end + bump.elapsed);
            let [rate, payout] = [&rates, &yields].map(|curve| forwards::mean(curve, from, to, |rate| *rate));
            limits::forward_rate(rate, payout, from, to)?;
            let law = &laws[laws.partition_point(|period| period.end < 0.5 * (from + to))];
            Ok((end, law.levy(times, rate + bump.rate, payout + bump.dividend_yield)?))
        });
        let process = Process::new(periods.collect::<Result<Vec<_>>>()?);
        // Among periods that move, one that only drifts needs no nodes of its own.
        Ok(if process.is_certain() { process } else { process.map(Levy::off_certain_nodes) })
    }
}

/// The process with a scheduled jump for each time and pair of sizes.
fn with_events(process: Process, events: impl Iterator<Item = (f64, f64, f64)>) -> Result<Process> {
    /// A smaller jump moves no price, and a larger leaves no digits in one.
    const SIZES: (f64, f64) = (1e-11, 20.0);
    let jumps: Vec<_> = events.filter(|(_, up, down)| up.min(*down) > SIZES.0).collect();
    let Some(time) = jumps.first().map(|(time, ..)| Shown(*time)) else { return Ok(process) };
    let advice = match () {
        _ if process.lattice_step().is_some() => "steps puts prices on a lattice: leave steps out",
        _ if process.is_certain() => {
            "vol is 0 until expiry: give a vol above 0, in a column beside it if vol is implied"
        }
        _ if process.has_nodes() => "this model's skew and kurt put prices on a lattice's nodes: use model=nig",
        _ if jumps.iter().any(|(_, up, down)| up.max(*down) > SIZES.1) => "this vol makes it vast: enter a lower vol",
        _ => {
            return Ok(
                process.with_scheduled(jumps.iter().map(|&(time, up, down)| (time, ScheduledJump::new(up, down))))
            );
        }
    };
    refuse!(OutOfRange, "the term table has an event at {time} years, which needs a smooth law, but {advice}");
}

impl PeriodLaw {
    fn variance(&self) -> f64 {
        match self {
            Self::Moments(returns) => returns.vol.powi(2),
            Self::Jumps(law) => {
                law.variance + law.possible().map(|(size, intensity)| intensity * Jumps::moment(size, 2)).sum::<f64>()
            }
        }
    }
}

impl Forward<PeriodLaw> {
    /// The period's process. An error names the rows of the table that imply it.
    fn levy(&self, times: Times, rate: f64, payout: f64) -> Result<Levy> {
        let levy = match &self.value {
            PeriodLaw::Moments(law) => law.check_model().and_then(|()| Levy::from_moments(law, times, rate, payout)),
            PeriodLaw::Jumps(law) => Levy::from_jumps(law, times.years, rate, payout),
        };
        levy.map_err(|error| self.blame(error))
    }
}
