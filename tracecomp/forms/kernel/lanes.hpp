// Semirings that hold the numbers of several rows of weights, for vector instructions.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "floats.hpp"

namespace tracecomp::forms {

// The compiler maps these to whichever registers the enclosing function may use. No function takes
// or returns one by value, because how it would do so depends on those registers. The classes below
// spell out their copies: the default moves half a register at a time, which stalls the next load.
using Doubles [[gnu::vector_size(32)]] = double;
using Words [[gnu::vector_size(32)]] = uint64_t;

// Plain doubles. Whoever uses them looks at the floating-point flags afterwards.
class alignas(64) PlainLanes {
 public:
  static constexpr size_t kWidth = 8;

  PlainLanes() = default;
  PlainLanes(const PlainLanes& other) : halves_{other.halves_[0], other.halves_[1]} {}
  void operator=(const PlainLanes& other) {
    for (size_t half = 0; half < 2; ++half) halves_[half] = other.halves_[half];
  }

  static PlainLanes zero() { return {}; }
  static PlainLanes one() {
    PlainLanes result;
    for (Doubles& half : result.halves_) half += 1;
    return result;
  }

  void set(size_t lane, double number) { halves_[lane / 4][lane % 4] = number; }
  Plain operator[](size_t lane) const { return {halves_[lane / 4][lane % 4]}; }

  bool is_zero() const {
    const auto is_set = (halves_[0] != 0) | (halves_[1] != 0);
    return (is_set[0] | is_set[1] | is_set[2] | is_set[3]) == 0;
  }
  void operator+=(const PlainLanes& other) {
    for (size_t half = 0; half < 2; ++half) halves_[half] += other.halves_[half];
  }
  void operator*=(const PlainLanes& other) {
    for (size_t half = 0; half < 2; ++half) halves_[half] *= other.halves_[half];
  }

 private:
  Doubles halves_[2] = {};
};

// Mantissas of a magnitude from 1 up to 2, each with an exponent of its own. A zero has the
// exponent -infinity, so that no operation needs a branch.
class alignas(64) ScaledLanes {
 public:
  static constexpr size_t kWidth = 4;

  ScaledLanes() = default;
  ScaledLanes(const ScaledLanes& other) : mantissa_(other.mantissa_), exponent_(other.exponent_) {}
  void operator=(const ScaledLanes& other) {
    mantissa_ = other.mantissa_;
    exponent_ = other.exponent_;
  }

  static ScaledLanes zero() { return {}; }
  static ScaledLanes one() {
    ScaledLanes result;
    result.exponent_ = Doubles{};
    return result;
  }

  void set(size_t lane, double number) {
    int power;
    const double fraction = std::frexp(number, &power);
    mantissa_[lane] = number == 0 ? 1 : 2 * fraction;
    exponent_[lane] = number == 0 ? kOfZero : power - 1;
  }
  Scaled operator[](size_t lane) const {
    if (exponent_[lane] == kOfZero) return Scaled::zero();
    return Scaled(mantissa_[lane], static_cast<int64_t>(exponent_[lane]));
  }

  bool is_zero() const {
    return std::max({exponent_[0], exponent_[1], exponent_[2], exponent_[3]}) == kOfZero;
  }
  void operator*=(const ScaledLanes& other) {
    mantissa_ *= other.mantissa_;
    exponent_ += other.exponent_;
    normalise();
  }
  void operator+=(ScaledLanes other) {
    Doubles top = exponent_ > other.exponent_ ? exponent_ : other.exponent_;
    top = top == kOfZero ? 0 : top;
    align(top);
    other.align(top);
    mantissa_ += other.mantissa_;
    exponent_ = mantissa_ == 0 ? kOfZero : top;
    normalise();
  }

 private:
  static constexpr double kOfZero = -std::numeric_limits<double>::infinity();
  static constexpr uint64_t kBias = 1023, kExponentField = uint64_t{0x7ff} << 52;
  // A small whole number added to this appears in the low bits of the double.
  static constexpr double kWhole = 0x1p52;

  // Scales the mantissas for exponents that are no smaller. What is far too small becomes zero.
  void align(const Doubles& exponent) {
    const Doubles gap = exponent_ - exponent;
    const Doubles biased = gap < -128 ? kWhole : gap + (kWhole + kBias);
    mantissa_ *= Doubles(Words(biased) << 52);
  }

  void normalise() {
    const Words field = Words(mantissa_) & kExponentField;
    exponent_ += Doubles(field >> 52 | std::bit_cast<uint64_t>(kWhole)) - (kWhole + kBias);
    mantissa_ = Doubles((Words(mantissa_) ^ field) | kBias << 52);
  }

  Doubles mantissa_ = Doubles{} + 1;
  Doubles exponent_ = Doubles{} + kOfZero;
};

// One row, in a quarter of the memory.
struct OneLane : Scaled {
  static constexpr size_t kWidth = 1;

  static OneLane zero() { return {Scaled::zero()}; }
  static OneLane one() { return {Scaled::one()}; }

  void set(size_t, double number) { *this = {Scaled(number)}; }
  Scaled operator[](size_t) const { return *this; }
};

}  // namespace tracecomp::forms
