//! General numerical tools that know nothing of options.

pub mod fft;
pub mod minimise;
pub mod quadrature;
pub mod roots;
pub mod samples;
pub mod special;
pub mod time;
