// Reads a circuit out of the clauses: some inputs, and gates that make the rest their functions.
#pragma once

#include <vector>

#include "formula.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::sat {

// Variables that determine all others, if so few are found that a search can try all their values.
std::vector<Var> few_inputs(const Formula& formula, Limits& limits);

// Gives the role kDefined to the hidden variables that gates compute from the shown ones.
void follow_gates(Formula& formula, Limits& limits);

}  // namespace tracecomp::sat
