// What a search does for the other members of its team.
#include <algorithm>

#include "search.hpp"

namespace tracecomp::sat {

// The frame nearest the root whose second arc is still to come, or the number of frames.
size_t Search::spare_depth() const {
  const auto is_spare = [](const Frame& frame) { return !frame.is_last_arc && !frame.ticket; };
  return std::ranges::find_if(frames_, is_spare) - frames_.begin();
}

uint32_t Search::spare_size() const {
  const size_t depth = spare_depth();
  return depth < frames_.size() ? components_.variables(frames_[depth].component).size() : 0;
}

Branch Search::give_branch(uint32_t ticket) {
  const size_t depth = spare_depth();
  Frame& frame = frames_[depth];
  frame.ticket = ticket;
  const std::span<const Lit> above = solver_.trail().first(frame.trail_begin);
  std::vector<Lit> path(above.begin(), above.end());
  path.push_back(negation(frame.decision));
  return {ticket, std::move(path), solver_.model(), components_.pack(frame.component),
          estimate(depth + 1).share};
}

void Search::begin(const Branch& branch) {
  ticket_ = branch.ticket;
  share_ = branch.share;
  solver_.adopt(branch.model);
  bool is_possible = solver_.propagate();
  for (const Lit lit : branch.path) {
    if (!is_possible || solver_.is_true(lit)) continue;
    is_possible = !solver_.is_false(lit);
    if (is_possible) solver_.assume(lit);
    is_possible = is_possible && solver_.propagate();
  }
  if (!is_possible) return end_task(Recorder::kFalse);
  given_label_ = var_of(branch.path.back());
  push_frame(components_.unpack(branch.component), kNoLit, 0);
}

void Search::publish(Discoveries& discoveries) { discoveries = std::exchange(discoveries_, {}); }

void Search::learn(const Discoveries& discoveries) {
  for (uint32_t index = 0; index < discoveries.nodes.size(); ++index)
    if (!cache_.find(discoveries.keys[index]))
      cache_.insert(discoveries.keys[index], discoveries.nodes[index]);
}

Piece Search::release() { return {std::move(recorder_), root_, std::move(branches_done_)}; }

}  // namespace tracecomp::sat
