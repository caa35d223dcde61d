#include "points.hpp"

#include <cmath>

namespace tracecomp::diagrams {
namespace {

// A step down a large automaton is a chain of five reads that miss the cache. So many points take
// each step together, and every read is announced for all of them before the first one needs it.
class Descent {
 public:
  static constexpr size_t kPointsAtOnce = 32;

  Descent(const Automaton& automaton, const ArcIndex& index, Limits& limits)
      : automaton_(automaton),
        trace_(automaton.trace()),
        index_(index),
        limits_(limits),
        window_(automaton.variables()),
        paths_(automaton, index, window_, limits) {}

  size_t size() const { return walkers_.size(); }

  void add(const double* point, uint8_t& status) {
    status = kOutside;
    for (uint32_t variable = 0; variable < automaton_.variables(); ++variable) {
      const Range bounds = automaton_.domain(variable).bounds;
      const double value = point[variable];
      if (!(bounds.low <= value && value <= bounds.high && std::isfinite(value))) return;
    }
    walkers_.push_back({point, &status, trace_.root()});
  }

  void step() {
    for (Walker& walker : walkers_) find_arcs(walker);
    bisect_wide_nodes();
    for (const Walker& walker : walkers_)
      announce(trace_.literal, trace_.first_literal[walker.begin]);
    each_set([&](uint32_t set) {
      announce(trace_.first_range, set);
      announce(trace_.set_variable, set);
    });
    each_set([&](uint32_t set) {
      announce(trace_.range_low, trace_.first_range[set]);
      announce(trace_.range_high, trace_.first_range[set]);
    });
    size_t kept = 0;
    for (Walker& walker : walkers_)
      if (advance(walker)) walkers_[kept++] = walker;
    limits_.reached(16 * walkers_.size());
    walkers_.resize(kept);
  }

 private:
  struct Walker {
    const double* point;
    uint8_t* status;
    Node node;
    uint32_t begin = 0, end = 0;  // the arcs that may hold the point
  };
  struct Bisection {
    Walker* walker;
    double value;
    const ArcIndex::Entry *first, *end;
    size_t left;  // the first entry that reaches the value is at most so many after `first`
  };

  template <class T>
  static void announce(std::span<const T> array, size_t index) {
    __builtin_prefetch(array.data() + index);
  }

  void find_arcs(Walker& walker) {
    walker.begin = trace_.first_arc[walker.node];
    walker.end = trace_.first_arc[walker.node + 1];
    if (walker.end - walker.begin <= ArcIndex::kWide) return announce_arcs(walker);
    if (const int32_t subject = automaton_.subject(walker.node); subject != kNoVariable) {
      const auto all = index_.entries(walker.node);
      bisections_.push_back(
          {&walker, walker.point[subject], all.data(), all.data() + all.size(), all.size()});
    }
  }

  void announce_arcs(const Walker& walker) const {
    announce(trace_.first_literal, walker.begin);
    announce(trace_.child, walker.begin);
  }

  void bisect_wide_nodes() {
    for (bool goes_on = true; std::exchange(goes_on, false);) {
      for (Bisection& each : bisections_) {
        if (each.left == 0) continue;
        const size_t half = each.left / 2;
        each.first += (each.first[half].highest < each.value) * (each.left - half);
        each.left = half;
        __builtin_prefetch(each.first + half / 2);
        goes_on = true;
      }
    }
    for (const auto& [walker, value, first, end, left] : bisections_) {
      if (first == end || first->low > value) {
        walker->end = walker->begin;
      } else if (first + 1 == end || first[1].low > value) {
        walker->end = (walker->begin = first->arc) + 1;
      }
      announce_arcs(*walker);
    }
    bisections_.clear();
  }

  template <class Visit>
  void each_set(Visit visit) const {
    const Literal first_set = trace_.first_set_literal();
    for (const Walker& walker : walkers_) {
      if (walker.end - walker.begin > ArcIndex::kWide) continue;
      for (uint32_t at = trace_.first_literal[walker.begin]; at < trace_.first_literal[walker.end];
           ++at)
        if (trace_.literal[at] >= first_set) visit(trace_.literal[at] - first_set);
    }
  }

  bool passes(uint32_t arc, const double* point) const {
    return std::ranges::all_of(trace_.literals(arc), [&](Literal literal) {
      return automaton_.contains(literal, point[automaton_.variable(literal)]);
    });
  }

  // False once the walker's status is known.
  bool advance(Walker& walker) {
    if (is_leaf(trace_.kind(walker.node))) {
      *walker.status = automaton_.reaches(walker.node);
      return false;
    }
    if (walker.end - walker.begin > ArcIndex::kWide) return search(walker), false;
    uint32_t passing = 0;
    for (uint32_t arc = walker.begin; arc < walker.end; ++arc) {
      if (!passes(arc, walker.point)) continue;
      walker.node = trace_.child[arc];
      ++passing;
    }
    if (passing > 1) search(walker);
    announce(trace_.first_arc, walker.node);
    announce(trace_.kinds, walker.node);
    return passing == 1;
  }

  // For a point with several ways to go, as on a face between two boxes.
  void search(const Walker& walker) {
    for (uint32_t variable = 0; variable < window_.size(); ++variable)
      window_[variable].assign(1, {walker.point[variable], walker.point[variable]});
    paths_.restart(kAnyBox);
    *walker.status = paths_.next() ? paths_.status() : kOutside;
    if (*walker.status == kBoundary && paths_.goes_on_to_inner()) *walker.status = kInner;
  }

  const Automaton& automaton_;
  const TraceView& trace_;
  const ArcIndex& index_;
  Limits& limits_;
  Window window_;
  Paths paths_;
  std::vector<Walker> walkers_;
  std::vector<Bisection> bisections_;
};

}  // namespace

void classify(const Automaton& automaton, const ArcIndex& index, std::span<const double> points,
              std::span<uint8_t> statuses, Limits& limits) {
  Descent descent(automaton, index, limits);
  for (size_t row = 0; row < statuses.size(); ++row) {
    descent.add(points.data() + row * automaton.variables(), statuses[row]);
    while (descent.size() == Descent::kPointsAtOnce) descent.step();
    limits.reached();
  }
  while (descent.size() > 0) descent.step();
}

}  // namespace tracecomp::diagrams
