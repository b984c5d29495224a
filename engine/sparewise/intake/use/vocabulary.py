"""The words under which exports book movements, and what they say of a movement's direction."""

import re

from sparewise.intake.cells.words import bare, words_in
from sparewise.intake.use.spellings import spelt


def _bare_set(text: str) -> frozenset[str]:
    return frozenset(map(bare, spelt(text)))


def _reversals(codes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(str(int(code) + 1) for code in codes)


SAP_ISSUES = ("201", "261")
SAP_RETURNS = _reversals(SAP_ISSUES)
# To a project, a sale, an asset, a network, any account, a subcontractor and a customer: use for some stores only.
SAP_LIKELY_ISSUES = ("221", "231", "241", "251", "281", "291", "543", "601")
SAP_LIKELY_RETURNS = (*_reversals(SAP_LIKELY_ISSUES), "651", "653")
# Receipts, transfers, scrap and counts. 331 to 336 take samples.
SAP_OTHERS = tuple(
    str(code)
    for first, last in ((101, 162), (301, 326), (340, 352), (411, 460), (501, 542), (551, 566), (641, 648), (701, 718))
    for code in range(first, last + 1)
)

ISSUES = spelt(
    """Issue; Issues; Issued; Goods issue; Material issue; Use; Used; Usage; Consumption; Consumed; Sale; Sales; Sold;
    Entnahme; Verbrauch; Consommation; Consumo"""
)
RETURNS = spelt("Return; Returns; Returned; Reversal; Rückgabe; Retour; Devolución; Devolução")
OTHERS = spelt(
    """Receipt; Receipts; Received; Receive; Goods receipt; Material receipt; Purchase; Purchases; Restock; In;
    Inbound; Stock in; Transfer; Transfers; Material transfer; Transfer in;
    Transfer out; Scrap; Adjustment; Count; Opening; Opening balance; Zugang; Eingang; Wareneingang; Umlagerung; Entrée;
    Réception; Transfert; Entrada; Compra; Recepción; Recebimento; Traspaso; Traslado; Transferencia; Ajuste"""
)
# Stock leaves under these, but they do not say for where.
OUTWARD = _bare_set("Out; Outbound; Stock out; Abgang; Ausgang; Warenausgang; Sortie; Salida; Saída")
TRANSFER = re.compile(r"transfer|umlager|traspaso|traslado")

DONE = _bare_set("Done; Posted; Completed; Complete; Submitted; Closed; Erledigt; Fait; Terminé; Hecho; Concluído")
CANCELLED = _bare_set(
    """Cancelled; Canceled; Cancel; CAN; Void; Rejected; Deleted; Draft; New; Abgebrochen; Storniert; Entwurf; Annulé;
    Brouillon; Cancelado; Cancelada; Anulado; Borrador; Rascunho; RFQ; RFQ sent"""
)
WAITING = _bare_set(
    "Waiting; Waiting another move; Waiting availability; Available; Partially available; Ready; Pending; Planned"
)
ON_ORDER = _bare_set(
    """New; Open; Ordered; On order; Approved; APPR; INPRG; Confirmed; Released; Sent; Pending; Purchase order;
    To receive; To receive and bill; Partial; Partly received; Partially received; Partially delivered; In transit;
    Shipped; Backorder; Backordered; Delayed; Late; Overdue; Offen; Bestellt; Ouvert; Abierto; Pendiente; Aberto"""
)
DELIVERED = _bare_set(
    """Delivered; Received; Fully received; Closed; Close; Complete; Completed; To bill; Geliefert; Livré; Reçu;
    Entregado; Recibido; Entregue; Recebido"""
)

_TYPES = {*map(bare, (*ISSUES, *RETURNS, *OTHERS)), *OUTWARD}
_SAP_TYPES = {*SAP_ISSUES, *SAP_RETURNS, *SAP_LIKELY_ISSUES, *SAP_LIKELY_RETURNS, *SAP_OTHERS}
_COMMON_SAP_TYPES = {*SAP_ISSUES, *SAP_RETURNS, "101", "102", "301", "311", "561", "601"}
_NOT_USE_WORD = re.compile(r"receipt|received|purchase|restock|transfer|wareneingang|reception|recepcion|compra")
_NOT_USE_PREFIXES = {"po", "gr", "grn", "rcv", "rec", "in", "tr", "trf", "xfer", "adj"}


def are_types(values: list[str]) -> bool:
    """Whether these are all the values of a column of movement types. One department may be called Sales."""
    known = [value for value in values if bare(value) in _TYPES]
    return len(known) > 1 or (len(known) == 1 and len(values) <= 3 and bare(known[0]) not in ("sales", "used"))


def are_sap_types(values: list[str]) -> bool:
    codes = [value.removesuffix(".0").upper() for value in values]
    coded = sum(code in _SAP_TYPES or bool(re.fullmatch(r"[69XYZ]\w\d", code)) for code in codes)
    return bool(_COMMON_SAP_TYPES & set(codes)) and coded >= 0.75 * len(codes)


def tells_of_receipts(text: str) -> bool:
    """Such as GRN-0042, WH/IN/0007 or Transfer to North."""
    words = words_in(re.sub(r"\d+", " ", text))
    numbered = any(map(str.isdigit, text)) and len(words) <= 2 and bool(_NOT_USE_PREFIXES & set(words))
    return numbered or any(map(_NOT_USE_WORD.match, words))
