// The traced search: branch, propagate, split into components, and look each up in the cache.
#pragma once

#include <optional>

#include "branching.hpp"
#include "components.hpp"
#include "nodes.hpp"

namespace tracecomp::cp {

class Search {
 public:
  // Propagates and splits the root. `first_value` is that of the shown variables.
  Search(Network& network, std::span<const uint32_t> first_value, Simplifications simplifications,
         bool halves);

  // Plans are numbered from 0. One that is `apart` uses no node of the others, and has that many
  // bytes for a cache of its own.
  size_t add_plan(Plan plan, size_t bytes_apart);
  // Searches by that plan. Returns whether the search is over, or stops after about that much work.
  bool advance(size_t plan, uint64_t budget);
  // Looks for one solution of each of the root's components that is not yet known to have one,
  // within a budget. Returns whether that settles it. A failure ends the search.
  bool probe(uint64_t budget);
  TraceArrays finish();

  // The logarithm of an estimate of the share of the search that is done.
  double log_progress();

  Network& network() { return network_; }
  Components& components() { return components_; }
  Branching& branching() { return branching_; }
  // The root's components are those from 1 up to this.
  size_t root_components_end() const { return frames_[0].children_end; }

  // For a chooser: the component in question, and the variables decided on the way to it.
  size_t current() const { return frames_.back().next_child; }
  std::vector<Var> path() const;
  // How many branches on `x` would neither fail nor be found in the cache.
  size_t new_branches(Var x);

 private:
  // A decision, and the branch of it that is being searched. The root is a branch of none.
  struct Frame {
    size_t component = 0;
    Var subject = 0;
    Kind kind = Kind::kAnd;
    size_t first_branch = 0;  // in the node writer
    Value next = 0;           // no value below it is left to try
    uint32_t tried = 0, branches = 1;
    uint32_t width = 1;               // of the next range of a wide domain
    Node witness = Recorder::kFalse;  // the result so far, if no variable is shown

    bool is_in_branch = false;
    Value low = 0, high = 0;
    Network::Mark network_mark{};
    Components::Mark components_mark{};
    Slice left{};
    size_t next_child = 0, children_end = 0;
  };

  struct Contender {
    Plan plan;
    std::optional<Cache<Node>> own_cache;
  };

  Cache<Node>& cache();
  void return_to_root();
  void take_up(size_t plan);
  bool look_up_children(const Frame& frame);
  bool is_linked(const Frame& frame);
  Frame frame_for(size_t component, Var subject) const;
  bool select_branch(Frame& frame) const;
  bool enter_branch(Frame& frame);
  bool split(Frame& frame);
  void leave_branch(Frame& frame);
  void record_branch(Frame& frame);
  void record_open_rest(Frame& frame);
  void list_children(const Frame& frame);
  void step();
  void try_branch(Frame& frame);
  void open_frame(size_t index);
  void close_frame();

  Network& network_;
  bool has_cache_, halves_;
  bool is_refuted_, is_cut_at_root_ = false;
  Components components_;
  Branching branching_;
  NodeWriter writer_;
  Cache<Node> cache_;
  std::vector<Contender> contenders_;
  size_t active_ = 0;
  std::vector<Frame> frames_;
  std::vector<Node> children_;
  std::vector<Var> shown_;
  size_t next_to_probe_ = 1;
};

}  // namespace tracecomp::cp
