// Solutions in the order of their costs.
#pragma once

#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "descent.hpp"

namespace tracecomp::forms {

// The tropical semiring: the least cost of a solution.
template <class Number>
struct Least {
  // Above every sum of costs. A flag instead would double the size of each table.
  static constexpr Number kNoSolution = std::numeric_limits<Number>::max();

  Number cost;

  static Least zero() { return {kNoSolution}; }
  static Least one() { return {0}; }
  bool is_zero() const { return cost == kNoSolution; }
  bool beats(const Least& other) const { return cost < other.cost; }
  void operator+=(const Least& other) {
    if (other.beats(*this)) *this = other;
  }
  void operator*=(const Least& other) {
    cost = is_zero() || other.is_zero() ? kNoSolution : cost + other.cost;
  }
};

// What each arc costs; empty if all are free.
template <class Number>
struct ArcCosts {
  std::vector<Least<Number>> costs;
};

// No sum of them may overflow.
template <class Number>
struct Costs {
  std::vector<std::pair<Literal, Number>> values;  // those that do not cost zero
  std::span<const Least<Number>> arcs;
};

using WholeCost = __int128;

// At most `k` solutions, cheapest first. Only a deterministic circuit gives each of them once.
// Defined for double and WholeCost.
template <class Number>
std::unique_ptr<Stream> cheapest(const Circuit& circuit, Assumptions assumptions,
                                 const Costs<Number>& costs, uint64_t k, Limits& limits);

}  // namespace tracecomp::forms
