// Floating-point numbers whose exponents have no practical bound.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

namespace tracecomp::forms {

// A double times a power of 2^512. The power rarely changes, so it is nearly as fast as a double.
class Scaled {
 public:
  Scaled() = default;
  // mantissa * 2^exponent, which must be finite.
  explicit Scaled(double mantissa, int64_t exponent = 0) : mantissa_(mantissa) {
    normalise();
    if (exponent == 0) return;
    mantissa_ = std::ldexp(mantissa_, static_cast<int>(exponent % kBits));
    scale_ += exponent / kBits;
    normalise();
  }

  static Scaled zero() { return {}; }
  static Scaled one() { return Scaled(1.0); }
  bool is_zero() const { return mantissa_ == 0; }

  Scaled& operator*=(Scaled other) {
    mantissa_ *= other.mantissa_;
    scale_ += other.scale_;
    normalise();
    return *this;
  }
  Scaled& operator+=(Scaled other) {
    if (scale_ != other.scale_) [[unlikely]] {
      if (is_zero() || (!other.is_zero() && scale_ < other.scale_)) std::swap(*this, other);
      other.mantissa_ *= scale_ == other.scale_ + 1 ? 0x1p-512 : 0;
    }
    mantissa_ += other.mantissa_;
    normalise();
    return *this;
  }

  // The quotient, which becomes zero or infinite where a double cannot hold it.
  double over(Scaled divisor) const {
    const double quotient = mantissa_ / divisor.mantissa_;
    if (scale_ == divisor.scale_) return quotient;
    const int64_t scale = std::clamp<int64_t>(scale_ - divisor.scale_, -4, 4);
    return std::ldexp(quotient, static_cast<int>(scale * kBits));
  }
  double log() const {
    return std::log(mantissa_) + static_cast<double>(scale_ * kBits) * std::numbers::ln2;
  }

 private:
  static constexpr int64_t kBits = 512;

  // Keeps the magnitude of the mantissa from 2^-256 up to 2^256, unless it is zero.
  void normalise() {
    const uint64_t biased_exponent = std::bit_cast<uint64_t>(mantissa_) << 1 >> 53;
    if (biased_exponent - (1023 - kBits / 2) < kBits) [[likely]]
      return;
    if (is_zero()) scale_ = 0;
    for (; std::abs(mantissa_) >= 0x1p256; ++scale_) mantissa_ *= 0x1p-512;
    for (; !is_zero() && std::abs(mantissa_) < 0x1p-256; --scale_) mantissa_ *= 0x1p512;
  }

  double mantissa_ = 0;
  int64_t scale_ = 0;
};

// A double as it is, for passes that look at the floating-point flags afterwards.
struct Plain {
  double number;

  static Plain zero() { return {0}; }
  static Plain one() { return {1}; }
  void operator+=(Plain other) { number += other.number; }
  void operator*=(Plain other) { number *= other.number; }
  double over(Plain divisor) const { return number / divisor.number; }
  double log() const { return std::log(number); }
};

// 128 bits of mantissa, truncated: twenty digits survive a billion operations of one sign.
struct Precise {
  using Mantissa = unsigned __int128;

  Mantissa mantissa = 0;  // zero, or with its top bit set
  int64_t exponent = 0;
  bool negative = false;

  // (high + low) * 2^exponent, which must be finite.
  static Precise of(double high, double low, int64_t exponent) {
    const auto convert = [exponent](double number) {
      int power;
      const auto bits = static_cast<uint64_t>(std::frexp(std::abs(number), &power) * 0x1p64);
      return Precise{Mantissa{bits} << 64, exponent + power - 128, number < 0};
    };
    return convert(high) += convert(low);
  }

  static Precise zero() { return {}; }
  static Precise one() { return {Mantissa{1} << 127, -127, false}; }
  bool is_zero() const { return mantissa == 0; }

  Scaled rounded() const {
    const auto magnitude = static_cast<double>(mantissa);
    return Scaled(negative ? -magnitude : magnitude, exponent);
  }

  Precise& operator*=(const Precise& other) {
    const Mantissa high = mantissa >> 64, other_high = other.mantissa >> 64;
    mantissa = high * other_high + (high * static_cast<uint64_t>(other.mantissa) >> 64) +
               (other_high * static_cast<uint64_t>(mantissa) >> 64);
    const bool is_short = (mantissa >> 127) == 0;
    mantissa += is_short ? mantissa : 0;
    exponent += other.exponent + 128 - is_short;
    negative ^= other.negative;
    return *this;
  }

  Precise& operator+=(Precise other) {
    if (other.is_zero()) return *this;
    if (is_zero()) return *this = other;
    if (std::pair(exponent, mantissa) < std::pair(other.exponent, other.mantissa))
      std::swap(*this, other);
    const auto gap = static_cast<uint64_t>(exponent) - static_cast<uint64_t>(other.exponent);
    const Mantissa aligned = gap < 128 ? other.mantissa >> gap : 0;
    if (negative != other.negative) {
      mantissa -= aligned;
      normalise();
    } else if (__builtin_add_overflow(mantissa, aligned, &mantissa)) {
      mantissa = mantissa >> 1 | Mantissa{1} << 127;
      ++exponent;
    }
    return *this;
  }

 private:
  void normalise() {
    if (is_zero()) return;
    const auto high = static_cast<uint64_t>(mantissa >> 64), low = static_cast<uint64_t>(mantissa);
    const int shift = high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(low);
    mantissa <<= shift;
    exponent -= shift;
  }
};

}  // namespace tracecomp::forms
