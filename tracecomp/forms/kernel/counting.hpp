// Exact counts by one whole pass.
#pragma once

#include <bit>

#include "passes.hpp"
#include "sizes.hpp"

namespace tracecomp::forms {

// Takes the place of the general `combine`, which would allocate a long number for each arc.
inline Natural combine(const Circuit& circuit, const Sizes& sizes,
                       const std::vector<Natural>& inside, Node node) {
  if (circuit.kind(node) == Kind::kAnd) {
    Product product;
    for (const uint32_t arc : circuit.arcs(node)) {
      sizes.multiply(product, node, arc);
      product.multiply(inside[circuit.child[arc]].limbs());
    }
    return std::move(product).finish();
  }
  Natural sum;
  for (const uint32_t arc : circuit.arcs(node)) {
    Product product;
    sizes.multiply(product, node, arc);
    const Natural& below = inside[circuit.child[arc]];
    if (below.limbs().size() > 1) {
      std::move(product).add_times(below.limbs(), sum);
    } else {
      sum += std::move(product).finish() *= below;
    }
  }
  return sum;
}

// `done` is as for `upward`.
template <class Done>
Natural count_in_one_pass(const Circuit& circuit, const Sizes& sizes, bool open, Limits& limits,
                          Done done) {
  // If the flags lie, each node may square the count of the one before it.
  uint64_t bits = 0;
  for (uint32_t variable = 0; variable < circuit.variables(); ++variable)
    bits += std::bit_width(circuit.domain_size(variable));
  return evaluate<Natural>(circuit, sizes, open, limits, [&](Node node, const auto& inside) {
    const size_t limbs = inside[node].limbs().size();
    if (limbs > bits / 64 + 1) throw Malformed("a node has more solutions than there can be");
    if (limbs > 2) limits.reached(limbs);
    done(node, inside);
  });
}

}  // namespace tracecomp::forms
