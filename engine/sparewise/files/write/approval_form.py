"""The approval form's template. form.py says how its fields are filled."""

from pathlib import Path
from typing import Any

from sparewise.files.write.xlsx import Xlsx, new_xlsx
from sparewise.sheets import look
from sparewise.sheets.layout import DATE, MONEY

# Heading, field, width and number format; None for text.
LINE_COLUMNS = (
    ("Item", "item", 15, None),
    ("Description", "description", 36, None),
    ("Order qty", "quantity", 10, "General"),
    ("Unit", "unit", 8, None),
    ("Unit price", "price", 11, MONEY.format),
    ("Value", "value", 14, MONEY.format),
    ("Used last 12 months", "used", 10, "General"),
    ("Position", "position", 9, "General"),
    ("Min today", "min", 7, "General"),
    ("Max today", "max", 7, "General"),
    ("Proposed level", "level", 10, "General"),
    ("Note", "note", 32, None),
)
LAST = len(LINE_COLUMNS) - 1
RULE: dict[str, Any] = {"bottom": 1, "bottom_color": "#D9D9D9"}
TINT: dict[str, Any] = {"bold": True, "bg_color": "#E8EEF5"}


def write_approval_template(path: Path) -> None:
    with new_xlsx(path) as book:
        sheet = _Sheet(book)
        sheet.head()
        sheet.lines()
        sheet.notes()
        sheet.signatures()


class _Sheet:
    def __init__(self, book: Xlsx) -> None:
        self.book, self.page, self.row = book, book.page("Approval", None), -1
        # The printer's own paper, be it A4 or Letter.
        self.page.set_paper(0)
        self.page.hide_gridlines(2)
        self.page.set_footer("&LRequest {request}&RPage &P of &N")
        for at, (_, _, width, _) in enumerate(LINE_COLUMNS):
            self.page.set_column(at, at, width)

    def add(self, *cells: tuple[int, int, str, str | None], height: float | None = None, **shared: Any) -> None:
        """One row. Each cell is its first and last column, its text, and its number format."""
        self.row += 1
        self.page.set_row(self.row, height)
        for first, last, text, number_format in cells:
            own = {"num_format": number_format, "align": "right"} if number_format else {"text_wrap": True, "indent": 1}
            style = self.book.style(**own | shared)
            if last > first:
                self.page.merge_range(self.row, first, self.row, last, "", style)
            self.book.write(self.page, self.row, first, text or None, style)

    def title(self, text: str) -> None:
        self.add(height=8)
        self.add((0, LAST, text, None), height=19, bold=True, font_size=12, font_color=look.INPUT_COLOUR)

    def head(self) -> None:
        self.add(
            (0, 6, "Purchase request for approval", None),
            height=32,
            bold=True,
            font_size=20,
            font_color=look.INPUT_COLOUR,
        )
        for label, field in (
            ("Organisation", "organisation"),
            ("Site", "site"),
            ("Request", "request"),
            ("Currency", "currency"),
            ("Data as of", "as_of"),
            ("Consumption", "data"),
            ("Settings", "settings"),
            ("Remarks", "remarks"),
        ):
            self.add((0, 0, label, None), bold=True)
            style = self.book.style(text_wrap=True, indent=1, num_format=DATE.format if field == "as_of" else "General")
            self.page.merge_range(self.row, 1, self.row, LAST, f"{{{field}}}", style)
        self.title("Totals by supplier")
        self.add((0, 1, "Supplier", None), (2, 2, "Lines", "@"), (3, 5, "Value", "@"), **TINT)
        self.add(
            (0, 1, "{totals.name}", None), (2, 2, "{totals.lines}", "0"), (3, 5, "{totals.total}", MONEY.format), **RULE
        )
        self.add(
            (0, 1, "Total to approve", None),
            (2, 2, "{lines}", "0"),
            (3, 5, "{total}", MONEY.format),
            bold=True,
            top=1,
            bottom=6,
        )

    def lines(self) -> None:
        self.title("Order lines")
        headings = ((at, at, heading, number and "@") for at, (heading, _, _, number) in enumerate(LINE_COLUMNS))
        self.add(
            *headings, height=31, bold=True, text_wrap=True, font_color=look.HEADING_TEXT, bg_color=look.INPUT_COLOUR
        )
        self.page.repeat_rows(self.row)
        self.add((0, LAST, "{supplier.name}", None), **TINT)
        self.add(
            *((at, at, f"{{line.{field}}}", number) for at, (_, field, _, number) in enumerate(LINE_COLUMNS)), **RULE
        )
        self.add(
            (0, 4, "Total for {supplier.name}", None), (5, 5, "{supplier.total}", MONEY.format), height=21, bold=True
        )

    def notes(self) -> None:
        self.title("Overrides")
        self.add(
            *(
                (0, 0, "{override.item}", None),
                (1, 1, "{override.description}", None),
                (2, 2, "{override.quantity}", "General"),
            ),
            (3, LAST, "in place of {override.proposed} proposed. Reason: {override.reason}", None),
            **RULE,
        )
        self.title("Deferred by Budget: needed, but not asked for")
        self.add(
            (0, 0, "{deferred.item}", None),
            (1, 1, "{deferred.description}", None),
            (2, 2, "{deferred.deferred}", "General"),
            (3, 3, "{deferred.unit}", None),
            (4, 4, "{deferred.price}", MONEY.format),
            (5, 5, "{deferred.deferred_value}", MONEY.format),
            (6, LAST, "{deferred.status}", None),
            **RULE,
        )
        self.title("Held back: not asked for until their data is mended")
        self.add(
            (0, 0, "{held.item}", None), (1, 1, "{held.description}", None), (2, LAST, "{held.problem}", None), **RULE
        )

    def signatures(self) -> None:
        """In one row, so that no page break can part them from the sum that they sign for."""
        lines = f"\n\nName  {'_' * 22}  Date  {'_' * 12}\n\nSignature  {'_' * 36}"
        self.add(height=8)
        self.add(
            (0, 1, "Prepared by" + lines, None),
            (2, 6, "Checked by" + lines, None),
            (7, LAST, "Approved, for a total of {total} {currency}, by" + lines, None),
            height=84,
            valign="vcenter",
            border=1,
            border_color="#7F7F7F",
        )
