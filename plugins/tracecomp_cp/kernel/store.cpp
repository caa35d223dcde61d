#include "store.hpp"

namespace tracecomp::cp {

Store::Store(std::vector<Codes> domains, std::span<const int32_t> domain_of)
    : domains_(std::move(domains)),
      domain_of_(domain_of.begin(), domain_of.end()),
      shrunk_in_(domain_of.size()),
      events_(domain_of.size()) {
  for (Var x = 0; x < domain_of.size(); ++x) {
    const uint32_t size = declared_size(x), high = std::max(size, 1u) - 1;
    extents_.push_back({0, high, size, static_cast<uint32_t>(words_.size())});
    words_.resize(words_.size() + high / 64, ~Word{0});
    words_.push_back(size == 0 ? 0 : bits_up_to(high));
  }
  first_spare_word_ = words_.size();
  if (std::ranges::any_of(domains_, [](const Codes& each) { return each.size > kWidestDense; })) {
    words_.resize(2 * words_.size());
    sparse_words_.resize(variables());
  }
}

Value Store::next(Var x, Value from) const {
  if (from <= low(x)) return low(x);
  if (from > high(x)) return kNoValue;
  uint32_t index = from / 64;
  Word word = words(x)[index] & bits_from(from);
  while (word == 0) word = words(x)[index = next_word(x, index)];
  return 64 * index + lowest_bit(word);
}

Value Store::end_of_run(Var x, Value from) const {
  if (!has_holes(x)) return high(x);
  const Word *word = words(x) + from / 64, *const last = words(x) + high(x) / 64;
  Word absent = ~*word & bits_from(from);
  while (absent == 0 && word != last) absent = ~*++word;
  return absent == 0 ? high(x) : 64 * (word - words(x)) + lowest_bit(absent) - 1;
}

// The greatest value that is at most `from`. There must be one.
Value Store::previous(Var x, Value from) const {
  if (from >= high(x)) return high(x);
  uint32_t index = from / 64;
  Word word = words(x)[index] & bits_up_to(from);
  while (word == 0) word = words(x)[--index];
  return 64 * index + highest_bit(word);
}

// Both ends lie within the bounds.
uint32_t Store::count_range(Var x, Value from, Value to) const {
  if (!has_holes(x)) return to - from + 1;
  const Word* word = words(x);
  uint32_t count = 0;
  for (uint32_t index = from / 64; index <= to / 64; ++index) count += count_bits(word[index]);
  return count - count_bits(word[from / 64] & ~bits_from(from)) -
         count_bits(word[to / 64] & ~bits_up_to(to));
}

void Store::mask_word(Var x, uint32_t index, Word mask) {
  Word& word = words_[extents_[x].first_word + index];
  if (word & ~mask) set(word, word & mask);
}

bool Store::keep_wide_range(Var x, Value from, Value to) {
  if (from <= low(x) && to >= high(x)) return true;
  from = next(x, from);
  if (from > to) return false;
  to = previous(x, to);
  uint32_t left = 1;
  if (from != to)
    left = 2 * (to - from) < high(x) - low(x)
               ? count_range(x, from, to)
               : size(x) + 2 - count_range(x, low(x), from) - count_range(x, to, high(x));
  mask_word(x, from / 64, bits_from(from));
  mask_word(x, to / 64, bits_up_to(to));
  shrink(x, from, to, left);
  return true;
}

bool Store::remove_range(Var x, Value from, Value to) {
  if (from <= low(x)) return to < high(x) && keep_range(x, to + 1, high(x));
  if (to >= high(x)) return keep_range(x, low(x), from - 1);
  const uint32_t removed = count_range(x, from, to);
  if (removed == 0) return true;
  for (uint32_t index = from / 64; index <= to / 64; ++index)
    mask_word(
        x, index,
        (index == from / 64 ? ~bits_from(from) : 0) | (index == to / 64 ? ~bits_up_to(to) : 0));
  shrink(x, low(x), high(x), size(x) - removed);
  return true;
}

void Store::keep_few(Var x, std::span<const Value> values) {
  if (values.size() == size(x)) return;
  const bool was_sparse = is_sparse(x);
  if (was_sparse)
    for (const uint32_t index : sparse_words_[x]) mask_word(x, index, 0);
  shrink(x, values.front(), values.back(), values.size());
  if (!was_sparse) {
    extents_[x].first_word += first_spare_word_;
    sparse_words_[x].clear();
  }
  for (const Value value : values) {
    Word& word = words_[extents_[x].first_word + value / 64];
    if (!was_sparse && word == 0) sparse_words_[x].push_back(value / 64);
    set(word, word | bit(value));
  }
}

bool Store::keep(Var x, const Word* mask) {
  if (high(x) < 64) return keep_word(x, mask[0]);
  uint32_t first = low(x) / 64, last = high(x) / 64, left = 0;
  const Word* word = words(x);
  for (uint32_t index = first; index <= last; ++index)
    left += count_bits(word[index] & mask[index]);
  if (left == 0 || left == size(x)) return left != 0;
  while ((word[first] & mask[first]) == 0) ++first;
  while ((word[last] & mask[last]) == 0) --last;
  for (uint32_t index = first; index <= last; ++index) mask_word(x, index, mask[index]);
  shrink(x, 64 * first + lowest_bit(word[first]), 64 * last + highest_bit(word[last]), left);
  return true;
}

void Store::undo(Mark mark) {
  ++epoch_;
  for (size_t index = saved_words_.size(); index-- > mark.words;)
    *saved_words_[index].place = saved_words_[index].content;
  for (size_t index = saved_extents_.size(); index-- > mark.extents;)
    extents_[saved_extents_[index].variable] = saved_extents_[index].extent;
  saved_words_.resize(mark.words);
  saved_extents_.resize(mark.extents);
  while (has_changes()) take_change();
}

}  // namespace tracecomp::cp
