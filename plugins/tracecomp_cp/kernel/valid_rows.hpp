// The rows of a table that the current domains allow: the sparse bit set of compact-table.
#pragma once

#include "store.hpp"

namespace tracecomp::cp {

// A list of the words that are not zero. It is copied when first narrowed in an epoch, which keeps
// it ascending, and makes undoing it a matter of four numbers.
class ValidRows {
 public:
  struct Block {
    Word bits;
    size_t index;
  };

  explicit ValidRows(size_t rows) : end_(words_for(rows)), count_(rows) {
    for (size_t index = 0; index < end_; ++index)
      blocks_.push_back({index + 1 < end_ ? ~Word{0} : bits_up_to(rows - 1), index});
  }

  uint64_t count() const { return count_; }
  // Two states with the same version hold the same rows.
  uint64_t version() const { return version_; }
  std::span<const Block> blocks() const { return {blocks_.data() + begin_, end_ - begin_}; }

  // Visits the rows in ascending order until `test` fails.
  template <class Test>
  bool all(Test test) const {
    for (const Block& block : blocks())
      for (Word bits = block.bits; bits != 0; bits &= bits - 1)
        if (!test(64 * block.index + lowest_bit(bits))) return false;
    return true;
  }
  template <class Visit>
  void each(Visit visit) const {
    all([&](size_t row) { return visit(row), true; });
  }

  // Keeps of each block the bits that `mask_of(block)` has.
  template <class Mask>
  void keep(Store& store, Mask mask_of) {
    const size_t begin = begin_, end = end_;
    start_writing(store);
    for (size_t position = begin; position < end; ++position) {
      const Block block = blocks_[position];
      write({block.bits & mask_of(block), block.index});
    }
  }

  template <class Test>
  void keep_if(Store& store, Test test) {
    keep(store, [&](Block block) {
      Word mask = 0;
      for (Word bits = block.bits; bits != 0; bits &= bits - 1)
        if (test(64 * block.index + lowest_bit(bits))) mask |= bits & -bits;
      return mask;
    });
  }

  // Keeps only these ascending rows, in a time that does not depend on the others.
  void keep_listed(Store& store, std::span<const uint32_t> rows) {
    const size_t begin = begin_, end = end_;
    start_writing(store);
    const Block* block = blocks_.data() + begin;
    const Block* const last = blocks_.data() + end;
    for (auto row = rows.begin(); row != rows.end();) {
      Block kept{0, *row / 64};
      for (; row != rows.end() && *row / 64 == kept.index; ++row) kept.bits |= bit(*row);
      block = std::ranges::lower_bound(block, last, kept.index, {}, &Block::index);
      if (block != last && block->index == kept.index)
        write({kept.bits & block++->bits, kept.index});
    }
  }

  // Keeps only these ascending rows, which are all valid.
  template <class Rows>
  void keep_valid(Store& store, Rows rows) {
    start_writing(store);
    for (auto row = rows.begin(); row != rows.end();) {
      Block kept{0, *row / 64};
      for (; row != rows.end() && *row / 64 == kept.index; ++row) kept.bits |= bit(*row);
      write(kept);
    }
  }

 private:
  void start_writing(Store& store) {
    if (std::exchange(epoch_, store.epoch()) != store.epoch()) {
      blocks_.resize(2 * end_ - begin_);
      store.set(begin_, end_);
      store.set(end_, end_);
      store.set(count_, count_);
      store.set(version_, version_);
    }
    version_ = ++versions_;
    end_ = begin_;
    count_ = 0;
  }

  void write(Block block) {
    if (block.bits == 0) return;
    blocks_[end_++] = block;
    count_ += count_bits(block.bits);
  }

  Buffer<Block> blocks_;
  uint64_t begin_ = 0, end_, count_;
  uint64_t epoch_ = 0, version_ = 0, versions_ = 0;
};

}  // namespace tracecomp::cp
