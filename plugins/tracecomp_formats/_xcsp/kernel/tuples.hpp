// Scans the tuples of a table: `1 2|3 4` in XCSP 2.1, `(1,2)(3,*)` in XCSP3.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "tracecomp/buffer.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::xcsp {

// Stands for `*`, as Table.ANY does. Word `i` is `kAny + 1 + i`, far below any integer.
constexpr int64_t kAny = std::numeric_limits<int64_t>::min();

struct Tuples {
  Buffer<int64_t> values;          // row by row
  std::vector<std::string> words;  // the distinct values that are no integers
  std::string fault;               // empty if there is none
  size_t fault_line = 0;           // line ends before the fault
};

Tuples scan_barred(std::string_view text, size_t arity, Limits& limits);
Tuples scan_bracketed(std::string_view text, size_t arity, Limits& limits);

}  // namespace tracecomp::xcsp
