"""What a heading that is not known may mean. A hint is only ever proposed, and only where the values fit it."""

import re

from sparewise.intake.cells.words import words_in

_QUANTITY = r"\b(qty|qte|qtd|qta|ctd|cant|quant|menge|anzahl|aantal|antal|ilosc|mnozstv|miktar|units\b|pieces|pcs\b)"
_STOCK = (
    r"stock|on ?hand|balance|inventory|avail|bestand|voorraad|existenc|estoque|giacenz|\bsaldo|\bstan\b|libero|libre"
)
_USED = r"sold|sales|demand|consum|usage|issued|distributed"
_LEAD = r"lead|\bdel(ivery|iv)? (time|days)|\blt\b|delai|lieferzeit|plazo|prazo|levertijd|tempo di"
_DATE = r"\b(date|dat|data|datum|fecha|dato|tarih|day|time|ts|timestamp|at|on|period|month|year)\b|datum"

# The first that matches counts, so the narrow come before the wide.
_HINTS = {
    "Lead time (working days)": rf"({_LEAD}).*(work|business|ouvr|arbeit|habil|utei)",
    "Lead time (weeks)": rf"({_LEAD}).*\b(week|wk|semai|seman|woche)",
    "Lead time (months)": rf"({_LEAD}).*\b(month|mois|mes|monat)",
    "Lead time (days)": rf"({_LEAD})(?!.*\b(hour|hr|std|dev|var))",
    "Status": rf"^(?!.*({_DATE})).*\b(status|state|stato|statut|estado|cancell?ed|void(ed)?)\b",
    "Expiry date": r"expir|shelf life|best before|verfall|perempt|caduc|validade|scadenza",
    "Received on": rf"(receiv|receipt|delivered|actual).*({_DATE})|({_DATE}).*(receiv|delivered)",
    "Due": r"\bdue\b|expect|promis|\beta\b|deliver.* date|lieferdat|livraison|entrega$|consegna|leverdat|dostaw",
    "Ordered on": rf"\b(order|ordered|po|purchase) ({_DATE})|({_DATE}).*\b(order|ordin|pedido|commande)|besteldat",
    "Min order": r"\bmoq\b|\bmin\w* order",
    "Safety stock": r"safety|sicherheit|securite|seguridad|seguranca|sicurezza",
    "Min": r"\bmin(im\w*)?\b|reorder (point|level)|\brop\b|meldebest",
    "Max": r"\bmax(im\w*)?\b",
    "Pack size": r"\bpack\w* (size|qty)|\bper (pack|box)",
    "Price per": r"price (unit|per \d)|\bper \d",
    "Amount": r"total|value|valu|valor|valeur|wert|amount|import[eo]\b|montant|betrag|bedrag|kwota|revenue",
    "Unit price": r"price|\bcost(?! cent)|preis|prix|precio|preco|prezzo|prijs|\bcena|\bpris|\bcust?o\b|\bcout",
    "Reserved": r"reserv|allocat|committ",
    "On order": r"on order|incoming|open (po|order)",
    "Open quantity": r"\bopen\b|outstanding|remaining|pending|\bstill\b|\boffen|\breste|pendi?ente|da consegnare",
    "Received": r"\bgrn? q|receiv|delivered|geliefert|recu|recibid|recebid|ricevut|ontvang",
    "Movement type": r"\b(type|typ|tipo|kind|art|direction|action|operation|mvt|rodzaj|soort)\b|movim|mouv|beweg|ruchu",
    "Unit": r"^(uom|unit|um|u m|jm|unita|unidade?|unite|eenheid|enhet)\b(?! (no|id|num))|\b(uom|unit)$|einheit$",
    "Description": r"descr|\bname\b|text|testo|design|bezeich|omschrijv|nazwa|\bnome|\bnombre|libelle|\bopis",
    "Supplier": r"suppl|vendor|liefer|fourni|proveed|fornec|fornit|leveranc|dostawc",
    "Order": r"\b(po\b|purchase|order\b|ordine|pedido|commande|bestel|acquist|inkoop|zamowien)(?!.*(qty|quant))",
    "Document": r"\bdo[ck]|beleg|voucher",
    "Site": r"\b(site|plant|warehouse|depot|branch|centro|divisione|zaklad|vestiging)\b",
    "Location": r"location|\bbin\b|magazz?[iy]|lager|\bstore\b|sklad",
    "Date": _DATE,
    "On hand": rf"^(?!.*({_USED})).*({_STOCK})",
    "Quantity": rf"{_QUANTITY}|{_USED}",
    "Item": r"item|part|materia|artic|arti[kg]|produ[ckit]|prodot|sku|\bcod|\bkod|\bref|indeks|\bvare|\bpe[cz]a|pieza",
}


def hinted(heading: str) -> str | None:
    words = " ".join(words_in(heading))
    return next((means for means, pattern in _HINTS.items() if re.search(pattern, words)), None)
