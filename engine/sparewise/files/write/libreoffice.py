"""Finding LibreOffice, and printing with it."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from sparewise.files.write.saving import save_contents


def find_soffice() -> str | None:
    usual = (
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice/program/soffice.exe"),
        Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
    )
    return (
        shutil.which("soffice")
        or shutil.which("libreoffice")
        or next((str(path) for path in usual if path.exists()), None)
    )


def convert_to_pdf(workbook: Path, pdf: Path) -> None:
    """In a profile of its own, so that it works while the user has LibreOffice open."""
    soffice = find_soffice()
    if soffice is None:
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(shutil.copyfile(workbook, Path(folder, "form.xlsx")))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        command = [soffice, profile, "--headless", "--convert-to", "pdf", "--outdir", folder, str(copy)]
        subprocess.run(command, capture_output=True, timeout=300, check=True)
        save_contents({pdf: copy.with_suffix(".pdf").read_bytes()})
