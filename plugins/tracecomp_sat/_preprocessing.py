"""Which steps of preprocessing run, and for how long. Budgets are in units of solver work."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from tracecomp.search import Limits, Task
from tracecomp_sat._kernel import Formula
from tracecomp_sat._plans import may_branch_on_hidden, rough_width

_LONGEST_RESOLVENTS = (16, 3, 0)
_WIDENING = 1.1  # about the noise of a greedy decomposition
_Step = Callable[[int, Limits], None]


def prepared(task: Task) -> Formula:
    """The task's clauses, after the steps that pay even on easy inputs."""
    problem = task.problem
    formula = Formula(problem.shown_index, problem.clauses.first, problem.clauses.items)
    if may_branch_on_hidden(task):
        formula.follow_gates(task.limits)
        formula.split_long_clauses()
    budget = 300_000 + 20 * formula.literals
    _run(task, budget, formula.fix_and_merge, formula.demote_redundant_clauses)
    if may_branch_on_hidden(task):
        formula = _thinned(formula, task, 4 * budget)
        _run(task, 10 * budget, formula.find_defined)
    return formula


def strengthened(formula: Formula, task: Task, budget: int) -> Formula:
    """A copy after the costlier steps, each within the budget."""
    formula = formula.copy()
    _run(task, budget, formula.vivify, formula.fix_and_merge, formula.demote_redundant_clauses)
    if may_branch_on_hidden(task):
        formula = _thinned(formula, task, 4 * budget)
        _run(task, 4 * budget, formula.find_defined)
    return formula


def _thinned(formula: Formula, task: Task, budget: int) -> Formula:
    """Without the variables that can be eliminated. Resolvents link their neighbours, which can
    make a narrow formula hopelessly wide, so shorter ones are tried until that does not happen."""
    width = cache(partial(rough_width, formula, budget, task.limits))
    for longest in _LONGEST_RESOLVENTS:
        if task.limits.reached():
            break
        thinner = formula.copy()
        thinner.eliminate(task.kept.view("uint8"), longest, budget, task.limits)
        if longest == 0 or thinner.variables == formula.variables:
            return thinner
        if rough_width(thinner, budget, task.limits) <= _WIDENING * width():
            return thinner
    return formula


def _run(task: Task, budget: int, *steps: _Step) -> None:
    for step in steps:
        if not task.limits.reached():
            step(budget, task.limits)
