"""`sparewise doctor`: each thing that can keep the add-in from working, with its remedy."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import sparewise
from sparewise.crashes import log_path
from sparewise.errors import SparewiseError
from sparewise.files.write.libreoffice import find_soffice
from sparewise.files.write.start_sheet import STEPS
from sparewise_addin.calc import sources
from sparewise_addin.calc.install import Profile
from sparewise_addin.excel import self_test
from sparewise_addin.excel.install import Excel, WindowsExcel, ansi_code_page, this_excel

REINSTALL = "Close Excel and run: sparewise addin install"
REINSTALL_CALC = "Close LibreOffice and run: sparewise addin install --calc"
ANTIVIRUS = "If it goes again, an antivirus program is removing it: ask IT to allow it."


@dataclass(frozen=True)
class Finding:
    text: str
    remedy: str | None = None

    def __str__(self) -> str:
        return f"FAULT  {self.text}\n       {self.remedy}" if self.remedy else f"ok     {self.text}"


def examine(profile: Path | None = None) -> Iterator[Finding]:
    yield Finding(
        f"Sparewise {sparewise.__version__}, xlwings {version('xlwings')}, Python {sys.version.split()[0]} at "
        f"{sys.executable}"
    )
    yield _engine()
    excel, calc = this_excel(), Profile(profile)
    has_calc = calc.module.exists() or calc.scripts.exists() or profile is not None
    if has_calc:
        yield from _calc(calc)
    if excel and (excel.addin.exists() or excel.settings.exists() or not has_calc):
        findings = list(_excel(excel))
        yield from findings
        if not any(finding.remedy for finding in findings):
            yield _try_excel(excel)
    elif not has_calc:
        yield Finding("No add-in is installed. The commands need none; for Calc, run: sparewise addin install --calc")
    yield Finding(f"The log is {log_path()}")


def help_text(in_calc: bool) -> str:
    """For the Help button, which is itself proof that Python starts."""
    excel = this_excel()
    findings = _calc(Profile()) if in_calc or excel is None else _excel(excel)
    faults = [f"{finding.text} {finding.remedy}" for finding in findings if finding.remedy]
    steps = [f"{label}. {text}" for label, text in STEPS]
    state = faults or [f"Sparewise {sparewise.__version__} is installed correctly."]
    return "\n\n".join(["\n".join(steps), *state, f"The log is {log_path()}"])


def _engine() -> Finding:
    """In a new process, as a spreadsheet starts it. With no spread, a level is the use over the span: 2 × 5."""
    values = [5, 5, 5, 5], 30.4375, 0.95, 30.4375, "Classic"
    request = {"formula": "BASE_STOCK", "arguments": [["typed", value] for value in values]}
    command = [sys.executable, "-P", "-m", "sparewise_addin.calc.worker"]
    run = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=False)
    if run.stdout.strip() == json.dumps({"result": [[10.0]]}):
        return Finding("The engine calculates a formula.")
    detail = (run.stderr or run.stdout).strip().splitlines()[-1:]
    return Finding(
        f"The engine does not calculate. {''.join(detail)}", "Reinstall Sparewise with pip, in a new environment."
    )


def _installed(expected: dict[Path, bytes], remedy: str) -> Iterator[Finding]:
    missing = [path for path in expected if not path.exists()]
    changed = [path for path, content in expected.items() if path.exists() and path.read_bytes() != content]
    if missing:
        yield Finding(f"Missing: {', '.join(map(str, missing))}.", f"{remedy}. {ANTIVIRUS}")
    if changed:
        text = "Changed, or made for another Python or another version of Sparewise or xlwings"
        yield Finding(f"{text}: {', '.join(map(str, changed))}.", remedy)


def _excel(excel: Excel) -> Iterator[Finding]:
    try:
        expected = excel.files()
    except SparewiseError as refusal:
        yield Finding("The add-in cannot be built.", str(refusal))
        return
    faults = list(_settings_faults(excel)) if excel.settings.exists() else []
    if faults:
        del expected[excel.settings]
    faults += _installed(expected, REINSTALL)
    if isinstance(excel, WindowsExcel):
        faults += _windows_faults()
    yield from faults or [Finding(f"The Excel add-in and its settings are up to date: {excel.addin}")]


def _settings_faults(excel: Excel) -> Iterator[Finding]:
    content = excel.settings.read_bytes()
    if not all(line.strip() for line in content.splitlines()):
        yield Finding(f"{excel.settings} has a blank line, which stops Excel reading it.", REINSTALL)
    for line in content.decode(ansi_code_page(), "replace").splitlines():
        name, _, python = line.strip('"').partition('","')
        if name == "INTERPRETER_WIN" and not Path(python).exists():
            yield Finding(
                f"Excel looks for Python at {python}, and it is not there. It was moved, or the settings were "
                "saved in an encoding that garbles accents.",
                REINSTALL,
            )


def _windows_faults() -> Iterator[Finding]:
    folder = Path(sys.executable).parent
    for bits in (32, 64):
        name = f"xlwings{bits}-{version('xlwings')}.dll"
        if not ((folder / name).exists() or (folder.parent / name).exists()):
            yield Finding(
                f"{name} is in neither {folder} nor the folder above.",
                "Use a virtual environment, and run: pip install --force-reinstall "
                f"xlwings=={version('xlwings')}. {ANTIVIRUS}",
            )
    if "WindowsApps" in sys.base_prefix:
        yield Finding(
            "This Python is from the Microsoft Store, and Excel may not reach it.", "Install Python from python.org."
        )
    if any(Path(os.environ.get("LOCALAPPDATA", ""), "Packages").glob("Microsoft.Office.Desktop*")):
        yield Finding(
            'Office is the Microsoft Store edition, which gives "Could not activate Python COM server".',
            "Ask IT for the usual Click-to-Run edition. Until then, use the sparewise command.",
        )


def _try_excel(excel: Excel) -> Finding:
    if not self_test.excel_is_present():
        return Finding("Excel was not found, so the add-in was not tried in it.")
    try:
        return Finding(self_test.run(excel.addin))
    except Exception as error:
        return Finding(
            f"The add-in did not work in Excel: {error}",
            "Macros may be turned off in the Trust Center, or Microsoft Defender may be blocking Office from "
            "starting other programs: ask IT to allow both. Until then, use the sparewise command.",
        )


def _calc(profile: Profile) -> Iterator[Finding]:
    faults = list(_installed(profile.our_files(), REINSTALL_CALC))
    for path, mark in ((profile.library, f'"{sources.MODULE}"'), (profile.registry, sources.NODE)):
        if not faults and not (path.exists() and mark in path.read_text("utf-8")):
            faults.append(Finding(f"{path} no longer lists Sparewise.", REINSTALL_CALC))
    soffice = find_soffice()
    if soffice is None:
        faults.append(Finding("LibreOffice was not found.", "Install it, or put soffice on the PATH."))
    elif not any(Path(soffice).resolve().parent.parent.glob("*/pythonscript.py")):
        faults.append(
            Finding("LibreOffice cannot run Python scripts.", "Install the package libreoffice-script-provider-python.")
        )
    yield from faults or [Finding(f"The Calc add-in is up to date in {profile.folder}")]
