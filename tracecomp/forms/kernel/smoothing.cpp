// Smoothing. The variables are lined up so that a
// node's scope is a few intervals, and a long gap is covered by a logarithmic number of shared AND
// nodes. A chain of n nodes thus grows to n log n, not to n squared.
#include <algorithm>
#include <bit>
#include <string>
#include <unordered_map>

#include "rewriting.hpp"
#include "tracecomp/scope.hpp"

namespace tracecomp::forms {
namespace {

using scopes::merge;
using scopes::Scope;

class Smoother {
 public:
  Smoother(const TraceView& trace, std::span<const int32_t> order)
      : trace_(trace),
        variable_of_(trace.literal_variables()),
        position_(trace.variables(), kUnplaced),
        recorder_(trace.first_value),
        scopes_(trace.nodes()) {
    // Without an order, first occurrences keep the variables of a subgraph together.
    for (const int32_t variable : order) place(variable);
    for (const Literal literal : trace.literal) place(variable_of_[literal]);
    for (uint32_t variable = 0; variable < trace.variables(); ++variable) place(variable);
  }

  TraceArrays run(Limits& limits) {
    const std::vector<Node> last_parent = last_parents(trace_);
    for (Node node = 0; node < trace_.nodes(); ++node) {
      const Kind kind = trace_.kind(node);
      new_node_.push_back(is_leaf(kind) ? recorded_leaf(kind) : smooth_node(node, kind));
      limits.reached(16 + scopes_[node].size());
      for (uint32_t arc = trace_.first_arc[node]; arc < trace_.first_arc[node + 1]; ++arc)
        if (last_parent[trace_.child[arc]] == node) scopes_[trace_.child[arc]] = Scope();
    }
    NodeWriter root(recorder_, Kind::kAnd, -1);
    root.end_arc(fill({{0, trace_.variables()}}, scopes_.back(), new_node_.back()));
    TraceArrays arrays = recorder_.finish(root.close());
    // The literals keep their numbers, so the sets are those of the old trace.
    arrays.set_variable.append(trace_.set_variable);
    arrays.first_range.append(trace_.first_range.subspan(1));
    arrays.range_low.append(trace_.range_low);
    arrays.range_high.append(trace_.range_high);
    return arrays;
  }

 private:
  static constexpr uint32_t kUnplaced = UINT32_MAX;
  static constexpr uint32_t kSmallestBlock = 8;
  static constexpr uint32_t kLongGap = 32;

  void place(uint32_t variable) {
    if (position_[variable] != kUnplaced) return;
    position_[variable] = static_cast<uint32_t>(line_.size());
    line_.push_back(variable);
  }

  Node smooth_node(Node node, Kind kind) {
    const uint32_t begin = trace_.first_arc[node], end = trace_.first_arc[node + 1];
    const auto is_dead = [this](uint32_t arc) {
      return new_node_[trace_.child[arc]] == Recorder::kFalse;
    };
    if (arc_scopes_.size() < end - begin) arc_scopes_.resize(end - begin);
    whole_.clear();
    for (uint32_t arc = begin; arc < end; ++arc) {
      if (is_dead(arc) && kind == Kind::kAnd) return Recorder::kFalse;
      if (is_dead(arc)) continue;
      find_scope(node, arc, arc_scopes_[arc - begin]);
      whole_.insert(whole_.end(), arc_scopes_[arc - begin].begin(), arc_scopes_[arc - begin].end());
    }
    if (merge(whole_) && kind == Kind::kAnd) throw not_decomposable(node);
    scopes_[node] = whole_;

    NodeWriter writer(recorder_, kind, trace_.subject[node], !trace_.number.empty());
    for (uint32_t arc = begin; arc < end; ++arc) {
      if (is_dead(arc)) continue;
      for (const Literal literal : trace_.literals(arc)) recorder_.push_literal(literal);
      recorder_.push_numbers(trace_.numbers(arc));
      const Node child = new_node_[trace_.child[arc]];
      writer.end_arc(kind == Kind::kAnd ? child : fill(whole_, arc_scopes_[arc - begin], child));
    }
    return writer.close();
  }

  void find_scope(Node node, uint32_t arc, Scope& scope) const {
    scope = scopes_[trace_.child[arc]];
    for (const Literal literal : trace_.final_literals(node, arc)) {
      const uint32_t position = position_[variable_of_[literal]];
      scope.push_back({position, position + 1});
    }
    if (merge(scope)) throw not_decomposable(node);
  }

  static Malformed not_decomposable(Node node) {
    return Malformed("node " + std::to_string(node) + " is not decomposable");
  }

  // Frees the variables of `whole` that `part` lacks: some by literals on the arc being written,
  // and the rest by blocks, which join the child in the node that is returned.
  Node fill(const Scope& whole, const Scope& part, Node child) {
    blocks_.clear();
    auto covered = part.begin();
    for (auto [begin, end] : whole) {
      for (; covered != part.end() && covered->begin < end; begin = covered++->end)
        fill_gap(begin, covered->begin);
      fill_gap(begin, end);
    }
    if (blocks_.empty() || child == Recorder::kFalse) return child;
    NodeWriter writer(recorder_, Kind::kAnd, -1);
    for (const Node block : blocks_) writer.end_arc(block);
    writer.end_arc(child);
    return writer.close();
  }

  void fill_gap(uint32_t begin, uint32_t end) {
    const bool is_long = end - begin >= kLongGap;
    while (begin < end) {
      const uint32_t size = 1u << std::countr_zero(begin | std::bit_floor(end - begin));
      if (is_long && size >= kSmallestBlock) {
        blocks_.push_back(block(begin, size));
        begin += size;
      } else {
        recorder_.push_literal(trace_.free_literal(line_[begin++]));
      }
    }
  }

  // The node that frees an aligned interval whose size is a power of two.
  Node block(uint32_t begin, uint32_t size) {
    const uint32_t middle = begin + size / 2;  // no other block has the same
    if (const auto known = block_at_.find(middle); known != block_at_.end()) return known->second;
    NodeWriter writer(recorder_, Kind::kAnd, -1);
    if (size == kSmallestBlock) {
      for (const uint32_t variable : std::span(line_).subspan(begin, size))
        recorder_.push_literal(trace_.free_literal(variable));
      writer.end_arc(Recorder::kTrue);
    } else {
      writer.end_arc(block(begin, size / 2));
      writer.end_arc(block(middle, size / 2));
    }
    return block_at_[middle] = writer.close();
  }

  const TraceView& trace_;
  std::vector<uint32_t> variable_of_;
  std::vector<uint32_t> position_;
  std::vector<uint32_t> line_;
  Recorder recorder_;
  std::vector<Node> new_node_;
  std::vector<Scope> scopes_;  // of the nodes that a later one still reads
  std::unordered_map<uint32_t, Node> block_at_;
  Scope whole_;
  std::vector<Scope> arc_scopes_;
  std::vector<Node> blocks_;
};

}  // namespace

TraceArrays smooth(const TraceView& trace, std::span<const int32_t> order, Limits& limits) {
  refuse_parities(trace);
  return Smoother(trace, order).run(limits);
}

}  // namespace tracecomp::forms
