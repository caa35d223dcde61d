#include "search.hpp"

#include <cmath>

#include "long_clause.hpp"
#include "probe.hpp"

namespace tracecomp::cp {
namespace {

constexpr uint32_t kMostValuesToEnumerate = 512;

}  // namespace

Search::Search(Network& network, std::span<const uint32_t> first_value,
               Simplifications simplifications, bool halves)
    : network_(network),
      has_cache_(simplifications.cache_bytes > 0),
      halves_(halves),
      is_refuted_(!network.start()),
      components_(network, simplifications),
      branching_(network, components_),
      writer_(network, first_value, simplifications.cache_bytes / 8),
      cache_(simplifications.cache_bytes / 8 * 5),
      frames_(1) {
  Frame& root = frames_[0];
  root.is_in_branch = true;
  root.components_mark = components_.mark();
  root.next_child = root.children_end = 1;
  is_cut_at_root_ = network_.spend(0);
  if (!is_refuted_ && !is_cut_at_root_) split(root);
}

size_t Search::add_plan(Plan plan, size_t bytes_apart) {
  contenders_.push_back({std::move(plan), std::nullopt});
  if (bytes_apart > 0) contenders_.back().own_cache.emplace(bytes_apart);
  return contenders_.size() - 1;
}

Cache<Node>& Search::cache() {
  return contenders_.empty() || !contenders_[active_].own_cache ? cache_
                                                                : *contenders_[active_].own_cache;
}

void Search::return_to_root() {
  if (frames_.size() == 1) return;
  auto& interrupted = contenders_[active_].plan.interrupted = {};
  for (; frames_.size() > 1; frames_.pop_back()) {
    Frame& frame = frames_.back();
    if (has_cache_)
      interrupted[hash_bytes(components_.key(components_[frame.component]))] = frame.subject;
    if (frame.is_in_branch) leave_branch(frame);
  }
  writer_.discard(0);
}

void Search::take_up(size_t plan) {
  return_to_root();
  active_ = plan;
  frames_[0].next_child = 1;
  is_refuted_ |= !look_up_children(frames_[0]);
}

bool Search::advance(size_t plan, uint64_t budget) {
  if (plan != active_) take_up(plan);
  const uint64_t start = network_.work();
  while (!is_refuted_ && (frames_.size() > 1 || frames_[0].next_child < frames_[0].children_end)) {
    if (network_.work() - start > budget && !network_.spend(0)) return false;
    step();
  }
  return true;
}

bool Search::probe(uint64_t budget) {
  return_to_root();
  const uint64_t start = network_.work();
  for (; !is_refuted_ && next_to_probe_ < root_components_end(); ++next_to_probe_) {
    if (next_to_probe_ < frames_[0].next_child) continue;
    const uint64_t left = budget - std::min(budget, network_.work() - start);
    const Component& component = components_[next_to_probe_];
    const auto found = find_solution(network_, branching_, component,
                                     components_.items(component.variables), left);
    if (!found) return false;
    is_refuted_ = !*found;
  }
  return true;
}

TraceArrays Search::finish() {
  if (is_refuted_) return writer_.finish(Recorder::kFalse);
  if (is_cut_at_root_) {
    for (Var x = 0; x < network_.store.variables(); ++x)
      if (network_.is_shown(x)) shown_.push_back(x);
    return writer_.finish(writer_.conjunction(shown_, {&Recorder::kOpen, 1}));
  }
  list_children(frames_[0]);
  return writer_.finish(writer_.conjunction(components_.items(frames_[0].left), children_));
}

void Search::step() {
  Frame& frame = frames_.back();
  if (!frame.is_in_branch) {
    if (frame.witness == Recorder::kTrue || !select_branch(frame)) return close_frame();
    try_branch(frame);
  } else if (frame.next_child == frame.children_end) {
    record_branch(frame);
    leave_branch(frame);
  } else if (const Component child = components_[frame.next_child];
             child.node == Component::kUnsolved) {
    open_frame(frame.next_child);
  } else if (child.node != Recorder::kFalse) {
    ++frame.next_child;
  } else if (frames_.size() > 1) {
    leave_branch(frame);
  } else {
    is_refuted_ = true;
  }
}

void Search::open_frame(size_t index) {
  const Plan& plan = contenders_[active_].plan;
  Component& component = components_[index];
  // The nodes of a long clause are shared, which a search without a cache may not do.
  const auto node = has_cache_ ? write_long_clause(network_, components_, component, plan, writer_)
                               : std::nullopt;
  if (!node) return frames_.push_back(frame_for(index, branching_.choose(plan, component)));
  component.node = *node;
  cache().insert(components_.key(component), *node);
}

// A range of a wide domain is one branch if it fails or leaves the variable free. Ranges grow while
// they do, and are tried again ever more rarely.
void Search::try_branch(Frame& frame) {
  const bool is_range = frame.kind == Kind::kDecision && frame.width > 1;
  if (is_range)
    frame.high = std::min<uint64_t>(uint64_t{frame.low} + frame.width - 1,
                                    network_.store.high(frame.subject));
  frame.next = frame.high + 1;
  const bool is_entered = !network_.spend(0) && enter_branch(frame);
  if (!is_entered && network_.spend(0)) return record_open_rest(frame);
  if (is_range && is_entered && is_linked(frame)) {
    leave_branch(frame);
    frame.next = frame.low;
    frame.width /= 2;
    --frame.tried;
  } else if (is_range ||
             (frame.branches > kMostValuesToEnumerate && std::has_single_bit(frame.tried))) {
    frame.width = std::min(2 * frame.width, frame.branches);
  }
}

bool Search::is_linked(const Frame& frame) {
  for (size_t index = frame.next_child; index < frame.children_end; ++index)
    if (std::ranges::binary_search(components_.items(components_[index].variables), frame.subject))
      return true;
  return false;
}

Search::Frame Search::frame_for(size_t component, Var subject) const {
  const uint32_t size = network_.store.size(subject);
  const bool halves = halves_ && size > 2;
  return {.component = component,
          .subject = subject,
          .kind = halves ? Kind::kSplit : Kind::kDecision,
          .first_branch = writer_.mark(),
          .branches = halves ? 2 : size};
}

bool Search::select_branch(Frame& frame) const {
  const Store& store = network_.store;
  frame.low = frame.high = store.next(frame.subject, frame.next);
  if (frame.low == kNoValue) return false;
  if (frame.kind == Kind::kSplit) {
    const Value high = store.high(frame.subject);
    frame.high = frame.tried == 0 ? frame.low + (high - frame.low) / 2 : high;
  }
  frame.next = frame.high + 1;
  ++frame.tried;
  return true;
}

// False, with nothing changed, if the branch is seen to fail or a limit is reached.
bool Search::enter_branch(Frame& frame) {
  frame.is_in_branch = true;
  frame.network_mark = network_.mark();
  frame.components_mark = components_.mark();
  network_.store.keep_range(frame.subject, frame.low, frame.high);
  if (network_.propagate() && !network_.spend(0) && split(frame)) return true;
  leave_branch(frame);
  return false;
}

bool Search::split(Frame& frame) {
  frame.left = components_.split(components_[frame.component]);
  frame.next_child = frame.components_mark.components;
  frame.children_end = components_.size();
  return look_up_children(frame);
}

// False if one is known to fail.
bool Search::look_up_children(const Frame& frame) {
  for (size_t index = frame.next_child; has_cache_ && index < frame.children_end; ++index) {
    Component& child = components_[index];
    child.node = cache().find(components_.key(child)).value_or(Component::kUnsolved);
    if (child.node == Recorder::kFalse) return false;
  }
  return true;
}

void Search::leave_branch(Frame& frame) {
  network_.undo(frame.network_mark);
  components_.undo(frame.components_mark);
  frame.is_in_branch = false;
}

void Search::list_children(const Frame& frame) {
  children_.clear();
  for (size_t index = frame.components_mark.components; index < frame.children_end; ++index)
    if (components_[index].node != Recorder::kTrue) children_.push_back(components_[index].node);
}

void Search::record_branch(Frame& frame) {
  list_children(frame);
  if (components_[frame.component].has_shown) {
    writer_.add_branch(frame.kind, frame.subject, frame.low, frame.high,
                       components_.items(frame.left), children_);
  } else {
    frame.witness = children_.empty() ? Recorder::kTrue : Recorder::kOpen;
  }
}

// One open arc stands for the selected branch and all after it.
void Search::record_open_rest(Frame& frame) {
  const Component& component = components_[frame.component];
  const Value high = network_.store.high(frame.subject);
  frame.next = high + 1;
  frame.witness = Recorder::kOpen;
  if (!component.has_shown) return;
  shown_.clear();
  for (const Var x : components_.items(component.variables))
    if (network_.is_shown(x)) shown_.push_back(x);
  const Network::Mark mark = network_.mark();
  network_.store.keep_range(frame.subject, frame.low, high);
  writer_.add_branch(frame.kind, frame.subject, frame.low, high, shown_, {&Recorder::kOpen, 1});
  network_.undo(mark);
}

void Search::close_frame() {
  const Frame& frame = frames_.back();
  Component& component = components_[frame.component];
  component.node = component.has_shown
                       ? writer_.decision(frame.kind, frame.subject, frame.first_branch)
                       : frame.witness;
  if (has_cache_ && !network_.spend(32)) cache().insert(components_.key(component), component.node);
  network_.limits.report_nodes(writer_.nodes());
  frames_.pop_back();
}

std::vector<Var> Search::path() const {
  std::vector<Var> subjects;
  for (const Frame& frame : std::span(frames_).subspan(1)) subjects.push_back(frame.subject);
  return subjects;
}

size_t Search::new_branches(Var x) {
  size_t count = 0;
  for (Frame frame = frame_for(current(), x); select_branch(frame);) {
    if (!enter_branch(frame)) continue;
    bool is_new = false;
    for (size_t index = frame.next_child; index < frame.children_end; ++index)
      is_new |= components_[index].node == Component::kUnsolved;
    count += is_new;
    leave_branch(frame);
  }
  return count;
}

// Takes the branches of a decision as equal, and components as large as their variables are many.
double Search::log_progress() {
  long double done = 0, share = 1;
  for (const Frame& frame : frames_) {
    share /= frame.branches;
    if (frame.tried > 0) done += share * (frame.tried - frame.is_in_branch);
    if (!frame.is_in_branch || frame.next_child == frame.children_end) break;
    double before = 0, all = 0;
    const auto size = [&](size_t index) {
      return components_.items(components_[index].variables).size();
    };
    for (size_t index = frame.components_mark.components; index < frame.children_end; ++index) {
      if (index == frame.next_child) before = all;
      all += size(index);
    }
    done += share * before / all;
    share *= size(frame.next_child) / all;
  }
  return std::log(done);
}

}  // namespace tracecomp::cp
