"""Building the .xlam from the installed xlwings' own add-in template, so that its VBA matches its DLLs."""

import io
import re
import shutil
from importlib.resources import files
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from xml.sax.saxutils import quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from pyopenvba import ExcelFile

from sparewise.errors import SparewiseError
from sparewise.files.write.saving import save_contents
from sparewise_addin.excel.formula_vba import formulas_module
from sparewise_addin.excel.xlwings_vba import patched
from sparewise_addin.ribbon import BUTTONS

SOURCES = files("sparewise_addin")


def xlwings_file(name: str) -> Path:
    spec = find_spec("xlwings")
    assert spec is not None
    return Path(str(spec.origin)).with_name(name)


def build_xlam(target: Path) -> None:
    if target.suffix.lower() != ".xlam":
        raise SparewiseError(f"{target} must end in .xlam.")
    save_contents({target: xlam_bytes()})


def xlam_bytes() -> bytes:
    """The same bytes every time, so that an installed copy can be compared with them."""
    with TemporaryDirectory() as folder:
        draft = Path(shutil.copyfile(xlwings_file("quickstart_addin_ribbon.xlam"), Path(folder, "draft.xlam")))
        with ExcelFile(draft) as addin:
            _replace_vba(addin)
            addin.save()
        built = io.BytesIO()
        with ZipFile(draft) as parts, ZipFile(built, "w") as package:
            for name in parts.namelist():
                package.writestr(ZipInfo(name), _part(name, parts.read(name)), ZIP_DEFLATED)
    return built.getvalue()


def ribbon_xml() -> str:
    groups: list[str] = []
    for group, buttons in groupby(BUTTONS.values(), lambda button: button.group):
        groups.append(f'        <group id="SparewiseGroup{len(groups)}" label={quoteattr(group)}>')
        groups += [
            f'          <button id="Sparewise_{button.name}" tag="{button.name}" label={quoteattr(button.label)} '
            f'size="large" imageMso="{button.icon}" keytip="{button.key}" screentip={quoteattr(button.label)} '
            f'supertip={quoteattr(button.tip)} onAction="SparewisePressed"/>'
            for button in buttons
        ]
        groups.append("        </group>")
    return Template((SOURCES / "ribbon.xml").read_text("utf-8")).substitute(groups="\n".join(groups))


def _replace_vba(addin: ExcelFile) -> None:
    addin.set_module("xlwings", patched(addin.get_module("xlwings")).replace("\n", "\r\n"))
    project = addin.vba_project()
    project.delete_module("RibbonMyAddin")
    project.delete_module("Dictionary")
    ours = {name: (SOURCES / "vba" / f"{name}.bas").read_text("ascii") for name in ("SparewiseRibbon", "SparewiseHost")}
    for name, source in (ours | {"SparewiseFormulas": formulas_module()}).items():
        project.add_module(name, source.replace("\n", "\r\n"))
    addin.remove_reference("MSForms")


def _part(name: str, content: bytes) -> bytes:
    if name == "customUI/customUI.xml":
        return ribbon_xml().encode()
    if name == "docProps/core.xml":
        return re.sub(rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1Sparewise", content)
    return content
