"""The search that every wrapped solver shares: it decides, splits, caches and records."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import TypeAlias

from tracecomp._maximum import Maximum
from tracecomp.search._branching import chooser_of, plan_branching
from tracecomp.search._driver_state import DriverState
from tracecomp.search._kernel import Component
from tracecomp.search._network import network_of
from tracecomp.search._solver import Solver
from tracecomp.search._tabulation import tabulated
from tracecomp.search._task import Task
from tracecomp.trace import Kind, Recorder, Trace

FALSE, TRUE, OPEN = Recorder.FALSE, Recorder.TRUE, Recorder.OPEN
_NO_LABEL = -1
_MOST_ENUMERATED = 512  # a larger domain is halved first, in case whole ranges behave alike

Branch: TypeAlias = tuple[list[int], list[int], list[Component]]
"""The literals of an arc, the nodes of its cached components, and those still to be searched."""
Steps: TypeAlias = Generator["Steps", int, int]
"""A call that returns a node. It yields the calls that it would make, and is sent their nodes."""


def drive(task: Task, make_solver: Callable[[Task], Solver]) -> Trace:
    problem = task.problem
    recorder = Recorder(problem.shown_variables)
    root, order = FALSE, task.order
    if problem.variables.sizes.all():
        lowered = tabulated(task)
        solver = make_solver(lowered)
        driver = Driver(lowered, solver, recorder)
        _run_inside(solver, driver)
        root, order = driver.root, driver.order
    return recorder.finish(
        root,
        deterministic=True,
        decomposable=True,
        smooth=True,
        read_once=not _splits(task),
        order=_shown_order(task, order) if task.discipline.ordered else None,
    )


def _run_inside(solver: Solver, driver: Driver) -> None:
    """Our generators turn a StopIteration from a user's function into a RuntimeError: undo that."""
    try:
        solver.run(driver.run)
    except RuntimeError as error:
        cause = error.__cause__
        outermost = cause.__traceback__ if isinstance(cause, StopIteration) else None
        if cause and outermost and outermost.tb_frame.f_globals["__package__"] == __package__:
            raise cause from cause.__cause__
        raise


def _splits(task: Task) -> bool:
    """Whether each halving is a node of its own."""
    wanted = task.options.get("split") == "halve" and task.discipline.revisit
    return wanted and bool((task.problem.shown_variables.sizes > 2).any())


def _shown_order(task: Task, prefix: list[int]) -> tuple[int, ...]:
    index = task.problem.shown_index.tolist()
    order = dict.fromkeys([*prefix, *range(len(index))])
    return tuple(index[variable] for variable in order if index[variable] >= 0)


def _run(call: Steps) -> int:
    """Runs nested calls on a stack of its own, which may grow as deep as the input is long."""
    stack = [call]
    result: int | None = None
    while True:
        try:
            stack.append(stack[-1].send(result))  # type: ignore[arg-type]
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
            if not stack:
                return int(finished.value)


class Driver:
    """One search. The solver and the kernel's network always stand at the same decisions."""

    def __init__(self, task: Task, solver: Solver, recorder: Recorder) -> None:
        self.network = network_of(task, recorder)
        self.path: list[int] = []
        self._index: list[int] = task.problem.shown_index.tolist()
        self.is_shown = [index >= 0 for index in self._index]
        self.root = OPEN
        self._task = task
        self._limits = task.limits
        self._solver = solver
        self._recorder = recorder
        self._splits = _splits(task)
        self._most_enumerated = 2 if task.options.get("split") == "halve" else _MOST_ENUMERATED
        self._ordered_first = set(task.order)
        self._chooser = chooser_of(task)

    def run(self) -> None:
        """Sets `root` and `order`."""
        whole = self.network.whole()
        self.network.open(whole)
        branch = self._propagate(whole, _NO_LABEL)
        literals, _, pending = branch or ([], [], [])
        self.branching, self.order = plan_branching(self._task, self.network, pending)
        self.root = FALSE if branch is None else _run(self._conjoin(branch))
        if self.root != FALSE and literals:
            self.root = self._recorder.add(Kind.AND, -1, [(self.root, literals)])

    def new_branches(self, component: Component, variable: int) -> int:
        count = 0
        for values in self._parts(self.network.values(variable)):
            branch = self._decide(component, variable, values, variable)
            count += bool(branch and branch[2])
            self._undo()
            if self._limits.reached(self._recorder.nodes):
                break
        return count

    def _conjoin(self, branch: Branch) -> Steps:
        """The node below an arc. What a limit leaves unsearched is added to the arc's literals."""
        literals, nodes, pending = branch
        mark = self.network.cache_mark()
        is_open = False
        for component in pending:
            if self._limits.reached(self._recorder.nodes):
                literals += self.network.literals(component.variables)
                is_open = True
                continue
            node = yield self._search(component)
            if node == FALSE:
                # Without solutions, anything is implied: the siblings may have lost some of theirs.
                if len(pending) > 1 and self._solver.learns:
                    self.network.forget_since(mark)
                return FALSE
            if node != TRUE:
                nodes.append(node)
        if is_open:
            nodes.append(OPEN)
        if len(nodes) > 1:
            return self._recorder.add(Kind.AND, -1, [(node, ()) for node in nodes])
        return nodes[0] if nodes else TRUE

    def _search(self, component: Component) -> Steps:
        outer = self._solver
        self._solver = outer.focus(DriverState(self, component))
        if component.has_shown:
            node = yield from self._compile(component)
        else:
            node = yield from self._satisfy(component)
        self._solver = outer
        if self._limits.hit is None:
            self.network.store(component, node)
        return node

    def _compile(self, component: Component) -> Steps:
        """A decision node for all solutions of a component."""
        variable = self._choose(component)
        domain = self.network.values(variable)
        is_split = self._splits and len(domain) > 2
        parts = self._parts(domain)
        arcs = []
        while parts:
            values = parts.pop()
            branch = self._decide(component, variable, values, _NO_LABEL if is_split else variable)
            if branch is None:
                self.branching.blame(component, variable)
            elif len(values) > 1 and not is_split and self.network.is_live(variable):
                # The variable may not be tested again further down, so this node has to go on.
                parts += self._parts(values)
            elif (child := (yield from self._conjoin(branch))) != FALSE:
                arcs.append((child, [self.network.literal(variable), *branch[0]]))
            self._undo()
            if parts and self._limits.reached(self._recorder.nodes):
                arcs.append(self._open_arc(component, variable, parts[-1][0], is_split))
                break
        kind = Kind.SPLIT if is_split else Kind.DECISION
        return self._recorder.add(kind, self._index[variable], arcs)

    def _satisfy(self, component: Component) -> Steps:
        """A leaf that says whether a component of hidden variables has a solution."""
        answer = self._solver.solve()
        if answer is not None:
            return TRUE if answer else FALSE
        variable = self._choose(component)
        for values in reversed(self._parts(self.network.values(variable))):
            if self._limits.reached(self._recorder.nodes):
                return OPEN
            branch = self._decide(component, variable, values, variable)
            if branch is None:
                self.branching.blame(component, variable)
            child = FALSE if branch is None else (yield from self._conjoin(branch))
            self._undo()
            if child != FALSE:
                return TRUE if child == TRUE else OPEN
        return FALSE

    def _choose(self, component: Component) -> int:
        variable = self.branching.choose(component)
        if self._chooser is None or variable in self._ordered_first:
            return variable
        return self._chooser(DriverState(self, component))

    def _parts(self, values: Sequence[int]) -> list[Sequence[int]]:
        """Single values or halves, the lowest last."""
        if len(values) <= self._most_enumerated:
            return [(value,) for value in reversed(values)]
        middle = (len(values) + 1) // 2
        return [values[middle:], values[:middle]]

    def _open_arc(
        self, component: Component, variable: int, first: int, is_split: bool
    ) -> tuple[int, list[int]]:
        """The arc for the values from `first` up, which a limit has left unsearched."""
        network = self.network
        network.open(component)
        network.narrow_one(variable, range(first, Maximum.DOMAIN_SIZE))
        others = [other for other in component if is_split or other != variable]
        literals = network.literals([variable, *others])
        network.undo()
        return OPEN, literals

    def _decide(
        self, component: Component, variable: int, values: Sequence[int], labelled: int
    ) -> Branch | None:
        self.path.append(variable)
        self.network.open(component)
        self.network.narrow_one(variable, values)
        self._solver.decide(variable, values)
        return self._propagate(component, labelled)

    def _propagate(self, component: Component, labelled: int) -> Branch | None:
        solver = self._solver
        if solver.propagate() and self.network.narrow(solver.domains(component)):
            return self.network.split(component, labelled)
        return None

    def _undo(self) -> None:
        self.path.pop()
        self._solver.undo()
        self.network.undo()
