#include "natural.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace tracecomp::forms {
namespace {

size_t low_zero_limbs(Limbs limbs) {
  return std::ranges::find_if(limbs, [](Limb limb) { return limb != 0; }) - limbs.begin();
}

// Modulo 2^64, by Newton's method: each step doubles the three bits that are right at first.
Limb inverse(Limb odd) {
  Limb result = odd;
  for (int step = 0; step < 5; ++step) result *= 2 - odd * result;
  return result;
}

void subtract_multiple(std::span<Limb> difference, Limbs term, Limb factor) {
  Limb borrow = 0;
  for (size_t i = 0; i < difference.size() && (i < term.size() || borrow != 0); ++i) {
    const DoubleLimb total = DoubleLimb{i < term.size() ? term[i] : 0} * factor + borrow;
    borrow = static_cast<Limb>(total >> 64) + (difference[i] < static_cast<Limb>(total));
    difference[i] -= static_cast<Limb>(total);
  }
}

}  // namespace

void add_product(std::span<Limb> sum, Limbs left, Limbs right) {
  // Free variables make large powers of two common.
  const size_t left_zeros = low_zero_limbs(left), right_zeros = low_zero_limbs(right);
  left = left.subspan(left_zeros);
  right = right.subspan(right_zeros);
  if (left.size() > right.size()) std::swap(left, right);
  const size_t offset = left_zeros + right_zeros;
  for (size_t i = 0; i < left.size() && offset + i < sum.size(); ++i)
    add_multiple(sum.subspan(offset + i), right, left[i]);
}

Natural::Natural(Limbs limbs) : Natural() {
  limbs = trimmed(limbs);
  std::ranges::copy(limbs, widen(limbs.size()).begin());
}

std::span<Limb> Natural::widen(size_t size) {
  if (size > capacity_) {
    const size_t capacity = size + size / 8 + 2;
    Limb* block = new Limb[capacity];
    std::ranges::copy(limbs(), block);
    if (capacity_ > kInPlace) delete[] storage_.block;
    storage_.block = block;
    capacity_ = static_cast<uint32_t>(capacity);
  }
  Limb* data = capacity_ > kInPlace ? storage_.block : storage_.in_place;
  std::fill(data + size_, data + size, 0);
  size_ = static_cast<uint32_t>(size);
  return {data, size};
}

Natural& Natural::trim() {
  size_ = static_cast<uint32_t>(trimmed(limbs()).size());
  return *this;
}

Natural& Natural::add(Limbs term) {
  const size_t size = std::max<size_t>(size_, term.size());
  const std::span<Limb> sum = widen(size);
  bool carry = false;
  for (size_t i = 0; i < size && (i < term.size() || carry); ++i) {
    const DoubleLimb total = DoubleLimb{sum[i]} + (i < term.size() ? term[i] : 0) + carry;
    sum[i] = static_cast<Limb>(total);
    carry = (total >> 64) != 0;
  }
  if (carry) widen(size + 1).back() = 1;
  return *this;
}

Natural& Natural::multiply(Limbs factor) {
  if (is_zero() || factor.empty()) return *this = 0;
  if (factor.size() > 1) {
    if (is_word() && word() == 1) return *this = Natural(factor);
    Natural product;
    add_product(product.widen(size_ + factor.size()), limbs(), factor);
    return *this = std::move(product.trim());
  }
  const Limb carry = scale(widen(size_), factor[0]);
  if (carry != 0) widen(size_ + 1).back() = carry;
  return trim();
}

void Natural::add_shifted(Limbs term, Limb factor, size_t offset) {
  const size_t size = std::max<size_t>(size_, term.size() + offset + 1) + 1;
  add_multiple(widen(size).subspan(offset), term, factor);
  trim();
}

Natural& Natural::operator<<=(uint64_t bits) {
  Natural shifted;
  add_multiple(shifted.widen(size_ + bits / 64 + 1).subspan(bits / 64), limbs(),
               Limb{1} << bits % 64);
  return *this = std::move(shifted.trim());
}

void Natural::shift_right(uint64_t bits) {
  const std::span<Limb> all = widen(size_);
  const auto limb = [&](size_t i) { return i < all.size() ? all[i] : 0; };
  for (size_t i = 0, from = bits / 64; i < all.size(); ++i, ++from)
    all[i] = static_cast<Limb>((DoubleLimb{limb(from + 1)} << 64 | limb(from)) >> bits % 64);
  trim();
}

// Jebelean's method: with an odd divisor, the quotient's limbs follow from the lowest limb up.
Natural& Natural::divide_exactly(Natural divisor) {
  const size_t zeros = low_zero_limbs(divisor.limbs());
  const uint64_t twos = 64 * zeros + std::countr_zero(divisor.limbs()[zeros]);
  divisor.shift_right(twos);
  shift_right(twos);
  const Limb reciprocal = inverse(divisor.limbs()[0]);
  const std::span<Limb> all = widen(size_);
  for (size_t i = 0; i < all.size(); ++i) {
    const Limb quotient = all[i] * reciprocal;
    subtract_multiple(all.subspan(i), divisor.limbs(), quotient);
    all[i] = quotient;
  }
  return trim();
}

bool Natural::operator<(const Natural& other) const {
  const Limbs left = limbs(), right = other.limbs();
  if (left.size() != right.size()) return left.size() < right.size();
  return std::lexicographical_compare(left.rbegin(), left.rend(), right.rbegin(), right.rend());
}

void Product::add_times(Limbs term, Natural& sum) && {
  if (word_ == 0 || term.empty()) return;
  const uint64_t twos = twos_ + std::countr_zero(word_);
  const Limb odd = word_ >> std::countr_zero(word_);
  const bool is_one_limb = std::ranges::equal(rest_.limbs(), std::array{Limb{1}}) &&
                           std::bit_width(odd) + twos % 64 <= 64;
  if (is_one_limb) return sum.add_shifted(term, odd << twos % 64, twos / 64);
  sum += std::move(*this).finish().multiply(term);
}

void Product::flush() {
  const int twos = std::countr_zero(word_);
  twos_ += twos;
  rest_ *= word_ >> twos;
}

}  // namespace tracecomp::forms
