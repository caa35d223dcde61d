// Natural numbers of any size, for exact counts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

namespace tracecomp::forms {

using Limb = uint64_t;
using DoubleLimb = unsigned __int128;
using Limbs = std::span<const Limb>;  // least significant first

inline Limbs trimmed(Limbs limbs) {
  while (!limbs.empty() && limbs.back() == 0) limbs = limbs.first(limbs.size() - 1);
  return limbs;
}

// sum += term * factor, modulo the width of the sum.
inline void add_multiple(std::span<Limb> sum, Limbs term, Limb factor) {
  Limb carry = 0;
  size_t i = 0;
  for (const size_t common = std::min(sum.size(), term.size()); i < common; ++i) {
    const DoubleLimb total = DoubleLimb{term[i]} * factor + sum[i] + carry;
    sum[i] = static_cast<Limb>(total);
    carry = static_cast<Limb>(total >> 64);
  }
  for (; i < sum.size() && carry != 0; ++i) carry = __builtin_add_overflow(sum[i], carry, &sum[i]);
}

// number *= factor. Returns the limb that does not fit.
inline Limb scale(std::span<Limb> number, Limb factor) {
  Limb carry = 0;
  if (factor == 1) return carry;
  for (Limb& limb : number) {
    const DoubleLimb total = DoubleLimb{limb} * factor + carry;
    limb = static_cast<Limb>(total);
    carry = static_cast<Limb>(total >> 64);
  }
  return carry;
}

// sum += left * right, modulo the width of the sum.
void add_product(std::span<Limb> sum, Limbs left, Limbs right);

// Has no leading zero limbs. Up to two limbs need no allocation, and most counts are that small.
class Natural {
 public:
  Natural(Limb value = 0) : size_(value != 0), storage_{{value, 0}} {}
  explicit Natural(Limbs limbs);
  Natural(const Natural& other) : Natural(other.limbs()) {}
  Natural(Natural&& other) noexcept
      : size_(std::exchange(other.size_, 0)),
        capacity_(std::exchange(other.capacity_, kInPlace)),
        storage_(std::exchange(other.storage_, {})) {}
  Natural& operator=(Natural other) noexcept {
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
    std::swap(storage_, other.storage_);
    return *this;
  }
  ~Natural() {
    if (capacity_ > kInPlace) delete[] storage_.block;
  }

  static Natural zero() { return 0; }
  static Natural one() { return 1; }
  bool is_zero() const { return size_ == 0; }
  Limbs limbs() const { return {capacity_ > kInPlace ? storage_.block : storage_.in_place, size_}; }

  Natural& operator+=(const Natural& other) {
    if (!is_word() || !other.is_word()) return add(other.limbs());
    return assign(DoubleLimb{word()} + other.word());
  }
  Natural& operator*=(const Natural& other) {
    if (!is_word() || !other.is_word()) return multiply(other.limbs());
    return assign(DoubleLimb{word()} * other.word());
  }
  Natural& multiply(Limbs factor);
  // Adds term * factor * 2^(64 * offset). The term has no leading zeros, and lies elsewhere.
  void add_shifted(Limbs term, Limb factor, size_t offset);
  Natural& operator<<=(uint64_t bits);
  // The divisor must not be zero, and must leave no remainder.
  Natural& divide_exactly(Natural divisor);
  bool operator<(const Natural& other) const;

 private:
  static constexpr uint32_t kInPlace = 2;

  union Storage {
    Limb in_place[kInPlace];  // zero above size_
    Limb* block;
  };

  bool is_word() const { return size_ <= 1 && capacity_ == kInPlace; }
  Limb word() const { return storage_.in_place[0]; }
  Natural& assign(DoubleLimb value) {
    storage_.in_place[0] = static_cast<Limb>(value);
    storage_.in_place[1] = static_cast<Limb>(value >> 64);
    size_ = (value != 0) + (storage_.in_place[1] != 0);
    return *this;
  }

  Natural& add(Limbs term);
  void shift_right(uint64_t bits);
  std::span<Limb> widen(size_t size);
  Natural& trim();

  uint32_t size_;
  uint32_t capacity_ = kInPlace;
  Storage storage_;
};

// A product of many small factors. It fills a word before it touches the long number, and keeps
// the powers of two aside, so that a million free Boolean variables cost one shift.
class Product {
 public:
  void multiply(Limb factor) {
    Limb product;
    if (__builtin_mul_overflow(word_, factor, &product)) [[unlikely]] {
      flush();
      product = factor;
    }
    word_ = product;
  }
  void multiply(Limbs factor) {
    if (factor.size() == 1) return multiply(factor[0]);
    rest_.multiply(trimmed(factor));
  }

  // sum += this * term. Most arcs stand for a power of two, which then is never written out.
  void add_times(Limbs term, Natural& sum) &&;

  Natural finish() && {
    rest_ *= word_;
    if (twos_ > 0) rest_ <<= twos_;
    return std::move(rest_);
  }

 private:
  void flush();

  Limb word_ = 1;
  uint64_t twos_ = 0;
  Natural rest_ = 1;
};

}  // namespace tracecomp::forms
