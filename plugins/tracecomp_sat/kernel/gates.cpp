#include "gates.hpp"

namespace tracecomp::sat {
namespace {

constexpr uint64_t kMostScans = 200;

}  // namespace

bool GateFinder::defines(Var output, std::span<const Clause> clauses) {
  rests_.clear();
  for (const Clause clause : clauses) rests_.push_back(rest_of(clause, output));
  for (const Var input : inputs_) bit_of_[input] = 0;
  inputs_.clear();
  deadline_ = work_ + kMostScans * rests_.size();
  Word blamed = 0;
  return refute(0, 0, blamed);
}

GateFinder::Rest GateFinder::rest_of(Clause clause, Var output) {
  if (clause.size() > 64) return {.is_usable = false};
  work_ += clause.size();
  Rest rest;
  for (const Lit lit : clause) {
    const Var variable = var_of(lit);
    if (variable == output) continue;
    if (bit_of_[variable] == 0) {
      if (inputs_.size() == 64) return {.is_usable = false};
      bit_of_[variable] = Word{1} << inputs_.size();
      inputs_.push_back(variable);
    }
    (value_of(lit) ? rest.positive : rest.negative) |= bit_of_[variable];
  }
  return rest;
}

// DPLL, at most 64 deep. After a success, `blamed` holds the assigned variables that it rests on.
bool GateFinder::refute(Word ones, Word zeros, Word& blamed) {
  if ((work_ += rests_.size()) > deadline_) return false;
  Rest* shortest = nullptr;
  uint32_t least = 65;
  for (Rest& rest : rests_) {
    if (!rest.is_usable || (rest.positive & ones) || (rest.negative & zeros)) continue;
    const uint32_t size = count_bits((rest.positive | rest.negative) & ~(ones | zeros));
    if (size < least) least = size, shortest = &rest;
  }
  if (shortest == nullptr) return false;
  const Word variables = shortest->positive | shortest->negative;
  if (least == 0) {
    blamed = variables;
    return shortest->is_needed = true;
  }
  const Word open = variables & ~(ones | zeros), bit = open & -open;
  const Word one = bit & shortest->positive, zero = bit & shortest->negative;
  if (!refute(ones | one, zeros | zero, blamed)) return false;
  if (!(blamed & bit)) return true;
  Word others = variables;
  if (least == 1) {
    shortest->is_needed = true;
  } else if (!refute(ones | zero, zeros | one, others)) {
    return false;
  }
  blamed = (blamed | others) & ~bit;
  return true;
}

}  // namespace tracecomp::sat
