//! What the user says about returns.

use crate::error::{Result, Shown, refuse};
use crate::limits;

/// The family of laws that carries the three moments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Five branches: the pentanomial lattice of Primbs, Rathinam and Yamada.
    #[default]
    Penta,
    /// Four branches: Patel's quadrinomial lattice.
    Quad,
    /// Three branches, which carry kurtosis but no skew.
    Tri,
    /// Two branches, which carry neither.
    Bi,
    /// The normal inverse Gaussian law, which is smooth and has no lattice.
    Nig,
}

impl Model {
    /// The word for it, if it is a smooth law and has no lattice.
    pub(crate) fn smooth_name(self) -> Option<&'static str> {
        match self {
            Self::Penta | Self::Quad | Self::Tri | Self::Bi => None,
            Self::Nig => Some("nig"),
        }
    }

    /// The least `kurt / skew²` that it carries with steps omitted. A smooth law needs strictly more.
    pub(crate) fn least_kurt_ratio(self) -> f64 {
        match self {
            Self::Penta | Self::Quad | Self::Tri | Self::Bi => 3.0,
            Self::Nig => 5.0 / 3.0,
        }
    }
}

/// The period over which skew and kurtosis are measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Horizon {
    /// One trading day, of which [`Returns::days`] make a year.
    #[default]
    Day,
    /// 1/52 of a year.
    Week,
    /// 1/12 of a year.
    Month,
    /// One year.
    Year,
    /// The life of the option.
    Expiry,
}

impl Horizon {
    /// The length of the period in years. `Expiry` needs the option's life.
    pub(crate) fn years(self, days: f64, expiry: Option<f64>) -> Result<f64> {
        limits::within("days", days, 1.0, 1e6)?;
        Ok(match (self, expiry) {
            (Self::Day, _) => 1.0 / days,
            (Self::Week, _) => 1.0 / 52.0,
            (Self::Month, _) => 1.0 / 12.0,
            (Self::Year, _) => 1.0,
            (Self::Expiry, Some(years)) => years,
            (Self::Expiry, None) => {
                refuse!(WrongKind, "horizon is expiry, but this function has no expiry: use day, week, month or year")
            }
        })
    }
}

/// How the law of returns becomes the law that prices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// Keep the probabilities, and shift the moves so that each step is a martingale.
    #[default]
    Drift,
    /// Keep the moves, and take the martingale probabilities of least relative entropy.
    Entropy,
    /// Change nothing. Prices are then not free of arbitrage.
    None,
}

/// The law of log returns: three moments, and how to read them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Returns {
    /// Yearly volatility.
    pub vol: f64,
    /// Skewness of the log return over the horizon.
    pub skew: f64,
    /// Excess kurtosis of the log return over the horizon.
    pub kurt: f64,
    /// The family of laws.
    pub model: Model,
    /// The period of `skew` and `kurt`.
    pub horizon: Horizon,
    /// Trading days in a year.
    pub days: f64,
    /// Half the spacing of the pentanomial's nodes, in place of the default.
    pub alpha: Option<f64>,
    /// The pricing measure.
    pub measure: Measure,
    /// The yearly mean log return, for the measures `Entropy` and `None`.
    pub mean: f64,
}

impl Returns {
    pub(crate) const DEFAULT_DAYS: f64 = 250.0;

    /// Pentanomial returns with yearly `vol`, and daily `skew` and excess `kurt`.
    pub fn new(vol: f64, skew: f64, kurt: f64) -> Self {
        Self {
            vol,
            skew,
            kurt,
            model: Model::default(),
            horizon: Horizon::default(),
            days: Self::DEFAULT_DAYS,
            alpha: None,
            measure: Measure::default(),
            mean: 0.0,
        }
    }

    pub(crate) fn is_gaussian(&self) -> bool {
        self.skew == 0.0 && self.kurt == 0.0
    }

    /// Checks each field, and that the model can honour it. Returns the horizon in years.
    pub(super) fn check(&self, expiry: Option<f64>) -> Result<f64> {
        limits::vol(self.vol)?;
        limits::within("skew", self.skew, -limits::MAX_SKEW, limits::MAX_SKEW)?;
        limits::within("kurt", self.kurt, -limits::MAX_KURT, limits::MAX_KURT)?;
        limits::rate("mean", self.mean)?;
        self.check_model()?;
        self.horizon.years(self.days, expiry)
    }

    /// Checks that the model can honour each field.
    pub(super) fn check_model(&self) -> Result<()> {
        let (skew, kurt) = (Shown(self.skew), Shown(self.kurt));
        match self.model {
            Model::Tri | Model::Bi if self.skew != 0.0 => refuse!(
                OutOfRange,
                "skew is {skew}, but models tri and bi are symmetric: set skew to 0, or use model=penta or quad"
            ),
            Model::Bi if self.kurt != 0.0 => refuse!(
                OutOfRange,
                "kurt is {kurt}, but the two branches of model=bi carry none: set kurt to 0, or use model=penta or tri"
            ),
            _ => {}
        }
        if let Some(name) = self.model.smooth_name().filter(|_| self.measure != Measure::Drift) {
            refuse!(
                OutOfRange,
                "measure is not drift, but the others reweight the branches of a lattice and model={name} has none: \
                 use measure=drift, or model=penta"
            );
        }
        if let Some(alpha) = self.alpha {
            limits::amount("alpha", alpha)?;
            if self.model != Model::Penta {
                let reason = match self.model.smooth_name() {
                    Some(name) => format!("model={name} is smooth and has no nodes to space"),
                    None => "the moments fix the spacing of models quad, tri and bi".to_owned(),
                };
                refuse!(OutOfRange, "alpha is {}, but {reason}: leave alpha out, or use model=penta", Shown(alpha));
            }
        }
        if self.mean != 0.0 && self.measure == Measure::Drift {
            refuse!(
                OutOfRange,
                "mean is {}, but measure=drift sets the mean from rate and yield: leave mean out, or add measure=entropy or none",
                Shown(self.mean)
            );
        }
        Ok(())
    }
}
