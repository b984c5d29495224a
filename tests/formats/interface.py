"""What programs, formulas and installed add-ins can see of Sparewise. Each entry is a list, in its order."""

import inspect

import typer

import sparewise
from sparewise.cli import app
from sparewise.formulas import FORMULAS
from sparewise.sheets.inputs import INPUT_SHEETS
from sparewise.sheets.results import RESULT_SHEETS
from sparewise.sheets.settings import DECLARED
from sparewise_addin import buttons
from sparewise_addin.excel import udfs


def interface():
    """Under `ordered`, a later release may add only at the end; under `named`, anywhere."""
    ordered = {f"sheet {sheet.name}": sheet.headings for sheet in RESULT_SHEETS}
    named = {f"sheet {sheet.name}": sheet.headings for sheet in INPUT_SHEETS}
    named["settings"] = [f"{each.name}={each.default}" for each in DECLARED]
    named["buttons"] = list(buttons.ACTIONS)
    named["Results"] = [name for name in dir(sparewise.Results) if not name.startswith("_")]
    functions = {name: getattr(sparewise, name) for name in sparewise.__all__ if name.islower() or name == "Export"}
    functions |= {"press": buttons.press, "Results.save": sparewise.Results.save}
    functions |= {name: getattr(udfs, name) for name in FORMULAS}
    for name, function in functions.items():
        parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
        ordered[f"function {name}"] = [str(each) for each in parameters if each.kind == each.POSITIONAL_OR_KEYWORD]
        named[f"function {name}"] = [str(each) for each in parameters if each.kind != each.POSITIONAL_OR_KEYWORD]
    for name, formula in FORMULAS.items():
        ordered[f"formula {name}"] = [f"{each.name}={each.blank}" for each in formula.arguments]
    for name, command in commands(typer.main.get_command(app), "sparewise"):
        ordered[name] = [each.name for each in command.params if each.param_type_name == "argument"]
        named[name] = [flag for each in command.params for flag in each.opts if flag.startswith("-")]
    return {"ordered": ordered, "named": named}


def commands(command, name):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")
