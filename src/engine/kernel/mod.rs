//! The inner loops of backward induction, in a vector form chosen at run time.

// The benchmark reaches these items, but they are promised to no one.
#![cfg_attr(feature = "internals", allow(missing_docs))]

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
mod portable;

/// Nodes in a vector.
pub const LANES: usize = 4;

/// Four consecutive nodes, aligned for vector loads.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub struct Lanes(pub [f64; LANES]);

/// Several steps of an American put over one fixed run of nodes, in units of the strike.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// Discounted probabilities of moves of −2 to 2 nodes.
    pub weights: [f64; 5],
    pub steps: u32,
    /// What turns the table of spots into spot over strike, at the time the sweep starts from.
    pub scale: f64,
    /// What multiplies `scale` on each step back.
    pub scale_step: f64,
    /// How many of the lowest vectors could be exercised. The rest only roll back.
    pub exercisable: usize,
}

/// An implementation of the loops that this processor can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Detected),
}

impl Kernel {
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(detected) = avx2::Detected::new() {
            return Self::Avx2(detected);
        }
        Self::Portable
    }

    pub fn name(self) -> &'static std::ffi::CStr {
        match self {
            Self::Portable => c"portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => c"AVX2+FMA",
        }
    }

    /// Rolls `values` back in place. The first and last vectors are margins: the first stands for
    /// exercised nodes, and the last is held as it is.
    ///
    /// Returns whether the two lowest nodes inside the margin were exercised on every step.
    pub fn sweep(self, values: &mut [Lanes], spots: &[Lanes], sweep: &Sweep) -> bool {
        assert!(values.len() >= 3 && spots.len() >= values.len());
        match self {
            Self::Portable => portable::sweep(values, spots, sweep),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => detected.sweep(values, spots, sweep),
        }
    }

    /// Does only the six loads and six multiply-adds that each vector of a sweep needs, with nothing
    /// to wait for, as the limit against which to measure one. `None` on the portable path.
    #[cfg(feature = "internals")]
    pub fn bare_loads_and_multiply_adds(self, values: &[Lanes], rounds: u32) -> Option<Lanes> {
        match self {
            Self::Portable => None,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => Some(detected.bare_loads_and_multiply_adds(values, rounds)),
        }
    }

    /// Runs plain loops with the widest vectors, if they are all inlined. The result is the same on every processor.
    #[inline(always)]
    pub fn vectorised(self, loops: impl FnOnce()) {
        match self {
            Self::Portable => loops(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => detected.vectorised(loops),
        }
    }

    /// `output[j] = Σ weights[t]·input[j + t·stride]`.
    pub fn correlate(self, weights: &[f64], stride: usize, input: &[f64], output: &mut [f64]) {
        match self {
            Self::Portable => portable::correlate(weights, stride, input, output, |a, b, c| a * b + c),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => detected.correlate(weights, stride, input, output),
        }
    }
}
