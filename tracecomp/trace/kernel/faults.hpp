// Checks of a Trace. Each returns the first thing that is wrong, or an empty string.
#pragma once

#include <span>
#include <string>

#include "tracecomp/limits.hpp"
#include "tracecomp/trace.hpp"

namespace tracecomp {

// Checks the arrays in linear time, so that every other kernel can index them blindly.
std::string find_fault(const TraceView& trace, std::span<const bool> is_real, bool claims_smooth);

struct Claims {
  bool has_disjoint_labels;
  bool is_decomposable;
  std::span<const int32_t> order;  // empty if none is claimed
};

// For a trace without a fault.
std::string find_false_claim(const TraceView& trace, const Claims& claims, Limits& limits);

}  // namespace tracecomp
