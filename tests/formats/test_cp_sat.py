"""The CpModel reader against CP-SAT's own enumeration."""

import subprocess
import sys
from dataclasses import replace
from random import Random

import pytest
from ortools.sat.python import cp_model

import tracecomp
from tracecomp import InputError, testing
from tracecomp_formats._cp_sat import reader


class Sketch:
    """A model whose variables are made as the constraint under test asks for them."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.model = cp_model.CpModel()
        self.integers, self.booleans = [], []

    def some(self, make, fewest=1, most=3):
        return [make() for _ in range(self.random.randint(fewest, most))]

    def fresh(self, values):
        domain = cp_model.Domain.from_values(list(values))
        self.integers.append(self.model.new_int_var_from_domain(domain, f"x{len(self.integers)}"))
        return self.integers[-1]

    def integer(self):
        if len(self.integers) >= 4 or (self.integers and self.random.random() < 0.15):
            return self.random.choice(self.integers)
        return self.fresh(self.random.sample(range(-2, 4), self.random.randint(2, 4)))

    def affine(self):
        random = self.random
        if random.random() < 0.15:
            return random.randint(-1, 2)
        return random.choice([1, 1, 1, -1, 2]) * self.integer() + random.choice([0, 0, 1, -1])

    def linear(self):
        return sum(self.random.randint(-3, 3) * x for x in self.some(self.integer)) + self.integer()

    def literal(self, most=5):
        if len(self.booleans) >= most:
            boolean = self.random.choice(self.booleans)
        else:
            boolean = self.model.new_bool_var(f"b{len(self.booleans)}")
            self.booleans.append(boolean)
        return ~boolean if self.random.random() < 0.3 else boolean

    def literals(self):
        return self.some(self.literal, 0, 4) + self.some(lambda: self.random.random() < 0.5, 0, 1)

    def interval(self):
        start, model = self.fresh(range(self.random.randint(1, 3))), self.model
        presence = self.literal(2) if self.random.random() < 0.4 else True
        if self.random.random() < 0.8:
            size = self.random.randint(0, 2)
            return model.new_optional_fixed_size_interval_var(start, size, presence, "")
        return model.new_optional_interval_var(start, self.fresh(range(3)), 2, presence, "")

    def arcs(self, first_loop):
        nodes = range(self.random.randint(3, 5))
        pairs = [(node, (node + 1) % len(nodes)) for node in nodes]
        while len(pairs) < 10:
            tail, head = self.random.choices(nodes, k=2)
            pairs += (
                [(tail, head), (head, tail)]
                if tail != head
                else [(tail, tail)] * (tail >= first_loop)
            )
        return [(tail, head, self.literal(11)) for tail, head in pairs]

    def rows(self):
        arity = self.random.randint(1, 3)
        rows = self.some(lambda: self.random.choices(range(-1, 3), k=arity), 0, 12)
        return self.some(self.affine, arity, arity), rows


def linear_with_holes(s):
    ends = sorted(s.random.sample(range(-10, 12, 2), s.random.choice([2, 4, 6])))
    ends[0] = s.random.choice([ends[0], cp_model.INT_MIN])
    ends[-1] = s.random.choice([ends[-1], cp_model.INT_MAX])
    domain = cp_model.Domain.from_flat_intervals(ends)
    return s.model.add_linear_expression_in_domain(s.linear(), domain)


def automaton(s):
    moves = [(q, label, s.random.randrange(3)) for q in range(3) for label in range(-1, 3)]
    return s.model.add_automaton(s.some(s.affine), 0, [0, 2], s.random.sample(moves, 9))


def inverse(s):
    size = s.random.randint(1, 3)
    lists = [[s.fresh(range(s.random.choice([size, 3]))) for _ in range(size)] for _ in "ab"]
    return s.model.add_inverse(*lists)


def cumulative(s):
    tasks = s.some(s.interval, 2, 3)
    demands = [s.fresh(range(3)), *(s.random.randint(0, 2) for _ in tasks[1:])]
    return s.model.add_cumulative(tasks, demands, s.random.choice([2, s.fresh([0, 1, 3])]))


def reservoir(s):
    times = s.some(s.affine, 2, 3)
    changes = [s.random.randint(-2, 2) for _ in times[1:]] + [s.affine()]
    if s.random.random() < 0.5:
        return s.model.add_reservoir_constraint(times, changes, -1, 2)
    actives = [s.literal(2) for _ in times]
    return s.model.add_reservoir_constraint_with_active(times, changes, actives, 0, 2)


KINDS = {
    "bool_or": lambda s: s.model.add_bool_or(s.literals()),
    "bool_and": lambda s: s.model.add_bool_and(s.literals()),
    "bool_xor": lambda s: s.model.add_bool_xor(s.literals()),
    "at_most_one": lambda s: s.model.add_at_most_one(s.literals()),
    "exactly_one": lambda s: s.model.add_exactly_one(s.literals()),
    "equal": lambda s: s.model.add(s.linear() == s.affine()),
    "unequal": lambda s: s.model.add(s.linear() != s.literal()),
    "holes": linear_with_holes,
    "lin_max": lambda s: s.model.add_max_equality(s.affine(), s.some(s.linear)),
    "lin_min": lambda s: s.model.add_min_equality(s.affine(), s.some(s.affine)),
    "abs": lambda s: s.model.add_abs_equality(s.affine(), s.linear()),
    "int_prod": lambda s: s.model.add_multiplication_equality(s.affine(), s.some(s.affine)),
    "int_div": lambda s: s.model.add_division_equality(
        s.affine(), s.fresh(range(-5, 6)), s.fresh([-3, -2, 1, 2])
    ),
    "int_mod": lambda s: s.model.add_modulo_equality(
        s.affine(), s.fresh(range(-5, 6)), s.fresh([1, 2, 3])
    ),
    "all_diff": lambda s: s.model.add_all_different(s.some(s.affine, 2, 4)),
    "element": lambda s: s.model.add_element(s.integer() + 1, s.some(s.affine), s.affine()),
    "allowed": lambda s: s.model.add_allowed_assignments(*s.rows()),
    "forbidden": lambda s: s.model.add_forbidden_assignments(*s.rows()),
    "automaton": automaton,
    "inverse": inverse,
    "circuit": lambda s: s.model.add_circuit(s.arcs(first_loop=0)),
    "routes": lambda s: s.model.add_multiple_circuit(s.arcs(first_loop=1)),
    "no_overlap": lambda s: s.model.add_no_overlap(s.some(s.interval, 2, 3)),
    "no_overlap_2d": lambda s: s.model.add_no_overlap_2d(*(s.some(s.interval, 2, 2) for _ in "xy")),
    "cumulative": cumulative,
    "reservoir": reservoir,
}


def enumerated(model, variables):
    found = set()

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(tuple(map(self.value, variables)))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = False
    status = solver.solve(model, Collector())
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), model.validate()
    return found


def either_way(model, constraint, literals, variables):
    """Enforces it, but asks CP-SAT case by case: with negative operands it would miss solutions."""
    holding = enumerated(model, variables)
    excused = model.clone()
    excused.proto.constraints[constraint.index].clear_int_div()
    excused.proto.constraints[constraint.index].clear_int_mod()
    excused.add_bool_or(~literal for literal in literals)
    constraint.only_enforce_if(literals)
    return holding | enumerated(excused, variables)


@pytest.mark.parametrize("enforced", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_constraint_has_cp_sats_solutions(kind, enforced):
    for seed in range(3):
        sketch = Sketch(f"{kind} {enforced} {seed}")
        constraint = KINDS[kind](sketch)
        literals = sketch.some(sketch.literal, 1, 2) if enforced else []
        variables = sorted(sketch.integers + sketch.booleans, key=lambda each: each.index)
        if enforced and kind in ("int_div", "int_mod"):
            expected = either_way(sketch.model, constraint, literals, variables)
        else:
            constraint.only_enforce_if(literals)
            expected = enumerated(sketch.model, variables)
        problem = tracecomp.read(sketch.model)
        assert problem.shown_variables.names == tuple(each.name for each in variables)
        assert solutions(problem) == sorted(expected), seed
        # The hidden variables are functions of the model's.
        assert tracecomp.compile(replace(problem, shown=None)).count() == len(expected), seed


def solutions(model):
    return sorted(tuple(each.values()) for each in tracecomp.compile(model).solutions())


def test_unnamed_and_duplicate_names_get_their_index_and_constants_are_left_out():
    model = cp_model.CpModel()
    for name in ("x", "", "x", "y", "x#0"):
        model.new_bool_var(name)
    model.add_bool_or([model.new_constant(1)])
    model.new_int_var(7, 7, "fixed")
    names = tracecomp.read(model).shown_variables.names
    assert names == ("x#0#", "#1", "x#2", "y", "x#0", "fixed")
    assert len(solutions(model)) == 32


def test_assumptions_hold_and_hints_do_not():
    model = cp_model.CpModel()
    a, b, c = map(model.new_bool_var, "abc")
    model.add_assumptions([a, ~b])
    model.add_hint(c, 1)
    assert solutions(model) == [(1, 0, 0), (1, 0, 1)]


@pytest.mark.parametrize("coefficient", [2, 0.5])
def test_an_objective_is_ignored_with_a_note(coefficient):
    model = cp_model.CpModel()
    x = model.new_int_var(0, 2, "x")
    assert tracecomp.read(model).notes == {}
    model.maximize(coefficient * x)
    assert tracecomp.read(model).notes == {"objective_ignored": True}
    assert len(solutions(model)) == 3


def test_the_domain_of_an_objective_is_a_constraint():
    model = cp_model.CpModel()
    model.minimize(model.new_int_var(0, 5, "x"))
    model.proto.objective.domain.extend([1, 2])
    assert solutions(model) == [(1,), (2,)]


def test_no_variables_and_an_empty_domain():
    model = cp_model.CpModel()
    assert solutions(model) == [()]
    model.add(model.new_int_var(3, 2, "x") >= 0)
    assert solutions(model) == []


def test_the_model_is_unchanged_and_reads_without_a_temporary_folder(monkeypatch):
    def no_folder():
        raise OSError

    sketch = Sketch(1)
    cumulative(sketch)
    before, expected = str(sketch.model.proto), solutions(sketch.model)
    monkeypatch.setattr(reader, "TemporaryDirectory", no_folder)
    assert solutions(sketch.model) == expected
    assert str(sketch.model.proto) == before


def test_variable_objects_stand_for_their_names():
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 3, "x"), model.new_int_var(0, 3, "y")
    model.add(x < y)
    assert set(testing.backtrack(tracecomp.read(model, options={"show": [y]}))) == {
        (1,),
        (2,),
        (3,),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name: 'c' dummy_constraint { vars: 0 }",
            r"constraint 0 \(dummy_constraint 'c'\): .* not sup",
        ),
        ("bool_or { literals: 0 }", "'x' is a literal, but is not Boolean"),
        ("linear { vars: 5 coeffs: 1 domain: [0, 1] }", "variable 5 is not in this model"),
        ("no_overlap { intervals: 0 }", "constraint 0 is no interval"),
        ("table { vars: [0, 0] values: 1 }", "1 values make no rows of 2"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    model = cp_model.CpModel()
    model.new_int_var(0, 3, "x")
    model.proto.merge_text_format(f"constraints {{ {text} }}")
    with pytest.raises(InputError, match=message):
        tracecomp.read(model)


def test_a_huge_domain_is_refused_by_name():
    model = cp_model.CpModel()
    model.new_int_var(0, 2**40, "horizon")
    with pytest.raises(InputError, match="'horizon' has 1,099,511,627,777 values"):
        tracecomp.read(model)


def test_recognising_imports_no_library():
    script = """
import sys, tracecomp
tracecomp.read(tracecomp.Model())
print({"ortools", "constraint"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
