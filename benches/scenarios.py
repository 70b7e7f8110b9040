"""A grid of 41 moves by 5 dates on 100 listed Americans, against one valuation of that book."""

import random
from collections.abc import Iterator
from ctypes import byref, c_double, c_int32, c_size_t, c_uint32
from dataclasses import replace

from benches import book
from benches.c_abi import _CONTROL, AMERICAN, CALL, NIG, PUT, Job, Option, _doubles, _filled, _job, _struct
from benches.measure import Row, agree, race

MOVES = [step / 100 for step in range(-20, 21)]
DAYS = (0, 1, 7, 14, 30)
EXPIRIES = (35, 49, 63, 91, 126, 182, 273, 364)
TARGET = 30
_SHIFT = _struct((c_uint32, "size reserved"), (c_double, "spot_move vol_move days"))


def listed() -> list[Option]:
    """As a broker lists them: by expiry, and each with a volatility of its own."""
    draw = random.Random(21)
    terms = sorted((draw.choice(EXPIRIES), draw.choice((CALL, PUT)), draw.randrange(80, 125, 5)) for _ in range(100))
    return [
        Option(right, 100, strike, days / 365, 0.05, draw.uniform(0.2, 0.35), dividend_yield=0.01, exercise=AMERICAN)
        for days, right, strike in terms
    ]


def grid(trades: book.Trades) -> Job:
    shifts = [_filled(_SHIFT, spot_move=move, days=days) for move in MOVES for days in DAYS]
    results, control = _doubles([0] * len(shifts)), byref(_filled(_CONTROL, threads=1))
    asked = (_SHIFT * len(shifts))(*shifts), c_size_t(len(shifts)), c_int32(book.PRICE[0])
    return _job("scenario", results, *trades, None, *asked, control, results, None)


def rows() -> Iterator[Row]:
    own = listed()
    quotes = list(book.values(own)())
    heavy = [replace(option, vol=0.22, skew=-15, kurt=500, model=NIG) for option in own]
    on_nodes = [replace(option, vol=0.22, skew=-0.24, kurt=8.56) for option in own]
    for case, trades, target in (
        ("own_vols", book.trades(own), TARGET),
        ("implied_vols", book.trades(own, quotes=quotes, vol_source=1), TARGET),
        ("dividends", book.trades(own, dividend=0.5), TARGET),
        ("nig", book.trades(heavy), TARGET),
        ("nig_sticky_strike", book.trades(heavy, sticky=1), TARGET),
        ("on_nodes", book.trades(on_nodes), TARGET),
    ):
        scenarios, valuation = grid(trades), book.values_of(trades, book.PRICE)
        agree(case, [scenarios()[len(DAYS) * MOVES.index(0)]], [sum(valuation())], 1e-2)
        ours, peer = race(scenarios, valuation, rounds=3)
        yield Row(f"scenario_grid_{case}", ours, peer, at_most=target)
