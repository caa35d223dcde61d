// Between Python's numbers and the kernel's. All of it needs the GIL.
#pragma once

#include <bit>

#include "floats.hpp"
#include "natural.hpp"
#include "ranking.hpp"
#include "tracecomp/python.hpp"

namespace tracecomp::forms {

inline nb::object to_int(Limbs limbs) {
  static_assert(std::endian::native == std::endian::little);
  if (limbs.size() <= 1) return nb::int_(limbs.empty() ? 0 : limbs[0]);
  const auto* bytes = reinterpret_cast<const unsigned char*>(limbs.data());
  PyObject* result = _PyLong_FromByteArray(bytes, limbs.size_bytes(), /*little_endian=*/1, 0);
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

inline Precise to_weight(nb::handle weight) {
  if (PyFloat_Check(weight.ptr())) return Precise::of(nb::cast<double>(weight), 0, 0);
  return Precise::of(nb::cast<double>(weight[0]), nb::cast<double>(weight[1]),
                     nb::cast<int64_t>(weight[2]));
}

template <class Number>
Number to_cost(nb::handle cost) {
  if constexpr (std::is_same_v<Number, double>) {
    return nb::cast<double>(cost);
  } else {
    const WholeCost high = nb::cast<int64_t>(cost >> nb::int_(64));
    return high << 64 | PyLong_AsUnsignedLongLongMask(cost.ptr());
  }
}

// The semiring of Python's exact numbers, which have signs. It needs the GIL.
struct Integer {
  nb::object number;

  static Integer zero() { return {nb::int_(0)}; }
  static Integer one() { return {nb::int_(1)}; }
  void operator+=(const Integer& other) { number = number + other.number; }
  void operator*=(const Integer& other) { number = number * other.number; }
};

}  // namespace tracecomp::forms
