"""A call of every operation, with arguments that fit whatever form it is put to."""

from itertools import islice

import numpy as np

from tracecomp import Form
from tracecomp.problem import Reals

MOST_LISTED = 500


def questions(form):
    """For each operation that the form offers, a function that calls it."""
    variables = form.trace.variables
    domains = [variables.domain(variable) for variable in range(len(variables))]
    point = {name: last_value(domain) for name, domain in zip(form.variables, domains, strict=True)}
    given, first = dict(islice(point.items(), 1)), form.variables[:1]
    weights = np.full((1, int(variables.sizes.sum())), 0.5)
    cheap = {"at_most": 30_000}
    calls = {
        **dict.fromkeys(WITH_NOTHING, ()),
        **dict.fromkeys(WITH_A_TERM, (given,)),
        **dict.fromkeys(WITH_A_FORM, (form,)),
        **dict.fromkeys(WITH_A_VARIABLE, first or (None,)),
        **dict.fromkeys(("forget", "forall"), (first,)),
        **dict.fromkeys(("is_model", "value"), (point,)),
        **dict.fromkeys(("weighted_counts", "gradients"), (weights,)),
        "count_many": ([None, given],),
        "classify": ({name: [value] for name, value in point.items()},),
        "best": (3,),
        "sample": (3,),
        "relational_product": (form, first),
        "rename": (dict.fromkeys(first, "renamed"),),
    }
    keywords = dict.fromkeys(WITH_A_BOUND, cheap) | {"sample": {"seed": 1}}

    def call(name):
        return lambda: getattr(form, name)(*calls[name], **keywords.get(name, {}))

    return {name: call(name) for name in sorted(form.operations)}


WITH_A_BOUND = ("all_within", "any_within", "solution_within", "solutions_within")
WITH_A_BOUND += ("cut", "count_within")
WITH_NOTHING = (
    *("count", "bounds", "weighted_count", "volume", "is_valid", "solutions", "boxes"),
    *("optimize", "count_optimal", "optimal_solutions", "cut_optimal", *WITH_A_BOUND),
    *("negate", "inner", "outer", "configurator"),
)
WITH_A_TERM = (
    *("marginals", "is_consistent", "is_implicant", "entails", "domains", "solution"),
    *("condition", "restrict", "disjoin_clause"),
)
WITH_A_FORM = (
    *("implies", "is_equivalent", "dominates", "conjoin", "disjoin"),
    *("plus", "times", "minimum", "maximum"),
)
WITH_A_VARIABLE = (
    *("min_marginal", "max_marginal", "sum_marginal", "product_marginal"),
    *("sum_out", "multiply_out", "minimize_out", "maximize_out"),
)


def last_value(domain):
    if isinstance(domain, Reals):
        return min(max(1.0, domain.low), domain.high)
    return domain[-1] if domain else None


def plain(answer):
    """An answer as data that compares with `==`. Whatever is lazy in it is evaluated."""
    if isinstance(answer, Form):
        return answer.target, answer.variables, answer.nodes, answer.trace.literal.tolist()
    if hasattr(answer, "assign"):
        return clicked(answer)
    if isinstance(answer, np.ndarray):
        return answer.tolist()
    if isinstance(answer, tuple) or hasattr(answer, "__next__"):
        return [plain(item) for item in islice(answer, MOST_LISTED)]
    return answer


def clicked(configurator):
    """The domains and costs after each choice of a first value."""
    seen = []
    while configurator.is_consistent() and (free := configurator.free_variables()):
        configurator.assign(free[0], configurator.domain(free[0])[0])
        seen.append((configurator.domains(), configurator.cost_range()))
    return seen
