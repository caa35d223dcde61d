#include "inputs.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "gates.hpp"

namespace tracecomp::sat {
namespace {

constexpr size_t kMostInputs = 24;

// The variables that the inputs so far determine.
class Closure {
 public:
  explicit Closure(const Formula& formula)
      : clauses_(formula.clauses),
        gates_(formula.variables()),
        is_known_(formula.variables()),
        ready_(formula.variables()) {
    occurrences_ = Rows<uint32_t>::grouped(formula.variables(), [&](auto put) {
      for (uint32_t index = 0; index < clauses_.size(); ++index)
        for (const Lit lit : clauses_[index]) put(var_of(lit), index);
    });
    for (const Clause clause : clauses_.rows()) unknowns_.push_back(clause.size());
  }

  bool contains(Var variable) const { return is_known_[variable]; }

  void add_inputs(std::span<const Var> inputs, Limits& limits) {
    for (const Var input : inputs) add(input);
    while (!suspects_.empty() && !limits.reached(work() - std::exchange(seen_work_, work()))) {
      const Var variable = suspects_.back();
      suspects_.pop_back();
      if (!contains(variable) && gates_.defines(variable, ready_[variable])) add(variable);
    }
  }

 private:
  static constexpr size_t kMostReady = 256;

  uint64_t work() const { return work_ + gates_.work(); }

  void add(Var variable) {
    is_known_[variable] = true;
    work_ += 4 * occurrences_[variable].size();
    for (const uint32_t index : occurrences_[variable]) {
      if (--unknowns_[index] != 1) continue;
      const Clause clause = clauses_[index];
      const Var last =
          var_of(*std::ranges::find_if(clause, [&](Lit lit) { return !contains(var_of(lit)); }));
      if (ready_[last].size() == kMostReady) continue;
      ready_[last].push_back(clause);
      if (suspects_.empty() || suspects_.back() != last) suspects_.push_back(last);
    }
  }

  const Clauses& clauses_;
  GateFinder gates_;
  Rows<uint32_t> occurrences_;
  std::vector<uint32_t> unknowns_;  // by clause
  std::vector<uint8_t> is_known_;
  std::vector<std::vector<Clause>> ready_;  // the clauses in which a variable is the last unknown
  std::vector<Var> suspects_;
  uint64_t work_ = 0, seen_work_ = 0;
};

// Empty if it takes too many of the candidates, in their order, to determine them all.
std::vector<Var> inputs_among(const Formula& formula, std::span<const Var> candidates,
                              Limits& limits) {
  Closure closure(formula);
  std::vector<Var> inputs;
  for (const Var variable : candidates) {
    if (closure.contains(variable)) continue;
    closure.add_inputs({&variable, 1}, limits);
    inputs.push_back(variable);
    if (inputs.size() > kMostInputs) return {};
  }
  return inputs;
}

}  // namespace

// Encoders tend to number the inputs first. Failing that, an input feeds many gates, whose binary
// clauses all have it with one sign.
std::vector<Var> few_inputs(const Formula& formula, Limits& limits) {
  std::vector<Var> candidates(formula.variables());
  std::iota(candidates.begin(), candidates.end(), 0);
  if (auto inputs = inputs_among(formula, candidates, limits); !inputs.empty()) return inputs;
  std::vector<uint32_t> fan_out(formula.variables());
  for (const Clause clause : formula.clauses.rows())
    if (clause.size() == 2)
      for (const Lit lit : clause) ++fan_out[var_of(lit)];
  std::ranges::stable_sort(candidates, std::greater(), [&](Var each) { return fan_out[each]; });
  return inputs_among(formula, candidates, limits);
}

void follow_gates(Formula& formula, Limits& limits) {
  std::vector<Var> known;
  for (Var variable = 0; variable < formula.variables(); ++variable)
    if (formula.roles[variable] != Role::kHidden) known.push_back(variable);
  if (known.size() == formula.variables()) return;
  Closure closure(formula);
  closure.add_inputs(known, limits);
  for (Var variable = 0; variable < formula.variables(); ++variable)
    if (formula.roles[variable] == Role::kHidden && closure.contains(variable))
      formula.roles[variable] = Role::kDefined;
}

}  // namespace tracecomp::sat
