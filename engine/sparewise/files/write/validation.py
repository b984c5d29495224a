"""A column's kind, as the drop-down list or check that Excel applies while the user types."""

from datetime import date
from typing import Any

from sparewise.sheets.layout import Choice, Date, Kind, Number, Share


def help_note(title: str, help: str) -> dict[str, Any]:
    return {"validate": "any", "input_title": title[:32], "input_message": help[:255]}


def validation(title: str, help: str, kind: Kind, x_allowed_at: str | None = None) -> dict[str, Any]:
    """XlsxWriter's options. `x_allowed_at` is the first cell of a range that takes an x as well as numbers."""
    rule = help_note(title, help)
    if x_allowed_at:
        check = f'=OR(ISNUMBER({x_allowed_at}),{x_allowed_at}="x")'
        return rule | {"validate": "custom", "value": check, "error_message": "Type a number, or x."}
    if isinstance(kind, Choice):
        rule |= {"validate": "list", "source": [str(option) for option in kind.options]}
    elif isinstance(kind, Date):
        rule |= {"validate": "date", "criteria": ">=", "value": date(1901, 1, 1)}
    elif isinstance(kind, Number | Share):
        least = kind.least + (1e-9 if isinstance(kind, Number) and kind.open else 0)
        whole = isinstance(kind, Number) and kind.whole
        rule |= {
            "validate": "integer" if whole else "decimal",
            "criteria": "between",
            "minimum": least,
            "maximum": kind.most,
        }
    else:
        return rule
    return rule | {"error_title": title[:32], "error_message": f"Type {kind.wanted}."[:255]}
