"""The simulated depot's component workshop. Rates and costs are per month, and all are invented."""

from sparewise.sheets.inputs import REPAIRABLES
from sparewise.templates.example_fleet import Row

# By attribute, as `settings_sheet` takes them.
SHOP_SETTINGS = {"worker_cost": 4200.0, "backorder_cost": 9000.0}

_COMPONENTS = (
    ("RP-1010", "Engine, overhaul", 1.2, 0.8, 620, 600, "Engines", 2),
    ("RP-1020", "Gearbox, overhaul", 1.5, 1.6, 380, 450, "Driveline", 2),
    ("RP-1030", "Rear axle drive", 0.7, 2.5, 170, 250, "Driveline", None),
    ("RP-1040", "Air-conditioning compressor", 4.4, 9, 40, 300, "Electrics", 2),
    ("RP-1050", "Alternator", 5.2, 18, 14, 150, "Electrics", None),
    ("RP-1060", "Starter motor", 3.6, 22, 11, 150, "Electrics", None),
    ("RP-1070", "Brake calliper", 7.5, 28, 9, 120, "Pneumatics", 1),
    ("RP-1080", "Door drive", 4.2, 14, 18, 140, "Pneumatics", None),
)


def repairables() -> list[Row]:
    return [dict(zip(REPAIRABLES.headings, component, strict=True)) for component in _COMPONENTS]
