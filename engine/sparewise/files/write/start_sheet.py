"""The Start sheet: what to do, in five lines, and what each other sheet is for."""

from collections.abc import Mapping

from sparewise.files.grid import Grid
from sparewise.files.write.xlsx import Xlsx
from sparewise.sheets import look
from sparewise.sheets.layout import FORMAT_LABEL, FORMAT_VERSION, START

STEPS = (
    ("1. List your parts", "On Items, enter each part with its lead time and the stock on hand."),
    ("2. Enter what was used", "On Consumption, enter the units used each month. A year will do; five are better."),
    ("3. Check the settings", "On Settings, check the service level and how often you order."),
    ("4. Press Plan orders", "It is on the Sparewise tab. Without the add-in, run: sparewise plan YOUR-FILE.xlsx"),
    (
        "5. Get it approved",
        "Plan lists what to order, and why. Type any Override there, then press Export for approval.",
    ),
)
TIPS = (
    ("Blue and green tabs", "You fill in the blue tabs. Sparewise writes the green ones anew each time."),
    (
        "When parts arrive",
        "Select their lines on Requests and press Update requests, as you do when they are approved and ordered.",
    ),
    ("Help", "Select a heading to see what belongs under it. You may add columns of your own to a blue tab."),
    (
        "Dear, slow parts",
        "These are planned One-for-one: their level assumes that you reorder the day one is issued. If you order "
        "only at each review, raise One-for-one review (days) on Settings to your review period.",
    ),
)


def is_start_sheet(grid: Grid) -> bool:
    return bool((grid.cells == FORMAT_LABEL).any())


def add_start_sheet(book: Xlsx, purposes: Mapping[str, tuple[str, str]], notice: str | None) -> None:
    """`purposes` gives each sheet's colour and what it is for."""
    page = book.page(START, look.GUIDE_COLOUR)
    page.hide_gridlines(2)
    page.fit_to_pages(1, 1)
    page.set_column(0, 0, 26)
    page.set_column(1, 1, 104)
    page.write_string(0, 0, "Sparewise", book.style(bold=True, font_size=22, font_color=look.INPUT_COLOUR))
    page.write_string(
        0,
        1,
        "How many spare parts to order, and how many to keep",
        book.style(font_size=13, valign="vcenter", indent=1),
    )
    page.set_row(0, 34)
    if notice:
        page.write_string(1, 1, notice, book.style(italic=True, bg_color=look.EDITABLE_FILL, indent=1))
    row, plain = 3, book.style(text_wrap=True, indent=1)

    def section(title: str) -> None:
        page.write_row(row, 0, [title, ""], book.heading_style(look.INPUT_COLOUR))

    for title, lines in (("What to do", STEPS), ("Good to know", TIPS)):
        section(title)
        for row, (label, text) in enumerate(lines, start=row + 1):  # noqa: B020
            page.write_string(row, 0, label, book.style(bold=True, indent=1))
            page.write_string(row, 1, text, plain)
            page.set_row(row, 33 if len(text) > 115 else 18)
        row += 2
    section("The sheets")
    for row, (name, (colour, purpose)) in enumerate(purposes.items(), start=row + 1):  # noqa: B020
        page.write_url(row, 0, f"internal:'{name}'!A1", book.style(font_color=colour, underline=1, indent=1), name)
        page.write_string(row, 1, purpose, plain)
    faint = book.style(font_color=look.GUIDE_COLOUR, indent=1, font_size=9)
    page.write_row(row + 2, 0, [FORMAT_LABEL, FORMAT_VERSION], faint)
