"""Two routes for a formula with parities: the affine search, or clauses for the engine's own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tracecomp.problem import ExtendedClause, Problem, Rows, Variables
from tracecomp.search._affine._kernel import Ecnf, Settings
from tracecomp.search._affine.engine import Solve
from tracecomp.search._task import Task
from tracecomp.trace import Trace

_LITERALS_PER_TERM = 4  # with fewer literals in clauses, elimination is worth a slower search
_MOST_LOOSE_TERMS = 1000
_FILTER_DEPTH = 5
_CONFLICTS_PER_CALL = 20_000
_MOST_CACHE_BYTES = 1 << 30


def search(task: Task, search_clauses: Callable[[Task], Trace], solve: Solve) -> Trace:
    problem = task.problem
    formula = _formula_of(problem)
    states_parities = bool(len(problem.parities) or problem.constraints)
    if _suits_affine_search(task, formula, states_parities):
        return _affine_search(task, formula, solve)
    if not states_parities:
        return search_clauses(task)
    trace = search_clauses(_in_clauses(task, formula))
    if len(trace.variables) < len(problem.shown_variables):
        return trace  # the host matches what `keep` has left by name
    return replace(trace, variables=problem.shown_variables)


def _formula_of(problem: Problem) -> Ecnf:
    formula = Ecnf(len(problem.variables), problem.clauses, problem.parities)
    for clause in problem.constraints:
        assert isinstance(clause, ExtendedClause)
        formula.add_extended_clause(clause.parities)
    formula.recognise()
    return formula


def _suits_affine_search(task: Task, formula: Ecnf, states_parities: bool) -> bool:
    if task.heuristic is not None and task.heuristic.chooser is not None:
        return False  # only the engine's own search can ask it
    if task.discipline.parities and (states_parities or _width(task) > 1):
        return True
    # Long parities that hardly overlap leave elimination nothing to do, and cost a copy a node.
    is_graph = task.decompose and task.cache and not task.discipline.ordered
    if is_graph and _MOST_LOOSE_TERMS < formula.terms <= len(task.problem.variables):
        return False
    return _LITERALS_PER_TERM * formula.terms > formula.literals


def _width(task: Task) -> int:
    return int(task.options.get("affine_width", 1)) if task.discipline.parities else 1


def _affine_search(task: Task, formula: Ecnf, solve: Solve) -> Trace:
    problem, discipline = task.problem, task.discipline
    settings = Settings(
        prefix=[variable + 1 for variable in task.order],
        width=min(_width(task), len(problem.variables) + 1),
        decompose=task.decompose,
        ordered=discipline.ordered,
        seed=task.options.get("seed", 0),
        parities=discipline.parities,
        filter_depth=min(task.options.get("filter_depth", _FILTER_DEPTH), len(problem.variables)),
        cache_bytes=min(task.limits.memory // 4, _MOST_CACHE_BYTES) if task.cache else 0,
    )
    arrays, order = formula.search(
        problem.shown_index,
        settings,
        lambda clauses, variables: solve(task, Rows(*clauses), variables, _CONFLICTS_PER_CALL),
        task.limits,
    )
    return Trace(
        variables=problem.shown_variables,
        **arrays,
        deterministic=True,
        decomposable=True,
        smooth=not discipline.parities,
        read_once=True,
        order=tuple(order) if discipline.ordered else None,
    )


def _in_clauses(task: Task, formula: Ecnf) -> Task:
    """The task with its parities spelt out, with the help of hidden variables."""
    problem = task.problem
    clauses, count = formula.encoded()
    added = (("parity", index) for index in range(len(problem.variables), count))
    numbers = problem.variables.numbers
    if numbers is not None:
        unused = np.arange(1, count - len(numbers) + 1) + numbers.max(initial=0)
        numbers = np.concatenate([numbers, unused]).astype(np.int32)
    names = (*problem.variables.names, *added)
    spelt = replace(
        problem,
        variables=Variables(names, (range(2),), np.zeros(count, np.int32), numbers),
        clauses=Rows(*clauses),
        parities=Rows.of(),
        constraints=(),
        shown=np.flatnonzero(problem.shown_index >= 0).astype(np.int32),
    )
    return replace(task, problem=spelt)
