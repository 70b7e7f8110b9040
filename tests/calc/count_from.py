"""Print, as JSON, what formulas give in a document under each day that Calc may count from.

It runs through Office.script.
"""

import json

import uno
from uno_session import session

PUT = '=PENTA.FOURIER("put";100;100;{};0.05;0.2;;;;"today={})'
FORMULAS = [
    PUT.format("DATE(2027;6;18)", '2026-12-18"'),
    PUT.format('"2027-06-18"', '"&DATE(2026;12;18)'),
    PUT.format(46556, '2026-12-18; epoch=1900"'),
    '=PENTA.VALUE("type=put; strike=100; years="&DATE(2027;6;18);;;;"spot=100; rate=5%; vol=0.2; today=2026-12-18")',
]

with session() as (services, document):
    cells = document.Sheets[0].getCellRangeByName(f"A1:A{len(FORMULAS)}")
    cells.setFormulaArray([[formula] for formula in FORMULAS])
    results = []
    for year, month, day in ((1904, 1, 1), (1900, 1, 1), (1899, 12, 30)):
        document.NullDate = uno.createUnoStruct("com.sun.star.util.Date", day, month, year)
        document.calculateAll()
        results += [value for (value,) in cells.getDataArray()]
    # A macro reaches worksheet functions by this service, which has a day 0 of its own.
    functions = services.createInstance("com.sun.star.sheet.FunctionAccess")
    functions.NullDate = uno.createUnoStruct("com.sun.star.util.Date", 1, 1, 1904)
    arguments = ("put", 100, 100, 45094, 0.05, 0.2, 0, 0, 0, "today=2026-12-18")
    [[price]] = functions.callFunction("PENTA.FOURIER", arguments)
    print(json.dumps([*results, price]))
