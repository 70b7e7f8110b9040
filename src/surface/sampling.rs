//! The prices of many strikes from a few, where each would need a pass of its own. The method is Penta's own.
//!
//! What a price adds to a European of the same strike is smooth. So each run of calls or puts is halved until its middle
//! is close to the line through its ends, and the rest of it is then read off such lines:
//!
//! ```text
//! premium = (1 − t)·premium₀ + t·premium₁        t = (european − european₀)/(european₁ − european₀)
//! ```

use crate::batch::Halt;
use crate::contract::Vanilla;

#[derive(Clone, Copy)]
pub struct Sample {
    pub option: Vanilla,
    pub european: f64,
    /// How near to the line a middle must be. The error of the rest is about a quarter of that.
    pub error: f64,
}

/// The premium of each of the `samples`, which come by expiry, type and strike. Only those of an expiry that `is_dear`
/// may be read off lines. A price that is NaN stays so, and spoils no other.
pub fn premiums(
    samples: &[Sample],
    is_dear: impl Fn(f64) -> bool,
    prices: impl Fn(&[Vanilla]) -> Result<Vec<f64>, Halt>,
) -> Result<Vec<f64>, Halt> {
    let (places, mut premiums): (Vec<usize>, _) = ((0..samples.len()).collect(), vec![0.0; samples.len()]);
    let european = |place: usize| samples[place].european;
    let price = |premiums: &mut [f64], places: Vec<usize>| {
        let found = prices(&places.iter().map(|&place| samples[place].option).collect::<Vec<_>>())?;
        places.into_iter().zip(found).for_each(|(place, price)| premiums[place] = price - european(place));
        Ok::<_, Halt>(())
    };
    // A premium is nearer a straight line in the European price than in the strike.
    let interpolated = |premiums: &[f64], span: &[usize], place: usize| {
        let (first, last) = (span[0], span[span.len() - 1]);
        let share = (european(place) - european(first)) / (european(last) - european(first));
        let share = if (0.0..=1.0).contains(&share) { share } else { 0.5 };
        (1.0 - share) * premiums[first] + share * premiums[last]
    };
    let middle = |span: &[usize]| {
        let halfway = 0.5 * (european(span[0]) + european(span[span.len() - 1]));
        let distance = |at: &usize| (european(span[*at]) - halfway).abs();
        (1..span.len() - 1).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(1)
    };

    let run = |&place: &usize| (samples[place].option.years, samples[place].option.right);
    let (mut spans, whole): (Vec<&[usize]>, Vec<&[usize]>) =
        places.chunk_by(|a, b| run(a) == run(b)).partition(|span| span.len() > 2 && is_dear(run(&span[0]).0));
    let ends = spans.iter().flat_map(|span| [span[0], span[span.len() - 1]]);
    price(&mut premiums, ends.chain(whole.concat()).collect())?;
    while !spans.is_empty() {
        price(&mut premiums, spans.iter().map(|span| span[middle(span)]).collect())?;
        for span in std::mem::take(&mut spans) {
            let at = middle(span);
            let error = premiums[span[at]] - interpolated(&premiums, span, span[at]);
            let is_near = span.iter().all(|&place| error.abs() <= samples[place].error);
            for half in [&span[..=at], &span[at..]].into_iter().filter(|half| half.len() > 2) {
                if !is_near {
                    spans.push(half);
                    continue;
                }
                for &place in &half[1..half.len() - 1] {
                    premiums[place] = interpolated(&premiums, half, place);
                }
            }
        }
    }
    Ok(premiums)
}
