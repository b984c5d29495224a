"""The pages that follow from the declarations. To remake them: python -m tests.support.reference_pages docs"""

import sys
from pathlib import Path

from sparewise.figures import percent
from sparewise.formulas import FORMULAS
from sparewise.sheets.inputs import INPUT_SHEETS, MOVEMENTS
from sparewise.sheets.layout import Choice, Share
from sparewise.sheets.results import RESULT_SHEETS
from sparewise.sheets.settings import DECLARED

MARK = "<!-- What follows is made from the declarations. -->\n"


def table(headings, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows)) + "\n"


def described(declared):
    options = f" One of {', '.join(declared.kind.options)}." if isinstance(declared.kind, Choice) else ""
    return declared.help + options


def sheet(each, inputs):
    columns = [*each.columns, *filter(None, [each.months])]
    rows = [
        (f"**{column.heading}**" if inputs and column.required else column.heading, described(column))
        for column in columns
    ]
    return (
        "### "
        f"{each.name}{', as a list' * (each is MOVEMENTS)}\n\n{each.purpose}\n\n{table(('Column', 'Meaning'), rows)}"
    )


def default(setting):
    if setting.default is None:
        return ""
    return percent(setting.default) if isinstance(setting.kind, Share) else str(setting.default)


def pages():
    items, consumption, settings, *others = INPUT_SHEETS
    formulas = (
        f"## {each.name}\n\n`{each.signature}`\n\n{each.help}\n\n"
        + table(("Argument", "Meaning"), [(f"`{argument.name}`", argument.help) for argument in each.arguments])
        for each in FORMULAS.values()
    )
    return {
        "formulas.md": "\n".join(formulas),
        "settings.md": table(
            ("Setting", "Default", "Meaning"), [(each.name, default(each), described(each)) for each in DECLARED]
        ),
        "sheets.md": "\n".join(
            [
                "## Input sheets\n",
                *(sheet(each, True) for each in (items, consumption, MOVEMENTS, settings, *others)),
                "## Result sheets\n",
                *(sheet(each, False) for each in RESULT_SHEETS),
            ]
        ),
    }


def remade(path):
    return path.read_text("utf-8").partition(MARK)[0] + MARK + "\n" + pages()[path.name]


if __name__ == "__main__":
    for name in pages():
        path = Path(sys.argv[1], name)
        path.write_text(remade(path), "utf-8")
