//! One step of a law on a grid: a convolution, done directly or by FFT, whichever is cheaper.

use super::{Samples, Window};
use crate::engine::kernel::Kernel;
use crate::numerics::fft;
use num_complex::Complex64;

/// From node `j` the price moves to node `j + first + t·stride` with weight `weights[t]`.
#[derive(Clone, Debug)]
pub struct Step {
    pub first: i64,
    pub stride: usize,
    pub weights: Vec<f64>,
    /// The weights' spectrum at the transform length last used.
    spectrum: Vec<Complex64>,
}

impl Step {
    pub fn new(first: i64, stride: usize, weights: Vec<f64>) -> Self {
        Self { first, stride, weights, spectrum: Vec::new() }
    }

    /// Drops weights from each end while their sum is negligible, and restores a total of 1.
    pub(super) fn trimmed(first: i64, weights: &[f64]) -> Self {
        fn negligible<'a>(weights: impl Iterator<Item = &'a f64>) -> usize {
            let sums =
                weights.scan(0.0, |sum, weight| Some(std::mem::replace(sum, *sum + weight.abs()) + weight.abs()));
            sums.take_while(|&sum| sum < 1e-13).count()
        }
        let (low, high) = (negligible(weights.iter()), negligible(weights.iter().rev()));
        let kept = &weights[low..weights.len() - high];
        let total: f64 = kept.iter().sum();
        Self::new(first + low as i64, 1, kept.iter().map(|weight| weight / total).collect())
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.weights.iter_mut().for_each(|weight| *weight *= factor);
        self
    }

    /// Adds the weights of moves well beyond `span` nodes to the longest that are kept.
    pub(super) fn fold_beyond(&mut self, span: usize) {
        let most = (span + span / 4 + 8) as i64;
        let (below, above) = (-most - self.first, self.first + self.weights.len() as i64 - 1 - most);
        if self.stride > 1 || below.max(above) < most / 4 {
            return;
        }
        let (start, end) = (below.max(0) as usize, self.weights.len() - above.max(0) as usize);
        let (low, high): (f64, f64) = (self.weights[..start].iter().sum(), self.weights[end..].iter().sum());
        *self = Self::new(self.first + start as i64, 1, self.weights[start..end].to_vec());
        self.weights[0] += low;
        self.weights[end - start - 1] += high;
    }

    /// The later nodes that feed `window`.
    pub fn sources(&self, window: Window) -> Window {
        Window { first: window.first + self.first, count: window.count + (self.weights.len() - 1) * self.stride }
    }

    /// Node updates for the direct sum and for the transform.
    fn costs(nodes: f64, taps: f64, span: f64) -> (f64, f64) {
        let length = (nodes + span).log2().ceil().max(3.0);
        (nodes * taps / 8.0 + span / 4.0, length.exp2() * length * 0.4 + 200.0)
    }

    /// The node updates that [`Self::expect`] takes, for `taps` weights that span `span` nodes.
    pub fn cost(nodes: f64, taps: f64, span: f64) -> f64 {
        let (direct, transformed) = Self::costs(nodes, taps, span);
        direct.min(transformed)
    }

    /// The expectation of `later` from each node of `window`.
    pub fn expect(&mut self, later: &Samples, window: Window) -> Samples {
        let sources = self.sources(window);
        let (direct, transformed) =
            Self::costs(window.count as f64, self.weights.len() as f64, (sources.count - window.count) as f64);
        if direct <= transformed {
            let mut values = vec![0.0; window.count];
            Kernel::best().correlate(&self.weights, self.stride, &later.over(sources, sources.count), &mut values);
            return Samples { first: window.first, values };
        }
        let length = fft::quick_length_for(sources.count);
        if self.spectrum.len() != length / 2 + 1 {
            let mut spread = vec![0.0; length];
            spread.iter_mut().step_by(self.stride).zip(&self.weights).for_each(|(slot, weight)| *slot = *weight);
            self.spectrum = fft::spectrum(spread);
        }
        let mut input = later.over(sources, length);
        input.resize(length, 0.0);
        let mut product = fft::spectrum(input);
        product.iter_mut().zip(&self.spectrum).for_each(|(value, weight)| *value *= weight.conj());
        let mut values = fft::signal(product);
        values.truncate(window.count);
        Samples { first: window.first, values }
    }
}
