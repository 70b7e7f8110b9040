"""Call the add-in directly, with values that no formula passes, and print the results as JSON.

It runs through Office.script.
"""

import json

import uno
from uno_session import session

with session() as (services, _):
    penta = services.createInstance("PENTA")

    def price(strike: object, rate: object) -> object:
        arguments = ((("call",),), ((100.0,),), strike, ((0.0,),), rate, 0.2, *[None] * 8)
        [[result]] = uno.invoke(penta, "PRICE", arguments)
        return round(result, 9) if result == result else "error"

    cases = {
        "a short": price(((uno.Any("short", 97),),), 0.0),
        "a long": price(((uno.Any("long", 96),),), 0.0),
        "a boolean": price(((True,),), 0.0),
        "no rows": price((), 0.0),
        "rows of unequal length": price(((90.0, 91.0), (92.0,), (93.0, 94.0, 95.0)), 0.0),
        "a list that is no rows": price(((90.0,),), uno.Any("[]double", (0.0,))),
        "an object": price(((90.0,),), penta),
    }
    print(json.dumps(cases))
