"""Proposing what each column means, from its values and from any hint in its heading."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from sparewise.intake.cells.units import is_package, is_unit
from sparewise.intake.cells.words import bare, words_in
from sparewise.intake.direction.by_sign import is_harmless
from sparewise.intake.recognition.forms import Form
from sparewise.intake.recognition.hints import hinted
from sparewise.intake.tables.samples import Sample
from sparewise.intake.use import vocabulary
from sparewise.intake.use.layouts import MONTH_TABLE, ORDER_LIST, PLAIN_LIST, STOCK_LIST
from sparewise.sheets.layout import Date, Number, Sheet

# A column with more different values than this is no movement type, unless they are known ones.
MOST_TYPES = 12
FEW_TYPES = 5
_NOT_FIGURES = ("Item", "Description", "Supplier", "Site", "Location", "Unit", "Item status")
# What a hint means in a table that has no such column.
_INSTEAD = {
    PLAIN_LIST.sheet.name: {"Ordered on": "Date", "Due": "Date", "Received on": "Date", "Order": "Document"},
    STOCK_LIST.name: {"Quantity": "On hand", "Status": "Item status"},
    ORDER_LIST.name: {"Date": "Ordered on", "Document": "Order"},
}


@dataclass(frozen=True)
class Unread:
    """A column whose heading is not known, and that the user has not spoken of."""

    label: str
    sample: Sample

    @property
    def hint(self) -> str | None:
        return hinted(self.label)

    @property
    def holds_types(self) -> bool:
        values = list(self.sample.counts)
        worded = vocabulary.are_types(values) and len(values) <= 3 * MOST_TYPES
        # 101 and 201 are as likely to be buses or rooms, where the heading says so.
        coded = vocabulary.are_sap_types(values) and self.hint in (None, "Movement type")
        return worded or (coded and not {"vehicle", "bus", "fleet", "asset"} & set(words_in(self.label)))

    @property
    def holds_units(self) -> bool:
        return self.sample.mostly(is_unit) and self.hint in (None, "Unit", "Quantity", "Order", "Movement type")

    @property
    def holds_few_words(self) -> bool:
        sample = self.sample
        return 1 < len(sample.counts) <= MOST_TYPES and sample.repeats and not (sample.is_dates or self.holds_units)

    @property
    def could_be_types(self) -> bool:
        """In a language that is not known. The values are then put to the user, so a wrong guess cannot pass unseen."""
        return (
            self.holds_few_words
            and not self.sample.is_numbers
            and self.hint in (None, "Movement type")
            and not is_harmless(self.label)
        )

    def fits(self, sheet: Sheet, means: str) -> bool:
        column = next((each for each in sheet.columns if means in (each.heading, *each.units)), None)
        if column is None or not self.sample.fits(column.kind):
            return False
        if isinstance(column.kind, Number):
            return self.sample.is_amounts
        if means == "Item" and not all(map(float.is_integer, self.sample.numbers)):
            return not self.sample.is_numbers
        if means == "Unit":
            return not self.sample.is_numbers
        if means == "Movement type":
            return len(self.sample.counts) <= MOST_TYPES
        return isinstance(column.kind, Date) or not self.sample.is_dates


def why_in_doubt(form: Form, unread: list[Unread], items_repeat: bool, only_out: bool) -> str | None:
    """Why a form that has all its required columns may still be the wrong reading.

    `only_out` says that a list holds only what leaves the stock, going by its signs or its heading.
    """
    has = set(form.headings.positions)
    for column in unread:
        if form.sheet is ORDER_LIST:
            held = _in_orders(column, has)
        elif form.layout:
            held = _in_movements(column, has, only_out)
        else:
            held = _in_items(column, has, items_repeat, by_month=form.sheet is MONTH_TABLE)
        held = "units" if _may_hold_other_units(column) and not has & {"Unit", "Unit of entry"} else held
        if held:
            return f'"{column.label}" may hold {held}.'
    return None


def _may_hold_other_units(column: Unread) -> bool:
    sample = column.sample
    if column.holds_units:
        return len(sample.counts) > 1 or sample.mostly(is_package)
    # A column headed just Unit is unread only where it names vehicles.
    return column.hint == "Unit" and column.holds_few_words and not sample.is_numbers and bare(column.label) != "unit"


def _in_orders(column: Unread, has: set[str]) -> str | None:
    if column.hint == "Status" and "Status" not in has and len(column.sample.counts) <= MOST_TYPES:
        return "which lines are still open" if not has & {"Received", "Open quantity"} else None
    unsaid = not has & {"Received", "Open quantity"} and column.hint in ("Received", "Open quantity")
    return "what has been delivered" if unsaid and column.sample.is_amounts else None


def _in_movements(column: Unread, has: set[str], only_out: bool) -> str | None:
    few = len(column.sample.counts) <= FEW_TYPES
    if not has & {"Movement type", "To"} and (column.holds_types or (few and column.could_be_types and not only_out)):
        return "movement types"
    ticked = set(map(bare, column.sample.counts)) - {"0", "no", "false"}
    return "which rows were cancelled" if column.hint == "Status" and "Status" not in has and few and ticked else None


def _in_items(column: Unread, has: set[str], items_repeat: bool, by_month: bool) -> str | None:
    sample = column.sample
    if column.holds_types and "Movement type" not in has and (items_repeat or not (by_month or "On hand" in has)):
        return "movement types"
    if by_month:
        unexplained = items_repeat and not has & {"Site", "Location", "Movement type"}
        parts_rows = column.holds_few_words and not sample.is_numbers and column.hint != "Description"
        return "which of an item's rows are use" if unexplained and parts_rows else None
    if "On hand" not in has and column.hint in ("On hand", "Quantity") and sample.is_amounts:
        return "the stock on hand"
    if items_repeat and sample.is_dates and column.hint in (None, "Date") and "Stock date" not in has:
        return "the days of an item's several rows, whose stock would then not add up"
    return None


def likeliest_sheet(form: Form, unread: list[Unread], items_repeat: bool) -> Sheet:
    if form.sheet in (MONTH_TABLE, ORDER_LIST):
        return form.sheet
    has = set(form.headings.positions)
    signs = has | {each.hint for each in unread}
    dated = "Date" in has or any(each.sample.is_dates and each.hint != "Expiry date" for each in unread)
    if "Movement type" in has or (any(each.holds_types for each in unread) and (dated or "On hand" not in has)):
        return PLAIN_LIST.sheet
    of_orders = signs & {"Order", "Supplier", "Ordered on", "Due", "Open quantity", "Received on"}
    sold = any("customer" in words_in(each.label) for each in unread)
    if dated and len(of_orders) > 1 and "On hand" not in signs and not sold:
        return ORDER_LIST
    moved = "Quantity" in signs or any(each.sample.is_amounts and each.hint is None for each in unread)
    of_stock = signs & {"On hand", "Min", "Max", "Lead time (days)", "Safety stock"}
    return PLAIN_LIST.sheet if dated and moved and (items_repeat or not of_stock) else STOCK_LIST


def guess(
    sheet: Sheet, known: set[str], unread: list[Unread], known_item: Sample | None, only_out: bool
) -> dict[str, str]:
    """By label, the meanings of those columns that can be given one."""
    found: dict[str, str] = {}
    instead = _INSTEAD.get(sheet.name, {}) if sheet is not MONTH_TABLE else {}

    def free(means: str) -> list[Unread]:
        taken = {each.split(" (")[0] for each in (*known, *found.values())}
        wanted = means.split(" (")[0] not in taken
        return [each for each in unread if wanted and each.label not in found and each.fits(sheet, means)]

    def give(means: str, test: Callable[[Unread], object], rank: Callable[[Unread], object] = lambda each: 0) -> None:
        if fitting := list(filter(test, free(means))):
            found[max(fitting, key=rank).label] = means  # type: ignore[arg-type]

    if "Movement type" in sheet.headings and "Movement type" not in known:
        found |= {each.label: "Movement type" for each in [each for each in unread if each.holds_types][:1]}
    give("Item", lambda each: each.hint == "Item", _as_item)
    for column, means in _hinted(unread, instead):
        if means != "Unit" and not column.holds_units:
            give(means, column.__eq__)
    for means in filter(sheet.headings.__contains__, ("Date", "Ordered on", "Due")):
        give(means, lambda each: each.sample.is_dates and each.hint != "Expiry date")
    give("Item", lambda each: each.hint is None and not each.holds_units, _as_item)
    amount = "On hand" if sheet is STOCK_LIST else "Quantity"
    if sheet is not STOCK_LIST or not {*known, *found.values()} - {"Item", "Description", "Site", "Location", "Unit"}:
        give(amount, lambda each: each.hint is None, _as_quantity)
        give(amount, lambda each: each.hint in ("Amount", "Received"), _as_quantity)
    # Of two units, the quantity's own is the next after it.
    after = next((at for at, each in enumerate(unread) if found.get(each.label) == amount), -1)
    give("Unit", lambda each: each.holds_units, lambda each: unread.index(each) > after)
    give("Unit", lambda each: each.hint == "Unit")
    if sheet is STOCK_LIST and known_item and known_item.repeats:
        give("Stock date", lambda each: each.sample.is_dates and each.sample.repeats and each.hint in (None, "Date"))
    only_out = only_out or any(found.get(each.label) == "Quantity" and max(each.sample.numbers) <= 0 for each in unread)
    if sheet is PLAIN_LIST.sheet and not only_out:
        give("Movement type", lambda each: each.could_be_types, lambda each: -len(each.sample.counts))
    elif sheet is MONTH_TABLE and known_item and known_item.repeats:
        give("Movement type", lambda each: each.holds_few_words and not each.sample.is_numbers)
    return found


def missed_master_data(form: Form, unread: list[Unread]) -> Iterator[tuple[Unread, str]]:
    """The columns of a list of items that seem to hold something that a plan uses."""
    has = {heading.split(" (")[0] for heading in form.headings.positions}
    for column, means in _hinted(unread, _INSTEAD[STOCK_LIST.name]):
        absent = means.split(" (")[0] not in has and means not in _NOT_FIGURES
        if absent and column.fits(STOCK_LIST, means):
            yield column, means


def _hinted(unread: list[Unread], instead: Mapping[str, str]) -> list[tuple[Unread, str]]:
    """Those whose hint is meant as it stands come first."""
    pairs = [(each, hint) for each in unread if (hint := each.hint)]
    return [(each, instead.get(hint, hint)) for each, hint in sorted(pairs, key=lambda pair: pair[1] in instead)]


def _as_item(column: Unread) -> tuple[bool, ...]:
    """A code, of which there are many; not a row number, a document number or a quantity."""
    sample = column.sample
    counter = sample.is_numbers and sample.numbers == list(
        range(int(sample.numbers[0]), int(sample.numbers[0]) + len(sample.numbers))
    )
    return (
        not (sample.is_numbers and max(map(abs, sample.numbers)) < 1000),
        len(sample.counts) > 1 or len(sample.cells) < 5,
        not (counter and len(sample.cells) > 2),
        sample.mostly(lambda text: " " not in text and any(map(str.isdigit, text))),
    )


def _as_quantity(column: Unread) -> tuple[bool, ...]:
    numbers = column.sample.numbers
    return min(numbers) < 0, len(set(numbers)) > 1, all(map(float.is_integer, numbers)), min(numbers) < 100
