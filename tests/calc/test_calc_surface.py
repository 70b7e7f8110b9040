"""The example workbook's surface, with its own chain and with another pasted over it."""

import openpyxl
import pytest

from tools import project
from tools.office import error_cells
from tools.workbook import chain, surface


def number(shown):
    return float(shown[:-1]) / 100 if shown.endswith("%") else float(shown.replace(",", ""))


def check(sheets, rows):
    cells, call = sheets[surface.NAME], project.library().call
    table = call("SURFACE", [rows, None, None, None, f"today={chain.TODAY}"])
    assert error_cells(sheets) == []
    _, inside, _, spot = (number(row[5]) for row in cells[4:8])
    assert inside == 1
    assert [[pytest.approx(spot)]] == call("SURFACE", [rows, None, "spot", None, f"today={chain.TODAY}"])
    assert [number(row[1]) for row in cells[surface.TABLE : surface.QUOTES - 3] if row[1]] == pytest.approx(
        [row[0] for row in table[1:]]
    )
    for row in cells[surface.SMILES : surface.SMILES + surface.POINTS]:
        for first in (3, 10):
            bid, ask, model = map(number, row[first : first + 3])
            assert bid <= model <= ask
    put = cells[surface.BOOK]
    trade = f"type=put; exercise=american; spot={spot}; strike={number(put[4])}; years=0.25; dynamics=stochastic"
    [[price]] = call("VALUE", [trade, None, table])
    assert number(put[11]) == pytest.approx(10 * price)


def test_the_simulated_chain(calc):
    check(calc.sheets(project.WORKBOOK), [chain.HEADERS, *chain.simulated()])


def test_a_shorter_chain_in_another_layout(calc, tmp_path):
    rows = [("Type", "Expiration", "Strike", "Bid", "Ask")]
    for expiry, call_bid, call_ask, strike, put_bid, put_ask in chain.simulated()[25:75]:
        rows += [("C", expiry, strike, call_bid, call_ask), ("P", expiry, strike, put_bid, put_ask)]
    book = openpyxl.load_workbook(project.WORKBOOK)
    book[chain.NAME].delete_rows(1, book[chain.NAME].max_row)
    for row in rows:
        book[chain.NAME].append(row)
    book.save(tmp_path / "pasted.xlsx")
    check(calc.sheets(tmp_path / "pasted.xlsx"), rows)
