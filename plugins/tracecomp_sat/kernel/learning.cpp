// The solver's conflict analysis, and the choice of lemmas to keep.
#include <algorithm>

#include "solver.hpp"

namespace tracecomp::sat {
namespace {

enum Mark : uint8_t { kUnmarked, kImplied, kNeeded };

constexpr uint32_t kLastingGlue = 2;
constexpr uint32_t kGoodGlue = 5;
constexpr uint64_t kConflictsPerHalving = 256;

}  // namespace

// Stores the first-UIP clause. Above `floor` it also jumps back, no further than that, and asserts.
void Solver::learn(Ref conflict, uint32_t floor) {
  analyse(conflict);
  minimise();
  if (learnt_.size() > 1)
    std::iter_swap(learnt_.begin() + 1,
                   std::max_element(learnt_.begin() + 1, learnt_.end(),
                                    [&](Lit a, Lit b) { return level_of(a) < level_of(b); }));
  const uint32_t glue = glue_of(learnt_);
  const Ref ref = store(learnt_, glue);
  if (learnt_.size() > 1) {
    attach(ref);
  } else {
    units_.push_back(ref);
    are_units_asserted_ = false;
  }
  if (level() > floor) {
    backtrack(std::max(floor, learnt_.size() > 1 ? level_of(learnt_[1]) : 0));
    assign(learnt_[0], ref);
  }

  ++conflicts_;
  activity_.decay();
  recent_glue_ += (glue - recent_glue_) / 32;
  usual_glue_ += (glue - usual_glue_) / std::min<uint64_t>(conflicts_, 4096);
  if (conflicts_ % kConflictsPerHalving == 0)
    for (float& score : conflict_scores_) score = score < 1e-6f ? 0 : score / 2;
}

void Solver::analyse(Ref conflict) {
  learnt_.assign(1, kNoLit);
  size_t position = trail_.size();
  uint32_t unresolved = 0;  // marked literals of the current level
  for (Ref ref = conflict;; ref = origins_[var_of(trail_[position])].reason) {
    note_use(ref);
    for (const Lit lit : lits(ref)) {
      const Var variable = var_of(lit);
      if (marks_[variable] || level_of(lit) == 0) continue;
      marks_[variable] = kImplied;
      marked_.push_back(variable);
      activity_.bump(variable);
      conflict_scores_[variable] += 1;
      level_of(lit) == level() ? void(++unresolved) : learnt_.push_back(lit);
    }
    while (!marks_[var_of(trail_[--position])]) continue;
    if (--unresolved == 0) break;
  }
  learnt_[0] = negation(trail_[position]);
}

// Drops the literals that the others imply.
void Solver::minimise() {
  glue_of(learnt_);  // stamps the levels of the clause
  learnt_.erase(std::remove_if(learnt_.begin() + 1, learnt_.end(),
                               [&](Lit lit) { return is_redundant(lit); }),
                learnt_.end());
  work_ += 8 * marked_.size();
  for (const Var variable : marked_) marks_[variable] = kUnmarked;
  marked_.clear();
}

bool Solver::is_redundant(Lit start) {
  if (origins_[var_of(start)].reason == kNoRef) return false;
  // The stack is a path of reasons. A variable leaves it once its whole reason is implied.
  stack_.assign(1, start);
  while (!stack_.empty()) {
    const Var top = var_of(stack_.back());
    const Clause reason = lits(origins_[top].reason);
    const auto open = std::ranges::find_if(reason, [&](Lit lit) {
      return marks_[var_of(lit)] != kImplied && var_of(lit) != top && level_of(lit) > 0;
    });
    if (open == reason.end()) {
      if (!std::exchange(marks_[top], kImplied)) marked_.push_back(top);
      stack_.pop_back();
    } else if (const Origin origin = origins_[var_of(*open)];
               marks_[var_of(*open)] == kNeeded || origin.reason == kNoRef ||
               level_stamps_[origin.level] != stamp_) {
      for (const Lit lit : std::span(stack_).subspan(1)) {
        marks_[var_of(lit)] = kNeeded;
        marked_.push_back(var_of(lit));
      }
      return false;
    } else {
      stack_.push_back(*open);
    }
  }
  return true;
}

// The number of levels in a clause.
uint32_t Solver::glue_of(Clause clause) {
  ++stamp_;
  uint32_t glue = 0;
  for (const Lit lit : clause)
    glue += std::exchange(level_stamps_[level_of(lit)], stamp_) != stamp_;
  return glue;
}

void Solver::note_use(Ref ref) {
  if (ref < first_lemma_ || arena_[ref + kGlue] <= kLastingGlue) return;
  arena_[ref + kLastUse] = static_cast<uint32_t>(conflicts_);
  arena_[ref + kGlue] = std::min(arena_[ref + kGlue], glue_of(lits(ref)));
}

// Drops the half of the lemmas that has gone longest without use, weighing that time by the glue.
void Solver::forget_lemmas() {
  next_forgetting_ = conflicts_ + 500 + 10 * std::min<uint64_t>(++forgettings_, 500);
  for (const Lit lit : trail_)
    if (const Ref reason = origins_[var_of(lit)].reason; reason != kNoRef)
      arena_[reason + kGlue] |= 1u << 31;
  const auto staleness = [&](Ref ref) -> uint64_t {
    const uint64_t glue = arena_[ref + kGlue];
    if (glue <= kLastingGlue || glue >> 31) return 0;
    return (static_cast<uint32_t>(conflicts_) - arena_[ref + kLastUse] + uint64_t{100}) * glue;
  };
  std::vector<uint64_t> ranked{0};
  for (Ref ref = first_lemma_; ref < arena_.size(); ref = after(ref))
    if (staleness(ref) > 0) ranked.push_back(staleness(ref));
  const auto median = ranked.begin() + ranked.size() / 2;
  std::ranges::nth_element(ranked, median);

  // The old arena's kLastUse fields become forwarding addresses.
  std::vector<uint32_t> kept;
  for (Ref ref = first_lemma_; ref < arena_.size(); ref = after(ref)) {
    Ref address = kNoRef;
    if (staleness(ref) <= *median) {
      address = first_lemma_ + static_cast<Ref>(kept.size());
      kept.insert(kept.end(), arena_.begin() + ref, arena_.begin() + after(ref));
    }
    arena_[ref + kLastUse] = address;
  }
  const auto moved = [&](Ref ref) {
    return ref < first_lemma_ || ref == kNoRef ? ref : arena_[ref + kLastUse];
  };
  for (std::vector<Watch>& watches : watches_) {
    // A clause that is true at level 0 needs no watch any more.
    std::erase_if(watches, [&](Watch watch) {
      return moved(watch.ref) == kNoRef || (is_true(watch.blocker) && level_of(watch.blocker) == 0);
    });
    for (Watch& watch : watches) watch.ref = moved(watch.ref);
  }
  for (Ref& ref : units_) ref = moved(ref);
  for (const Lit lit : trail_) origins_[var_of(lit)].reason = moved(origins_[var_of(lit)].reason);
  arena_.resize(first_lemma_);
  arena_.insert(arena_.end(), kept.begin(), kept.end());
  for (const Lit lit : trail_)
    if (const Ref reason = origins_[var_of(lit)].reason; reason != kNoRef)
      arena_[reason + kGlue] &= ~(1u << 31);
}

Clauses Solver::best_lemmas() const {
  Clauses lemmas;
  for (Ref ref = first_lemma_; ref < arena_.size(); ref = after(ref))
    if (arena_[ref + kGlue] <= kGoodGlue) lemmas.add(lits(ref));
  return lemmas;
}

}  // namespace tracecomp::sat
