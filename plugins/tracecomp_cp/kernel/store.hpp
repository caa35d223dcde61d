// The current domains, and the trail that restores them.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "bits.hpp"
#include "codes.hpp"
#include "tracecomp/buffer.hpp"

namespace tracecomp::cp {

// Each kind of change includes those before it.
enum class Event : uint8_t { kNone, kRemoval, kBound, kFixed };

// A domain is a bit set with its bounds. Words outside the bounds are stale, so that a bound of a
// wide domain moves in constant time. A change that would empty a domain returns false instead.
class Store {
 public:
  struct Mark {
    size_t words, extents;
  };

  static constexpr uint32_t kWidestDense = 4096;

  Store(std::vector<Codes> domains, std::span<const int32_t> domain_of);

  uint32_t variables() const { return extents_.size(); }
  const Codes& codes(Var x) const { return domains_[domain_of_[x]]; }
  uint32_t declared_size(Var x) const { return codes(x).size; }

  uint32_t size(Var x) const { return extents_[x].size; }
  bool is_fixed(Var x) const { return size(x) == 1; }
  Value low(Var x) const { return extents_[x].low; }
  Value high(Var x) const { return extents_[x].high; }
  Code low_code(Var x) const { return codes(x)[low(x)]; }
  Code high_code(Var x) const { return codes(x)[high(x)]; }
  bool has_holes(Var x) const { return size(x) != high(x) - low(x) + 1; }
  // Only those from low(x) / 64 to high(x) / 64 may be read.
  const Word* words(Var x) const { return &words_[extents_[x].first_word]; }

  bool contains(Var x, Value value) const {
    return value >= low(x) && value <= high(x) && has_bit(words(x), value);
  }
  bool contains_code(Var x, Code code) const { return contains(x, codes(x).find(code)); }
  // The least value that is at least `from`, or kNoValue.
  Value next(Var x, Value from) const;

  // The last of the consecutive values that start with this one.
  Value end_of_run(Var x, Value from) const;
  uint32_t extent_in_words(Var x) const { return high(x) / 64 - low(x) / 64 + 1; }
  // Roughly, the words that a pass over the domain reads.
  uint32_t words_to_read(Var x) const { return is_sparse(x) ? size(x) : extent_in_words(x); }

  // Visits the values in ascending order until `test` fails. It may remove the value it is given.
  template <class Test>
  bool all_values(Var x, Test test) const {
    for (uint32_t index = low(x) / 64;; index = next_word(x, index)) {
      for (Word word = words(x)[index]; word != 0; word &= word - 1)
        if (!test(64 * index + lowest_bit(word))) return false;
      if (index >= high(x) / 64) return true;
    }
  }
  template <class Visit>
  void each_value(Var x, Visit visit) const {
    all_values(x, [&](Value value) { return visit(value), true; });
  }

  bool assign(Var x, Value value) { return contains(x, value) && keep_range(x, value, value); }
  bool remove(Var x, Value value) {
    if (!contains(x, value)) return true;
    return high(x) < 64 ? keep_word(x, ~bit(value)) : remove_range(x, value, value);
  }
  bool keep_range(Var x, Value from, Value to) {
    if (high(x) >= 64) return keep_wide_range(x, from, to);
    return from < 64 && keep_word(x, bits_from(from) & bits_up_to(std::min(to, 63u)));
  }
  bool remove_range(Var x, Value from, Value to);
  bool keep_codes(Var x, Code from, Code to) {
    const uint32_t begin = codes(x).rank(from), end = codes(x).rank(to + 1);
    return begin < end && keep_range(x, begin, end - 1);
  }
  // Keeps these values, which are ascending, in the domain, and at least one, in a time that does
  // not depend on the width of the domain. That must be over kWidestDense.
  void keep_few(Var x, std::span<const Value> values);
  // The mask is laid out like words(x).
  bool keep(Var x, const Word* mask);
  // For a variable whose values are all below 64.
  bool keep_word(Var x, Word mask) {
    Word& word = words_[extents_[x].first_word];
    if ((word & ~mask) == 0) return true;
    if ((mask &= word) == 0) return false;
    set(word, mask);
    shrink(x, lowest_bit(mask), highest_bit(mask), count_bits(mask));
    return true;
  }
  template <class Test>
  bool keep_if(Var x, Test test) {
    return all_values(x, [&](Value value) { return test(value) || remove(x, value); });
  }

  // Writes to a propagator's own state, which must stay at its address, until the next undo.
  void set(uint64_t& place, uint64_t content) {
    saved_words_.push_back({&place, place});
    place = content;
  }
  Mark mark() {
    ++epoch_;
    return {saved_words_.size(), saved_extents_.size()};
  }
  void undo(Mark mark);
  // Changes at each mark and undo. What was written in this epoch may be overwritten in place.
  uint64_t epoch() const { return epoch_; }
  bool has_shrunk_in_epoch(Var x) const { return shrunk_in_[x] == epoch_; }

  // The changed variables, first in first out.
  bool has_changes() const { return next_change_ < changed_.size(); }
  std::pair<Var, Event> take_change() {
    const Var x = changed_[next_change_++];
    if (!has_changes()) changed_.resize(next_change_ = 0);
    return {x, std::exchange(events_[x], Event::kNone)};
  }
  void announce(Var x, Event event) {
    if (events_[x] == Event::kNone) changed_.push_back(x);
    events_[x] = std::max(events_[x], event);
  }

 private:
  struct Extent {
    Value low, high;
    uint32_t size, first_word;
  };
  struct SavedWord {
    uint64_t* place;
    uint64_t content;
  };
  struct SavedExtent {
    Var variable;
    Extent extent;
  };

  void shrink(Var x, Value low, Value high, uint32_t size) {
    Extent& extent = extents_[x];
    saved_extents_.push_back({x, extent});
    shrunk_in_[x] = epoch_;
    const bool moves_bound = low != extent.low || high != extent.high;
    announce(x, size == 1 ? Event::kFixed : moves_bound ? Event::kBound : Event::kRemoval);
    extent = {low, high, size, extent.first_word};
  }
  bool is_sparse(Var x) const { return extents_[x].first_word >= first_spare_word_; }
  // The next word that may hold a value. There must be one.
  uint32_t next_word(Var x, uint32_t index) const {
    return is_sparse(x) ? *std::ranges::upper_bound(sparse_words_[x], index) : index + 1;
  }
  bool keep_wide_range(Var x, Value from, Value to);
  Value previous(Var x, Value from) const;
  uint32_t count_range(Var x, Value from, Value to) const;
  void mask_word(Var x, uint32_t index, Word mask);

  std::vector<Codes> domains_;
  std::vector<int32_t> domain_of_;
  std::vector<Extent> extents_;
  // If some domain is wide, a spare copy follows that is all zeros. A domain that is left a few
  // values moves there and lists the words that it uses, rather than clear thousands.
  std::vector<Word> words_;
  uint32_t first_spare_word_;
  std::vector<std::vector<uint32_t>> sparse_words_;
  Buffer<SavedWord> saved_words_;
  Buffer<SavedExtent> saved_extents_;
  uint64_t epoch_ = 1;
  std::vector<uint64_t> shrunk_in_;
  Buffer<Var> changed_;
  size_t next_change_ = 0;
  std::vector<Event> events_;
};

}  // namespace tracecomp::cp
