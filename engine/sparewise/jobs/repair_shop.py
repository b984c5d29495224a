"""The Repair shop job."""

from collections.abc import Iterator

from sparewise.choices import Solver, YesNo
from sparewise.errors import SparewiseError
from sparewise.figures import counted
from sparewise.files.tables import Chart, ResultTable, Row
from sparewise.intake.problems import Place
from sparewise.intake.repairables import Repairables, read_repairables
from sparewise.intake.source import Source
from sparewise.jobs.outcome import Outcome, conclude
from sparewise.repairshop.costs import Cell, Costs, staffed_cell, total_cost
from sparewise.repairshop.problem import one_cell_for_all, one_cell_for_each
from sparewise.repairshop.queues.choice import MOST_PHASES, Model
from sparewise.repairshop.search.state import TracePoint
from sparewise.repairshop.solvers.proof import MOST_EXACT_ITEMS
from sparewise.repairshop.solvers.solve import Solution, prepare, solve
from sparewise.sheets.inputs import REPAIRABLES
from sparewise.sheets.results.shop import SHOP, SHOP_SEARCH, SHOP_SUMMARY

FOR_ALL, FOR_EACH, TODAY = "One cell for all", "One cell for each", "Today"
MEANINGS = {
    FOR_ALL: "Every worker repairs everything.",
    FOR_EACH: "Every item has workers of its own.",
    TODAY: "Today's cells and workers, with the best stock for them.",
}
SEARCH_CHART = Chart(
    "The best design as the search went on",
    "curves",
    SHOP_SEARCH,
    x="Designs tried",
    series=("Total cost",),
    y_title="Total cost per unit of time",
)


def design_shop(source: Source) -> Outcome:
    data, settings = read_repairables(source), source.settings
    solver, limit = Solver(settings.solver), settings.time_limit_seconds
    if solver is Solver.EXACT and data.problem.size > MOST_EXACT_ITEMS:
        raise SparewiseError(
            f"Exact takes up to {MOST_EXACT_ITEMS} items, and Repairables has {data.problem.size:,}. "
            "On Settings, set Solver to Auto."
        )
    source.say("preparing the solver, which takes up to a minute the first time")
    prepare(solver)
    costs = Costs(data.problem)

    def report(point: TracePoint) -> None:
        source.say(f"searching, {point.seconds:.0f} of at most {limit:g} seconds; best cost {_money(point.cost)}")

    source.say("searching for the best design")
    solution = solve(costs, solver, int(settings.seed), limit, report=report)
    others = _other_designs(data, costs)
    if any(cell.model is Model.ROUGH for cell in solution.cells):
        source.problems.warn(
            Place(REPAIRABLES.name),
            f"A cell has {MOST_PHASES} workers or more and mixed repair rates. Split the shop, and design each part.",
            "That cell's stock and backorders are rough, and likely too high.",
        )
    tables = [
        _shop_table(data, solution.cells),
        _summary_table(solver, solution, others).with_charts(SEARCH_CHART),
        ResultTable.of_rows(
            SHOP_SEARCH,
            [{"Designs tried": at.evaluations, "Seconds": at.seconds, "Total cost": at.cost} for at in solution.trace],
        ),
    ]
    return conclude(_headline(solution, others), tables, source.problems)


def _other_designs(data: Repairables, costs: Costs) -> dict[str, list[Cell]]:
    others = {
        FOR_ALL: costs.design(one_cell_for_all(data.problem)),
        FOR_EACH: costs.design(one_cell_for_each(data.problem)),
    }
    if data.today:
        others[TODAY] = [
            costs.cell(team.members) if team.workers is None else staffed_cell(data.problem, team.members, team.workers)
            for team in data.today
        ]
    return others


def _shop_table(data: Repairables, cells: list[Cell]) -> ResultTable:
    rows = [
        {
            "Item": data.items[item],
            "Description": data.descriptions[item],
            "Cell": number,
            "Workers": cell.workers,
            "Utilisation": cell.utilisation,
            "Stock": int(stock),
            "Expected backorders": backorders,
            "Holding cost": stock * data.problem.holding_cost[item],
            "Backorder cost": backorders * data.problem.backorder_cost,
            "Queue model": str(cell.model),
        }
        for number, cell in enumerate(cells, 1)
        for item, stock, backorders in zip(cell.members, cell.stock, cell.backorders, strict=True)
    ]
    return ResultTable.of_rows(SHOP, rows)


def _summary_table(solver: Solver, solution: Solution, others: dict[str, list[Cell]]) -> ResultTable:
    def row(name: str, cells: list[Cell], chosen: bool) -> Row:
        cost = total_cost(cells)
        notes = _search_notes(solver, solution, others) if chosen else [MEANINGS[name]]
        return {
            "Solver": name,
            "Total cost": cost,
            "Saving": None if chosen else cost - solution.cost,
            "Saving share": None if chosen else 1 - solution.cost / cost,
            "Cells": len(cells),
            "Workers": sum(cell.workers for cell in cells),
            "Stock": sum(int(cell.stock.sum()) for cell in cells),
            "Worker cost": sum(cell.worker_cost for cell in cells),
            "Skill cost": sum(cell.skill_cost for cell in cells),
            "Holding cost": sum(cell.holding_cost for cell in cells),
            "Backorder cost": sum(cell.backorder_cost for cell in cells),
            "Proven optimal": str(YesNo.YES if solution.proven and cost <= solution.cost else YesNo.NO),
            "Seconds": solution.seconds if chosen else None,
            "Note": " ".join([*notes, _model_note(cells)]),
        }

    rows = [row(str(solver), solution.cells, True), *(row(name, cells, False) for name, cells in others.items())]
    return ResultTable.of_rows(SHOP_SUMMARY, rows)


def _search_notes(solver: Solver, solution: Solution, others: dict[str, list[Cell]]) -> Iterator[str]:
    if solution.proven:
        yield "No design costs less, on the queue models that Sparewise uses."
    elif solution.timed_out:
        yield "The time limit ended the search. A longer one may find a cheaper design, and runs may differ."
    else:
        yield "The best design found; a cheaper one may exist."
    if cheaper := [name for name, cells in others.items() if total_cost(cells) < solution.cost * (1 - 1e-6)]:
        remedy = "Raise the time limit." if solver in (Solver.AUTO, Solver.EXACT) else "Set Solver to Auto."
        yield f"{cheaper[0]} costs less. {remedy}"


def _model_note(cells: list[Cell]) -> str:
    least_accurate = max((cell.model for cell in cells), key=list(Model).index)
    if least_accurate is Model.EXACT:
        return "Costed with the exact queue."
    if least_accurate is Model.ROUGH:
        return "A cell is too large to cost well, so its stock is likely too high."
    return f"Costed with the {least_accurate.lower()} approximation of the queue."


def _headline(solution: Solution, others: dict[str, list[Cell]]) -> str:
    workers = sum(cell.workers for cell in solution.cells)
    name = TODAY if TODAY in others else min(others, key=lambda name: total_cost(others[name]))
    share = round(1 - solution.cost / total_cost(others[name]), 3)
    against = f"{abs(share):.1%} {'less' if share > 0 else 'more'} than" if share else "about the same as"
    return (
        f"The {'proven optimal design' if solution.proven else 'best design found'} has "
        f"{counted(len(solution.cells), 'cell')} and {counted(workers, 'worker')}. "
        f"It costs {_money(solution.cost)}, {against} {name.lower()}."
    )


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"
