//! The generator of `(X, y)` on the nodes, in central differences that are exact for straight lines.
//!
//! So `X` is a martingale on any mesh. The forward equation is the exact transpose of the backward one (Wyns and
//! in 't Hout 2018), which needs no boundary condition of its own where Feller's condition fails.

use crate::model::Heston;

/// The weights of a node's lower neighbour, of itself and of its upper neighbour.
pub type Stencil = [f64; 3];

/// `y·across + along + tilt⊗slope`, of which the first and the third act on `X`, and the others on `y`.
pub struct Operator<const ROWS: usize> {
    pub variances: [f64; ROWS],
    pub across: Vec<Stencil>,
    pub tilt: Vec<Stencil>,
    /// These two hold each of their three weights for all rows together.
    pub along: [[f64; ROWS]; 3],
    pub slope: [[f64; ROWS]; 3],
}

/// The first derivative, from the gaps to the two neighbours.
fn first_derivative(below: f64, above: f64) -> Stencil {
    let (lower, upper) = (-above / (below * (below + above)), below / (above * (below + above)));
    [lower, -lower - upper, upper]
}

impl<const ROWS: usize> Operator<ROWS> {
    /// At a time, with the square of the leverage at each of `nodes`. The first and the last node absorb.
    pub fn new(nodes: &[f64], squares: &[f64], variances: [f64; ROWS], heston: Option<&Heston>, time: f64) -> Self {
        let (reversion, volvol) = heston.map_or((0.0, 0.0), |heston| heston.relative(time));
        let covariance = heston.map_or(0.0, |heston| heston.correlation * volvol);
        let (mut across, mut tilt) = (vec![[0.0; 3]; nodes.len()], vec![[0.0; 3]; nodes.len()]);
        for (index, around) in (1..).zip(nodes.windows(3)) {
            let (below, above) = (around[1] - around[0], around[2] - around[1]);
            let rate = squares[index] * around[1].powi(2) / (below + above);
            across[index] = [rate / below, -rate / below - rate / above, rate / above];
            if ROWS > 1 {
                let scale = covariance * squares[index].sqrt() * around[1];
                // Beside a barrier one gap may be next to nothing, and the usual weights would not be bounded.
                let is_cut = index == 1 || index + 2 == nodes.len();
                let wide = [-1.0, 0.0, 1.0].map(|sign| sign / (below + above));
                tilt[index] = if is_cut { wide } else { first_derivative(below, above) }.map(|weight| scale * weight);
            }
        }
        let (mut along, mut slope) = ([[0.0; ROWS]; 3], [[0.0; ROWS]; 3]);
        for row in (0..ROWS).filter(|_| ROWS > 1) {
            let (y, is_inside) = (variances[row], row > 0 && row + 1 < ROWS);
            let (below, above) = (y - variances[row.max(1) - 1], variances[(row + 1).min(ROWS - 1)] - y);
            let (drift, variance) = (reversion * (1.0 - y), volvol * volvol * y);
            let central =
                [(variance - drift * above) / below, (variance + drift * below) / above].map(|it| it / (below + above));
            // Where the drift outweighs the noise, it alone sets the rate, so that none is negative.
            let [down, up] = match () {
                _ if is_inside && central[0] >= 0.0 && central[1] >= 0.0 => central,
                _ if drift > 0.0 => [0.0, drift / above],
                _ => [-drift / below, 0.0],
            };
            [along[0][row], along[1][row], along[2][row]] = [down, -down - up, up];
            if is_inside {
                [slope[0][row], slope[1][row], slope[2][row]] = first_derivative(below, above).map(|weight| y * weight);
            }
        }
        Self { variances, across, tilt, along, slope }
    }

    /// The operator on probabilities.
    pub fn transposed(self) -> Self {
        let of_nodes = |stencils: &[Stencil]| {
            let weight = |index: usize, place: usize| stencils.get(index).map_or(0.0, |stencil| stencil[place]);
            (0..stencils.len()).map(|at| [weight(at.wrapping_sub(1), 2), weight(at, 1), weight(at + 1, 0)]).collect()
        };
        let of_rows = |[lower, middle, upper]: [[f64; ROWS]; 3]| {
            let shifted = |weights: [f64; ROWS], by: isize| {
                std::array::from_fn(|row| weights.get(row.wrapping_add_signed(by)).copied().unwrap_or(0.0))
            };
            [shifted(upper, -1), middle, shifted(lower, 1)]
        };
        Self {
            across: of_nodes(&self.across),
            tilt: of_nodes(&self.tilt),
            along: of_rows(self.along),
            slope: of_rows(self.slope),
            ..self
        }
    }
}
