// Directed rounding while the processor rounds to nearest. Each operation finds the sign of its own
// error and steps to the next double only if it must, so exact results stay exact.
#pragma once

#include <algorithm>
#include <bit>
#include <cfenv>
#include <cmath>
#include <cstdint>
#include <limits>

namespace tracecomp::interval {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Another library may have changed the rounding mode, or made subnormal numbers flush to zero.
class DefaultRounding {
 public:
  DefaultRounding() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultRounding() { std::fesetenv(&saved_); }
  DefaultRounding(const DefaultRounding&) = delete;
  DefaultRounding& operator=(const DefaultRounding&) = delete;

 private:
  std::fenv_t saved_;
};

#if defined(__x86_64__) && !defined(__FMA__)
inline const bool kHasFma = (__builtin_cpu_init(), __builtin_cpu_supports("fma"));
#endif

// a * b + c, rounded once. The build may not assume the instruction, and libm's call is slow.
inline double fused(double a, double b, double c) {
#if defined(__x86_64__) && !defined(__FMA__)
  if (kHasFma) [[likely]] {
    asm volatile("vfmadd231sd %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
    return c;
  }
#endif
  return std::fma(a, b, c);
}

inline double next_up(double x) { return std::nextafter(x, kInfinity); }
inline double next_down(double x) { return std::nextafter(x, -kInfinity); }

// Without a branch, which would be a coin toss. If `step`, x is neither zero nor plus infinity.
inline double step_up_if(bool step, double x) {
  const auto bits = std::bit_cast<int64_t>(x);
  return std::bit_cast<double>(bits + (((bits >> 63) | 1) & -static_cast<int64_t>(step)));
}

// In this range the error of a product, a quotient or a root is itself a double.
inline bool is_ordinary(double x) { return std::abs(x) >= 0x1p-960 && std::abs(x) <= 0x1p1020; }

inline double step_up_keeping_sign(double x) { return x == 0 && std::signbit(x) ? 0 : next_up(x); }

// Subtracting the larger operand from the sum is exact (Dekker). The other test is never true in
// error, because rounding is monotone.
inline double add_up(double a, double b) {
  const double sum = a + b;
  return step_up_if((sum - a < b) | (sum - b < a), sum);
}
inline double add_down(double a, double b) { return -add_up(-a, -b); }

// Zero times infinity is zero: an infinite bound is no member of its interval.
inline double mul_up(double a, double b) {
  const double product = a * b;
  if (is_ordinary(product)) [[likely]]
    return step_up_if(fused(a, b, -product) > 0, product);
  return a == 0 || b == 0 ? 0 : step_up_keeping_sign(product);
}
inline double mul_down(double a, double b) { return -mul_up(-a, b); }

// The divisor is positive, and one of the two is finite.
inline double div_up(double a, double b) {
  const double quotient = a / b;
  if (is_ordinary(quotient) && is_ordinary(a)) [[likely]]
    return step_up_if(fused(-quotient, b, a) > 0, quotient);
  return a == 0 || b == kInfinity ? 0 : step_up_keeping_sign(quotient);
}

inline double sqrt_up(double a) {
  const double root = std::sqrt(a);
  if (is_ordinary(a)) [[likely]]
    return step_up_if(fused(root, root, -a) < 0, root);
  return a == 0 ? 0 : next_up(root);
}
inline double sqrt_down(double a) {
  const double root = std::sqrt(a);
  if (is_ordinary(a)) [[likely]]
    return -step_up_if(fused(root, root, -a) > 0, -root);
  return a == 0 ? 0 : next_down(root);
}

// Bounds on the true value behind a result of libm, which is trusted to within 4 ulps.
inline double libm_up(double x) {
  x = std::max(x, std::numeric_limits<double>::lowest());
  const double ulps = is_ordinary(x) || std::abs(x) > 1 ? std::abs(x) * 0x1p-50 : 0x1p-1010;
  return add_up(x, ulps);
}
inline double libm_down(double x) { return -libm_up(-x); }

}  // namespace tracecomp::interval
