// Point tests for a batch.
#pragma once

#include "paths.hpp"

namespace tracecomp::diagrams {

// The status of each row of `points`, which has a column for each variable.
void classify(const Automaton& automaton, const ArcIndex& index, std::span<const double> points,
              std::span<uint8_t> statuses, Limits& limits);

}  // namespace tracecomp::diagrams
