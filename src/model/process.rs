//! An additive process: independent increments, with one Lévy law in each period, and perhaps a scheduled jump at
//! its end.

use super::{Law, Levy, NodeLaw, ScheduledJump, SmoothLaw};
use crate::numerics::time::{SAME_TIME, is_by};

/// The price of the underlying under the pricing measure from today on, and the rates that discount.
#[derive(Clone, Debug, PartialEq)]
pub struct Process {
    /// Each period with its end. The last goes on for ever.
    periods: Vec<(f64, Levy)>,
    /// Each with its time, which is the end of a period, in order. Where there are any, every period is smooth.
    scheduled: Vec<(f64, ScheduledJump)>,
}

impl From<Levy> for Process {
    fn from(levy: Levy) -> Self {
        Self { periods: vec![(f64::INFINITY, levy)], scheduled: Vec::new() }
    }
}

impl Process {
    /// From at least one period, each with its end, in order.
    pub fn new(periods: impl IntoIterator<Item = (f64, Levy)>) -> Self {
        let mut periods: Vec<_> = periods.into_iter().collect();
        periods.dedup_by(|next, kept| (next.1 == kept.1).then(|| kept.0 = next.0).is_some());
        periods.last_mut().expect("a process has a period").0 = f64::INFINITY;
        Self { periods, scheduled: Vec::new() }
    }

    /// The same with these scheduled jumps in the place of its own. They come after today and in order.
    pub fn with_scheduled(mut self, jumps: impl IntoIterator<Item = (f64, ScheduledJump)>) -> Self {
        self.scheduled.clear();
        for (time, jump) in jumps {
            let period = self.period_before(time);
            if !is_by(self.periods[period].0, time) {
                self.periods.insert(period, (time, self.periods[period].1.clone()));
            }
            self.scheduled.push((self.periods[period].0, jump));
        }
        self
    }

    pub fn without_scheduled(&self) -> Self {
        Self::new(self.periods.iter().cloned())
    }

    pub fn scheduled(&self) -> &[(f64, ScheduledJump)] {
        &self.scheduled
    }

    /// The scheduled jumps after one time and up to another. Whatever happens at a jump's own time sees it.
    pub fn scheduled_in(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, ScheduledJump)> + Clone {
        let count_by = |deadline: f64| self.scheduled.partition_point(|(time, _)| is_by(*time, deadline));
        self.scheduled[count_by(from.min(to))..count_by(to)].iter().copied()
    }

    /// The time of the first, or infinity.
    pub fn first_scheduled(&self) -> f64 {
        self.scheduled.first().map_or(f64::INFINITY, |(time, _)| *time)
    }

    /// The one at this time, if there is any.
    pub fn scheduled_at(&self, time: f64) -> Option<ScheduledJump> {
        self.scheduled_in(time * (1.0 - 2.0 * SAME_TIME), time).next().map(|(_, jump)| jump)
    }

    fn map_scheduled(mut self, change: fn(ScheduledJump) -> ScheduledJump) -> Self {
        self.scheduled.iter_mut().for_each(|(_, jump)| *jump = change(*jump));
        self
    }

    /// The one law, if nothing changes with time.
    pub fn constant(&self) -> Option<&Levy> {
        (self.periods.len() == 1).then(|| self.first())
    }

    pub fn first(&self) -> &Levy {
        &self.periods[0].1
    }

    pub fn periods(&self) -> &[(f64, Levy)] {
        &self.periods
    }

    pub fn levies(&self) -> impl Iterator<Item = &Levy> + Clone {
        self.periods.iter().map(|(_, levy)| levy)
    }

    /// The period that holds the moment just before `time`.
    pub fn period_before(&self, time: f64) -> usize {
        self.periods.partition_point(|(end, _)| *end < time * (1.0 - SAME_TIME))
    }

    /// The laws between two times, with the years for which each holds. There is always one.
    pub fn spans(&self, from: f64, to: f64) -> impl DoubleEndedIterator<Item = (&Levy, f64)> + Clone {
        let last = self.period_before(to);
        let first = self.periods.partition_point(|(end, _)| *end <= from * (1.0 + SAME_TIME)).min(last);
        (first..=last).map(move |index| {
            let (end, levy) = &self.periods[index];
            let start = if index == first { from } else { self.periods[index - 1].0 };
            (levy, if index == last { to } else { *end } - start)
        })
    }

    /// The integral of a yearly figure between two times.
    pub fn integral(&self, from: f64, to: f64, yearly: impl Fn(&Levy) -> f64) -> f64 {
        self.spans(from, to).map(|(levy, years)| yearly(levy) * years).sum()
    }

    pub fn discount(&self, years: f64) -> f64 {
        (-self.integral(0.0, years, |levy| levy.rate)).exp()
    }

    /// The mean gross return from today.
    pub fn forward(&self, years: f64) -> f64 {
        self.integral(0.0, years, |levy| levy.growth).exp()
    }

    /// The standard deviation of the log return from today.
    pub fn deviation(&self, years: f64) -> f64 {
        let scheduled: f64 = self.scheduled_in(0.0, years).map(|(_, jump)| jump.cumulant(2)).sum();
        (self.gradual_variance(years) + scheduled).sqrt()
    }

    /// The variance of that return, without the scheduled jumps.
    pub fn gradual_variance(&self, years: f64) -> f64 {
        self.integral(0.0, years, |levy| levy.law.variance())
    }

    /// The [`Law::width`] of the move from today.
    pub fn width(&self, years: f64) -> f64 {
        self.gradual(0.0, years).law.width(years)
    }

    /// The law between two times, as the constant process that makes the same move, though not along the way.
    pub fn between(&self, from: f64, to: f64) -> Levy {
        let levy = self.gradual(from, to);
        let jumps: Vec<_> = self.scheduled_in(from, to).map(|(_, jump)| jump).collect();
        if jumps.is_empty() {
            return levy;
        }
        levy.with_law(Law::Smooth(levy.law.as_smooth().with_scheduled(jumps, to - from)))
    }

    /// The same without the scheduled jumps.
    pub fn gradual(&self, from: f64, to: f64) -> Levy {
        let spans = self.spans(from, to);
        if let (Some((levy, _)), 1) = (spans.clone().next(), spans.clone().count()) {
            return levy.clone();
        }
        let parts: Vec<_> = spans.map(|(levy, years)| (levy.law.clone(), years / (to - from))).collect();
        let law = NodeLaw::sum(&parts).map_or_else(|| Law::Smooth(SmoothLaw::sum(&parts)), Law::Nodes);
        let mean = |yearly: fn(&Levy) -> f64| self.integral(from, to, yearly) / (to - from);
        Levy { law, rate: mean(|levy| levy.rate), growth: mean(|levy| levy.growth) }
    }

    /// The process that is the same at each of `times`, and constant between them. One must be after today, and
    /// the time of each scheduled jump must be among them.
    pub fn seen_at(&self, times: impl IntoIterator<Item = f64>) -> Self {
        let later = times.into_iter().filter(|&time| time > 0.0);
        Self::new(later.scan(0.0, |from, to| Some((to, self.gradual(std::mem::replace(from, to), to)))))
            .with_scheduled(self.scheduled.iter().copied())
    }

    /// The process as it will be at `time`.
    pub fn after(&self, time: f64) -> Self {
        let later = self.periods.iter().filter(|(end, _)| *end > time * (1.0 + SAME_TIME));
        Self::new(later.map(|(end, levy)| (end - time, levy.clone())))
            .with_scheduled(self.scheduled_in(time, f64::INFINITY).map(|(own, jump)| (own - time, jump)))
    }

    /// The process up to `years`, run backwards from then.
    pub fn reversed(&self, years: f64) -> Self {
        // A price that sees a jump comes before it, going backwards.
        let just_after = |(time, jump)| (years - time + 10.0 * SAME_TIME * years, jump);
        let jumps: Vec<_> = self.scheduled_in(0.0, years).map(just_after).collect();
        Self::new(self.spans(0.0, years).rev().scan(0.0, |end, (levy, length)| {
            *end += length;
            Some((*end, levy.clone()))
        }))
        .with_scheduled(jumps.into_iter().rev())
    }

    pub fn map(&self, change: impl Fn(&Levy) -> Levy) -> Self {
        let periods = self.periods.iter().map(|(end, levy)| (*end, change(levy))).collect();
        Self { periods, scheduled: self.scheduled.clone() }
    }

    /// The process up to `years`, with its last period then going on for ever.
    pub fn until(&self, years: f64) -> Self {
        Self::new(self.periods[..=self.period_before(years)].iter().cloned())
            .with_scheduled(self.scheduled_in(0.0, years))
    }

    /// See [`Levy::in_shares`].
    pub fn in_shares(&self) -> Self {
        self.map(Levy::in_shares).map_scheduled(|jump| jump.esscher(1.0))
    }

    /// See [`Levy::dual`].
    pub fn dual(&self) -> Self {
        self.map(Levy::dual).map_scheduled(|jump| jump.esscher(1.0).mirrored())
    }

    /// The law of the first period, if every period lies on nodes of its spacing.
    pub fn shared_nodes(&self) -> Option<&NodeLaw> {
        let Law::Nodes(first) = &self.first().law else { return None };
        self.levies().all(|levy| matches!(levy.law, Law::Nodes(law) if law.spacing == first.spacing)).then_some(first)
    }

    /// How far the nodes have drifted after `years`. A smooth period adds its mean.
    pub fn node_drift(&self, years: f64) -> f64 {
        self.integral(0.0, years, |levy| if let Law::Nodes(law) = &levy.law { law.drift } else { levy.law.mean() })
    }

    /// The log return that is midway between the two nodes around `level` at `time`, where periods share their nodes.
    pub fn midway_between_nodes(&self, level: f64, time: f64) -> f64 {
        let spacing = self.first().law.widest_spacing();
        level + (0.5 - ((level - self.node_drift(time)) / spacing).rem_euclid(1.0)) * spacing
    }

    pub fn has_nodes(&self) -> bool {
        self.levies().any(|levy| matches!(levy.law, Law::Nodes(_)))
    }

    /// The years in a step, if this is a lattice.
    pub fn lattice_step(&self) -> Option<f64> {
        self.first().law.lattice_step()
    }

    /// The nearest step of a lattice, or in the limit the time itself.
    pub fn on_step(&self, time: f64) -> f64 {
        self.lattice_step().map_or(time, |step| (time / step).round() * step)
    }

    /// The spacing of the nodes that carry the most variance up to `years`, if there are any.
    pub fn main_spacing(&self, years: f64) -> Option<f64> {
        let on_nodes = self.spans(0.0, years).filter_map(|(levy, years)| match levy.law {
            Law::Nodes(law) => Some((law.variance() * years, law.spacing)),
            Law::Smooth(_) => None,
        });
        on_nodes.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, spacing)| spacing)
    }

    pub fn is_certain(&self) -> bool {
        self.levies().all(|levy| levy.law.is_certain())
    }

    pub fn is_gaussian(&self) -> bool {
        self.scheduled.is_empty() && self.has_gaussian_periods()
    }

    pub fn has_gaussian_periods(&self) -> bool {
        self.levies().all(|levy| levy.law.gaussian_vol().is_some())
    }
}
