// What the search asks of a constraint.
#pragma once

#include <memory>
#include <vector>

#include "key.hpp"
#include "store.hpp"

namespace tracecomp::cp {

class Propagator {
 public:
  // A variable that the scope lists twice counts as two in what follows.
  Propagator(std::vector<Var> scope, Event wakes_on)
      : cost_(scope.size()), scope_(std::move(scope)), wakes_on_(wakes_on) {}
  virtual ~Propagator() = default;

  const std::vector<Var>& scope() const { return scope_; }
  Event wakes_on() const { return wakes_on_; }
  // Roughly, the steps that a call takes at present.
  uint64_t cost() const { return cost_; }

  // Removes values without support, or returns false. Its own changes wake it again. At a fixed
  // point with at most one variable unfixed, every value that is left satisfies the constraint.
  virtual bool propagate(Store& store) = 0;

  // Whether one call reaches its fixed point, so that its own changes need not wake it.
  virtual bool is_idempotent() const { return false; }

  // The rest is asked at fixed points only.

  // Given the unfixed variables, two or more, drops those on which the constraint no longer
  // depends: all of them if it is entailed. A dropped variable stays so as domains shrink.
  virtual void drop_irrelevant(Store& store, std::vector<Var>& unfixed) = 0;

  // Whether every choice for the other variables leaves `x` a value that satisfies the constraint.
  // It may say no when in doubt.
  virtual bool is_always_met_by(Store&, Var) { return false; }

  // If the constraint forbids exactly one tuple of the current domains, that tuple over the scope.
  // It may return nothing when in doubt.
  virtual std::vector<Value> only_conflict(const Store&) const { return {}; }

  // Writes what, together with the domains of the relevant variables, determines the constraint on
  // them. Given which those are, no summary is a prefix of another. Without `drop_entailed`, it is
  // asked of an entailed constraint too.
  virtual void summarise(Store& store, KeyWriter& key) = 0;
  // False if the domains say it all, and even the fact that the constraint is live adds nothing.
  virtual bool needs_summary() const { return true; }

 protected:
  uint64_t cost_;

 private:
  std::vector<Var> scope_;
  Event wakes_on_;
};

using PropagatorPtr = std::unique_ptr<Propagator>;

// The number of tuples over the current domains, or kHuge if there are more.
inline uint64_t count_tuples(const Store& store, std::span<const Var> variables) {
  unsigned __int128 count = 1;
  for (const Var x : variables) count = std::min<unsigned __int128>(count * store.size(x), kHuge);
  return count;
}

}  // namespace tracecomp::cp
