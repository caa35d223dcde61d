"""From a CpModel to a Problem."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from google.protobuf import text_format
from ortools.sat.cp_model_pb2 import CpModelProto

from tracecomp import InputError
from tracecomp.problem import Problem
from tracecomp_formats._cp_sat.constraints import post, post_linear
from tracecomp_formats._cp_sat.network import Network


def read(model: Any, options: Mapping[str, Any]) -> Problem:
    proto = _message(model)
    network = Network(proto)
    for number, constraint in enumerate(proto.constraints):
        try:
            post(network, constraint)
        except InputError as error:
            name = f" {constraint.name!r}" if constraint.name else ""
            kind = constraint.WhichOneof("constraint")
            raise InputError(f"constraint {number} ({kind}{name}): {error.cause}") from None
    for assumption in network.literals(proto.assumptions):
        network.builder.require(assumption)
    if proto.objective.domain:  # a constraint, though it is stored in the objective
        post_linear(network, proto.objective)
    has_objective = proto.HasField("objective") or proto.HasField("floating_point_objective")
    return network.builder.problem(notes={"objective_ignored": True} if has_objective else {})


def _message(model: Any) -> Any:
    """A real protobuf message: `model.proto` is none, and reading a field of it can change it.

    The binary form is far faster to parse than the text, but OR-Tools only writes it to a file.
    """
    try:
        with TemporaryDirectory() as folder:
            path = Path(folder, "model.pb")
            if model.export_to_file(str(path)):
                return CpModelProto.FromString(path.read_bytes())
    except OSError:
        pass
    return text_format.Parse(str(model.proto), CpModelProto())
