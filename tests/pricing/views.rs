//! The tables that show what the model does.

use crate::oracles::lattice::Lattice;
use crate::random::{for_seeds, with};
use crate::sheet::{Cells, OMITTED, Value};
use crate::{assert_near, sheet};
use penta::{Exercise, Model, Returns, Right, Vanilla};

#[test]
fn a_tree_has_the_nodes_and_the_values_of_the_full_lattice() {
    for_seeds(40, |draw| {
        let (model, options, branches) = draw.pick(&[
            (Model::Penta, "model=penta", 5),
            (Model::Quad, "model=quad", 4),
            (Model::Tri, "model=tri", 3),
            (Model::Bi, "model=bi", 2),
        ]);
        let option = with(&draw.option(model), |option| {
            (option.right, option.exercise, option.steps) = (Right::Put, Exercise::American, Some(5))
        });
        let Returns { vol, skew, kurt, .. } = option.returns;
        let [spots, values, exercised] = ["spot", "value", "exercise"].map(|what| {
            sheet!(
                "TREE",
                what,
                "put",
                100.0,
                option.strike,
                option.years,
                option.rate,
                vol,
                skew,
                kurt,
                option.dividend_yield,
                "A",
                OMITTED,
                options
            )
            .0
        });
        assert_eq!((spots.len(), spots[0].len(), &spots[branches][1]), (5 * (branches - 1) + 1, 6, &Value::Blank));
        assert_near!(values[0][0].number(), Lattice::vanilla(&option), 1e-10);
        for row in 0..=2 * (branches - 1) {
            let later = with(&option, |later| {
                (later.spot, later.years, later.steps) = (spots[row][2].number(), 0.6 * option.years, Some(3))
            });
            assert_near!(values[row][2].number(), Lattice::vanilla(&later), 1e-10);
            assert_eq!(exercised[row][2].number() == 1.0, values[row][2].number() == option.strike - later.spot);
        }
    });
}

#[test]
fn a_lattices_density_lists_every_node() {
    let table = sheet!("DENSITY", 100.0, 1.0, 0.0, 0.2, 0.0, 0.0, 0.0, 3.0, "model=bi");
    assert_eq!(table.numbers(1), [0.125, 0.375, 0.375, 0.125]);
    assert!(table.numbers(0).is_sorted());
}

#[test]
fn the_boundary_parts_exercise_from_holding() {
    let laws = [
        (0.0, 0.0, Model::Penta, None),
        (-0.24, 8.56, Model::Penta, None),
        (-0.24, 8.56, Model::Penta, Some(50)),
        (-0.24, 8.56, Model::Nig, None),
    ];
    for ((skew, kurt, model, steps), (right, name, outwards)) in
        laws.into_iter().flat_map(|law| [(law, (Right::Put, "put", -1.0)), (law, (Right::Call, "call", 1.0))])
    {
        let options = if model == Model::Nig { "model=nig" } else { "" };
        let table = sheet!(
            "BOUNDARY",
            name,
            70.0,
            100.0,
            1.0,
            0.06,
            0.2,
            skew,
            kurt,
            0.04,
            f64::from(steps.unwrap_or(0)),
            OMITTED,
            options
        );
        let (times, spots) = (table.numbers(0), table.numbers(1));
        assert_eq!((times.len(), times[0], times[50], spots[50]), (51, 0.0, 1.0, 100.0));
        assert!(spots.windows(2).all(|pair| outwards * (pair[0] - pair[1]) > -0.02), "{spots:?}");
        for row in [0, 25] {
            let premium = |beyond: f64| {
                let mut option = Vanilla::new(
                    right,
                    spots[row] * (1.0 + outwards * beyond),
                    100.0,
                    1.0 - times[row],
                    0.06,
                    Returns::new(0.2, skew, kurt),
                );
                (option.exercise, option.dividend_yield, option.returns.model, option.steps) =
                    (Exercise::American, 0.04, model, steps.map(|steps| steps - row as u32));
                option.price().unwrap() - (option.spot - 100.0).abs()
            };
            assert!(
                premium(0.002) < 1e-4 && premium(-0.004) > 1e-4,
                "{name} {model:?} {steps:?} {kurt}: {} {}",
                premium(0.002),
                premium(-0.004)
            );
        }
    }
}

#[test]
fn a_call_with_a_cash_dividend_is_exercised_only_just_before_it() {
    let boundary = |dividends: Cells| {
        sheet!("BOUNDARY", "call", 100.0, 100.0, 1.0, 0.02, 0.2, 0.0, 0.0, 0.0, OMITTED, dividends, "errors=text")
    };
    let table = boundary(Cells(vec![vec![0.71.into(), 3.0.into()]]));
    let exercised: Vec<_> = table.0.iter().filter(|row| row[1] != Value::Error(42)).collect();
    assert_eq!(exercised.iter().map(|row| row[0].number()).collect::<Vec<_>>(), [0.71, 1.0]);
    let spot = exercised[0][1].number();
    assert_near!(
        Vanilla::new(Right::Call, spot - 3.0, 100.0, 0.29, 0.02, Returns::new(0.2, 0.0, 0.0)).price().unwrap(),
        spot - 100.0,
        1e-5 * spot
    );
    assert!(boundary(OMITTED).text().contains("never pays"));
}

#[test]
fn entropy_makes_a_martingale_or_names_the_arbitrage() {
    let (moves, probs) = (sheet::column([0.97, 1.0, 1.02]), sheet::column([0.2, 0.5, 0.3]));
    let entropy = |growth: f64, item: Cells| sheet!("ENTROPY", moves.clone(), probs.clone(), growth, item);
    let (chances, tilt) = (entropy(1.004, OMITTED).numbers(0), entropy(1.004, "tilt".into()).number());
    assert_near!(chances.iter().zip(moves.numbers(0)).map(|(q, a)| q * a).sum(), 1.004, 1e-14);
    assert_near!((chances[2] / 0.3 / (chances[0] / 0.2)).ln(), tilt * 0.05, 1e-12);
    assert_eq!(entropy(1.02, OMITTED), Value::Error(36).into());
    assert!(
        sheet!(
            "PRICE",
            "put",
            100.0,
            100.0,
            1.0,
            0.0,
            0.01,
            0.0,
            0.0,
            0.0,
            "E",
            1.0,
            OMITTED,
            "measure=entropy; mean=0.5; errors=text"
        )
        .text()
        .contains("arbitrage")
    );
}
