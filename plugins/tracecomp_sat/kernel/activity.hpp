// VSIDS: variables ranked by their part in recent conflicts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "clauses.hpp"

namespace tracecomp::sat {

// The queue holds only the variables of one SAT call's scope, so that a call on a small component
// costs nothing for the rest of the formula.
class Activity {
 public:
  explicit Activity(uint32_t variables) : score_(variables), place_(variables, kOutOfScope) {}

  void bump(Var variable) {
    score_[variable] += increment_;
    if (place_[variable] < kWaiting) sift_up(place_[variable]);
  }

  void decay() {
    increment_ /= kDecay;
    if (increment_ < 1e100) return;
    for (double& score : score_) score *= 1e-100;
    increment_ *= 1e-100;
  }

  void open(std::span<const Var> scope) {
    for (const Var variable : scope) {
      place_[variable] = kWaiting;
      requeue(variable);
    }
  }

  void close(std::span<const Var> scope) {
    for (const Var variable : scope) place_[variable] = kOutOfScope;
    heap_.clear();
  }

  bool is_in_scope(Var variable) const { return place_[variable] != kOutOfScope; }
  bool empty() const { return heap_.empty(); }

  void requeue(Var variable) {
    if (place_[variable] != kWaiting) return;
    heap_.push_back(variable);
    sift_up(static_cast<uint32_t>(heap_.size() - 1));
  }

  Var pop() {
    const Var best = heap_[0], last = heap_.back();
    heap_.pop_back();
    place_[best] = kWaiting;
    if (heap_.empty()) return best;
    uint32_t index = 0;
    for (uint32_t child = 1; child < heap_.size(); index = child, child = 2 * child + 1) {
      if (child + 1 < heap_.size()) child += score_[heap_[child + 1]] > score_[heap_[child]];
      if (score_[heap_[child]] <= score_[last]) break;
      put(index, heap_[child]);
    }
    put(index, last);
    return best;
  }

 private:
  static constexpr double kDecay = 0.95;
  static constexpr uint32_t kOutOfScope = UINT32_MAX, kWaiting = kOutOfScope - 1;

  void put(uint32_t index, Var variable) {
    heap_[index] = variable;
    place_[variable] = index;
  }

  void sift_up(uint32_t index) {
    const Var variable = heap_[index];
    for (; index > 0 && score_[heap_[(index - 1) / 2]] < score_[variable]; index = (index - 1) / 2)
      put(index, heap_[(index - 1) / 2]);
    put(index, variable);
  }

  std::vector<double> score_;
  std::vector<uint32_t> place_;  // in the heap
  std::vector<Var> heap_;
  double increment_ = 1;
};

}  // namespace tracecomp::sat
