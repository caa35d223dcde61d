// Variables, literals and clauses as this kernel numbers them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "tracecomp/rows.hpp"

namespace tracecomp::sat {

using Var = uint32_t;
using Lit = uint32_t;  // twice the variable, plus the value that makes it true
using Clause = std::span<const Lit>;
using Clauses = Rows<Lit>;

constexpr Lit lit_of(Var variable, bool value = true) { return 2 * variable + value; }
constexpr Var var_of(Lit lit) { return lit / 2; }
constexpr bool value_of(Lit lit) { return lit & 1; }
constexpr Lit negation(Lit lit) { return lit ^ 1; }

// What a literal becomes when its variable's positive literal becomes `image`.
constexpr Lit through(Lit image, Lit lit) { return image ^ !value_of(lit); }

// Stand-ins for a literal whose variable is gone. Each is above every true literal.
inline constexpr Lit kTrueLit = UINT32_MAX;
inline constexpr Lit kFalseLit = negation(kTrueLit);
inline constexpr Lit kFreeLit = kFalseLit - 1;
inline constexpr Lit kNoLit = kFreeLit - 1;
constexpr bool has_variable(Lit lit) { return lit < kNoLit; }

// Sorts, and drops false and repeated literals. Returns false if the clause says nothing.
inline bool normalise(std::vector<Lit>& clause) {
  std::ranges::sort(clause);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  if (!clause.empty() && clause.back() == kFalseLit) clause.pop_back();
  if (!clause.empty() && !has_variable(clause.back())) return false;
  return std::ranges::adjacent_find(clause, {}, var_of) == clause.end();
}

}  // namespace tracecomp::sat
