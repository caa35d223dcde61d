"""UAI files, with evidence. Variables and values are numbered from 0."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tracecomp import InputError
from tracecomp.files import Source
from tracecomp.problem import Maximum, Problem, Table
from tracecomp_formats._valued.probabilities import Network, probability
from tracecomp_formats._valued.words import Words


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    files = [Words(source, re.sub("#.*", "", source.text)) for source in sources]
    model, *evidence = sorted(files, key=lambda words: (words.peek() or "0").isdigit())
    problem = _model(model)
    sizes = problem.variables.sizes.tolist()
    observed = [table for words in evidence for table in _evidence(words, sizes)]
    return replace(problem, constraints=(*problem.constraints, *observed))


def _model(words: Words) -> Problem:
    network = Network()
    with words.reading():
        if (kind := words.take("BAYES or MARKOV")).upper() not in ("BAYES", "MARKOV"):
            raise InputError(f"expected BAYES or MARKOV, but found {kind[:40]!r}")
        count = words.integer("the number of variables", 0, Maximum.VARIABLES)
        for variable in range(count):
            network.declare(
                variable, range(words.integer("the size of a domain", 1, Maximum.LISTED))
            )
        scopes = []
        for _ in range(words.integer("the number of tables")):
            arity = words.integer("the size of a scope", 0, count)
            scopes.append([words.integer("a variable", 0, count - 1) for _ in range(arity)])
            network.shape(scopes[-1])
        # Files with evidence worked in have more tables than a Bayesian network may.
        children: set[int] = set()
        for scope in scopes:
            size = words.integer("the number of entries")
            entries = [probability(words.take("an entry")) for _ in range(size)]
            if kind.upper() == "BAYES" and scope and scope[-1] not in children:
                children.add(scope[-1])
                network.add_conditional(
                    scope, entries, lambda text: words.source.warn(text, words.line)
                )
            else:
                network.add_table(scope, entries)
    return network.problem()


def _evidence(words: Words, sizes: list[int]) -> list[Table]:
    observed = []
    with words.reading():
        # The older layout begins with a number of samples, and so has an even number of words.
        has_samples = words.left > 0 and words.left % 2 == 0
        if has_samples and words.integer("the number of samples") != 1:
            raise InputError("expected one count and that many pairs of a variable and its value")
        for _ in range(words.integer("the number of observed variables")):
            variable = words.integer("a variable", 0, len(sizes) - 1)
            value = words.integer("a value of this variable", 0, sizes[variable] - 1)
            observed.append(Table((variable,), np.array([[value]], np.int64)))
    return observed
