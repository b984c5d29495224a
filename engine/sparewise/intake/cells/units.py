"""Units of measure: which spellings are one unit."""

import re
from functools import lru_cache

from sparewise.intake.cells.words import bare, without_accents

EACH = "each"
_SPELLINGS = {
    EACH: "ea pc pcs pce piece pieces st stk stuck nos no nr unit units un und unid unidad unidades unidade unite "
    "unites einheit einheiten pz pza pieza piezas peca pezzo szt ks stuk stuks",
    "l": "lt ltr litre litres liter liters litro litros",
    "ml": "millilitre milliliter",
    "kg": "kgs kilo kilogram kilograms kilogramme",
    "g": "gr gram grams gramme",
    "m": "mtr metre metres meter meters metro metros",
    "gal": "gallon gallons",
    "ft": "foot feet",
    "lb": "lbs pound pounds",
    "set": "sets satz jeu jgo",
    "pair": "pairs pr paa paar paire par",
    "box": "boxes bx cj caja cx caixa boite",
    "pack": "packs pk pkg pak pac paq pct",
    "roll": "rolls rol rolle",
}
_KEYS = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in (key, *spellings.split())}
_PACKAGE = re.compile(r"box|pack|case|carton|kar$|car$|ctn|drum|pail|pal|bag|dozen|dz|can$|bottle|tube|bundle")


@lru_cache(maxsize=4096)
def unit_key(name: str) -> str:
    """EA, PC and Units are one. Box of 24 and Box of 12 are two, and so are 2.5 L and 25 L."""
    plain = bare(re.sub(r"\((?:s|e|en|es)\)", "", name))
    return _KEYS.get(plain) or re.sub(r"[^\w.]|\.(?!\d)", "", without_accents(name).casefold().replace(",", "."))


def is_unit(text: str) -> bool:
    """Of those that are known. No is as likely to be an answer."""
    return bare(text) != "no" and (unit_key(text) in _SPELLINGS or (is_package(text) and len(text) <= 12))


def is_package(name: str) -> bool:
    return bool(_PACKAGE.match(unit_key(name)))
