#include "simplify.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "inputs.hpp"
#include "solver.hpp"

namespace tracecomp::sat {
namespace {

constexpr size_t kLongestVivified = 32;  // the cost is quadratic in the length
constexpr uint64_t kQuickConflicts = 2000;

// A solver on the formula, with a budget.
class Oracle : public Solver {
 public:
  Oracle(const Formula& formula, Limits& limits)
      : Solver(formula.variables(), formula.clauses, formula.model, limits), limits_(limits) {
    prefer(formula.inputs);
  }

  void allow(uint64_t budget) { deadline_ = work() + budget; }
  bool is_spent() {
    return limits_.reached(work() - std::exchange(seen_work_, work()) + 1) || work() > deadline_;
  }
  uint64_t conflicts_left() const { return (deadline_ - std::min(deadline_, work())) / 2000 + 1; }

  // Assumes that all but one literal of the clause are false. Returns false on a conflict.
  bool deny(Clause clause, Lit except = kNoLit) {
    for (const Lit lit : clause) {
      if (lit == except || is_false(lit)) continue;
      if (is_true(lit)) return false;
      assume(negation(lit));
      if (!propagate()) return false;
    }
    return true;
  }

 private:
  Limits& limits_;
  uint64_t deadline_ = 0, seen_work_ = 0;
};

// Tries to flip each variable that no solution so far has flipped. The most contested go first,
// since to fix one of those settles many others.
void fix_backbone(Oracle& oracle, uint32_t variables) {
  std::vector<bool> has_flipped(variables);
  std::vector<Var> order(variables);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](Var variable) { return oracle.conflict_score(variable); });
  for (const Var variable : order) {
    if (has_flipped[variable] || oracle.is_assigned(variable)) continue;
    if (oracle.is_spent()) return;
    const Lit usual = oracle.model_lit(variable);
    oracle.assume(negation(usual));
    const Verdict verdict = oracle.solve(oracle.conflicts_left());
    oracle.backtrack(0);
    if (verdict == Verdict::kUnsatisfiable) oracle.add_lemma({&usual, 1});
    if (verdict == Verdict::kSatisfiable)
      for (const Var flipped : oracle.flipped()) has_flipped[flipped] = true;
    oracle.propagate();
  }
}

// Union-find on literals.
class Equivalences {
 public:
  explicit Equivalences(uint32_t variables) : parent_(variables) {
    for (Var variable = 0; variable < variables; ++variable) parent_[variable] = lit_of(variable);
  }

  Lit representative(Lit lit) {
    while (var_of(parent_[var_of(lit)]) != var_of(lit)) {
      Lit& parent = parent_[var_of(lit)];
      parent = through(parent_[var_of(parent)], parent);
      lit = through(parent, lit);
    }
    return lit;
  }

  void merge(Lit a, Lit b) {
    const auto [low, high] = std::minmax({representative(a), representative(b)});
    if (var_of(low) != var_of(high)) parent_[var_of(high)] = through(low, high);
  }

 private:
  std::vector<Lit> parent_;  // of the positive literal
};

// Lists what a literal implies. If that is a conflict, fixes its negation instead.
bool probe(Oracle& oracle, Lit lit, std::vector<Lit>& implied) {
  const size_t start = oracle.trail().size() + 1;
  oracle.assume(lit);
  const bool is_possible = oracle.propagate();
  implied.assign(oracle.trail().begin() + start, oracle.trail().end());
  oracle.backtrack(0);
  if (is_possible) return true;
  oracle.add_lemma(std::array{negation(lit)});
  oracle.propagate();
  return false;
}

// A literal equals x if x implies it and the negation of x implies its negation.
void probe_equivalences(Oracle& oracle, uint32_t variables, Equivalences& classes) {
  std::vector<Lit> if_false, if_true;
  std::vector<Var> implied_by(2 * variables, UINT32_MAX);
  for (Var variable = 0; variable < variables && !oracle.is_spent(); ++variable) {
    const Lit lit = lit_of(variable);
    if (oracle.is_refuted()) return;
    if (oracle.is_assigned(variable) || classes.representative(lit) != lit) continue;
    if (!probe(oracle, negation(lit), if_false) || if_false.empty()) continue;
    if (!probe(oracle, lit, if_true)) continue;
    for (const Lit implied : if_false) implied_by[implied] = variable;
    for (const Lit implied : if_true)
      if (implied_by[negation(implied)] == variable) classes.merge(lit, implied);
  }
}

void keep_findings(Oracle& oracle, Equivalences& classes, Formula& formula) {
  if (!oracle.propagate()) return formula.refute();
  // The budget may have left part of a class unassigned.
  std::vector<Lit> replacement(formula.variables(), kNoLit);
  for (const Lit lit : oracle.trail()) {
    const Lit fixed = classes.representative(lit);
    replacement[var_of(fixed)] = through(kTrueLit, fixed);
  }
  for (Var variable = 0; variable < formula.variables(); ++variable) {
    const Lit lit = classes.representative(lit_of(variable));
    const Lit known = replacement[var_of(lit)];
    replacement[variable] = known == kNoLit ? lit : through(known, lit);
  }
  formula.lemmas = oracle.best_lemmas();
  if (oracle.has_model()) formula.model = oracle.model();
  formula.substitute(replacement);
}

// Without a solution within so many conflicts, only propagation simplifies. Returns the work done.
uint64_t simplify_if_solved(Formula& formula, uint64_t max_conflicts, uint64_t work_before,
                            uint64_t budget, Limits& limits) {
  Oracle oracle(formula, limits);
  oracle.add_lemmas(formula.lemmas);
  Equivalences classes(formula.variables());
  if (oracle.solve(max_conflicts) == Verdict::kSatisfiable) {
    oracle.allow(budget + 4 * (work_before + oracle.work()));
    fix_backbone(oracle, formula.variables());
  }
  oracle.allow(budget);
  if (oracle.propagate()) probe_equivalences(oracle, formula.variables(), classes);
  keep_findings(oracle, classes, formula);
  return oracle.work();
}

void strengthen(Oracle& oracle, std::vector<Lit>& clause) {
  const size_t size = clause.size();
  for (size_t index = size; index-- > 0 && clause.size() > 1;) {
    const bool is_needed =
        oracle.deny(clause, clause[index]) && oracle.solve(10) != Verdict::kUnsatisfiable;
    oracle.backtrack(0);
    oracle.propagate();
    if (!is_needed) clause.erase(clause.begin() + index);
  }
  if (clause.size() == size) return;
  oracle.add_lemma(clause);
  oracle.propagate();
}

}  // namespace

void fix_and_merge(Formula& formula, uint64_t budget, Limits& limits) {
  const uint64_t first = simplify_if_solved(formula, kQuickConflicts, 0, budget, limits);
  if (!formula.model.empty() || limits.reached()) return;
  // On a hard circuit with few inputs, trying those in turn beats any learning.
  formula.inputs = few_inputs(formula, limits);
  simplify_if_solved(formula, Solver::kUnbounded, first, budget, limits);
}

void vivify(Formula& formula, uint64_t budget, Limits& limits) {
  Oracle oracle(formula, limits);
  oracle.add_lemmas(formula.lemmas);
  if (!oracle.propagate()) return formula.refute();
  oracle.allow(budget);
  Clauses result;
  std::vector<Lit> lits;
  for (const Clause clause : formula.clauses.rows()) {
    lits.assign(clause.begin(), clause.end());
    if (lits.size() > 2 && lits.size() <= kLongestVivified && !oracle.is_spent())
      strengthen(oracle, lits);
    result.add(lits);
  }
  formula.clauses = std::move(result);
  Equivalences none(formula.variables());
  keep_findings(oracle, none, formula);
}

void demote_redundant_clauses(Formula& formula, uint64_t budget, Limits& limits) {
  const Clauses& clauses = formula.clauses;
  if (std::ranges::any_of(clauses.rows(), [](Clause clause) { return clause.size() < 2; })) return;
  Oracle oracle(formula, limits);  // without the lemmas, which may rest on the clause in question
  oracle.allow(budget);
  std::vector<uint32_t> longest_first(clauses.size());
  std::iota(longest_first.rbegin(), longest_first.rend(), 0);
  std::ranges::stable_sort(longest_first, std::greater(),
                           [&](uint32_t index) { return clauses[index].size(); });
  std::vector<bool> is_redundant(clauses.size());
  for (const uint32_t index : longest_first) {
    if (oracle.is_spent()) break;
    oracle.suspend(index);
    is_redundant[index] = !oracle.deny(clauses[index]);
    oracle.backtrack(0);
    if (!is_redundant[index]) oracle.resume(index);
  }
  Clauses kept;
  for (uint32_t index = 0; index < clauses.size(); ++index)
    (is_redundant[index] ? formula.lemmas : kept).add(clauses[index]);
  formula.clauses = std::move(kept);
}

}  // namespace tracecomp::sat
