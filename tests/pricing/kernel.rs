//! The best path that this processor has, against the portable one.

use penta::internals::{Kernel, american_put};
use penta::{Returns, Right, Vanilla};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[test]
fn both_paths_give_the_same_american() {
    let mut random = StdRng::seed_from_u64(1);
    for _ in 0..300 {
        let (steps, years, rate) =
            (random.random_range(1..1500), random.random_range(0.05..3.0), random.random_range(-0.02..0.1));
        let returns = Returns::new(
            random.random_range(0.05..0.8),
            random.random_range(-1.0..1.0),
            random.random_range(3.0..20.0),
        );
        let mut put = Vanilla::new(Right::Put, random.random_range(0.6..1.6), 1.0, years, rate, returns);
        (put.steps, put.dividend_yield) = (Some(steps), -0.03);
        let [best, portable] = [Kernel::best(), Kernel::Portable].map(|kernel| american_put(&put, kernel).unwrap());
        assert!((best - portable).abs() < 1e-13, "{best} {portable}");
    }
}

#[test]
fn both_paths_correlate_as_the_definition_says() {
    let mut random = StdRng::seed_from_u64(2);
    for _ in 0..200 {
        let (taps, stride, count) =
            (random.random_range(1..40), random.random_range(1..6), random.random_range(1..150));
        let [weights, input] = [taps, count + (taps - 1) * stride]
            .map(|length| (0..length).map(|_| random.random()).collect::<Vec<f64>>());
        for kernel in [Kernel::best(), Kernel::Portable] {
            let mut output = vec![f64::NAN; count];
            kernel.correlate(&weights, stride, &input, &mut output);
            for (node, found) in output.iter().enumerate() {
                let expected: f64 = (0..taps).map(|tap| weights[tap] * input[node + tap * stride]).sum();
                assert!((found - expected).abs() < 1e-13);
            }
        }
    }
}
