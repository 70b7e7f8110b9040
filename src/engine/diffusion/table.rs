//! Functions that many paths look up: straight lines between even knots.

/// The cells of a table.
pub const CELLS: usize = 2048;

/// Even knots from one figure to another.
#[derive(Clone, Copy)]
pub struct Axis {
    first: f64,
    /// The cells in a unit.
    density: f64,
}

impl Axis {
    pub fn new(first: f64, last: f64) -> Self {
        Self { first, density: CELLS as f64 / (last - first).max(1e-12) }
    }

    /// The one that just holds these figures.
    pub fn around(figures: &[f64]) -> Self {
        let mut ends = [(f64::INFINITY, f64::NEG_INFINITY); 4];
        for four in figures.as_chunks::<4>().0 {
            for ((low, high), &figure) in ends.iter_mut().zip(four) {
                (*low, *high) =
                    (if figure < *low { figure } else { *low }, if figure > *high { figure } else { *high });
            }
        }
        let (low, high) = ends.into_iter().fold(ends[0], |one, other| (one.0.min(other.0), one.1.max(other.1)));
        Self::new(low, high)
    }

    /// A figure in cells from the first knot.
    #[inline(always)]
    pub fn place(self, figure: f64) -> f64 {
        (figure - self.first) * self.density
    }

    pub fn knots(self) -> impl Iterator<Item = f64> {
        (0..=CELLS).map(move |knot| self.first + knot as f64 / self.density)
    }
}

/// The cell of a place among so many knots, and its share of the way across. The cells at the ends go on for ever.
#[inline(always)]
pub fn split(place: f64, knots: usize) -> (usize, f64) {
    let cell = (place as u32).min(knots as u32 - 2);
    (cell as usize, place - f64::from(cell))
}

/// The figure at a place among its knots.
#[inline(always)]
pub fn at(figures: &[f64], place: f64) -> f64 {
    let (cell, share) = split(place, figures.len());
    figures[cell] + share * (figures[cell + 1] - figures[cell])
}

/// The same for two figures at once.
#[inline(always)]
pub fn both_at(figures: &[[f64; 2]], place: f64) -> [f64; 2] {
    let (cell, share) = split(place, figures.len());
    let (low, high) = (figures[cell], figures[cell + 1]);
    [low[0] + share * (high[0] - low[0]), low[1] + share * (high[1] - low[1])]
}

/// The place at which figures that never fall reach a value, though not beyond their ends.
pub fn place_of(figures: &[f64], value: f64) -> f64 {
    let cell = figures.partition_point(|&figure| figure < value).clamp(1, figures.len() - 1) - 1;
    let rise = figures[cell + 1] - figures[cell];
    cell as f64 + if rise > 0.0 { ((value - figures[cell]) / rise).clamp(0.0, 1.0) } else { 0.0 }
}
