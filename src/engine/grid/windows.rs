//! The nodes that matter on each date: the truncation of the domain. The constants are empirical, and
//! `tails_that_are_a_thousand_times_rarer_move_no_price` tests them.

use super::Window;
use super::plan::Plan;
use super::rules::Rules;
use super::timeline::Timeline;
use crate::error::Result;
use crate::model::{Process, Tails};

/// The log of the chance of the paths that are left out: for a lattice, which is exact, and for a limit.
const LATTICE_LOG_TAIL: f64 = -27.0;
const LIMIT_LOG_TAIL: f64 = -16.0;
/// What is added to it for a heavy tail, whose bound overstates the chance.
const EASED: f64 = 3.0;
/// The most that is taken off it for a claim that is large beside the spot.
const MOST_FOR_SIZE: f64 = 12.0;
/// A path that goes far and comes back is rare twice over. The log chance is split between the two in sixths.
const SPLITS: u32 = 6;
/// Steps of random length run on to about this many times the life.
const RANDOM_LIFE: f64 = 1.5;

/// Dividends can take the spot to zero. Below this log return, values change by less than the
/// accuracy that is stated for the law.
pub fn vanishing_spot(process: &Process) -> f64 {
    if process.lattice_step().is_some() { -23.0 } else { -14.0 }
}

/// The log returns that matter at each time, before dividends.
pub struct Domain {
    /// When the paths set out.
    from: f64,
    process: Process,
    tails: Tails,
    starts: (f64, f64),
    /// The range of all times, where each date needs that.
    whole: Option<(f64, f64)>,
    /// A range that holds all times too, and is the narrower for heavy tails over a short life.
    cap: (f64, f64),
}

impl Domain {
    pub fn new(plan: &Plan, from: f64) -> Self {
        let claim = plan.claim;
        let log_tail = if plan.process.lattice_step().is_some() { LATTICE_LOG_TAIL } else { LIMIT_LOG_TAIL };
        let log_tail = plan.resolution.log_tail(log_tail) - claim.size().ln().clamp(0.0, MOST_FOR_SIZE);
        let is_random = claim.is_always_watched() && plan.has_smooth_period();
        let years = claim.years * if is_random { RANDOM_LIFE } else { 1.0 };
        let process = plan.process.after(from);
        let tails = Tails::spanning(&process, &plan.upper().after(from), years, log_tail);
        // A lookback restarts the paths at any time, and so from any point of their drift.
        let restart =
            if claim.is_lookback() { process.integral(0.0, years, |levy| levy.law.mean().abs()) } else { 0.0 };
        let whole = (is_random || claim.is_lookback() || !plan.traced.is_empty()).then(|| tails.cover(0.0, years, 0.0));
        let whole = whole.map(|(lowest, highest)| (lowest - restart, highest + restart));
        let starts = plan.start_range();
        let mut cap = (f64::NEG_INFINITY, f64::INFINITY);
        if plan.life.has_heavy_tail() {
            cap = (
                process.path_range(years, log_tail + EASED).0 - restart,
                plan.upper().path_range(years, log_tail + EASED).1 + restart,
            );
        }
        // Beyond a barrier that is always watched, a knock-out is worth what it is at the barrier.
        if is_random && claim.knocks_out() && !claim.is_american && !claim.has_dividends() {
            let (lower, upper) = claim.log_levels();
            // Between two, the paths that touch neither are found with the help of those that pass the upper.
            cap = if lower.is_finite() {
                (cap.0.max(lower - starts.0), cap.1)
            } else {
                (cap.0, cap.1.min(upper - starts.1))
            };
            // Far from its one barrier a touch is worth a constant, unless a path goes that far and then comes back.
            let splits = (1..SPLITS).map(|split| (log_tail + EASED) * f64::from(split) / f64::from(SPLITS));
            let spans =
                splits.map(|out| (process.path_range(years, out), process.path_range(years, log_tail + EASED - out)));
            if claim.payoff.is_constant() && upper == f64::INFINITY {
                cap.1 = spans.map(|(out, back)| out.1.max(lower - starts.1 - back.0)).fold(cap.1, f64::min);
            } else if claim.payoff.is_constant() && lower == f64::NEG_INFINITY {
                cap.0 = spans.map(|(out, back)| out.0.min(upper - starts.0 - back.1)).fold(cap.0, f64::max);
            }
        }
        Self { from, process, tails, starts, whole, cap }
    }

    pub fn at(&self, time: f64) -> (f64, f64) {
        let years = time - self.from;
        let (lowest, highest) = self.whole.unwrap_or_else(|| {
            let (bottom, top) = self.process.support(years);
            (self.tails.lowest(years).max(bottom), self.tails.highest(years).min(top))
        });
        (self.starts.0 + lowest.max(self.cap.0), self.starts.1 + highest.min(self.cap.1))
    }
}

/// A date's nodes on each side of its dividend, and those from which the next step leaves.
#[derive(Clone, Copy, Debug)]
pub struct Windows {
    pub before: Window,
    pub after: Window,
    pub leaving: Window,
}

/// The windows of every date.
pub fn on_dates(rules: &[Rules], timeline: &Timeline, domain: &Domain) -> Result<Vec<Windows>> {
    // A dividend takes away a share of all later prices: the most on the lowest path, the least on the highest.
    let mut kept = (1.0, 1.0);
    let floor = vanishing_spot(&domain.process);
    let lowered = |log_return: f64, kept: f64| {
        if kept == 1.0 { log_return } else { (log_return + kept.max(0.0).ln()).max(floor) }
    };
    let windows = timeline.dates.iter().enumerate().map(|(index, date)| {
        let (lowest, highest) = domain.at(date.time);
        let window = |period: usize, kept: (f64, f64)| {
            rules[period].mesh.window(date.time, (lowered(lowest, kept.0), lowered(highest, kept.1)))
        };
        let before = window(date.period, kept)?;
        let mut after = before;
        if date.dividend > 0.0 {
            kept = (kept.0 - date.dividend * (-lowest).exp(), kept.1 - date.dividend * (-highest).exp());
            after = window(date.period, kept)?;
        }
        let next = timeline.dates.get(index + 1).filter(|next| next.period != date.period);
        Ok(Windows { before, after, leaving: next.map_or(Ok(after), |next| window(next.period, kept))? })
    });
    windows.collect()
}
