// An interval automaton, read from its trace in place: a paving is too large to hold twice.
#pragma once

#include <bit>

#include "literals.hpp"

namespace tracecomp::diagrams {

// What is known of a point, or of the box of a path. The values are also bits of a set.
enum Status : uint8_t { kOutside = 0, kBoundary = 1, kInner = 2 };
constexpr uint8_t kAnyBox = kBoundary | kInner;

// For each variable, the part of its domain that a query looks at.
using Window = std::vector<std::vector<Range>>;

// An arc may carry several literals, which stand for a chain of nodes with one arc each.
class Automaton {
 public:
  // Throws Malformed if the trace has components or parities.
  Automaton(const TraceView& trace, std::vector<Domain> domains);

  const TraceView& trace() const { return trace_; }
  uint32_t variables() const { return trace_.variables(); }
  const Domain& domain(uint32_t variable) const { return domains_[variable]; }
  Window whole() const;

  int32_t subject(Node node) const {
    const Kind kind = trace_.kind(node);
    return kind == Kind::kDecision || kind == Kind::kSplit ? trace_.subject[node] : kNoVariable;
  }
  // The statuses of the paths from a node.
  uint8_t reaches(Node node) const { return facts_[node] & kAnyBox; }
  bool is_shared(Node node) const { return facts_[node] & kShared; }

  uint32_t variable(Literal literal) const {
    if (literal >= first_set_) return trace_.set_variable[literal - first_set_];
    if (literal >= trace_.first_free_literal()) return literal - trace_.first_free_literal();
    return std::ranges::upper_bound(trace_.first_value, literal) - trace_.first_value.begin() - 1;
  }
  uint32_t ranges(Literal literal) const {
    if (literal < first_set_) return 1;
    return trace_.first_range[literal - first_set_ + 1] - trace_.first_range[literal - first_set_];
  }
  Range range(Literal literal, uint32_t index) const {
    if (literal >= first_set_) {
      index += trace_.first_range[literal - first_set_];
      return {trace_.range_low[index], trace_.range_high[index]};
    }
    if (literal >= trace_.first_free_literal()) return domains_[variable(literal)].bounds;
    const double value = literal - trace_.first_value[variable(literal)];
    return {value, value};
  }

  // Calls `visit(range)` on what the window leaves of a literal, until it returns true.
  template <class Visit>
  bool any_part(Literal literal, const Window& window, Visit visit) const {
    const uint32_t count = ranges(literal);
    for (const Range seen : window[variable(literal)]) {
      uint32_t index = count > 1 ? first_reaching(literal, seen.low) : 0;
      for (; index < count; ++index) {
        const Range own = range(literal, index);
        if (own.low > seen.high) break;
        const Range common{std::max(own.low, seen.low), std::min(own.high, seen.high)};
        if (common.low <= common.high && visit(common)) return true;
      }
    }
    return false;
  }

  void append_parts(Literal literal, const Window& window, std::vector<Range>& parts) const {
    any_part(literal, window, [&](Range part) {
      parts.push_back(part);
      return false;
    });
  }

  bool contains(Literal literal, double value) const {
    const uint32_t count = ranges(literal);
    const uint32_t index = count > 1 ? first_reaching(literal, value) : 0;
    if (index == count) return false;
    const Range own = range(literal, index);
    return (own.low <= value) & (value <= own.high);
  }

  bool passes(uint32_t arc, const Window& window) const {
    for (const Literal literal : trace_.literals(arc))
      if (!any_part(literal, window, [](Range) { return true; })) return false;
    return true;
  }

  // Whether no node is a pure disjunction, and labels share at most the ends of real ranges.
  bool is_exclusive() const;
  double count_paths() const;

 private:
  static constexpr uint8_t kHasParent = 4, kShared = 8;

  uint32_t first_reaching(Literal set, double value) const;

  TraceView trace_;
  std::vector<Domain> domains_;
  Literal first_set_;
  std::vector<uint8_t> facts_;
};

// The variables that an arc leaves free without saying so, where a trace is decomposable but not
// smooth: those that other arcs of its node lead to.
class Gaps {
 public:
  Gaps(const Automaton& automaton, bool is_smooth);

  template <class Visit>
  void on_arc(Node node, uint32_t arc, Visit visit) const {
    for (size_t word = 0; word < words_; ++word)
      each_bit(word, scopes_[node * words_ + word] & ~covered(node, arc, word), visit);
  }

  // Those that no path mentions.
  template <class Visit>
  void above_root(Visit visit) const {
    for (size_t word = 0; word < words_; ++word)
      each_bit(word, ~scopes_[automaton_.trace().root() * words_ + word], visit);
  }

 private:
  uint64_t covered(Node node, uint32_t arc, size_t word) const;

  template <class Visit>
  void each_bit(size_t word, uint64_t bits, Visit visit) const {
    for (; bits != 0; bits &= bits - 1) {
      const auto variable = static_cast<uint32_t>(64 * word + std::countr_zero(bits));
      if (variable < automaton_.variables()) visit(variable);
    }
  }

  const Automaton& automaton_;
  size_t words_;
  std::vector<uint64_t> scopes_;
};

}  // namespace tracecomp::diagrams
