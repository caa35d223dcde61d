// Whether a few clauses make one variable a function of their others.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bits.hpp"
#include "clauses.hpp"

namespace tracecomp::sat {

// They do if both its values cannot hold at once, that is, if the clauses have no solution when the
// variable is struck from them. That covers every kind of gate without a pattern for each.
class GateFinder {
 public:
  explicit GateFinder(uint32_t variables) : bit_of_(variables) {}

  // Each clause holds `output`. It may miss a large gate, but never invents one.
  bool defines(Var output, std::span<const Clause> clauses);
  // After a success: whether the clause with this index is a part of the gate.
  bool is_in_gate(size_t index) const { return rests_[index].is_needed; }

  uint64_t work() const { return work_; }

 private:
  // A clause without the output, on the at most 64 variables that have a bit.
  struct Rest {
    Word positive = 0, negative = 0;
    bool is_usable = true, is_needed = false;
  };

  Rest rest_of(Clause clause, Var output);
  bool refute(Word ones, Word zeros, Word& blamed);

  std::vector<Word> bit_of_;  // by variable
  std::vector<Var> inputs_;
  std::vector<Rest> rests_;
  uint64_t work_ = 0, deadline_ = 0;
};

}  // namespace tracecomp::sat
