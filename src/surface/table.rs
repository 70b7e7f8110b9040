//! Writes fitted laws and forwards as a term table.

use super::Chain;
use super::basis::{Basis, DIFFUSION, FIRST_JUMP, SHIFT};
use super::targets::Smile;
use crate::error::{Result, Shown, refuse};
use crate::numerics::roots;
use crate::numerics::time::is_by;
use crate::{Column, TermTable, limits};
use nalgebra::DVector;

/// A smaller expected number of jumps moves no quote, but would widen every grid.
const LEAST_JUMPS: f64 = 1e-8;

pub fn write(chain: &Chain, spot: f64, smiles: &[Smile], basis: &Basis, laws: &[DVector<f64>]) -> Result<TermTable> {
    let years: Vec<f64> = smiles.iter().map(|smile| smile.years).collect();
    let rates: Vec<f64> = smiles.iter().map(|smile| -smile.carry.discount.ln() / smile.years).collect();
    let yields = yields(chain, spot, smiles, laws, &rates)?;
    let yearly = |param: usize| laws.iter().zip(&years).map(move |(law, years)| law[param] / years);
    let mut columns = vec![
        (Column::Rate, rates),
        (Column::Yield, yields),
        (Column::Diffusion, yearly(DIFFUSION).map(f64::sqrt).collect()),
    ];
    for (&size, param) in basis.sizes.iter().zip(FIRST_JUMP..) {
        let intensity = |(intensity, years): (f64, &f64)| if intensity * years < LEAST_JUMPS { 0.0 } else { intensity };
        let intensities: Vec<f64> = yearly(param).zip(&years).map(intensity).collect();
        if intensities.iter().any(|&intensity| intensity != 0.0) {
            columns.push((Column::Jump(size), intensities));
        }
    }
    TermTable::new(&years, &columns)
}

pub fn forward(smile: &Smile, law: &DVector<f64>) -> f64 {
    smile.carry.forward * law[SHIFT].exp()
}

/// The yields that take the spot to each forward. Over a period, the log growth `g` of the forward solves
/// `opening = closing·e^−g + Σ dividend·e^(−g·share of the period before it)`.
fn yields(chain: &Chain, spot: f64, smiles: &[Smile], laws: &[DVector<f64>], rates: &[f64]) -> Result<Vec<f64>> {
    let (mut start, mut opening, mut growth) = (0.0, spot, 0.0);
    let mut yields = Vec::new();
    for ((smile, law), rate) in smiles.iter().zip(laws).zip(rates) {
        let (closing, length) = (forward(smile, law), smile.years - start);
        let is_new = |time: f64| start == 0.0 || !is_by(time, start);
        let paid: Vec<_> = chain.dividends_by(smile.years).filter(|dividend| is_new(dividend.time)).collect();
        let surplus = |growth: f64| {
            let worth = paid.iter().map(|paid| paid.amount * (-growth * (paid.time - start) / length).exp());
            opening - worth.sum::<f64>() - closing * (-growth).exp()
        };
        growth += roots::of_increasing(surplus, 0.01).unwrap_or(f64::NAN);
        let implied = rate - growth / smile.years;
        if implied.is_nan() || implied.abs() > limits::MAX_RATE {
            let [spot, years, closing] = [spot, smile.years, closing].map(Shown);
            refuse!(
                OutOfRange,
                "spot is {spot}, but the quotes imply a forward of {closing} at {years} years, which needs a yield \
                 beyond 100%: leave spot out or give the one at the time of the quotes, and check dividends"
            );
        }
        yields.push(implied);
        (start, opening) = (smile.years, closing);
    }
    Ok(yields)
}
