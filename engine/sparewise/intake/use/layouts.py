"""The lists of movements that Import knows, each declared by its headings and its movement types."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sparewise.arrays import Flags, Integers
from sparewise.files.grid import Grid
from sparewise.intake.cells.words import as_text, bare
from sparewise.intake.tables.headings import ROWS_SEARCHED, Headings, find_headings
from sparewise.intake.tables.table import Table
from sparewise.sheets.inputs import DESCRIPTION, ITEM, ITEMS, MOVEMENTS, SITE, UNIT
from sparewise.sheets.layout import CODE, DATE, SIGNED, TEXT, Column, Kind, Sheet

SAP_ISSUES, SAP_RETURNS = ("201", "261"), ("202", "262")
SAP_OTHERS = tuple(
    str(code + reversal)
    for code in (101, 103, 105, 122, 161, 301, 303, 305, 309, 311, 313, 315, 321, 343, 501, 551, 561, 641, 701)
    for reversal in (0, 1)
)
IN_ENTRY_UNIT = (
    "Qty in Un. of Entry", "Qty in unit of entry", "Quantity in UnE", "Qty in UnE", "Quantity in Unit of Entry",
    "ERFMG", "Menge in ErfassME", "Menge in EME",
    "Qté en unité de saisie", "Qté en unité saisie", "Quantité en UQS",
)  # fmt: skip


@dataclass(frozen=True)
class Layout:
    """A list is in this layout if it has the required columns, and one of `signs` among its headings.

    `others` are the types known not to be use. `prefers` names headings that win over our own spelling.
    `issue_sign` is that of an issue in a list with no types, or 0 where it is judged from the list.
    A `ledger` has In Qty beside what went out; stock that comes in under one of its `sales` is a return.
    `balance` heads a running balance. A list made `by_hand` has no subtotals, and may have slips and blanks.
    """

    name: str
    sheet: Sheet
    signs: tuple[str, ...]
    issues: tuple[str, ...]
    returns: tuple[str, ...]
    others: tuple[str, ...]
    prefers: Mapping[str, str] = field(default_factory=dict)
    issue_sign: int = 0
    continental: bool = False
    ledger: bool = False
    sales: tuple[str, ...] = ()
    balance: str | None = None
    subtotals_lack_documents: bool = False
    by_hand: bool = False


@dataclass(frozen=True)
class MovementList:
    """For each row, `items` has the item's number and `here` says whether it is of the site to plan."""

    table: Table
    layout: Layout
    items: Integers
    here: Flags

    @property
    def name(self) -> str:
        return self.table.grid.name


def _column(heading: str, kind: Kind, *also: str, required: bool = False) -> Column:
    return Column(heading, kind, 12, "", required, also)


def _sheet(*more: Column, **spellings: tuple[str, ...]) -> Sheet:
    """The columns of every list, with this system's spellings ranked before the common ones."""
    columns = (
        ITEM,
        MOVEMENTS.column("Date"),
        MOVEMENTS.column("Quantity"),
        SITE,
        DESCRIPTION,
        UNIT,
        _column("Movement type", CODE),
        _column("Document", TEXT),
        _column("Location", TEXT),
    )
    spelt = []
    for column in columns:
        own = spellings.get(column.heading.split()[-1].lower(), ())
        spelt.append(replace(column, also=(*own, *(word for word in column.also if word not in own))))
    return Sheet(MOVEMENTS.name, "", (*spelt, *more))


def _sap(language: str, item: str, dates: tuple[str, ...], types: tuple[str, ...], **more: tuple[str, ...]) -> Layout:
    sheet = _sheet(
        _column("Unit of entry", TEXT, "EUn", "ERFME", "ErfassungsMngEinh", "EME", "Unité de saisie", "UQS"),
        # Its two decimals settle whether a quantity of 1.440 has any.
        _column("Amount", SIGNED, "Amount in LC", "Amt.in Loc.Cur.", "Amount in local currency", "Betrag Hauswähr"),
        date=dates,
        type=types,
        quantity=("Menge", "Quantité", *IN_ENTRY_UNIT),
        **more,
    )
    columns = tuple(replace(each, required=True) if each.heading == "Movement type" else each for each in sheet.columns)
    return Layout(
        f"an SAP MB51 list{language}",
        replace(sheet, columns=columns),
        (*dates, *types),
        SAP_ISSUES,
        SAP_RETURNS,
        SAP_OTHERS,
        # In SAP, Item is the line of the document.
        {item: "Item", "MATNR": "Item"},
        continental=bool(language),
        subtotals_lack_documents=True,
    )


SAP_LISTS = (
    _sap("", "Material", ("Posting Date", "Pstng Date", "Postg Date", "BUDAT"), ("MvT", "MvT type", "BWART"),
         site=("Plnt", "WERKS"), location=("Storage Location", "SLoc", "LGORT"), unit=("BUn", "Base Unit", "MEINS"),
         document=("Material Document", "Mat. Doc.", "Material Doc.", "Document number", "MBLNR")),
    _sap(" in German", "Material", ("Buchungsdatum", "Buch.dat."), ("Bewegungsart", "BwA"),
         location=("LOrt", "Lagerort"), unit=("Basismengeneinheit", "BME"),
         document=("Materialbeleg", "MatBeleg", "Belegnummer")),
    _sap(" in French", "Article", ("Date comptable", "Date cpt.", "Date compt."), ("Code mouvement", "CMv", "Mvt"),
         site=("Div.",), location=("Magasin", "Mag."), unit=("Unité de qté de base", "UQB"),
         description=("Désignation article",), document=("Document article", "Doc.article", "Doc. art.")),
)  # fmt: skip

MAXIMO = Layout(
    "a Maximo MATUSETRANS list",
    _sheet(date=("TRANSDATE", "ACTUALDATE"), type=("ISSUETYPE", "Transaction Type"), document=("MATUSETRANSID",),
           location=("STORELOC", "Storeroom")),
    ("TRANSDATE", "ACTUALDATE"),
    ("ISSUE",),
    ("RETURN",),
    ("TRANSFER", "RECEIPT"),
    {"STORELOC": "Location"},
    issue_sign=-1,
)  # fmt: skip

ERPNEXT = Layout(
    "an ERPNext stock ledger",
    _sheet(_column("In Qty", SIGNED), _column("Balance Qty", SIGNED), date=("Posting Date",), quantity=("Out Qty",),
           site=("Warehouse",), type=("Voucher Type",), document=("Voucher #", "Voucher No")),
    ("Out Qty",),
    ("Stock Entry", "Delivery Note", "Sales Invoice", "POS Invoice", "Asset Repair"),
    (),
    ("Purchase Receipt", "Purchase Invoice", "Stock Reconciliation", "Subcontracting Receipt"),
    ledger=True,
    sales=("Delivery Note", "Sales Invoice", "POS Invoice"),
    balance="Balance Qty",
)  # fmt: skip

PLAIN_LIST = Layout(
    "a list of movements",
    _sheet(date=("Posting Date", "Buchungsdatum", "Date comptable"),
           quantity=("Qty issued", "Quantity issued", "Qty used", "Quantity used"),
           type=("Transaction type", "Issue type", "Type"), location=("Storage location", "Storeroom", "Store"),
           document=("Document number", "Voucher", "Work order")),
    (),
    ("Issue", "Issued", "Goods issue", "Material issue", "Out", "Use", "Usage", "Consumption", *SAP_ISSUES),
    ("Return", "Returned", "Reversal", *SAP_RETURNS),
    ("Receipt", "Received", "Goods receipt", "Purchase", "In", "Transfer", "Scrap", "Adjustment", "Count", *SAP_OTHERS),
    by_hand=True,
)  # fmt: skip
OWN_LIST = replace(PLAIN_LIST, sheet=MOVEMENTS, issue_sign=1)

STOCK_LIST = replace(
    ITEMS,
    columns=(
        *ITEMS.columns,
        _column("Location", TEXT, "Storage location", "Storeroom", "Warehouse", "LOrt", "Magasin"),
        _column("Stock date", DATE, "Stock as of", "As of", "Balance date", "Snapshot date", "Report date", "Stichtag"),
    ),
)


def recognise_movements(grid: Grid, own_words: Mapping[str, str]) -> tuple[Layout, Headings]:
    """The layout that fits best, though it may still have columns missing."""
    top = {bare(cell[:50]) for cell in grid.cells[:ROWS_SEARCHED].ravel().tolist() if isinstance(cell, str)}
    tried = []
    for layout in (*SAP_LISTS, MAXIMO, ERPNEXT):
        if top & set(map(bare, layout.signs)):
            found = find_headings(layout.sheet, grid, {**layout.prefers, **own_words})
            tried.append((layout, found))
    tried.sort(key=lambda fit: -len(fit[1].positions))
    tried.append((PLAIN_LIST, _without_other_types(grid, find_headings(PLAIN_LIST.sheet, grid, own_words), own_words)))
    layout, found = min(tried, key=lambda fit: len(fit[1].missing(fit[0].sheet)))
    return layout, _without_spare_clashes(layout, found)


def _without_spare_clashes(layout: Layout, found: Headings) -> Headings:
    """Some systems repeat a column, as ERPNext does its Voucher #."""
    return replace(
        found, clashes={at: name for at, name in found.clashes.items() if layout.sheet.column(name).required}
    )


def _without_other_types(grid: Grid, found: Headings, own_words: Mapping[str, str]) -> Headings:
    """A column headed just Type may as well hold the type of part or of vehicle."""
    at = found.positions.get("Movement type")
    if at is None or bare(as_text(grid.cells[found.row, at])) != "type" or "type" in map(bare, own_words):
        return found
    known = set(map(bare, (*PLAIN_LIST.issues, *PLAIN_LIST.returns, *PLAIN_LIST.others)))
    if known & {bare(as_text(cell)) for cell in set(grid.cells[found.row + 1 :, at].tolist())}:
        return found
    positions = {name: position for name, position in found.positions.items() if position != at}
    return replace(found, positions=positions, unknown={**found.unknown, at: "Type"})
