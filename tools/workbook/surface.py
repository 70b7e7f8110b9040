"""From the pasted chain to a term table, its smiles, and a book valued on it."""

from xlsxwriter.utility import xl_col_to_name

from tools.workbook import chain
from tools.workbook.charts import BLUE, GREEN, ORANGE, Series, axis, chart
from tools.workbook.formulas import NO_CACHED_VALUE, call, corners
from tools.workbook.page import CENTS, PERCENT, PRICE, WHOLE, Input, Page

NAME = "Surface"
SUMMARY = ("E4:F8",)
CHAIN_ROWS, MOST_QUOTES, MOST_EXPIRIES = 12_000, 24_000, 200
POINTS = 40
BOOK, SMILES, TABLE = 31, 42, 86
QUOTES = TABLE + MOST_EXPIRIES + 4
TABLE_AREA = f"$B${TABLE}:$BD${TABLE + MOST_EXPIRIES}"
QUOTES_AREA = f"$B${QUOTES}:$K${QUOTES + MOST_QUOTES - 1}"
SPOT = "$F$8"
TRADE_FIELDS = ("contract", "type", "quantity", "strike", "years", "exercise", "kind", "level", "fixings")
# Strikes and levels are shares of the spot, so that the book suits any chain.
TRADES = (
    ("vanilla", "put", 10, 0.95, 0.25, "american", None, None, None),
    ("vanilla", "call", -10, 1.05, 0.25, None, None, None, None),
    ("barrier", "put", 5, 1.0, 0.5, None, "down-out", 0.8, 26),
    ("asian", "call", 5, 1.0, 0.5, None, None, None, 6),
)


def surface(item: str, options: str = "$B$6:$C$9") -> str:
    return call(
        "SURFACE", f"{chain.NAME}!$A$1:INDEX({chain.NAME}!$AN$1:$AN${CHAIN_ROWS},$F$9)", "$C$5", item, "", options
    )


def fill(page: Page) -> None:
    page.title("From an option chain to a surface", "The quotes are on the Chain sheet. Paste your own there.")
    page.inputs(
        [
            Input("Spot", "", CENTS),
            Input("today", chain.TODAY.isoformat(), "yyyy-mm-dd"),
            Input("exercise", "european", choices=("european", "american")),
            Input("rate", "", PERCENT),
            Input("expiry", "", "yyyy-mm-dd"),
            Input("errors", "text", choices=("text", "code")),
        ]
    )
    figures(page)
    page.section(f"B{TABLE - 1}", "The term table, which stands in the place of vol in any pricing function")
    padded(page, TABLE_AREA, surface('"table"'))
    page.section(f"B{QUOTES - 2}", "Every quote")
    names = ("Years", "Type", "Strike", "Bid", "Ask", "Model", "Bid vol", "Ask vol", "Model vol", "Left out")
    page.header(f"B{QUOTES - 1}", *names)
    padded(page, QUOTES_AREA, surface('"quotes"'))
    smile(page, "BCDEF", "B12:G28", 2)
    smile(page, "IJKLM", "H12:N28", 5)
    book(page)
    page.sheet.print_area(f"A1:N{SMILES - 3}")


def figures(page: Page) -> None:
    page.header("E4", "Fit", "", labels=1)
    page.labels("E5", ["Count", "Inside", "RMSE", "Spot", "Rows read"])
    page.result("F5:F8", surface("$E$5:$E$8", "$B$6:$C$10"), WHOLE)
    for cell, number_format in (("F6", PERCENT), ("F7", PRICE), ("F8", CENTS)):
        page.reformat(cell, number_format)
    cells = f"{chain.NAME}!$A$1:$AN${CHAIN_ROWS}"
    page.result("F9:F9", f'MAX(1,({cells}<>"")*ROW({cells}))', WHOLE)
    page.note(
        "H5",
        "Inside is the share of fitted quotes that the table prices between bid and ask.",
        "The table's yields are relative to the spot on the left: always price with that one.",
        "Leave the input Spot blank to imply it. Calls alone need a spot and a rate.",
        "Give an expiry only for a file that names none.",
        f"This sheet reads up to {CHAIN_ROWS:,} rows of the chain.",
    )


def padded(page: Page, area: str, formula: str) -> None:
    """An array formula whose result may be smaller than its area, where the rest shows nothing."""
    top, left, bottom, right = corners(area)
    grid = f"ROW(1:{bottom - top + 1})*COLUMN(A:{xl_col_to_name(right - left)})"
    sheet, text = page.sheet, f'IFERROR(IF({grid},{formula}),"")'
    sheet.write_array_formula(top, left, bottom, right, text, page.style(align="right"), NO_CACHED_VALUE)
    # xlsxwriter has filled the area with zeros, and styled blanks in their place would swell the file.
    first = sheet.table[top][left]
    for row in range(top, bottom + 1):
        del sheet.table[row]
    sheet.table[top][left] = first


def smile(page: Page, columns: str, area: str, expiry: int) -> None:
    """Evenly picked quotes of one expiry, which repeat if it has few, and their chart."""
    rank, strike, *vols = list(columns)
    number, years, first, last, count = (f"${column}${SMILES - 1}" for column in columns)
    times = f"$B${QUOTES}:$B${QUOTES + MOST_QUOTES - 1}"

    def quotes(column: int) -> str:
        return f"INDEX({QUOTES_AREA},{first},{column}):INDEX({QUOTES_AREA},{last},{column})"

    def single(cell: str, formula: str, number_format: str) -> None:
        page.result(f"{cell}:{cell}", formula, number_format)

    is_fitted = f"(LEN({quotes(10)})<2)*ISNUMBER({quotes(7)})*ISNUMBER({quotes(8)})"
    page.header(f"{rank}{SMILES - 2}", "Expiry to chart", "Years", "First row", "Last row", "Fitted")
    page.data(number, [expiry])
    page.result(years, f"INDEX({TABLE_AREA},1+MIN({number},COUNT(INDEX({TABLE_AREA},0,1))),1)")
    page.result(first, f"MATCH({years},{times},0)", WHOLE)
    page.result(last, f"MATCH({years},{times},1)", WHOLE)
    single(count, f"SUM({is_fitted})", WHOLE)
    page.header(f"{rank}{SMILES}", "Quote", "Strike", "Bid", "Ask", "Model")
    for point, row in enumerate(range(SMILES + 1, SMILES + POINTS + 1)):
        page.result(f"{rank}{row}", f"1+ROUND(({count}-1)*{point}/{POINTS - 1},0)", WHOLE)
        single(f"{strike}{row}", f"SMALL(IF({is_fitted},{quotes(3)}),{rank}{row})", CENTS)
        for column, source in zip(vols, (7, 8, 9), strict=True):
            single(f"{column}{row}", f"AVERAGE(IF({is_fitted}*({quotes(3)}={strike}{row}),{quotes(source)}))", PERCENT)
    bids, asks, models = (f"{column}{SMILES}:{column}{SMILES + POINTS}" for column in vols)
    series = [Series(bids, GREEN, "dots"), Series(asks, ORANGE, "dots"), Series(models, BLUE)]
    title = f"The smile of the expiry chosen in {rank}{SMILES - 1}"
    chart(page, area, title, strike, series, axis("Strike", "0"), axis("Implied volatility", "0%"))


def book(page: Page) -> None:
    first, last = BOOK + 1, BOOK + len(TRADES)
    page.section(f"B{BOOK - 1}", "A book on the surface")
    page.header(f"B{BOOK}", *TRADE_FIELDS)
    for column, field, values in zip("BCDEFGHIJ", TRADE_FIELDS, zip(*TRADES, strict=True), strict=True):
        is_level = field in ("strike", "level")
        page.data(f"{column}{first}", [None if is_level else value for value in values])
        for row, value in enumerate(values, first):
            if is_level and value:
                page.result(f"{column}{row}", f"ROUND({value}*{SPOT},2)", CENTS)
    page.header(f"L{BOOK}", "price", "delta", "vega")
    page.labels(f"B{last + 1}", ["spot", "dynamics"])
    page.result(f"C{last + 1}", SPOT, CENTS)
    page.data(f"C{last + 2}", ["stochastic"])
    page.note(f"D{last + 2}", "How the price moves, which the barrier and the Asian depend on. Try local and jumps.")
    value = call("VALUE", f"B{BOOK}:J{last}", f"L{BOOK}:N{BOOK}", TABLE_AREA, "", f"B{last + 1}:C{last + 2}")
    page.result(f"L{first}:N{last}", value, CENTS)
    page.labels(f"K{last + 1}", ["Total"])
    for column in "LMN":
        page.result(f"{column}{last + 1}", f"SUM({column}{first}:{column}{last})", CENTS, bold=True)
