"""The account that Import gives of itself."""

from sparewise.files.tables import Row

RECOGNISED, USED, LEFT_OUT, CHANGED, KEPT = "Recognised", "Used", "Left out", "Changed", "Kept"
HELD = "The item's cell says Check, and it is not planned until you import a mended file or type the value there."


class Report:
    def __init__(self) -> None:
        self.rows: list[Row] = []

    def say(self, topic: str, file: str | None, detail: str) -> None:
        self.rows.append({"Topic": topic, "File": file, "Detail": detail})

    def count(self, topic: str, file: str | None, rows: int, detail: str) -> None:
        """Nothing is said of no rows."""
        if rows:
            self.rows.append({"Topic": topic, "File": file, "Rows": int(rows), "Detail": detail})
