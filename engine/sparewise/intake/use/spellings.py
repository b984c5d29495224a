"""The headings that exports use, beside our own. Of two columns that mean the same, the earlier spelling wins."""


def spelt(text: str) -> tuple[str, ...]:
    """A list that is written with semicolons between its entries."""
    return tuple(" ".join(entry.split()) for entry in text.split(";"))


# A product's name stands for it only where the export has no number.
ITEM = spelt(
    """MATNR; Material no; Material ID; Material code; Part ID; Part code; Item ID; SKU nr; SKU ID; SKU code;
    Product ID; Product code; Product number; Internal reference; Artikelnummer; Materialnummer; Code article;
    Référence interne; Referencia interna; Interne Referenz; Artículo; Product; Produkt; Produit; Producto; Produto"""
)
DESCRIPTION = spelt(
    """Short text; MAKTX; TXZ01; Kurztext; Désignation article; Texto breve de material; Texto breve material;
    Texto breve; Part name; Part description; Product name; Material name; Descripción; Descrição; Bezeichnung"""
)
UNIT = spelt(
    """BUn; Base unit; MEINS; Basismengeneinheit; BME; Unité de qté de base; Unité de quantité de base;
    Unité quantité base; UQB; Unidad medida base; UMB; UM básica; Unid.medida básica; Product unit of measure;
    Unité de mesure; Unidad de medida; Unidade de medida; Maßeinheit; Einheit; Unidad; Unidade"""
)
SITE = spelt("Plnt; WERKS; Div.; Centro; Ce.; Cen.; Warehouse; Warehouse ID; Warehouse code")
LOCATION = spelt(
    """Storage location; SLoc; LGORT; LOrt; Lagerort; Magasin; Mag.; Almacén; Alm.; Depósito; Dep.; STORELOC;
    Storeroom; Store; Location code; Warehouse location; Emplacement; Ubicación; Warehouse"""
)
SUPPLIER = spelt(
    """Supplier name; Vendor name; Name of supplier; Name of vendor; Supplier/supplying plant; Vendor/supplying plant;
    Lieferant/Lieferwerk; Nom du fournisseur; Proveedor/Centro suministrador; Proveedor;
    Fornecedor/centro fornecedor; Fornecedor; Supplier ID; Vendor ID; LIFNR"""
)
UNIT_PRICE = spelt(
    """Cost price; Standard price; Net price; NETPR; Standardpreis; Nettopreis; Prix net; Precio neto; Preço líquido;
    Precio unitario; Preço unitário"""
)
PRICE_PER = spelt("Per; Cantidad base; Unidade de preço")
CURRENCY = spelt("Crcy; WAERS; Dev.")

QUANTITY = spelt("Quantité; Qté; Cantidad; Quantidade")
# Under these headings every row is use.
QUANTITY_USED = spelt(
    "Qty issued; Quantity issued; Issued qty; Issued; Qty used; Quantity used; Used; Usage; Consumption; Verbrauch"
)
QUANTITY_OUT = spelt("Out Qty; Qty out; Quantity out; Out")
QUANTITY_IN = spelt("Qty in; Quantity in; In; Receipts; Received; Qty received")
QUANTITY_ENTERED = spelt(
    """Qty in Un. of Entry; Qty in unit of entry; Quantity in UnE; Qty in UnE; Quantity in Unit of Entry; ERFMG;
    Menge in ErfassME; Menge in EME; Qté en unité de saisie; Qté en unité saisie; Quantité en UQS; Qté en UQS;
    Ctd.en UM entrada; Qtd. UM registro"""
)
UNIT_ENTERED = spelt(
    "EUn; ERFME; ErfassungsMngEinh; EME; Unité de saisie; UQS; Un.medida de entrada; UME; UM registro; UMR"
)
AMOUNT = spelt(
    """Amount in LC; Amt.in Loc.Cur.; Amount in local currency; DMBTR; Betrag Hauswähr; Importe ML;
    Importe en moneda local; Montante em MI"""
)
DATE = spelt(
    """Posting Date; Buchungsdatum; Date comptable; Fe.contabilización; Data de lançamento; Movement date; Datetime;
    Timestamp; Fecha; Data; Mês; Mes; Mois; Monat; Entry Date"""
)
MOVEMENT_TYPE = spelt("Transaction type; Issue type; Entry type; Tipo de movimiento; Type de mouvement; Type")
DOCUMENT = spelt("Document number; Document no; Doc no; Voucher; Voucher no; Transaction ID; Movement ID; Work order")

ON_HAND_IN_SAP = spelt(
    """Unrestricted; Unrestricted use; Unrestricted-use stock; LABST; Frei verwendbar; Utilisation libre;
    À utilisation libre; Stock à utilisation libre; Libre utilización; Utilização livre; Util.livre"""
)
ON_HAND = spelt(
    """Current stock; On hand quantity; Inventoried quantity; Stock qty; Stock quantity; Stock level; Actual qty;
    Lagerbestand; Quantité en stock; Existencias; Estoque"""
)
RESERVED = spelt("Reserved quantity; Reserved qty; Quantity reserved; Quantité réservée; Cantidad reservada")
LEAD_TIME = spelt("Planned delivery time; Planned deliv. time; PLIFZ; Planlieferzeit")
MIN_ORDER = spelt("Min. order quantity; Min order qty")
EXPIRY = spelt("SLED/BBD; Shelf life expiration date; VFDAT; Verfallsdatum; Date de péremption; Fecha de caducidad")
STOCK_DATE = spelt("Stock as of; As of; Balance date; Snapshot date; Report date; Stichtag; Date de reporting")

PURCHASE_ORDER = spelt(
    """Purchasing document; Purch.Doc.; Purchase order; Purchase order number; PO; PO number; PO no; PO ID; PONUM;
    EBELN; Einkaufsbeleg; EinkBeleg; Document d'achat; Document achat; Doc achat; Documento compras;
    Documento de compras"""
)
ANY_ORDER = spelt("Order number; Order no; Order ID; Order reference")
ORDER_LINE = spelt("PO line; POLINENUM; EBELP; Position; Pos; Poste; Posición")
# A list of schedule lines repeats the whole order quantity on each.
QUANTITY_SCHEDULED = spelt("Scheduled quantity; Einteilungsmenge")
QUANTITY_ORDERED = spelt(
    """Order quantity; Order qty; Ordered qty; Qty ordered; Ordered quantity; PO quantity; Bestellmenge;
    Quantité de commande; Quantité commandée; Cantidad de pedido; Qtd.do pedido; Qtd.pedido; MENGE"""
)
QUANTITY_OPEN = spelt(
    """Still to be delivered (qty); To be delivered; Open qty; Outstanding quantity; Outstanding; Qty to receive;
    Pending qty; noch zu liefern (Menge); Reste à livrer (quantité); Reste à livrer; Encore à livrer (quantité);
    Por entregar (cantidad); a ser fornecida (quantidade)"""
)
QUANTITY_RECEIVED = spelt(
    "Qty received; Received quantity; Qty delivered; Quantity delivered; Delivered; WEMNG; Gelieferte Menge"
)
ORDER_UNIT = spelt(
    "Order unit; OUn; Bestellmengeneinheit; Unité d'achat; UAc; Unidad medida pedido; UM pedido; Purchase UOM"
)
ORDERED_ON = spelt(
    """PO date; Document date; Doc. date; BEDAT; Confirmation date; Belegdatum; Bestelldatum; Date document;
    Date du document; Date doc.; Fecha documento; Data do documento; Date"""
)
DUE = spelt(
    """Delivery date; Deliv. date; Expected delivery date; Expected delivery; Expected arrival; Expected date;
    Promised date; Required by; Required date; ETA; EINDT; Lieferdatum; Date de livraison; Date livraison;
    Fecha de entrega; Data de remessa; Fecha entrega estad."""
)
RECEIVED_ON = spelt("Received date; Receipt date; Actual delivery date; Delivered on; Actual delivered at")
DELETED = spelt(
    "Deletion indicator; LOEKZ; Löschkennzeichen; Témoin de suppression; Indicador de borrado; Código de eliminação"
)
COMPLETED = spelt("Delivery completed; Deliv. Compl.; ELIKZ; Endlieferung; Entrega final; Remessa final")
