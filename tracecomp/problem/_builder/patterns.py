"""One condition on many tuples of operands, as in a group of constraints."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from tracecomp.problem._builder.lowering import NARROW_ARITY, Lowering
from tracecomp.problem._builder.terms import Operand, Term
from tracecomp.problem._constraints import Predicate
from tracecomp.problem._expression import COMPARISONS, Expr, Step

_LINEAR = frozenset(["variable", "constant", "add", "sub", "neg", "mul"])
_REWRITTEN_ROOTS = frozenset(["variable", "constant", "and", "not"])


class Patterns(Lowering):
    def pattern(self, condition: Expr) -> Callable[[Sequence[Operand]], None]:
        """A function that requires the condition, with operand `i` for `Expr.variable(i)`.

        It is several times faster than building each instance and requiring it.
        """
        steps = condition.steps()
        is_final = _is_final(steps)

        def post(operands: Sequence[Operand]) -> None:
            terms = self._each_term(operands)
            variables = [term for term in terms if term.op != "constant"]
            if is_final and self._reified is None and _are_few_variables(variables):
                self._constraints.append(Predicate(_substituted(steps, terms)))
            else:
                self.require(self._replayed(steps, terms.__getitem__))

        return post


def _is_final(steps: Sequence[Step]) -> bool:
    """Whether a narrow instance would become one Predicate anyway, with nothing to check."""
    *inner, root = (op for op, _, _ in steps)
    is_linear = root in COMPARISONS and _LINEAR.issuperset(inner)
    return not is_linear and root not in _REWRITTEN_ROOTS and "pow" not in (root, *inner)


def _are_few_variables(terms: Sequence[Term]) -> bool:
    return 0 < len(set(terms)) <= NARROW_ARITY and all(term.op == "variable" for term in terms)


def _substituted(steps: Sequence[Step], terms: Sequence[Term]) -> Expr:
    made: list[Expr] = []
    for op, positions, value in steps:
        if op == "variable":
            made.append(terms[value])
        else:
            made.append(Expr(op, *[made[each] for each in positions], value=value))
    return made[-1]
