// What the checks of a trace share.
#pragma once

#include <algorithm>
#include <string>

#include "tracecomp/trace.hpp"

namespace tracecomp {

struct Fault {
  std::string message;
};

inline void require(bool condition, const char* message) {
  if (!condition) throw Fault{message};
}

inline void require(bool condition, Node node, const char* message) {
  if (!condition) [[unlikely]]
    throw Fault{"node " + std::to_string(node) + " " + message};
}

// Without a table, which a file of a few bytes with vast domains would make vast too.
inline uint32_t variable_of(const TraceView& trace, Literal literal) {
  if (literal >= trace.first_set_literal())
    return trace.set_variable[literal - trace.first_set_literal()];
  if (literal >= trace.first_free_literal()) return literal - trace.first_free_literal();
  return std::ranges::upper_bound(trace.first_value, literal) - trace.first_value.begin() - 1;
}

}  // namespace tracecomp
