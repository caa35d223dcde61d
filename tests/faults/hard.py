"""Problems that no engine finishes, and on which each one's graph keeps growing."""

from random import Random

import tracecomp
from tracecomp.problem import Problem, Rows, Variables


def clauses(variables=300, ratio=1.3, parities=0):
    random = Random(1)

    def rows(count):
        scopes = (random.sample(range(1, variables + 1), 3) for _ in range(count))
        return Rows.of([[random.choice([v, -v]) for v in scope] for scope in scopes])

    return Problem(
        Variables.boolean(variables), clauses=rows(int(ratio * variables)), parities=rows(parities)
    )


def with_parities():
    return clauses(ratio=0.9, parities=100)


def network(variables=60, priced=False):
    random, model = Random(1), tracecomp.Model()
    colours = [model.integer(index, range(6)) for index in range(variables)]
    for _ in range(3 * variables):
        a, b = random.sample(colours, 2)
        model.add(a != b)
        if priced:
            model.cost([a, b], {(0, 1): random.randrange(1000), (2, 3): random.randrange(1000)})
    return model.problem()


def ball():
    model = tracecomp.Model()
    point = [model.real(index, -1, 1) for index in range(6)]
    model.add(sum(x * x for x in point) <= 1)
    return model.problem()


def _equalities(variables, pairs):
    rows = [[sign * x, -sign * y] for x, y in pairs for sign in (1, -1)]
    return Problem(Variables.boolean(variables), clauses=Rows.of(rows))


def pairs(count, target):
    """Each odd variable equals the next: small, but exponential once the odd ones come first."""
    problem = _equalities(2 * count, [(v, v + 1) for v in range(1, 2 * count, 2)])
    return tracecomp.compile(problem, target=target)


def crossed(count, half):
    """Two OBDDs of some 2**count nodes each, whose conjunction has the square of that."""
    problem = _equalities(
        4 * count, [(v, v + 2 * count) for v in range(1 + half, 2 * count + 1, 2)]
    )
    return tracecomp.compile(
        problem, target="obdd", options={"order": list(range(1, 4 * count + 1))}
    )
