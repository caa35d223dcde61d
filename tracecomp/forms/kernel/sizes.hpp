// How many values each literal allows: the labelling for exact counts.
#pragma once

#include <cstdlib>
#include <memory>

#include "circuit.hpp"
#include "natural.hpp"

namespace tracecomp::forms {

class Sizes {
 public:
  explicit Sizes(const Circuit& circuit);

  // Both take time in proportion to what the assumptions rule out.
  void assume(Assumptions assumptions) { adjust(assumptions, -1); }
  void retract(Assumptions assumptions) { adjust(assumptions, +1); }

  uint32_t operator[](Literal literal) const { return less_one_[literal] + 1; }

  void multiply(Product& product, Node node, uint32_t arc) const {
    Limb word = 1;  // stays in a register, and below 2^32 before each factor
    for (const Literal literal : circuit_->final_literals(node, arc))
      if ((word *= (*this)[literal]) >> 32 != 0) product.multiply(std::exchange(word, 1));
    product.multiply(word);
  }
  Natural operator()(Node node, uint32_t arc) const {
    Product product;
    multiply(product, node, arc);
    return std::move(product).finish();
  }

 private:
  void adjust(Assumptions assumptions, int sign);
  uint32_t overlap(Literal set, Assumptions on_its_variable) const;

  const Circuit* circuit_;
  // Less one, so that the values of a huge domain stay in pages that calloc never touches.
  std::unique_ptr<uint32_t[], decltype(&std::free)> less_one_;
};

// The exclusions on one variable.
Assumptions on_variable(Assumptions assumptions, uint32_t variable);

}  // namespace tracecomp::forms
