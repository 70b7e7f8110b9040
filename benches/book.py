"""Books of vanillas through `penta_value_batch`, with dividends and term tables."""

import ctypes
from collections.abc import Mapping, Sequence
from ctypes import byref, c_double, c_int32, c_size_t, c_uint32, c_void_p
from typing import Any, NamedTuple

from benches.c_abi import _CONTROL, Job, Option, _doubles, _filled, _job, _struct
from tools import project

PRICE, IMPLIED_VOL = [100], [101]
FIVE_GREEKS = [1, 2, 3, 4, 5]
# When dividends are paid, as shares of the life.
QUARTERLY = (0.125, 0.375, 0.625, 0.875)
_CONTRACT = _struct(
    (c_int32, "size contract type exercise"),
    (c_double, "strike years quantity price"),
    (c_int32, "kind fixings"),
    (c_double, "level lower upper rebate"),
    (c_int32, "strike_kind average"),
    (c_double, "past_average"),
    (c_int32, "past pays"),
    (c_double, "extreme amount start"),
    (c_int32, "paid time_count"),
    (c_void_p, "times"),
    (c_int32, "reserved vol_source"),
)
_MARKET = _struct(
    (c_int32, "size model"),
    (c_double, "spot rate dividend_yield vol skew kurt days alpha mean today"),
    (c_int32, "horizon measure dividend_count term_count"),
    (c_void_p, "dividends terms"),
    (c_double, "close epoch beta"),
    (c_int32, "sticky reserved"),
)
_TERMS = _struct(
    (c_uint32, "size row_count"),
    (c_void_p, "years rate dividend_yield vol skew kurt diffusion jump_sizes intensities"),
    (c_uint32, "jump_count reserved"),
)


def _with_defaults(kind: Any, name: str, **fields: object) -> Any:
    made = kind()
    getattr(project.library().dll, f"penta_{name}_init")(byref(made), c_size_t(ctypes.sizeof(kind)))
    for field, value in fields.items():
        setattr(made, field, value)
    return made


def term_table(columns: Mapping[str, Sequence[float]]) -> c_void_p:
    pointers = {name: ctypes.cast(_doubles(values), c_void_p) for name, values in columns.items()}
    return ctypes.cast(ctypes.pointer(_filled(_TERMS, row_count=len(columns["years"]), **pointers)), c_void_p)


class Trades(NamedTuple):
    """The first arguments of a function of a book."""

    contracts: Any
    contract_count: c_size_t
    markets: Any
    market_count: c_size_t


def trades(
    options: Sequence[Option],
    *,
    dividend: float = 0.0,
    terms: c_void_p | None = None,
    quotes: Sequence[float] = (),
    vol_source: int = 0,
    sticky: int = 0,
) -> Trades:
    """`dividend` is paid four times in each life."""

    def contract(index: int, option: Option) -> Any:
        given = {name: getattr(option, name) for name in ("type", "exercise", "strike", "years")}
        quoted = {"price": quotes[index]} if quotes else {}
        return _with_defaults(_CONTRACT, "contract", **given, **quoted, vol_source=vol_source)

    def market(option: Option) -> Any:
        names = ("model", "spot", "rate", "dividend_yield", "vol", "skew", "kurt", "horizon")
        given = {name: getattr(option, name) for name in names} | {"sticky": sticky}
        if dividend:
            paid = _doubles([number for share in QUARTERLY for number in (share * option.years, dividend)])
            given |= {"dividend_count": len(QUARTERLY), "dividends": ctypes.cast(paid, c_void_p)}
        return _with_defaults(_MARKET, "market", **given, **({"term_count": 1, "terms": terms} if terms else {}))

    contracts = (_CONTRACT * len(options))(*(contract(*entry) for entry in enumerate(options)))
    markets = (_MARKET * len(options))(*map(market, options))
    return Trades(contracts, c_size_t(len(options)), markets, c_size_t(len(options)))


def values_of(book: Trades, items: Sequence[int]) -> Job:
    """The items of each trade in turn, on one thread."""
    results = _doubles([0] * (len(book.contracts) * len(items)))
    asked = (c_int32 * len(items))(*items), c_size_t(len(items)), byref(_filled(_CONTROL, threads=1))
    return _job("value_batch", results, *book, None, *asked, results, None)


def values(options: Sequence[Option], items: Sequence[int] = PRICE, **settings: Any) -> Job:
    return values_of(trades(options, **settings), items)
