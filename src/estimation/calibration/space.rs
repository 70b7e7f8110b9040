//! The parameters of a calibration, chosen so that every point of a box is a law of the model.

use crate::error::Result;
use crate::limits;
use crate::model::{AlphaBound, Horizon, Model, Returns};
use crate::numerics::minimise::Bounds;

/// The log of vol, the log of the node spacing, and skew as a share of its limit.
pub type Point = [f64; 3];

/// The log spacing of a law without jumps.
pub const GAUSSIAN: f64 = f64::NEG_INFINITY;
pub const LEAST_VOL: f64 = 1e-4;

pub struct Space {
    template: Returns,
    /// The middle expiry, in years.
    years: f64,
    /// The length of the horizon in years, at that expiry.
    horizon: f64,
}

impl Space {
    pub fn new(template: Returns, years: f64) -> Result<Self> {
        Ok(Self { template, years, horizon: template.horizon.years(template.days, Some(years))? })
    }

    pub fn model(&self) -> Model {
        self.template.model
    }

    /// The log of the total vol σ·√T at the middle expiry.
    pub fn log_total_vol(&self, log_vol: f64) -> f64 {
        log_vol + 0.5 * self.years.ln()
    }

    /// The box of the laws that are Gaussian if `point` is, and otherwise have about its total vol.
    pub fn bounds(&self, &[log_vol, log_spacing, _]: &Point) -> Bounds<3> {
        let (vols, middle) = ((LEAST_VOL.ln(), limits::MAX_VOL.ln() - 1e-12), self.log_total_vol(log_vol));
        if log_spacing == GAUSSIAN {
            return [vols, (GAUSSIAN, GAUSSIAN), (0.0, 0.0)];
        }
        [vols, (middle - 7.0, middle + 4.0), (-self.largest_share(), self.largest_share())]
    }

    fn largest_share(&self) -> f64 {
        match self.template.model {
            Model::Tri | Model::Bi => 0.0,
            Model::Penta | Model::Quad => 1.0,
            // A smooth family does not include its own boundary.
            _ => 0.999,
        }
    }

    fn widest_skew(&self, kurt: f64) -> f64 {
        (kurt / self.template.model.least_kurt_ratio()).sqrt()
    }

    pub fn is_at_widest_skew(&self, &[.., skew_share]: &Point) -> bool {
        self.largest_share() > 0.0 && skew_share.abs() >= self.largest_share() * (1.0 - 1e-9)
    }

    pub fn is_at_extreme_vol(&self, point: &Point) -> bool {
        let (least, most) = self.bounds(point)[0];
        point[0] <= least || point[0] >= most
    }

    pub fn returns_at(&self, &[log_vol, log_spacing, skew_share]: &Point) -> Result<Returns> {
        let vol = log_vol.exp();
        if log_spacing == GAUSSIAN {
            return Ok(Returns { vol, ..self.template });
        }
        // The spacing is the vol times the root of the yearly kurt, times a factor set by the skew's share.
        let factor = match self.template.model {
            model if model == Model::Penta || model.smooth_name().is_some() => 3.0_f64.sqrt().recip(),
            model => {
                let unit = Returns::new(1.0, skew_share * self.widest_skew(1.0), 1.0);
                2.0 * Returns { model, horizon: Horizon::Year, ..unit }.alpha_bound(AlphaBound::Default, None)?
            }
        };
        let kurt = (log_spacing.exp() / (vol * factor)).powi(2) / self.horizon;
        Ok(Returns { vol, skew: skew_share * self.widest_skew(kurt), kurt, ..self.template })
    }
}
