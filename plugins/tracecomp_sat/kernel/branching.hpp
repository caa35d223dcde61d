// Which variable of a component to branch on.
#pragma once

#include <cstdint>
#include <vector>

#include "components.hpp"
#include "solver.hpp"

namespace tracecomp::sat {

// Variables are numbered in the order of preference. The component's first eligible variable names
// its rivals, and of these the one with the highest score wins. The score is VSADS: the
// occurrences in the component, plus the part in recent conflicts.
struct BranchingRule {
  std::vector<uint8_t> is_eligible;
  std::vector<Var> rivals_end;       // a variable's rivals are the eligible ones before this
  std::vector<float> bonus;          // added to the score
  std::vector<uint8_t> first_value;  // if empty, that of the solver's solution: it needs no search
};

class Branching {
 public:
  explicit Branching(BranchingRule rule);

  // The component must hold an eligible variable.
  Var choose(const Component& component, const Components& components, const Solver& solver);
  Lit first_branch(Var variable, const Solver& solver) const {
    return rule_.first_value.empty() ? solver.model_lit(variable)
                                     : lit_of(variable, rule_.first_value[variable]);
  }
  uint64_t work() const { return work_; }

 private:
  BranchingRule rule_;
  std::vector<Word> is_eligible_;
  uint64_t work_ = 0;
};

}  // namespace tracecomp::sat
