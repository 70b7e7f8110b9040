//! Replaces estimated premiums with true ones: what Penta's price from the table adds to the fit's
//! own European. That is early exercise, and the way in which cash dividends bend the law.
//!
//! One pass prices every strike of an expiry, but after a cash dividend each needs its own. Premiums are
//! smooth, so there each run of calls or puts is halved until its middle is close to the line through its ends:
//!
//! ```text
//! premium = (1 − t)·premium₀ + t·premium₁        t = (european − european₀)/(european₁ − european₀)
//! ```
//!
//! The rest of that run is then read off such lines. The method is Penta's own.

use super::prices::Pricer;
use super::targets::Smile;
use crate::Right;
use crate::batch::{Halt, Limits};
use nalgebra::DVector;

/// A span is fine enough once its middle is interpolated to this share of its tolerance.
const INTERPOLATION_ERROR: f64 = 0.2;

/// The places of an expiry and of one of its targets.
type Place = (usize, usize);

/// Returns the largest change, in tolerances.
pub fn correct(smiles: &mut [Smile], europeans: &[DVector<f64>], pricer: &Pricer, limits: Limits) -> Result<f64, Halt> {
    let run = |expiry: usize, right: Right| -> Vec<Place> {
        let targets = smiles[expiry].targets.iter().enumerate();
        targets.filter(|(_, target)| target.quote.right == right).map(|(index, _)| (expiry, index)).collect()
    };
    let runs: Vec<_> =
        (0..smiles.len()).flat_map(|expiry| [run(expiry, Right::Call), run(expiry, Right::Put)]).collect();
    let european = |(expiry, index): Place| europeans[expiry][index];
    let target = |(expiry, index): Place| &smiles[expiry].targets[index];
    let mut premiums: Vec<Vec<f64>> = smiles.iter().map(|smile| vec![0.0; smile.targets.len()]).collect();
    let price = |premiums: &mut [Vec<f64>], places: Vec<Place>| {
        let option = |&at: &Place| pricer.listed(target(at).quote.right, target(at).quote.strike, smiles[at.0].years);
        let prices = pricer.rough_prices(&places.iter().map(option).collect::<Vec<_>>(), limits)?;
        for (place, price) in places.into_iter().zip(prices) {
            premiums[place.0][place.1] = price? - european(place);
        }
        Ok::<_, Halt>(())
    };
    // A premium is nearer a straight line in the European price than in the strike.
    let interpolated = |premiums: &[Vec<f64>], span: &[Place], place: Place| {
        let (first, last) = (span[0], span[span.len() - 1]);
        let share = (european(place) - european(first)) / (european(last) - european(first));
        let share = if (0.0..=1.0).contains(&share) { share } else { 0.5 };
        (1.0 - share) * premiums[first.0][first.1] + share * premiums[last.0][last.1]
    };

    let is_sampled = |run: &&[Place]| run.len() > 2 && pricer.has_dividends(smiles[run[0].0].years);
    let (mut spans, whole): (Vec<&[Place]>, Vec<&[Place]>) = runs.iter().map(Vec::as_slice).partition(is_sampled);
    let ends = spans.iter().flat_map(|span| [span[0], span[span.len() - 1]]);
    price(&mut premiums, ends.chain(whole.concat()).collect())?;
    while !spans.is_empty() {
        let middle = |span: &[Place]| {
            let halfway = 0.5 * (european(span[0]) + european(span[span.len() - 1]));
            let distance = |at: &usize| (european(span[*at]) - halfway).abs();
            (1..span.len() - 1).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(1)
        };
        price(&mut premiums, spans.iter().map(|span| span[middle(span)]).collect())?;
        for span in std::mem::take(&mut spans) {
            let at = middle(span);
            let error = premiums[span[at].0][span[at].1] - interpolated(&premiums, span, span[at]);
            let tolerance = span.iter().map(|&place| target(place).tolerance).fold(f64::INFINITY, f64::min);
            for half in [&span[..=at], &span[at..]].into_iter().filter(|half| half.len() > 2) {
                if error.abs() > INTERPOLATION_ERROR * tolerance {
                    spans.push(half);
                    continue;
                }
                for &place in &half[1..half.len() - 1] {
                    premiums[place.0][place.1] = interpolated(&premiums, half, place);
                }
            }
        }
    }

    let mut change: f64 = 0.0;
    for (target, premium) in smiles.iter_mut().flat_map(|smile| &mut smile.targets).zip(premiums.into_iter().flatten())
    {
        change = change.max((premium - target.quote.premium).abs() / target.tolerance);
        target.quote.premium = premium;
    }
    Ok(change)
}
