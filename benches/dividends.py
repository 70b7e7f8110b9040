"""Listed stock options: Americans with four cash dividends, their Greeks and their implied vols."""

import dataclasses
import functools
import math
from collections.abc import Iterator, Sequence

from benches import book, quantlib
from benches.c_abi import AMERICAN, CALL, PUT, Option
from benches.contracts import SKEWED, STATED, varied
from benches.measure import Row, agree, race, worst_error

DIVIDEND = 0.75
# QuantLib is timed on the first few of a book, since it takes minutes for them all.
SAMPLE = 12
# Its error is of first order in time and of second in space, so it does best with more steps than nodes.
GRIDS = [(more * nodes, nodes) for nodes in (100, 141, 200, 283, 400, 566, 800) for more in (1, 2, 4, 8)]


def listed(count: int, **fixed: float) -> list[Option]:
    options = varied(count, exercise=AMERICAN, years=1.0, dividend_yield=0.0, **fixed)
    return [dataclasses.replace(option, type=CALL if index % 2 else PUT) for index, option in enumerate(options)]


def by_quantlib(options: Sequence[Option], grid: tuple[int, int]) -> Sequence[float]:
    return quantlib.americans(options, quantlib.with_dividends(book.QUARTERLY, DIVIDEND, *grid))()


@functools.cache
def exact() -> list[float]:
    coarse, fine = (by_quantlib(listed(SAMPLE), (steps, 2400)) for steps in (2400, 4800))
    return [2 * b - a for a, b in zip(coarse, fine, strict=True)]


def least_grid(is_as_accurate: bool) -> tuple[tuple[int, int], str]:
    """QuantLib's least grid that matches Penta's error, or just its stated accuracy, or else its largest."""
    options = listed(SAMPLE)
    ours = agree("Americans with dividends", book.values(options, dividend=DIVIDEND)(), exact(), STATED)
    for grid in sorted(GRIDS, key=math.prod):
        theirs = worst_error(by_quantlib(options, grid), exact())
        if theirs <= (ours if is_as_accurate else STATED):
            break
    return grid, f"worst error {ours:.1e}, {grid[0]} steps on {grid[1]} nodes {theirs:.1e}"


def beside_quantlib() -> Iterator[Row]:
    options = listed(SAMPLE)
    for name, target in (("same_error", 50), ("stated_accuracy", None)):
        grid, note = least_grid(is_as_accurate=target is not None)
        jobs = book.values(options, dividend=DIVIDEND), functools.partial(by_quantlib, options, grid)
        ours, theirs = (time / SAMPLE for time in race(*jobs, rounds=3))
        yield Row(f"dividends_vs_ql_{name}", ours, theirs, at_least=target, note=note)


def skewed() -> Iterator[Row]:
    options = listed(40, **SKEWED)
    prices, greeks = (book.values(options, items, dividend=DIVIDEND) for items in (book.PRICE, book.FIVE_GREEKS))
    # Without dividends a call is never exercised early, and costs only a European.
    puts = [dataclasses.replace(option, type=PUT) for option in options]
    price_time, greek_time, plain_time = (time / 40 for time in race(prices, greeks, book.values(puts), rounds=15))
    yield Row("dividends_skewed_vs_none", price_time, plain_time, at_most=10)
    yield Row("dividends_five_greeks_vs_price", greek_time, price_time, at_most=5)
    held = with_time_value(options)
    prices = book.values(held, dividend=DIVIDEND)
    vols = book.values(held, book.IMPLIED_VOL, dividend=DIVIDEND, quotes=list(prices()))
    error = agree("implied vols", vols(), [option.vol for option in held], 1e-4)
    vol_time, price_time = (time / len(held) for time in race(vols, prices, rounds=15))
    yield Row("dividends_implied_vol_vs_price", vol_time, price_time, at_most=4, note=f"worst error {error:.0e}")


def with_time_value(options: Sequence[Option]) -> list[Option]:
    """An option that is all but exercised has no implied vol to speak of."""
    vegas = book.values(options, [3], dividend=DIVIDEND)()
    return [option for option, vega in zip(options, vegas, strict=True) if vega > 5]


def whole_book() -> Iterator[Row]:
    options, (grid, note) = with_time_value(listed(1100))[:1000], least_grid(is_as_accurate=False)
    quotes = list(book.values(options, dividend=DIVIDEND)())
    vols = book.values(options, book.IMPLIED_VOL, dividend=DIVIDEND, quotes=quotes)
    implied = [dataclasses.replace(option, vol=vol) for option, vol in zip(options, vols(), strict=True)]
    greeks = book.values(implied, book.FIVE_GREEKS, dividend=DIVIDEND)
    engine = quantlib.with_dividends(book.QUARTERLY, DIVIDEND, *grid)
    theirs = list[Sequence[float]]()
    (their_time,) = race(
        lambda: theirs.extend(quantlib.risk(*pair, engine) for pair in zip(options[:SAMPLE], quotes, strict=False)),
        rounds=1,
    )
    agree("a book's implied vols", vols()[:SAMPLE], [row[0] for row in theirs], 2e-4)
    for place, tolerance in enumerate((1e-3, 1e-3, 0.1, 0.1, 0.1)):
        agree(f"Greek {place + 1}", greeks()[place : 5 * SAMPLE : 5], [row[1 + place] for row in theirs], tolerance)
    our_time = sum(race(vols, greeks, rounds=2))
    yield Row("book_1000_vol_and_risk_vs_ql", our_time, their_time * len(options) / SAMPLE, at_least=50, note=note)


def rows() -> Iterator[Row]:
    yield from beside_quantlib()
    yield from skewed()
    yield from whole_book()
