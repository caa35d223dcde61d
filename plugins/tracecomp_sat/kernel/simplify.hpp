// Preprocessing. All but `eliminate` keep the function.
//
// Each step takes a budget in the units of Solver::work, and leaves a formula that is right
// wherever the budget or a limit stops it.
#pragma once

#include <cstdint>

#include "formula.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::sat {

// Finds a solution or refutes the formula, whatever that costs. Then fixes the variables that have
// one value in all solutions, and merges those that always agree or always differ.
void fix_and_merge(Formula& formula, uint64_t budget, Limits& limits);

// Drops literals from clauses that hold without them.
void vivify(Formula& formula, uint64_t budget, Limits& limits);

// Turns into lemmas the clauses that unit propagation derives from the others.
void demote_redundant_clauses(Formula& formula, uint64_t budget, Limits& limits);

// Gives the role kDefined to hidden variables that the shown ones determine.
void find_defined(Formula& formula, uint64_t budget, Limits& limits);

// Resolves away variables where that shortens the formula and keeps the number of solutions.
// `is_kept` marks, by their sources, the variables of the trace that must stay. No new clause has
// more than `longest` literals.
void eliminate(Formula& formula, std::span<const uint8_t> is_kept, size_t longest, uint64_t budget,
               Limits& limits);

}  // namespace tracecomp::sat
