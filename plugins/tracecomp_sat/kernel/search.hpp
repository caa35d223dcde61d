// The traced search: DPLL with components and a cache, on top of a CDCL solver.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "branching.hpp"
#include "components.hpp"
#include "formula.hpp"
#include "joining.hpp"
#include "labels.hpp"
#include "solver.hpp"
#include "tracecomp/cache.hpp"
#include "tracecomp/recorder.hpp"

namespace tracecomp::sat {

struct Settings {
  bool decompose = true;
  size_t cache_bytes = 0;  // with none, the trace is a tree
  Branching branching;
  std::vector<Var> order;  // all the variables of the trace
};

// The second arc of a node, which another search is to explore.
struct Branch {
  uint32_t ticket;
  std::vector<Lit> path;       // what holds above the node, and then the arc's label
  std::vector<uint8_t> model;  // a solution with all of the path but the label
  PackedComponent component;
  double share;  // of the whole search tree
};

// New cache entries.
struct Discoveries {
  Rows<std::byte> keys;
  std::vector<Node> nodes;
};

// A branch is entered only once the solver has a solution for it. So every component is
// satisfiable, and a literal that a lemma implies follows from its own component alone: nothing in
// the cache depends on a sibling.
class Search {
 public:
  // The formula must outlive it.
  Search(const Formula& formula, const Settings& settings, NodeNames names, Limits& limits);

  // Sets itself the task of the whole formula.
  void begin();
  // Goes on until it has done this much work in all. Returns whether its task is done.
  bool advance_until(uint64_t total_work);
  bool is_done() const { return frames_.empty(); }
  // The trace, if no branch was given away.
  TraceArrays finish() { return recorder_.finish(root_); }

  uint64_t work() const { return solver_.work() + components_.work() + branching_.work(); }
  // An estimate of the share of the whole search tree that this search has done.
  double progress() const { return progress_before_ + estimate(frames_.size()).done; }

  // sharing.cpp
  // The variables of the branch that it would give away; 0 if it has none to spare.
  uint32_t spare_size() const;
  Branch give_branch(uint32_t ticket);
  void begin(const Branch& branch);
  // Moves out the cache entries made since the last call.
  void publish(Discoveries& discoveries);
  void learn(const Discoveries& discoveries);
  void call_in_long_steps(std::function<void()> callback) {
    solver_.call_on_conflict(std::move(callback));
  }
  Piece release();

 private:
  // A node under construction, and the arc of it that is being searched.
  struct Frame {
    Component component;
    Lit decision;  // kNoLit at the root of a task
    bool is_last_arc;
    size_t key_begin, trail_begin;
    Recorder::Mark node, conjunction{};
    size_t parts_begin = 0, next_part = 0;  // in parts_, which ends with this arc's
    size_t storage = 0;
    std::optional<uint32_t> ticket{};  // if the second arc was given away
  };
  struct Estimate {
    double done,
        share;  // of the search tree: what it has done, and what an arc of the last frame is
  };

  void visit(const Component& component);
  void push_frame(const Component& component, Lit decision, size_t key_begin);
  void begin_arc(Frame& frame);
  void split(Frame& frame, std::span<const Lit> lits);
  void end_arc(Frame& frame);
  void end_node();
  void remember(Cache<Node>::Key key, Node node);
  void end_task(Node node);
  Node close(Kind kind, int32_t subject, Recorder::Mark mark) {
    return names_.own(recorder_.close(kind, subject, mark));
  }
  Cache<Node>::Key key_from(size_t begin) const { return {keys_.data() + begin, keys_.end()}; }
  Estimate estimate(size_t frames) const;
  size_t spare_depth() const;

  Limits& limits_;
  NodeNames names_;
  Recorder recorder_;
  Labels labels_;
  Solver solver_;
  Components components_;
  Branching branching_;
  Cache<Node> cache_;
  bool shares_;

  std::vector<Frame> frames_;
  std::vector<Component> parts_;
  Buffer<std::byte> keys_;  // those of the frames, one after another
  std::vector<Var> unconstrained_;
  bool is_cut_short_ = false;
  Node root_ = Recorder::kFalse;

  // Of the task in hand, if it is another search's branch.
  std::optional<uint32_t> ticket_;
  Var given_label_ = UINT32_MAX;
  double share_ = 1, progress_before_ = 0;
  std::vector<std::pair<uint32_t, Node>> branches_done_;
  Discoveries discoveries_;
};

}  // namespace tracecomp::sat
