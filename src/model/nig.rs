//! The normal inverse Gaussian law: its moment map and its characteristic exponent.

use crate::error::{Result, Shown, refuse};
use num_complex::Complex64;

/// A yearly NIG law of mean zero. In place of (α, β, δ) it keeps numbers that stay finite as the
/// law becomes Gaussian; γ is √(α² − β²).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nig {
    /// δ/γ.
    scale: f64,
    /// β/γ.
    lean: f64,
    /// 1/γ.
    tail: f64,
}

impl Nig {
    pub fn carries(skew: f64, kurt: f64) -> bool {
        kurt > 5.0 / 3.0 * skew * skew
    }

    /// The law with this yearly `vol`, and `skew` and `kurt` over `horizon` years.
    pub fn from_moments(vol: f64, skew: f64, kurt: f64, horizon: f64) -> Result<Self> {
        if !Self::carries(skew, kurt) {
            let (needed, kurt, skew) = (Shown(5.0 / 3.0 * skew * skew), Shown(kurt), Shown(skew));
            refuse!(
                OutOfRange,
                "kurt is {kurt}, but model=nig with skew {skew} needs an excess kurt above {needed}: raise kurt"
            );
        }
        let spare = kurt - 4.0 / 3.0 * skew * skew;
        // 1 − ρ², in a form that stays positive right up to the boundary.
        let symmetry = (kurt - 5.0 / 3.0 * skew * skew) / spare;
        let law = Self {
            scale: vol * vol * symmetry,
            lean: skew / (3.0 * spare * symmetry).sqrt(),
            tail: vol * (spare * horizon * symmetry / 3.0).sqrt(),
        };
        let highest = law.strip().1;
        if highest <= 1.0 + 1e-9 {
            refuse!(
                OutOfRange,
                "vol is {}, which with this skew and kurt gives model=nig a right tail too heavy for a forward \
                 price to exist: keep vol below {}, or lower skew or kurt",
                Shown(vol),
                Shown(vol * highest)
            );
        }
        Ok(law)
    }

    /// `ln E e^(zX)` over a year.
    pub fn exponent(&self, z: Complex64) -> Complex64 {
        let bend = self.tail * z + 2.0 * self.lean;
        let root = principal_root(1.0 - self.tail * z * bend) + 1.0;
        let inverse = root.conj() / root.norm_sqr();
        self.scale * z * z * (self.lean * bend * inverse + 1.0) * inverse
    }

    /// The open range of real `z` where the exponent is finite: from −(α + β) to α − β.
    pub fn strip(&self) -> (f64, f64) {
        let long = self.lean.hypot(1.0) + self.lean.abs();
        let (down, up) = if self.lean < 0.0 { (1.0 / long, long) } else { (long, 1.0 / long) };
        (-down / self.tail, up / self.tail)
    }
}

/// The complex square root without trigonometry, which is most of the cost of pricing many strikes.
fn principal_root(z: Complex64) -> Complex64 {
    let larger = (0.5 * (z.norm_sqr().sqrt() + z.re.abs())).sqrt();
    let smaller = if larger == 0.0 { 0.0 } else { 0.5 * z.im / larger };
    if z.re >= 0.0 { Complex64::new(larger, smaller) } else { Complex64::new(smaller.abs(), larger.copysign(z.im)) }
}
