"""Intervals, the constraints on them, and reservoirs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tracecomp import InputError
from tracecomp_formats._cp_sat.network import Interval, Network


def interval(network: Network, argument: Any) -> None:
    start, size, end = network.expressions([argument.start, argument.size, argument.end])
    network.holds("ge", size, 0)
    network.holds("eq", network.builder.apply("add", start, size), end)


def no_overlap(network: Network, argument: Any) -> None:
    _keep_apart(network, [[task] for task in network.intervals(argument.intervals)])


def no_overlap_2d(network: Network, argument: Any) -> None:
    xs, ys = network.intervals(argument.x_intervals), network.intervals(argument.y_intervals)
    if len(xs) != len(ys):
        raise InputError("each box needs an interval on both axes")
    _keep_apart(network, list(zip(xs, ys, strict=True)))


def _keep_apart(network: Network, boxes: Sequence[Sequence[Interval]]) -> None:
    network.builder.no_overlap(
        [[side.start for side in box] for box in boxes],
        [[side.size for side in box] for box in boxes],
        [network.builder.apply("and", *(side.is_present for side in box)) for box in boxes],
    )


def cumulative(network: Network, argument: Any) -> None:
    tasks, demands = network.intervals(argument.intervals), network.expressions(argument.demands)
    if len(tasks) != len(demands):
        raise InputError("each interval needs a demand")
    builder = network.builder
    builder.cumulative(
        [task.start for task in tasks],
        [task.size for task in tasks],
        [builder.apply("mul", t.is_present, d) for t, d in zip(tasks, demands, strict=True)],
        network.expression(argument.capacity),
    )


def reservoir(network: Network, argument: Any) -> None:
    """The level starts at 0, and is within its bounds after all the changes of each instant."""
    builder, times = network.builder, network.expressions(argument.time_exprs)
    changes = network.expressions(argument.level_changes)
    actives = network.literals(argument.active_literals) or [builder.apply("and")] * len(times)
    if not len(times) == len(changes) == len(actives):
        raise InputError("each event needs a time, a change and, if any has one, a literal")
    if not argument.min_level <= 0 <= argument.max_level:
        raise InputError("the bounds must allow the initial level, 0")
    for now in times:
        happened = [
            builder.apply("and", active, 1 if time is now else builder.apply("le", time, now))
            for time, active in zip(times, actives, strict=True)
        ]
        level = builder.weighted_sum(happened, changes)
        network.holds("ge", level, argument.min_level)
        network.holds("le", level, argument.max_level)
