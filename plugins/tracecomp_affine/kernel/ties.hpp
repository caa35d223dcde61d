// The part of affine decomposability that depends on the path.
#pragma once

#include <optional>

#include "tree.hpp"

namespace tracecomp::trees {

// An AND or an OR of which two children meet the parities above it. Paths are exponentially many,
// so for a node that several of them reach, only the variables that all of them tie are counted.
inline std::optional<Node> find_tied_children(const Tree& tree, Limits& limits) {
  const TraceView& trace = tree.trace;
  // Aligned with each node's scope, and kept from its last parent until the node itself.
  std::vector<std::optional<std::vector<uint64_t>>> tied_at(trace.nodes());
  for (Node node = trace.nodes(); node-- > 0;) {
    const Scope scope = tree.scope(node);
    std::vector<uint64_t> words = std::exchange(tied_at[node], std::nullopt)
                                      .value_or(std::vector<uint64_t>(scope.words.size()));
    for (const int32_t variable : tree.parity(node))
      words[tree.column_of(variable) / 64 - scope.first_word] |= uint64_t{1}
                                                                 << tree.column_of(variable) % 64;
    const Scope tied{scope.first_word, words};
    uint32_t children_met = 0;
    for (uint32_t arc = trace.first_arc[node]; arc < trace.first_arc[node + 1]; ++arc) {
      const Scope below = tree.scope(trace.child[arc]);
      auto& passed = tied_at[trace.child[arc]];
      if (!passed) passed.emplace(below.words.begin(), below.words.end());
      bool is_met = false;
      for (size_t index = 0; index < below.words.size(); ++index) {
        const uint64_t word = tied.word(below.first_word + index);
        is_met |= (word & below.words[index]) != 0;
        (*passed)[index] &= word;
      }
      children_met += is_met;
      limits.reached(16 + below.words.size());
    }
    const Kind kind = trace.kind(node);
    if (children_met > 1 && (kind == Kind::kAnd || kind == Kind::kOr)) return node;
  }
  return std::nullopt;
}

}  // namespace tracecomp::trees
