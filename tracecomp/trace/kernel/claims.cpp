// The flags of a trace, as far as a pass over it can refute them.
#include <optional>
#include <vector>

#include "checking.hpp"
#include "faults.hpp"
#include "tracecomp/scope.hpp"

namespace tracecomp {
namespace {

using scopes::Interval;
using scopes::merge;
using scopes::Scope;

bool is_labelled(Kind kind) { return kind == Kind::kDecision || kind == Kind::kSplit; }

// Appends the value indices that a literal on this finite variable allows.
void add_values(const TraceView& trace, uint32_t variable, Literal literal, Scope& values) {
  if (literal < trace.first_free_literal()) {
    const uint32_t value = literal - trace.first_value[variable];
    values.push_back({value, value + 1});
  } else if (literal < trace.first_set_literal()) {
    values.push_back({0, trace.domain_size(variable)});
  } else {
    const uint32_t set = literal - trace.first_set_literal();
    for (uint32_t index = trace.first_range[set]; index < trace.first_range[set + 1]; ++index)
      values.push_back({static_cast<uint32_t>(trace.range_low[index]),
                        static_cast<uint32_t>(trace.range_high[index]) + 1});
  }
}

void check_labels(const TraceView& trace, Limits& limits) {
  Scope values;
  for (Node node = 0; node < trace.nodes(); ++node) {
    const uint32_t begin = trace.first_arc[node], end = trace.first_arc[node + 1];
    if (end - begin < 2 || !is_labelled(trace.kind(node))) continue;
    const auto label = [&](uint32_t arc) { return trace.literal[trace.first_literal[arc]]; };
    const bool has_two_values =
        end - begin == 2 && label(begin) != label(begin + 1) &&
        std::max(label(begin), label(begin + 1)) < trace.first_free_literal();
    if (has_two_values) continue;
    values.clear();
    for (uint32_t arc = begin; arc < end; ++arc)
      add_values(trace, trace.subject[node], label(arc), values);
    limits.reached(values.size());
    require(!merge(values), node, "has labels that overlap, so it is not deterministic");
  }
}

void check_order(const TraceView& trace, std::span<const int32_t> order) {
  std::vector<uint32_t> level(order.size());
  for (uint32_t index = 0; index < order.size(); ++index) level[order[index]] = index;
  std::vector<uint32_t> earliest(trace.nodes(), UINT32_MAX);
  for (Node node = 0; node < trace.nodes(); ++node) {
    for (uint32_t arc = trace.first_arc[node]; arc < trace.first_arc[node + 1]; ++arc)
      earliest[node] = std::min(earliest[node], earliest[trace.child[arc]]);
    if (!is_labelled(trace.kind(node))) continue;
    require(level[trace.subject[node]] <= earliest[node], node, "breaks the order");
    earliest[node] = level[trace.subject[node]];
  }
}

// A node without solutions has no scope, and fits anywhere.
class Decomposability {
 public:
  Decomposability(const TraceView& trace, std::span<const int32_t> order)
      : trace_(trace),
        position_(trace.variables(), kUnplaced),
        scopes_(trace.nodes()),
        parents_(trace.nodes()) {
    for (const int32_t variable : order) position_[variable] = placed_++;
    for (const Node child : trace.child) ++parents_[child];
  }

  void check(Limits& limits) {
    for (Node node = 0; node < trace_.nodes(); ++node) {
      if (find_scope(node, limits)) scopes_[node] = whole_;
      for (uint32_t arc = trace_.first_arc[node]; arc < trace_.first_arc[node + 1]; ++arc)
        if (--parents_[trace_.child[arc]] == 0) scopes_[trace_.child[arc]].reset();
    }
  }

 private:
  static constexpr uint32_t kUnplaced = UINT32_MAX;

  // Leaves it in `whole_`, and returns whether there is one.
  bool find_scope(Node node, Limits& limits) {
    const Kind kind = trace_.kind(node);
    bool is_alive = kind == Kind::kTrue || kind == Kind::kOpen;
    whole_.clear();
    for (uint32_t arc = trace_.first_arc[node]; arc < trace_.first_arc[node + 1]; ++arc) {
      const std::optional<Scope>& below = scopes_[trace_.child[arc]];
      if (!below && kind == Kind::kAnd) return false;
      if (!below) continue;
      is_alive = true;
      part_ = *below;
      for (const Literal literal : trace_.final_literals(node, arc))
        add(variable_of(trace_, literal), part_);
      limits.reached(16 + part_.size());
      require(!merge(part_), node, "is not decomposable");
      require(kind != Kind::kSplit || contains(part_, trace_.subject[node]), node,
              "is a split whose variable gets no final label");
      whole_.insert(whole_.end(), part_.begin(), part_.end());
    }
    if (kind == Kind::kParity)
      for (const int32_t variable : trace_.parity(trace_.subject[node])) add(variable, whole_);
    require(!merge(whole_) || kind != Kind::kAnd, node, "is not decomposable");
    return is_alive;
  }

  bool contains(const Scope& scope, uint32_t variable) const {
    const auto next = std::ranges::upper_bound(scope, position_[variable], {}, &Interval::end);
    return next != scope.end() && next->begin <= position_[variable];
  }

  void add(uint32_t variable, Scope& scope) {
    if (position_[variable] == kUnplaced) position_[variable] = placed_++;
    scope.push_back({position_[variable], position_[variable] + 1});
  }

  const TraceView& trace_;
  std::vector<uint32_t> position_;
  uint32_t placed_ = 0;
  std::vector<std::optional<Scope>> scopes_;  // of the nodes that a later one still reads
  std::vector<uint32_t> parents_;
  Scope whole_, part_;
};

}  // namespace

std::string find_false_claim(const TraceView& trace, const Claims& claims, Limits& limits) {
  try {
    if (claims.has_disjoint_labels) check_labels(trace, limits);
    if (!claims.order.empty()) check_order(trace, claims.order);
    if (claims.is_decomposable) Decomposability(trace, claims.order).check(limits);
  } catch (const Fault& fault) {
    return fault.message;
  }
  return {};
}

}  // namespace tracecomp
