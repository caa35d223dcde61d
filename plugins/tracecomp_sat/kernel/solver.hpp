// A CDCL solver made for very many small calls under a growing stack of assumptions.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "activity.hpp"
#include "clauses.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::sat {

enum class Verdict { kUnsatisfiable, kSatisfiable, kUnknown };

// It keeps a solution of all the clauses. A call first tries to repair that solution where the
// assumptions contradict it, which mostly touches a handful of clauses.
class Solver {
 public:
  // Lists the variables that a call may have to change.
  using Scope = std::function<void(std::vector<Var>&)>;
  static constexpr uint64_t kUnbounded = UINT64_MAX;

  // `model` is a solution of the clauses, or empty.
  Solver(uint32_t variables, const Clauses& clauses, std::span<const uint8_t> model,
         Limits& limits);

  // Adds clauses that the others imply. Only at level 0.
  void add_lemma(Clause lemma);
  void add_lemmas(const Clauses& lemmas);
  // The lemmas, given or learnt, that are worth handing to another solver.
  Clauses best_lemmas() const;

  // Decisions go to these variables before any other.
  void prefer(std::span<const Var> variables) {
    preferred_.assign(variables.begin(), variables.end());
  }

  // Takes the clause with this index out of propagation, or puts it back. Only at level 0, on a
  // solver that has assigned and learnt nothing.
  void suspend(uint32_t index) { detach(given_[index]); }
  void resume(uint32_t index) { attach(given_[index]); }

  bool is_true(Lit lit) const { return values_[lit] > 0; }
  bool is_false(Lit lit) const { return values_[lit] < 0; }
  bool is_assigned(Var variable) const { return values_[lit_of(variable)] != 0; }
  bool is_refuted() const { return is_refuted_; }
  uint32_t level() const { return static_cast<uint32_t>(level_starts_.size()); }
  std::span<const Lit> trail() const { return trail_; }

  // Opens a level with an unassigned literal. The level before must have been propagated.
  void assume(Lit lit);
  void backtrack(uint32_t level);

  // Unit propagation alone. After false, the caller must leave the current level.
  bool propagate();

  // Looks for a solution that extends the trail, and may add implied literals to the current
  // level. Clauses that reach outside the scope must not depend on it. After kUnsatisfiable, the
  // caller must leave the current level.
  Verdict solve(const Scope& scope, uint64_t max_conflicts = kUnbounded);
  Verdict solve(uint64_t max_conflicts = kUnbounded);

  // Takes another solver's solution of the same clauses. Only at level 0.
  void adopt(std::span<const uint8_t> model);
  // Sets what `solve` calls after each conflict.
  void call_on_conflict(std::function<void()> callback) { on_conflict_ = std::move(callback); }

  bool has_model() const { return has_model_; }
  const std::vector<uint8_t>& model() const { return model_; }
  Lit model_lit(Var variable) const { return lit_of(variable, model_[variable]); }
  // The variables whose value the last successful call changed.
  std::span<const Var> flipped() const { return flipped_; }

  // How often a variable took part in conflicts; the counts fade as conflicts go by.
  float conflict_score(Var variable) const { return conflict_scores_[variable]; }
  uint64_t conflicts() const { return conflicts_; }
  // Grows in step with the time spent, but is the same on every run.
  uint64_t work() const { return work_; }

 private:
  // A clause lies in the arena as a header, then its literals. The first two are watched.
  using Ref = uint32_t;
  static constexpr Ref kNoRef = UINT32_MAX;
  enum Field : uint32_t { kSize, kGlue, kLastUse, kHeaderSize };

  struct Watch {
    Lit blocker;  // another literal of the clause: if it is true, the clause needs no visit
    Ref ref : 31;
    bool is_binary : 1;
  };
  struct Origin {
    Ref reason;
    uint32_t level;
  };

  std::span<Lit> lits(Ref ref) { return {&arena_[ref] + kHeaderSize, arena_[ref + kSize]}; }
  Clause lits(Ref ref) const { return {&arena_[ref] + kHeaderSize, arena_[ref + kSize]}; }
  Ref after(Ref ref) const { return ref + kHeaderSize + arena_[ref + kSize]; }
  uint32_t level_of(Lit lit) const { return origins_[var_of(lit)].level; }
  void assign(Lit lit, Ref reason) {
    values_[lit] = 1;
    values_[negation(lit)] = -1;
    origins_[var_of(lit)] = {reason, level()};
    trail_.push_back(lit);
  }

  // propagation.cpp
  Ref store(Clause clause, uint32_t glue);
  void attach(Ref ref);
  void detach(Ref ref);
  void add_fact(Clause clause);
  void assert_units();
  Ref find_conflict();
  Ref visit_watches(Lit falsified);

  // learning.cpp
  void learn(Ref conflict, uint32_t floor);
  void analyse(Ref conflict);
  void minimise();
  bool is_redundant(Lit lit);
  uint32_t glue_of(Clause clause);
  void note_use(Ref ref);
  void forget_lemmas();

  // solving.cpp
  Verdict run(Lit (Solver::*choose)(), uint64_t max_conflicts);
  Lit choose_repair();
  Lit repair_for(Ref ref) const;
  Lit choose_active();
  void keep_model();
  bool is_interrupted();

  Limits& limits_;
  std::function<void()> on_conflict_;
  std::vector<uint32_t> arena_;
  std::vector<Ref> given_;  // of each clause given at the start
  Ref first_lemma_ = 0;
  Rows<Ref> occurrences_;                    // of each literal in the given clauses of 3 or more
  std::vector<std::vector<Watch>> watches_;  // visited when the literal becomes false
  bool is_refuted_ = false;

  std::vector<int8_t> values_;  // by literal
  std::vector<Origin> origins_;
  std::vector<Lit> trail_;
  std::vector<uint32_t> level_starts_;
  size_t propagated_ = 0;  // of the trail

  // Units learnt under assumptions cannot go to level 0, so they are asserted again and again.
  std::vector<Ref> units_;
  uint32_t units_level_ = 0;
  bool are_units_asserted_ = true;

  std::vector<uint8_t> model_;
  std::vector<uint8_t> phases_;
  std::vector<Var> flipped_, scope_, preferred_;
  bool has_model_;
  size_t agreed_ = 0;    // so much of the trail agrees with the model
  size_t repaired_ = 0;  // so much of the trail breaks no clause that the model satisfied

  Activity activity_;
  std::vector<float> conflict_scores_;
  std::vector<Lit> learnt_, stack_;
  std::vector<uint8_t> marks_;  // by variable
  std::vector<Var> marked_;
  std::vector<uint64_t> level_stamps_;
  uint64_t stamp_ = 0;
  double recent_glue_ = 0, usual_glue_ = 0;
  uint64_t conflicts_ = 0, next_forgetting_ = 1000, forgettings_ = 0;
  uint64_t work_ = 0, reported_work_ = 0;
};

}  // namespace tracecomp::sat
