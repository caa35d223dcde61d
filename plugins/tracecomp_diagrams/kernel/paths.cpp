#include "paths.hpp"

#include <ranges>

namespace tracecomp::diagrams {

ArcIndex::ArcIndex(const Automaton& automaton) {
  const TraceView& trace = automaton.trace();
  std::vector<Entry> entries;
  for (Node node = 0; node < trace.nodes(); ++node) {
    const uint32_t begin = trace.first_arc[node], end = trace.first_arc[node + 1];
    if (end - begin <= kWide || automaton.subject(node) == kNoVariable) continue;
    entries.clear();
    for (uint32_t arc = begin; arc < end; ++arc) {
      const Literal label = trace.literals(arc)[0];
      for (uint32_t index = 0; index < automaton.ranges(label); ++index) {
        const Range range = automaton.range(label, index);
        entries.push_back({range.low, range.high, arc});
      }
    }
    std::ranges::stable_sort(entries, {}, &Entry::low);
    for (size_t index = 1; index < entries.size(); ++index)
      entries[index].highest = std::max(entries[index].highest, entries[index - 1].highest);
    wide_.push_back(node);
    entries_.add(entries);
  }
}

std::span<const ArcIndex::Entry> ArcIndex::around(Node node, double value) const {
  const std::span<const Entry> all = entries(node);
  const auto first = std::ranges::lower_bound(all, value, {}, &Entry::highest);
  return {first, std::find_if(first, all.end(), [&](Entry entry) { return entry.low > value; })};
}

void Paths::restart(uint8_t wanted, bool once) {
  wanted_ = wanted;
  once_ = once;
  steps_.clear();
  if (!leads_to_leaf_.empty()) leads_to_leaf_.clear();
  is_at_start_ = std::ranges::none_of(window_, &std::vector<Range>::empty);
}

bool Paths::enter(Node node) {
  const TraceView& trace = automaton_.trace();
  end_ = node;
  if (is_leaf(trace.kind(node))) return true;
  if (automaton_.is_shared(node)) {
    const auto known = leads_to_leaf_.find(node);
    if (known != leads_to_leaf_.end() && (once_ || !known->second)) return known->second;
  }
  Step step{node, 0, trace.first_arc[node], trace.first_arc[node + 1], nullptr, false};
  if (step.end - step.next > ArcIndex::kWide && automaton_.subject(node) != kNoVariable) {
    const std::vector<Range>& seen = window_[automaton_.subject(node)];
    if (seen.front().low == seen.back().high) {
      const auto entries = index_.around(node, seen.front().low);
      step = {node, 0, 0, static_cast<uint32_t>(entries.size()), entries.data(), false};
    }
  }
  steps_.push_back(step);
  return false;
}

bool Paths::next() {
  const TraceView& trace = automaton_.trace();
  kept_ = steps_.size();
  if (std::exchange(is_at_start_, false) && (automaton_.reaches(trace.root()) & wanted_) &&
      enter(trace.root()))
    return true;
  while (!steps_.empty()) {
    limits_.reached(4);
    Step& step = steps_.back();
    if (step.next == step.end) {
      if (automaton_.is_shared(step.node)) leads_to_leaf_[step.node] = step.has_led_to_leaf;
      steps_.pop_back();
      continue;
    }
    kept_ = std::min(kept_, steps_.size() - 1);
    step.arc = step.entries ? step.entries[step.next].arc : step.next;
    ++step.next;
    const Node child = trace.child[step.arc];
    if (automaton_.passes(step.arc, window_) && (automaton_.reaches(child) & wanted_) &&
        enter(child)) {
      for (Step& each : std::span(steps_).subspan(kept_)) each.has_led_to_leaf = true;
      return true;
    }
  }
  return false;
}

bool Paths::goes_on_to_inner() {
  wanted_ = kInner;
  for (Step& step : steps_) step.has_led_to_leaf = false;
  return next();
}

void Paths::sides(Window& sides) const {
  sides.resize(window_.size());
  for (std::vector<Range>& side : sides) side.clear();
  // The last literal on a variable is the narrowest.
  for (const Step& step : steps_ | std::views::reverse)
    for (const Literal literal : automaton_.trace().literals(step.arc) | std::views::reverse)
      if (std::vector<Range>& side = sides[automaton_.variable(literal)]; side.empty())
        automaton_.append_parts(literal, window_, side);
  for (size_t variable = 0; variable < sides.size(); ++variable)
    if (sides[variable].empty()) sides[variable] = window_[variable];
}

Boxes::Boxes(const Automaton& automaton, const ArcIndex& index, Window window, Limits limits)
    : window_(std::move(window)),
      limits_(std::move(limits)),
      paths_(automaton, index, window_, limits_),
      choice_(window_.size()) {
  paths_.restart(kAnyBox);
}

Status Boxes::next(std::vector<Range>& box) {
  size_t turning = 0;
  while (turning < sides_.size() && ++choice_[turning] == sides_[turning].size())
    choice_[turning++] = 0;
  if (turning == sides_.size()) {
    if (!paths_.next()) {
      sides_.clear();
      return kOutside;
    }
    paths_.sides(sides_);
  }
  for (size_t variable = 0; variable < sides_.size(); ++variable)
    box.push_back(sides_[variable][choice_[variable]]);
  return paths_.status();
}

Window contexts(const Automaton& automaton, const ArcIndex& index, const Gaps& gaps,
                const Window& window, Limits& limits) {
  Window found(window.size());
  std::vector<size_t> merged_size(window.size());
  std::vector<bool> is_free(window.size());
  const auto set_free = [&](uint32_t variable) { is_free[variable] = true; };
  const auto add = [&](Literal literal) {
    const uint32_t variable = automaton.variable(literal);
    automaton.append_parts(literal, window, found[variable]);
    if (found[variable].size() < 2 * merged_size[variable] + 64) return;
    normalise(found[variable], automaton.domain(variable).step);
    merged_size[variable] = found[variable].size();
  };
  Paths paths(automaton, index, window, limits);
  paths.restart(kAnyBox, /*once=*/true);
  if (!paths.next()) return found;
  gaps.above_root(set_free);
  do {
    for (const Paths::Step& step : paths.new_steps()) {
      std::ranges::for_each(automaton.trace().final_literals(step.node, step.arc), add);
      gaps.on_arc(step.node, step.arc, set_free);
    }
  } while (paths.next());
  for (uint32_t variable = 0; variable < window.size(); ++variable) {
    if (is_free[variable]) found[variable] = window[variable];
    normalise(found[variable], automaton.domain(variable).step);
  }
  return found;
}

}  // namespace tracecomp::diagrams
