//! The dates that stand for a claim which is exercised or watched at every moment. Each rule is
//! Penta's own, and is named for the error that it controls. The constants are empirical, and are tested
//! with those of [`super::spacing`].

use super::plan::Plan;
use super::rules::{Rules, Stepping};
use super::timeline::Timeline;
use super::windows::{self, Domain};
use crate::error::Result;
use crate::numerics::time::is_by;
use crate::work;

/// The steps of random length at the coarsest level of a continuous watch.
const WATCH_STEPS: f64 = 16.0;
/// More, for each time that the variance over the life fills the square of a corridor, up to a most.
const WATCH_STEPS_PER_CORRIDOR: f64 = 64.0;
const MOST_WATCH_STEPS: f64 = 256.0;
/// The exercise dates in a segment when rate times life is [`USUAL_INTEREST`]. They grow with its root, up to a most.
const SEGMENT_STEPS: f64 = 32.0;
const USUAL_INTEREST: f64 = 0.05;
const MOST_SEGMENT_STEPS: f64 = 400.0;
/// The deviation at expiry beyond which the steps grow with it.
const WIDE_DEVIATION: f64 = 2.0;
/// Each segment starts at this share of its end.
const SEGMENT_START: f64 = 0.25;
/// The most that waiting for the first date may cost, as a share of the spot.
const FIRST_WAITING_COST: f64 = 1e-5;
/// The fewest steps between today and any date when Greeks are read, so that its kink has been smoothed.
const STEPS_FOR_GREEKS: f64 = 8.0;

impl Plan<'_> {
    pub fn add_time_steps(&self, timeline: &mut Timeline, rules: &[Rules], level: u32) -> Result<()> {
        let years = self.claim.years;
        if !self.claim.is_continuous() {
            return Ok(());
        }
        if let Stepping::Lattice(step) = rules[0].stepping {
            return timeline.fill(0, |_| step);
        }
        let euler_step = |rules: &Rules| {
            let Stepping::Euler(law) = rules.stepping else { return None };
            // A coarser resolution cannot lengthen the step: more than one jump would have to fit.
            Some(
                self.resolution
                    .step(law.euler_step(years, self.largest_rate) * self.resolution.fineness.min(1.0), years),
            )
        };
        let euler_steps: Vec<Option<f64>> = rules.iter().map(euler_step).collect();
        if self.claim.is_always_watched() && euler_steps.iter().any(Option::is_some) {
            timeline.add(self.crossings(rules, timeline)?);
        }
        let segments = if euler_steps.contains(&None) { self.segments() } else { Vec::new() };
        timeline.add(segments.iter().map(|(end, _)| *end));
        timeline.fill(level, |date| {
            let segment = || segments.iter().rfind(|(end, _)| is_by(date.time, *end)).unwrap_or(&segments[0]).1;
            let for_greeks = if self.resolution.is_for_greeks { date.time / STEPS_FOR_GREEKS } else { f64::INFINITY };
            euler_steps[date.period].unwrap_or_else(|| segment().min(for_greeks))
        })
    }

    /// The end and the longest step of each segment of a smooth law, from expiry towards today.
    ///
    /// Extrapolation fails when the spot is within a step's move of the exercise boundary, so the
    /// steps shrink towards today until what is lost by waiting one is negligible.
    fn segments(&self) -> Vec<(f64, f64)> {
        let (years, deviation) = (self.claim.years, self.life.deviation(self.claim.years));
        let (lower, upper) = self.claim.log_levels();
        let for_corridor = (WATCH_STEPS_PER_CORRIDOR * (deviation / (upper - lower)).powi(2)).min(MOST_WATCH_STEPS);
        if !self.claim.is_american {
            return vec![(years, self.resolution.step(years / WATCH_STEPS.max(for_corridor), years))];
        }
        let steps = SEGMENT_STEPS * (self.largest_rate * years / USUAL_INTEREST).sqrt().max(deviation / WIDE_DEVIATION);
        let steps = steps.max(for_corridor).clamp(SEGMENT_STEPS, MOST_SEGMENT_STEPS);
        // Romberg adds levels until the price settles, so a watch can start from fewer.
        let steps = if self.claim.is_always_watched() {
            (steps * WATCH_STEPS / SEGMENT_STEPS / 2.0).max(for_corridor)
        } else {
            steps
        };
        let steps = years / self.resolution.step(years / steps, years);
        if !self.traced.is_empty() {
            return vec![(years, years / (2.0 * steps))];
        }
        let finest = if self.claim.is_always_watched() { 4.0 * steps } else { steps };
        let cost_of_waiting = self.resolution.step(self.largest_rate * self.size_over_spot() * years / finest, 1.0);
        let most = FIRST_WAITING_COST / self.resolution.fineness.max(1.0).powi(2);
        let shares =
            std::iter::successors(Some(1.0), |share| (cost_of_waiting * share > most).then_some(share * SEGMENT_START));
        shares.map(|share| (share * years, share * years * (1.0 - SEGMENT_START) / steps)).collect()
    }

    /// The times at which a drifting node that matters crosses a barrier watched continuously.
    fn crossings(&self, rules: &[Rules], timeline: &Timeline) -> Result<Vec<f64>> {
        let windows = windows::on_dates(rules, timeline, &Domain::new(self, 0.0))?;
        let mut times = Vec::new();
        for (dates, pair) in timeline.dates.windows(2).zip(windows.windows(2)) {
            let (mesh, from, to) = (&rules[dates[1].period].mesh, dates[0].time, dates[1].time);
            let (start, end) = (pair[0].leaving, pair[1].before);
            for (level, _) in self.claim.edges().filter(|_| mesh.drift != 0.0) {
                let ends = [from, to].map(|time| mesh.position(time, level));
                let lowest = start.first.min(end.first).max(ends[0].min(ends[1]).ceil() as i64);
                let highest = start.end().max(end.end()).min(ends[0].max(ends[1]).floor() as i64);
                work::check_nodes((times.len() as i64 + highest.saturating_sub(lowest).max(0)) as f64)?;
                times.extend(
                    (lowest..=highest).map(|node| ((level - mesh.log_return(0.0, node)) / mesh.drift).clamp(from, to)),
                );
            }
        }
        Ok(times)
    }
}
