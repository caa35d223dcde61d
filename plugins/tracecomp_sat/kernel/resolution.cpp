// Bounded variable elimination. Resolving on a variable quantifies it existentially, which keeps
// the number of solutions if the variable is hidden, or if the other shown ones define it.
#include <algorithm>
#include <vector>

#include "gates.hpp"
#include "simplify.hpp"

namespace tracecomp::sat {
namespace {

constexpr size_t kMostOccurrences = 200;
constexpr size_t kMostSubsumers = 400;

class Resolver {
 public:
  Resolver(Formula& formula, std::span<const uint8_t> is_spare, size_t longest, uint64_t budget,
           Limits& limits)
      : formula_(formula),
        is_spare_(is_spare),
        longest_(longest),
        budget_(budget),
        limits_(limits),
        gates_(formula.variables()),
        occurrences_(2 * formula.variables()),
        is_marked_(2 * formula.variables()),
        is_gone_(formula.variables()),
        is_queued_(formula.variables()) {
    for (const Clause clause : formula.clauses.rows()) add(clause, kGiven);
    for (const Clause lemma : formula.lemmas.rows()) add(lemma, kLemma);
  }

  // Returns which variables are gone.
  std::vector<uint8_t> run() {
    while (!queue_.empty() && !is_spent()) {
      std::vector<std::pair<size_t, Var>> cheapest_first;
      for (const Var variable : std::exchange(queue_, {}))
        cheapest_first.emplace_back(
            live(lit_of(variable)).size() + live(lit_of(variable, false)).size(), variable);
      std::ranges::sort(cheapest_first);
      for (const auto& [occurrences, variable] : cheapest_first) {
        is_queued_[variable] = false;
        if (!is_gone_[variable] && !is_spent()) try_to_eliminate(variable);
      }
    }
    formula_.clauses = formula_.lemmas = {};
    for (uint32_t index = 0; index < all_.size(); ++index)
      if (states_[index] != kRemoved)
        (states_[index] == kGiven ? formula_.clauses : formula_.lemmas).add(all_[index]);
    return std::move(is_gone_);
  }

 private:
  enum State : uint8_t { kGiven, kLemma, kRemoved };
  struct Antecedent {
    uint32_t index;
    bool is_in_gate;
  };

  bool is_spent() {
    const uint64_t work = work_ + gates_.work();
    return limits_.reached(work - std::exchange(seen_work_, work) + 1) || work > budget_;
  }

  void enqueue(Clause clause) {
    for (const Lit lit : clause)
      if (is_spare_[var_of(lit)] && !std::exchange(is_queued_[var_of(lit)], true))
        queue_.push_back(var_of(lit));
  }

  void add(Clause clause, State state) {
    for (const Lit lit : clause) occurrences_[lit].push_back(all_.size());
    all_.add(clause);
    states_.push_back(state);
    enqueue(clause);
  }

  const std::vector<uint32_t>& live(Lit lit) {
    work_ += occurrences_[lit].size() / 2 + 1;
    std::erase_if(occurrences_[lit], [&](uint32_t index) { return states_[index] == kRemoved; });
    return occurrences_[lit];
  }

  void try_to_eliminate(Var variable) {
    if (!choose_antecedents(variable) || !resolve_all(variable)) return;
    is_gone_[variable] = true;
    for (const bool value : {false, true}) {
      for (const uint32_t index : live(lit_of(variable, value))) {
        states_[index] = kRemoved;
        enqueue(all_[index]);
      }
    }
    for (const Clause resolvent : resolvents_.rows()) add(resolvent, kGiven);
  }

  // The variable's clauses, and the lemmas that its gate needs. False if it must stay.
  bool choose_antecedents(Var variable) {
    const bool is_shown = formula_.roles[variable] == Role::kShown;
    const auto is_hidden = [&](Lit lit) { return formula_.roles[var_of(lit)] != Role::kShown; };
    std::vector<uint32_t> indices = live(lit_of(variable));
    std::ranges::copy(live(lit_of(variable, false)), std::back_inserter(indices));
    std::ranges::sort(indices, {},
                      [&](uint32_t index) { return std::pair(states_[index], index); });
    if (indices.size() > kMostOccurrences) {
      if (states_[indices[kMostOccurrences]] == kGiven) return false;
      indices.resize(kMostOccurrences);
    }
    // A hidden input might itself depend on the variable.
    const auto unusable = std::ranges::stable_partition(indices, [&](uint32_t index) {
      return !is_shown || std::ranges::none_of(all_[index], is_hidden);
    });
    std::vector<Clause> usable;
    for (const uint32_t index : std::span(indices.begin(), unusable.begin()))
      usable.push_back(all_[index]);
    has_gate_ = gates_.defines(variable, usable);
    if (is_shown && !has_gate_) return false;

    for (auto& side : antecedents_) side.clear();
    given_ = 0;
    for (size_t position = 0; position < indices.size(); ++position) {
      const uint32_t index = indices[position];
      const bool is_in_gate = has_gate_ && position < usable.size() && gates_.is_in_gate(position);
      given_ += states_[index] == kGiven;
      if (states_[index] == kGiven || is_in_gate)
        antecedents_[std::ranges::count(all_[index], lit_of(variable))].push_back(
            {index, is_in_gate});
    }
    return true;
  }

  // False if the resolvents would be more, or much longer, than the clauses that they replace.
  bool resolve_all(Var variable) {
    resolvents_ = {};
    size_t literals = 0;
    for (const auto& side : antecedents_)
      for (const Antecedent antecedent : side) literals += all_[antecedent.index].size();
    for (const Antecedent positive : antecedents_[1]) {
      for (const Antecedent negative : antecedents_[0]) {
        // The resolvents with the gate imply those without it.
        if (has_gate_ && !positive.is_in_gate && !negative.is_in_gate) continue;
        if (!resolve(all_[positive.index], all_[negative.index], variable)) continue;
        if (is_subsumed(resolvent_)) continue;
        if (resolvents_.size() >= given_ || resolvent_.size() > longest_) return false;
        resolvents_.add(resolvent_);
        if (resolvents_.items().size() > 2 * literals) return false;
      }
    }
    return true;
  }

  // False if the resolvent is a tautology.
  bool resolve(Clause a, Clause b, Var pivot) {
    work_ += a.size() + b.size();
    resolvent_.assign(a.begin(), a.end());
    resolvent_.insert(resolvent_.end(), b.begin(), b.end());
    std::erase_if(resolvent_, [&](Lit lit) { return var_of(lit) == pivot; });
    return normalise(resolvent_);
  }

  // By a clause that stays, or by an earlier resolvent.
  bool is_subsumed(Clause clause) {
    for (const Lit lit : clause) is_marked_[lit] = true;
    const auto subsumes = [&](Clause other) {
      ++work_;
      return std::ranges::all_of(other, [&](Lit lit) { return is_marked_[lit]; });
    };
    const auto has_subsumer = [&](Lit lit) {
      return occurrences_[lit].size() <= kMostSubsumers &&
             std::ranges::any_of(occurrences_[lit], [&](uint32_t index) {
               return states_[index] == kGiven && subsumes(all_[index]);
             });
    };
    const bool result = std::ranges::any_of(resolvents_.rows(), subsumes) ||
                        std::ranges::any_of(clause, has_subsumer);
    for (const Lit lit : clause) is_marked_[lit] = false;
    return result;
  }

  Formula& formula_;
  std::span<const uint8_t> is_spare_;
  size_t longest_;
  uint64_t budget_, work_ = 0, seen_work_ = 0;
  Limits& limits_;
  GateFinder gates_;
  Clauses all_;
  std::vector<State> states_;
  std::vector<std::vector<uint32_t>> occurrences_;  // by literal; may list removed clauses
  std::vector<uint8_t> is_marked_, is_gone_, is_queued_;
  std::vector<Var> queue_;

  // Of the variable in hand.
  std::vector<Antecedent> antecedents_[2];
  bool has_gate_ = false;
  size_t given_ = 0;
  Clauses resolvents_;
  std::vector<Lit> resolvent_;
};

}  // namespace

void eliminate(Formula& formula, std::span<const uint8_t> is_kept, size_t longest, uint64_t budget,
               Limits& limits) {
  std::vector<uint8_t> is_spare(formula.variables(), true);
  for (size_t shown = 0; shown < formula.image.size(); ++shown)
    if (has_variable(formula.image[shown]) && is_kept[formula.sources[shown]])
      is_spare[var_of(formula.image[shown])] = false;
  if (std::ranges::count(is_spare, true) == 0) return;
  formula.forget(Resolver(formula, is_spare, longest, budget, limits).run());
}

}  // namespace tracecomp::sat
