// Narrows the valid rows of a table to those with one value in a wide column.
#pragma once

#include "tuples.hpp"
#include "valid_rows.hpp"

namespace tracecomp::cp {

// A search tries one value after another on the same valid rows, and most rows of a value may be
// invalid by then. Once the look-ups have cost as much as sorting the valid rows by value, it does
// that, and from then on each takes time in proportion to the rows that it keeps.
class RowFinder {
 public:
  // The column lists its rows, and has no cell that stands for any value. Returns the work done.
  uint64_t keep(Store& store, const Tuples& tuples, const Tuples::Column& column, Value value,
                ValidRows& valid) {
    if (std::exchange(version_, valid.version()) != valid.version()) {
      sorted_.clear();
      spent_ = 0;
    }
    const bool is_worth_sorting = spent_ >= 4 * valid.count() && 4 * valid.count() < tuples.size();
    if (sorted_.empty() && is_worth_sorting) {
      valid.each([&](size_t row) { sorted_.push_back({tuples.cell(row, column), uint32_t(row)}); });
      std::ranges::sort(sorted_);
    }
    if (!sorted_.empty()) {
      const auto found = std::ranges::equal_range(sorted_, value, {}, &Entry::first);
      valid.keep_valid(store, std::views::values(found));
      return 8 + found.size();
    }
    const std::span<const uint32_t> listed = column.rows_with[value];
    const uint64_t work = std::min<uint64_t>(listed.size(), valid.count());
    if (listed.size() <= valid.count()) {
      valid.keep_listed(store, listed);
    } else {
      valid.keep_if(store, [&](size_t row) { return tuples.cell(row, column) == value; });
    }
    spent_ += work;
    return work;
  }

 private:
  using Entry = std::pair<Value, uint32_t>;  // with its row

  uint64_t version_ = 0, spent_ = 0;
  std::vector<Entry> sorted_;
};

}  // namespace tracecomp::cp
