// Splits DIMACS text into clauses, parities, and the lines that Python interprets.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tracecomp/buffer.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::dimacs {

struct Rows {
  Rows() { first.push_back(0); }
  Buffer<uint32_t> first;
  Buffer<int32_t> items;
};

// Lines count from 1, and 0 means none.
struct Scan {
  int64_t variables = 0;
  int64_t declared_rows = 0;
  int64_t found_rows = 0;
  size_t header_line = 0;
  size_t stray_zero_line = 0;
  Rows clauses;
  Rows parities;
  Rows extended;  // each row is the parities of a clause, with a 0 after each
  std::vector<std::pair<size_t, std::string>> annotations;  // comments and w lines

  std::string fault;  // empty if all is well; "{}" in it stands for fault_word
  std::string fault_word;
  size_t fault_line = 0;
};

// The text has '\n' for every line end.
Scan scan(std::string_view text, int64_t max_variables, Limits& limits);

}  // namespace tracecomp::dimacs
