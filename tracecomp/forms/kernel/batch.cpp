// Weighted counts and their gradients for many rows of weights.
#include <algorithm>
#include <cfenv>

#include "lanes.hpp"
#include "weights.hpp"

namespace tracecomp::forms {
namespace {

// Beyond this the tables of the lanes would take far more memory than the circuit.
constexpr size_t kMaxLaneBytes = size_t{64} << 20;

// The rows of a batch that one pass takes.
struct Group {
  const Circuit& circuit;
  Assumptions assumptions;
  const Batch& batch;
  size_t first_row;
  Limits& limits;
};

template <class Lanes>
void evaluate_group(const Group& group) {
  const auto& [circuit, assumptions, batch, first_row, limits] = group;
  const size_t values = circuit.values();
  const size_t rows = std::min(Lanes::kWidth, batch.counts.size() - first_row);
  const double* weights = batch.weights + first_row * values;
  const Labels<Lanes> labels(circuit, assumptions, [=](std::span<Lanes> table) {
    for (size_t value = 0; value < values; ++value)
      for (size_t lane = 0; lane < Lanes::kWidth; ++lane)
        table[value].set(lane, weights[std::min(lane, rows - 1) * values + value]);
  });
  const std::vector<Lanes> inside = upward(circuit, labels, limits);
  const Lanes &total = inside.back(), one = Lanes::one();
  for (size_t lane = 0; lane < rows; ++lane)
    batch.counts[first_row + lane] =
        batch.logarithmic ? total[lane].log() : total[lane].over(one[lane]);
  if (batch.gradients == nullptr) return;
  const std::vector<Lanes> derivative = derivatives(circuit, labels, inside, limits);
  for (size_t lane = 0; lane < rows; ++lane) {
    double* row = batch.gradients + (first_row + lane) * values;
    const auto divisor = batch.logarithmic ? total[lane] : one[lane];
    for (size_t value = 0; value < values; ++value)
      row[value] = derivative[value][lane].over(divisor);
  }
}

// Neither of these is inlined, so that their arithmetic stays between two looks at the flags. They
// do the same operations in the same order, so the results do not depend on the processor.
template <class Lanes>
[[gnu::noinline]] void evaluate_portably(const Group& group) {
  evaluate_group<Lanes>(group);
}

#if defined(__x86_64__)
template <class Lanes>
[[gnu::noinline, gnu::flatten, gnu::target("avx2")]] void evaluate_with_avx2(const Group& group) {
  evaluate_group<Lanes>(group);
}
#endif

template <class Lanes>
void evaluate_lanes(const Group& group) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return evaluate_with_avx2<Lanes>(group);
#endif
  evaluate_portably<Lanes>(group);
}

}  // namespace

// In plain doubles until one overflows or underflows, and from there on with exponents.
void evaluate_batch(const Circuit& circuit, Assumptions assumptions, const Batch& batch,
                    Limits& limits) {
  const size_t rows = batch.counts.size();
  const size_t tables = batch.gradients == nullptr ? 1 : 2;
  const bool has_room =
      tables * sizeof(PlainLanes) * (circuit.nodes() + circuit.unions().items()) <= kMaxLaneBytes;
  size_t row = 0;
  const auto group = [&] { return Group{circuit, assumptions, batch, row, limits}; };
  for (; has_room && row + 1 < rows; row += PlainLanes::kWidth) {
    std::feclearexcept(FE_OVERFLOW | FE_UNDERFLOW);
    evaluate_lanes<PlainLanes>(group());
    if (std::fetestexcept(FE_OVERFLOW | FE_UNDERFLOW)) break;
  }
  for (; has_room && row + 1 < rows; row += ScaledLanes::kWidth)
    evaluate_lanes<ScaledLanes>(group());
  for (; row < rows; ++row) evaluate_portably<OneLane>(group());

  // The weight of a value that is ruled out has no effect.
  for (row = 0; row < rows && batch.gradients != nullptr; ++row) {
    double* gradient = batch.gradients + row * circuit.values();
    for (const Exclusion& excluded : assumptions)
      std::fill(gradient + excluded.begin, gradient + excluded.end, 0.0);
  }
}

}  // namespace tracecomp::forms
