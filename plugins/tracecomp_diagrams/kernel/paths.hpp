// Conditioning fused with extraction: walks that follow only the arcs that meet a window, and
// whose cost does not depend on the rest of the automaton.
#pragma once

#include <unordered_map>

#include "automaton.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::diagrams {

// Finds by bisection the arcs of a wide node whose labels hold a value.
class ArcIndex {
 public:
  struct Entry {
    double low;
    double highest;  // of this range and those before it
    uint32_t arc;
  };
  static constexpr uint32_t kWide = 8;

  explicit ArcIndex(const Automaton& automaton);

  // The node has more than kWide arcs, and a subject.
  std::span<const Entry> entries(Node node) const {
    return entries_[std::ranges::lower_bound(wide_, node) - wide_.begin()];
  }
  // May hold other arcs too.
  std::span<const Entry> around(Node node, double value) const;

 private:
  std::vector<Node> wide_;
  Rows<Entry> entries_;
};

// The paths that meet a window, depth first. Each is a box of it if the automaton focuses, or if
// the window is a point. No dead end is entered twice.
class Paths {
 public:
  struct Step {
    Node node;
    uint32_t arc;
    uint32_t next;  // among the node's arcs, or among the entries
    uint32_t end;
    const ArcIndex::Entry* entries;
    bool has_led_to_leaf;
  };

  // The window may change before each restart.
  Paths(const Automaton& automaton, const ArcIndex& index, const Window& window, Limits& limits)
      : automaton_(automaton), index_(index), window_(window), limits_(limits) {}

  // With `once`, a path ends early at a node that an earlier path went through.
  void restart(uint8_t wanted, bool once = false);
  bool next();
  // After the first path: moves to a later one that is inner, if there is one.
  bool goes_on_to_inner();

  std::span<const Step> steps() const { return steps_; }
  // The steps that the path before did not have.
  std::span<const Step> new_steps() const { return steps().subspan(kept_); }
  Status status() const { return static_cast<Status>(automaton_.reaches(end_)); }
  // For each variable, the ranges that the path and the window leave.
  void sides(Window& sides) const;

 private:
  // Returns whether a path ends at the node.
  bool enter(Node node);

  const Automaton& automaton_;
  const ArcIndex& index_;
  const Window& window_;
  Limits& limits_;
  uint8_t wanted_ = kAnyBox;
  bool once_ = false;
  bool is_at_start_ = false;
  Node end_ = 0;
  size_t kept_ = 0;
  std::vector<Step> steps_;
  std::unordered_map<Node, bool> leads_to_leaf_;  // of the shared nodes that were left
};

// The boxes of the paths. A label of several ranges gives a box for each.
class Boxes {
 public:
  Boxes(const Automaton& automaton, const ArcIndex& index, Window window, Limits limits);
  Boxes(const Boxes&) = delete;

  // Appends a range for each variable. At the end it returns kOutside instead.
  Status next(std::vector<Range>& box);

 private:
  Window window_;
  Limits limits_;
  Paths paths_;
  Window sides_;
  std::vector<size_t> choice_;
};

// Context extraction: the values of each variable in some box. The trace is decomposable.
Window contexts(const Automaton& automaton, const ArcIndex& index, const Gaps& gaps,
                const Window& window, Limits& limits);

}  // namespace tracecomp::diagrams
