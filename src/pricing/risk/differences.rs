//! Finite differences of functions that may refuse an argument at the edge of its range.

use crate::engine::refine::Prices;
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Difference {
    /// The first derivative: central, or one-sided where one side is refused.
    First,
    /// The same from the side of the bump alone.
    OneSided,
    Second,
}

impl Difference {
    /// The derivative of `f` at 0.
    pub fn of<P: Prices>(self, mut f: impl FnMut(f64) -> Result<P>, bump: f64) -> Result<P> {
        let bump = match self {
            Self::OneSided => bump,
            Self::First | Self::Second => match (f(-bump), f(bump)) {
                (Ok(below), Ok(above)) if self == Self::First => {
                    return Ok(above.zip(&below, |above, below| (above - below) / (2.0 * bump)));
                }
                (Ok(below), Ok(above)) => return Ok(second(&below, &f(0.0)?, &above, bump)),
                (Err(error), _) | (_, Err(error)) if error.kind() == ErrorKind::TooMuchWork => return Err(error),
                (Err(_), Ok(_)) => bump,
                (Ok(_), Err(_)) => -bump,
                (Err(_), Err(error)) => {
                    return Err(Error::new(error.kind(), format!("this Greek must move its input, and then {error}")));
                }
            },
        };
        let (at, near, far) = (f(0.0)?, f(bump)?, f(2.0 * bump)?);
        if self == Self::Second {
            return Ok(second(&at, &near, &far, bump));
        }
        Ok(near.zip(&at, |near, at| 4.0 * near - 3.0 * at).zip(&far, |sum, far| (sum - far) / (2.0 * bump)))
    }
}

fn second<P: Prices>(below: &P, middle: &P, above: &P, bump: f64) -> P {
    below.zip(above, |below, above| below + above).zip(middle, |ends, middle| (ends - 2.0 * middle) / (bump * bump))
}

/// The first and second derivative at the middle of three points.
pub fn slope_and_bend(spots: &[f64], prices: &[f64]) -> (f64, f64) {
    let slope = |index: usize| (prices[index + 1] - prices[index]) / (spots[index + 1] - spots[index]);
    let span = spots[2] - spots[0];
    ((prices[2] - prices[0]) / span, 2.0 * (slope(1) - slope(0)) / span)
}
