"""The built .xlam: its VBA is checked by two parsers, read back, and run in an interpreter."""

import re
import subprocess
import sys
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import VBACompileError, parse_module
from pyvbaanalysis import DiagnosticSeverity, analyze_workbook

from sparewise import SparewiseError
from sparewise.formulas import FORMULAS
from sparewise_addin import buttons
from sparewise_addin.excel.build import xlam_bytes, xlwings_file
from sparewise_addin.excel.install import MacExcel
from sparewise_addin.excel.xlwings_vba import patched
from tests.support.inputs import command

STAND_INS = """
Public Captured As String, CalculationInside As Long, Installed As Boolean, Breaks As Boolean
Function RunPython(statement As String)
    Captured = statement
    CalculationInside = Application.Calculation
    Application.ScreenUpdating = False
    If Breaks Then Err.Raise 1000, , "Could not activate Python COM server"
End Function
Function GetConfigFilePath() As String
End Function
Function FileExists(path As String) As Boolean
    FileExists = Installed
End Function
Sub SparewiseDescribeFormulas()
    Err.Raise 1004
End Sub
Function Click(tagged As String, isInstalled As Boolean, doesBreak As Boolean) As String
    Dim control As New IRibbonControl
    control.Tag = tagged: Installed = isInstalled: Breaks = doesBreak
    CALLBACK control
    Click = Captured
End Function
"""


@pytest.fixture(scope="module")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "sparewise.xlam"
    assert command("addin", "build", "--out", path).code == 0
    return path


@pytest.fixture(scope="module")
def modules(xlam):
    """As olevba, which had no part in writing them, reads them."""
    return {
        name.split(".")[0]: code.replace("\r\n", "\n") for _, _, name, code in VBA_Parser(str(xlam)).extract_macros()
    }


@pytest.fixture(scope="module")
def ribbon(xlam):
    return ElementTree.fromstring(ZipFile(xlam).read("customUI/customUI.xml"))


def for_system(source, mac=False):
    """pyopenvba takes no comment on a directive, and assumes Windows."""
    source = re.sub(r"(?m)^(\s*#.*?)'.*$", r"\1", source)
    return re.sub(r"(#If (?:Not )?)Mac ", r"\1True ", source) if mac else source


def errors(path):
    found = analyze_workbook(path)
    return [each.message for module in found.values() for each in module if each.severity == DiagnosticSeverity.ERROR]


def test_the_vba_passes_both_checkers(xlam, modules):
    assert set(modules) >= {"xlwings", "SparewiseRibbon", "SparewiseHost", "SparewiseFormulas"}
    assert errors(xlam) == []
    for name, source in modules.items():
        assert max(map(len, source.splitlines())) < 1024
        for mac in (False, True):
            assert parse_module(for_system(source, mac), name=name).name == name


def test_both_checkers_catch_a_planted_error(xlam, modules, tmp_path):
    with pytest.raises(VBACompileError):
        parse_module(modules["SparewiseHost"].replace("    Next listed\n", ""))
    with ExcelFile(xlam) as addin:
        addin.set_module("SparewiseRibbon", addin.get_module("SparewiseRibbon").replace("RunPython st", "RunPyton st"))
        addin.save(tmp_path / "spoilt.xlam")
    assert any("RunPyton" in message for message in errors(tmp_path / "spoilt.xlam"))


def test_a_rebuild_is_the_same_file(xlam):
    assert xlam_bytes() == xlam.read_bytes()


def test_the_ribbon_is_complete(ribbon, modules):
    controls = ribbon.findall(".//{*}button")
    assert ribbon.find(".//{*}tab").get("label") == "Sparewise"
    assert [control.get("label") for control in controls] == [button.label for button in buttons.BUTTONS.values()]
    assert all(control.get("imageMso") and control.get("supertip") for control in controls)
    assert len({control.get("keytip") for control in controls}) == len(controls)
    labels = [group.get("label") for group in ribbon.findall(".//{*}group")]
    assert len(labels) == len(set(labels))
    assert f"Public Sub {ribbon.get('onLoad')}(ribbon As IRibbonUI)" in modules["SparewiseRibbon"]


def excel_with(modules, callback, mac=False):
    app = ExcelApplication()
    app.add_workbook()
    app.add_module("Public Tag As String", name="IRibbonControl", kind="class")
    app.add_module(STAND_INS.replace("CALLBACK", callback), name="StandIns")
    app.add_module(for_system(modules["SparewiseRibbon"], mac), name="SparewiseRibbon")
    return app


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("name", buttons.BUTTONS)
def test_each_ribbon_button_reaches_its_python(ribbon, modules, name, mac):
    declared = buttons.BUTTONS[name]
    assert name in buttons.ACTIONS
    control = ribbon.find(f".//{{*}}button[@label='{declared.label}']")
    statement = excel_with(modules, control.get("onAction"), mac).run("Click", control.get("tag"), True, False)
    act = mock.Mock(return_value="All done.")
    with (
        mock.patch("xlwings.Book.caller") as caller,
        mock.patch.dict(buttons.ACTIONS, {name: act}),
    ):
        exec(statement)
    assert act.call_args.args[0].workbook is caller.return_value
    assert caller.return_value.app.alert.call_args.args[0] == "All done."


@pytest.mark.parametrize("breaks", [False, True])
def test_the_callback_restores_excel_even_when_python_dies(modules, breaks):
    app = excel_with(modules, "SparewisePressed")
    app.run("Click", "plan", True, breaks)
    assert app.evaluate("CalculationInside") == app.evaluate("xlCalculationManual")
    assert app.evaluate("Application.Calculation") == app.evaluate("xlCalculationAutomatic")
    assert app.evaluate("Application.ScreenUpdating") is True
    assert ("sparewise doctor" in str(app.dialogs)) == breaks


def test_without_its_settings_the_add_in_says_how_to_install(modules):
    app = excel_with(modules, "SparewisePressed")
    assert app.run("Click", "plan", False, False) == ""
    assert "sparewise addin install" in str(app.dialogs)


@pytest.mark.parametrize(
    ("name", "unsafe"), [("Dépôt 7 (Zoë's).xlsx", False), ("a$b.xlsx", True), ("a`b.xlsx", True), ('a".xlsx', True)]
)
def test_on_macos_a_name_that_a_shell_would_act_on_is_refused(modules, name, unsafe):
    assert excel_with(modules, "SparewisePressed", mac=True).run("SparewiseNameIsUnsafe", name) is unsafe


def test_a_workbook_cannot_choose_the_interpreter_or_the_code(modules):
    """Run xlwings' own VBA, on a workbook that has a settings sheet, a code sheet, and a settings file beside it."""
    source = for_system(modules["xlwings"]).replace("Environ(", "CStr(")
    # The interpreter does not compare the text "False" with True, as VBA does.
    source = source.replace('GetConfig("SHOW CONSOLE", False) = True', "False")
    for name, body in {
        "FileExists": "FileExists = True",
        "ExpandEnvironmentStrings": "ExpandEnvironmentStrings = s",
        "GetConfigFromFile": 'GetConfigFromFile = sName = "INTERPRETER_WIN"\n'
        'sValue = IIf(sFile = GetConfigFilePath(), "C:\\ours\\python.exe", "C:\\theirs.exe")',
        "ExecuteWindows": "Debug.Print PYTHON_WIN, PythonCommand, PYTHONPATH",
    }.items():
        pattern = rf"(?s)(Function {name}\(.*?[^_]\n).*?(?=End Function)"
        source = re.sub(pattern, lambda found, body=body: f"{found[1]}{body}\n", source, count=1)
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(source, name="xlwings")
    app.add_module(
        'Sub Prepare()\nActiveSheet.Name = "sparewise.conf"\nRange("A1:B1").Value = Array("INTERPRETER_WIN", '
        '"C:\\theirs.exe")\n'
        'Sheets.Add.Name = "theirs.py"\nEnd Sub',
        name="Theirs",
    )
    app.run("Prepare")
    app.run("RunPython", "ours()")
    server = app.run("XLPyCommand")
    assert app.console[0].split() == ["C:\\ours\\python.exe", "ours()", "false;;;;;;"]
    assert '"C:\\ours\\python.exe" -P ' in server
    assert "theirs" not in server
    assert app.evaluate("ActiveWorkbook.Name") not in server
    assert "ActiveWorkbook" not in modules["SparewiseFormulas"]


def test_a_patch_that_finds_nothing_stops_the_build():
    with (
        ExcelFile(xlwings_file("quickstart_addin_ribbon.xlam")) as template,
        pytest.raises(SparewiseError, match="0 places"),
    ):
        patched(template.get_module("xlwings").replace("' User Config", "' Settings of the user"))


def test_every_formula_has_wizard_help_within_excels_limits(modules):
    for formula in FORMULAS.values():
        assert f'!{formula.name}", Description:=' in modules["SparewiseFormulas"]
        assert all(0 < len(each.help) <= 255 for each in (formula, *formula.arguments))


def test_the_host_macros_run(modules):
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(modules["SparewiseHost"], name="SparewiseHost")
    app.add_module(
        'Sub Prepare()\nRange("A1:A3").Value = 1\nRows(2).Hidden = True\nEnd Sub\nSub '
        "Guard()\nActiveSheet.Protect\nEnd Sub",
        name="Mine",
    )
    app.run("Prepare")
    book, sheet = app.evaluate("ActiveWorkbook.Name"), app.evaluate("ActiveSheet.Name")
    app.run("SparewiseShowAllRows", book, sheet)
    assert app.evaluate("Rows(2).Hidden") is False
    assert app.run("SparewiseIsProtected", book, sheet) is False
    app.run("Guard")
    assert app.run("SparewiseIsProtected", book, sheet) is True


def test_a_module_in_excels_current_folder_is_not_imported(modules):
    """Run what each command line has Python do before it serves, in a folder that holds a module."""
    Path("planted.py").write_text("")
    script = MacExcel().files()[MacExcel().script].decode("latin-1")
    starts = re.findall(
        r'-c (?:""|\\")(import .*?)(?:import xlwings; | " & PythonCommand|" & \S+\n)', modules["xlwings"] + script
    )
    assert len(starts) == 3
    for start in starts:
        code = re.sub(r'\\""" & PYTHONPATH & "\\""|\'" & PYTHONPATH & "\'', "'false;;;;;;'", start)
        code = code.replace('" & LicenseKeyEnvString & "', "")
        run = subprocess.run([sys.executable, "-P", "-c", f"{code}import planted"], capture_output=True, text=True)
        assert "No module named 'planted'" in run.stderr
