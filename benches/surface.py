"""A whole chain fitted with jumps, against QuantLib's calibration of Heston's model to it.

The market is Bates's, which is Heston's with crashes, so that neither side is fitting its own law.
"""

import ctypes
import functools
import math
import multiprocessing
import random
import re
from collections.abc import Callable, Iterator, Sequence
from ctypes import POINTER, byref, c_double, c_int32, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any, NamedTuple

import QuantLib as ql  # noqa: N813 (its customary name)

from benches.c_abi import _CONTROL, CALL, PUT, Job, _doubles, _filled, _job, _struct
from benches.measure import Row, race
from benches.quantlib import TODAY
from tools import project

SPOT, RATE, YIELD, TICK = 4000.0, 0.04, 0.015, 0.05
DAYS = (*range(2, 30, 2), *range(35, 92, 7), *range(120, 361, 30), *range(450, 1081, 90))
# The variance today, its reversion, mean and volatility, and its correlation with the spot.
TRUE_VARIANCE, FIRST_GUESS = (0.02, 2, 0.035, 0.5, -0.7), (0.03, 1, 0.03, 0.5, -0.5)
# Crashes a year, and the mean and deviation of their log.
CRASHES = (0.3, -0.1, 0.12)
CHAIN = _struct(
    (c_uint32, "size count"),
    (c_double, "spot rate today"),
    (c_int32, "exercise dividend_count"),
    (c_void_p, "dividends types strikes years bids asks"),
)
RESULT = _struct((c_double, "spot inside rmse"), (c_size_t, "count"), (c_void_p, "terms"))


class Quote(NamedTuple):
    type: int
    strike: float
    days: int
    bid: float
    ask: float


def forward(days: int) -> float:
    return SPOT * math.exp((RATE - YIELD) * days / 365)


def discount(days: int) -> float:
    return math.exp(-RATE * days / 365)


def market() -> tuple[Any, Any, Any]:
    rates, yields = (ql.YieldTermStructureHandle(ql.FlatForward(TODAY, x, ql.Actual365Fixed())) for x in (RATE, YIELD))
    return rates, yields, ql.QuoteHandle(ql.SimpleQuote(SPOT))


def simulated(strikes: int) -> list[Quote]:
    """A call and a put at each strike of each expiry. Spreads hold the true price, but are not centred on it."""
    draws = random.Random(1)
    engine = ql.BatesEngine(ql.BatesModel(ql.BatesProcess(*market(), *TRUE_VARIANCE, *CRASHES)))

    def pair(days: int, deviations: float) -> Iterator[Quote]:
        strike = round(forward(days) * math.exp(0.18 * math.sqrt(days / 365) * deviations), 2)
        put = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, strike), ql.EuropeanExercise(TODAY + days))
        put.setPricingEngine(engine)
        for right, price in ((PUT, put.NPV()), (CALL, put.NPV() + discount(days) * (forward(days) - strike))):
            half_spread = TICK + 0.01 * price
            mid = price + half_spread * draws.uniform(-0.5, 0.5)
            bid, ask = max(0, math.floor((mid - half_spread) / TICK)), math.ceil((mid + half_spread) / TICK)
            yield Quote(right, strike, days, bid * TICK, ask * TICK)

    return [quote for days in DAYS for at in range(strikes) for quote in pair(days, 5.6 * at / (strikes - 1) - 4)]


def fitting(quotes: Sequence[Quote]) -> tuple[Job, Any]:
    """The job that implies the spot and the curves, fits, and prices every quote, and where it leaves its result."""
    types, strikes, days, bids, asks = zip(*quotes, strict=True)
    columns = [(c_int32 * len(types))(*types), *map(_doubles, (strikes, [day / 365 for day in days], bids, asks))]
    names = ("types", "strikes", "years", "bids", "asks")
    pointers = {name: ctypes.cast(column, c_void_p) for name, column in zip(names, columns, strict=True)}
    chain, result = _filled(CHAIN, count=len(quotes), rate=math.nan, **pointers), POINTER(RESULT)()
    fit = _job("surface", (), byref(chain), byref(_filled(_CONTROL, threads=1)), byref(result))

    def afresh() -> Any:
        # The library keeps its latest fits, so each run has a chain that differs in the last bit.
        columns[-1][0] = math.nextafter(columns[-1][0], math.inf)
        return fit()

    return afresh, result


def fitted_table() -> c_void_p:
    fit, result = fitting(simulated(125))
    fit()
    return c_void_p(result.contents.terms)


def ours(quotes: Sequence[Quote]) -> Callable[[], tuple[float, int]]:
    """The fit gives the share inside and the count."""
    fit, result = fitting(quotes)

    def job() -> tuple[float, int]:
        fit()
        figures = result.contents.inside, result.contents.count
        project.library().dll.penta_surface_free(result)
        return figures

    return job


def heston(quotes: Sequence[Quote]) -> tuple[Callable[[], None], Callable[[], float]]:
    """The calibration to the quotes out of the money, given the true spot and curves, and its share inside."""
    model = ql.HestonModel(ql.HestonProcess(*market(), *FIRST_GUESS))
    engine, (rates, yields, _) = ql.AnalyticHestonEngine(model), market()

    def helper(quote: Quote) -> Any:
        right, mid = ql.Option.Call if quote.type == CALL else ql.Option.Put, (quote.bid + quote.ask) / 2
        deviation = ql.blackFormulaImpliedStdDev(right, quote.strike, forward(quote.days), mid, discount(quote.days))
        vol, life = (
            ql.QuoteHandle(ql.SimpleQuote(deviation / math.sqrt(quote.days / 365))),
            ql.Period(quote.days, ql.Days),
        )
        made = ql.HestonModelHelper(life, ql.NullCalendar(), SPOT, quote.strike, vol, rates, yields)
        made.setPricingEngine(engine)
        return made

    fitted = [
        quote for quote in quotes if quote.bid > 0 and (quote.type == CALL) == (quote.strike >= forward(quote.days))
    ]
    helpers = [helper(quote) for quote in fitted]

    def inside() -> float:
        return sum(bool(q.bid <= made.modelValue() <= q.ask) for q, made in zip(fitted, helpers, strict=True)) / len(
            fitted
        )

    ending = ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8)
    return functools.partial(model.calibrate, helpers, ql.LevenbergMarquardt(), ending), inside


def peak_kilobytes(job: Callable[[], object]) -> float:
    """What the job adds to the resident memory of a copy of this process."""

    def status(field: str) -> int:
        return int(re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[0])

    def measure() -> None:
        # Memory that was freed but kept would serve the job unseen.
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = status("VmRSS")
        job()
        peak.value = status("VmHWM") - before

    context = multiprocessing.get_context("fork")
    peak, child = context.Value("d", math.nan), context.Process(target=measure)
    child.start()
    child.join()
    return float(peak.value)


def rows() -> Iterator[Row]:
    quotes = simulated(125)
    small, large, (calibrate, their_share) = ours(quotes), ours(simulated(1250)), heston(quotes)
    (share, count), (large_share, large_count) = small(), large()
    if min(share, large_share) < 0.99:
        raise SystemExit(f"the surface has only {min(share, large_share):.1%} of its quotes inside")
    (small_time, large_time), [their_time] = race(small, large, rounds=3), race(calibrate, rounds=1)
    note = f"{count} quotes: {share:.1%} inside, theirs {their_share():.1%}"
    yield Row("surface_5000_vs_ql_heston", small_time, their_time, at_least=30, note=note)
    note = f"{large_count} quotes: {large_share:.1%} inside"
    yield Row("surface_50000_vs_5000", large_time, small_time, at_most=12, note=note)
    yield Row(
        "surface_50000_vs_5000_memory", peak_kilobytes(large), peak_kilobytes(small), at_most=12, note="kilobytes"
    )
