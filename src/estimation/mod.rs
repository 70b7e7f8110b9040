//! From market data to the three moments: histories of prices, and chains of quotes.
//!
//! ```
//! use penta::estimation::{History, Quote, calibrate};
//! use penta::{Model, Returns, Right, Vanilla};
//!
//! let moments = History::new(vec![100.0, 101.0, 99.5, 100.2, 97.0, 98.1]).moments()?;
//! assert!((moments.vol()? - 0.3040).abs() < 1e-4);
//!
//! // A calibration keeps the model of its quotes, and finds their vol, skew and kurt.
//! let mut returns = Returns::new(0.0, 0.0, 0.0);
//! returns.model = Model::Nig;
//! let quotes = [(85.0, 0.48), (90.0, 0.9), (95.0, 1.72), (100.0, 3.3), (105.0, 6.12)]
//!     .map(|(strike, price)| Quote::new(Vanilla::new(Right::Put, 100.0, strike, 0.25, 0.03, returns), price));
//! assert!((calibrate(&quotes)?.returns()?.vol - 0.2143).abs() < 1e-4);
//! # Ok::<(), penta::Error>(())
//! ```

mod calibration;
mod fit;
mod fit_error;
mod history;
mod hyperbolic;
mod moments;
pub(crate) mod period;
mod sample;
mod splits;

pub use crate::model::Entropy;
pub(crate) use calibration::MOST_QUOTES;
pub use calibration::{Calibration, Quote, calibrate};
pub use fit::{Fit, FitLaw};
pub use fit_error::FitError;
pub use history::{Data, History};
pub use hyperbolic::Hyperbolic;
pub use moments::Moments;
pub(crate) use sample::{Observation, Sample, Sampling};
pub use splits::Splits;
