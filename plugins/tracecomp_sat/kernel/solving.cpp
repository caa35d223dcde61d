// The solver's search for a solution.
#include <algorithm>
#include <numeric>

#include "solver.hpp"

namespace tracecomp::sat {
namespace {

constexpr uint64_t kRepairConflicts = 10;
constexpr uint64_t kConflictsBeforeRestart = 50;

}  // namespace

Verdict Solver::solve(uint64_t max_conflicts) {
  const auto everything = [this](std::vector<Var>& scope) {
    scope.resize(origins_.size());
    std::iota(scope.begin(), scope.end(), 0);
  };
  return solve(everything, max_conflicts);
}

Verdict Solver::solve(const Scope& scope, uint64_t max_conflicts) {
  if (is_refuted_) return Verdict::kUnsatisfiable;
  if (has_model_) {
    const Verdict verdict = run(&Solver::choose_repair, std::min(max_conflicts, kRepairConflicts));
    if (verdict != Verdict::kUnknown || max_conflicts <= kRepairConflicts || is_interrupted())
      return verdict;
  }
  scope(scope_);
  work_ += 4 * scope_.size();
  activity_.open(scope_);
  const Verdict verdict = run(&Solver::choose_active, max_conflicts);
  activity_.close(scope_);
  scope_.clear();
  return verdict;
}

// `choose` gives the next decision, or kNoLit once the trail and the model make a solution.
Verdict Solver::run(Lit (Solver::*choose)(), uint64_t max_conflicts) {
  const uint32_t floor = level();
  const uint64_t start = conflicts_;
  uint64_t last_restart = start;
  while (true) {
    if (const Ref conflict = find_conflict(); conflict != kNoRef) {
      const bool is_final = level() == floor;
      is_refuted_ = level() == 0;
      if (!is_refuted_) learn(conflict, floor);
      if (conflicts_ >= next_forgetting_) forget_lemmas();
      if (is_final) return Verdict::kUnsatisfiable;
      if (on_conflict_) on_conflict_();
      continue;
    }
    const bool gives_up = conflicts_ - start > max_conflicts || is_interrupted();
    const bool restarts =
        conflicts_ - last_restart >= kConflictsBeforeRestart && recent_glue_ > 1.1 * usual_glue_;
    if ((gives_up || restarts) && level() > floor) {
      last_restart = conflicts_;
      backtrack(floor);
      continue;
    }
    if (gives_up) return Verdict::kUnknown;
    const Lit decision = (this->*choose)();
    if (decision == kNoLit) break;
    assume(decision);
  }
  keep_model();
  backtrack(floor);
  return Verdict::kSatisfiable;
}

// Only a literal that contradicts the model can break a clause. Propagation mends the binary ones.
Lit Solver::choose_repair() {
  for (; repaired_ < trail_.size(); ++repaired_) {
    const Lit lit = trail_[repaired_];
    if (model_[var_of(lit)] == value_of(lit)) continue;
    work_ += 2 * occurrences_[negation(lit)].size();
    for (const Ref ref : occurrences_[negation(lit)])
      if (const Lit repair = repair_for(ref); repair != kNoLit) return repair;
  }
  return kNoLit;
}

// The literal that is least likely to break other clauses, or kNoLit if the clause holds.
Lit Solver::repair_for(Ref ref) const {
  for (const Lit lit : lits(ref))
    if (is_true(lit) || (!is_false(lit) && model_[var_of(lit)] == value_of(lit))) return kNoLit;
  Lit best = kNoLit;
  size_t least = SIZE_MAX;
  for (const Lit lit : lits(ref)) {
    if (is_false(lit)) continue;
    const size_t harm = occurrences_[negation(lit)].size() + watches_[negation(lit)].size();
    if (harm < least) least = harm, best = lit;
  }
  return best;
}

Lit Solver::choose_active() {
  for (const Var variable : preferred_)
    if (!is_assigned(variable) && activity_.is_in_scope(variable))
      return lit_of(variable, phases_[variable]);
  while (!activity_.empty()) {
    const Var variable = activity_.pop();
    work_ += 8;
    if (!is_assigned(variable)) return lit_of(variable, phases_[variable]);
  }
  return kNoLit;
}

void Solver::keep_model() {
  flipped_.clear();
  for (const Lit lit : std::span(trail_).subspan(agreed_))
    if (std::exchange(model_[var_of(lit)], value_of(lit)) != value_of(lit))
      flipped_.push_back(var_of(lit));
  repaired_ = agreed_ = trail_.size();
  has_model_ = true;
}

void Solver::adopt(std::span<const uint8_t> model) {
  model_.assign(model.begin(), model.end());
  phases_ = model_;
  repaired_ = agreed_ = 0;
  has_model_ = true;
}

bool Solver::is_interrupted() {
  return limits_.reached(work_ - std::exchange(reported_work_, work_) + 1);
}

}  // namespace tracecomp::sat
