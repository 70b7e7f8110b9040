//! The loops for processors with AVX2 and FMA.
//!
//! Each vector of nodes is loaded once, aligned, and its neighbours come from shuffles. Unaligned
//! loads would straddle the previous step's stores and stall on a narrow band.

use super::{Lanes, Sweep, portable};
use std::arch::x86_64::{
    __m256d, _CMP_GT_OQ, _mm256_cmp_pd, _mm256_fmadd_pd, _mm256_fnmadd_pd, _mm256_max_pd, _mm256_movemask_pd,
    _mm256_mul_pd, _mm256_or_pd, _mm256_permute2f128_pd, _mm256_set1_pd, _mm256_setzero_pd, _mm256_shuffle_pd,
};

use std::cell::Cell;

/// Proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detected(());

impl Detected {
    pub fn new() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub fn sweep(self, values: &mut [Lanes], spots: &[Lanes], plan: &Sweep) -> bool {
        // SAFETY: `Lanes` has the size and alignment of `__m256d`, any bits are valid for both,
        // and `self` proves the features that `sweep` is compiled for.
        unsafe { sweep(values.align_to_mut().1, spots.align_to().1, plan) }
    }

    pub fn correlate(self, weights: &[f64], stride: usize, input: &[f64], output: &mut [f64]) {
        // SAFETY: `self` proves the features that `correlate` is compiled for.
        unsafe { correlate(weights, stride, input, output) }
    }

    pub fn vectorised(self, loops: impl FnOnce()) {
        #[target_feature(enable = "avx2,fma")]
        fn run(loops: impl FnOnce()) {
            loops();
        }
        // SAFETY: `self` proves the features that `run` is compiled for.
        unsafe { run(loops) }
    }
}

#[cfg(feature = "internals")]
impl Detected {
    pub fn bare_loads_and_multiply_adds(self, values: &[Lanes], rounds: u32) -> Lanes {
        #[target_feature(enable = "avx2,fma")]
        fn run(values: &[__m256d], rounds: u32) -> __m256d {
            // Twelve sums hide the latency of a multiply-add on two ports.
            let (weight, mut sums) = (_mm256_set1_pd(std::hint::black_box(1e-9)), [_mm256_setzero_pd(); 12]);
            for _ in 0..6 * rounds {
                for twelve in std::hint::black_box(values).as_chunks::<12>().0 {
                    (0..12).for_each(|index| sums[index] = _mm256_fmadd_pd(weight, twelve[index], sums[index]));
                }
            }
            sums.into_iter().fold(weight, |total, sum| _mm256_fmadd_pd(weight, sum, total))
        }
        // SAFETY: as in `sweep`.
        unsafe { std::mem::transmute::<__m256d, Lanes>(run(values.align_to().1, rounds)) }
    }
}

#[target_feature(enable = "avx2,fma")]
fn correlate(weights: &[f64], stride: usize, input: &[f64], output: &mut [f64]) {
    portable::correlate(weights, stride, input, output, f64::mul_add);
}

/// The upper half of `low` and the lower half of `high`.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn straddle(low: __m256d, high: __m256d) -> __m256d {
    _mm256_permute2f128_pd::<0x21>(low, high)
}

/// The discounted expectation, from the nodes themselves and those two below and two above.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn roll_back(weights: &[__m256d; 5], below: __m256d, here: __m256d, above: __m256d) -> __m256d {
    let mut sum = _mm256_mul_pd(weights[2], here);
    sum = _mm256_fmadd_pd(weights[0], below, sum);
    sum = _mm256_fmadd_pd(weights[1], _mm256_shuffle_pd::<0b0101>(below, here), sum);
    sum = _mm256_fmadd_pd(weights[4], above, sum);
    _mm256_fmadd_pd(weights[3], _mm256_shuffle_pd::<0b0101>(here, above), sum)
}

#[target_feature(enable = "avx2,fma")]
fn sweep(values: &mut [__m256d], spots: &[__m256d], plan: &Sweep) -> bool {
    let weights = plan.weights.map(|weight| _mm256_set1_pd(weight));
    let (one, scale_step) = (_mm256_set1_pd(1.0), _mm256_set1_pd(plan.scale_step));
    // Each vector is read one turn before it is written. Cells allow that without a bounds check.
    let values = Cell::from_mut(values).as_slice_of_cells();
    let last = values.len() - 1;
    let plain = plan.exercisable.saturating_add(1).min(last);
    let mut scale = _mm256_set1_pd(plan.scale);
    let mut held_lowest = _mm256_setzero_pd();
    for _ in 0..plan.steps {
        let margin = _mm256_max_pd(_mm256_fnmadd_pd(scale, spots[0], one), _mm256_setzero_pd());
        scale = _mm256_mul_pd(scale, scale_step);
        let mut here = values[1].get();
        let mut below = straddle(margin, here);
        let mut advance = |next: __m256d| {
            let above = straddle(here, next);
            let held = roll_back(&weights, below, here, above);
            (below, here) = (above, next);
            held
        };
        for ((value, next), &spot) in values[1..plain].iter().zip(&values[2..]).zip(&spots[1..]) {
            // When either operand is NaN the second is returned, so a NaN value survives.
            value.set(_mm256_max_pd(_mm256_fnmadd_pd(scale, spot, one), advance(next.get())));
        }
        for (value, next) in values[plain..last].iter().zip(&values[plain + 1..]) {
            value.set(advance(next.get()));
        }
        let payoff = _mm256_fnmadd_pd(scale, spots[1], one);
        held_lowest = _mm256_or_pd(held_lowest, _mm256_cmp_pd::<_CMP_GT_OQ>(values[1].get(), payoff));
    }
    _mm256_movemask_pd(held_lowest) & 0b11 == 0
}
