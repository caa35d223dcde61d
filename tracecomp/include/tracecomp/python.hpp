// Passing arrays, traces and limits between Python and a kernel. Include it in bindings only:
// everything here needs the GIL, and nanobind is slow to compile.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <span>

#include "tracecomp/buffer.hpp"
#include "tracecomp/limits.hpp"
#include "tracecomp/recorder.hpp"
#include "tracecomp/trace.hpp"

namespace tracecomp {

namespace nb = nanobind;

// Bind arguments of this type with .noconvert(), or a wider array is narrowed in silence.
template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> span_of(const Array<T>& array) {
  return {array.data(), array.size()};
}

// The array that an object stores under `name`. It lives as long as the object does.
template <class T>
std::span<const T> span_of(nb::handle object, const char* name) {
  return span_of(nb::cast<Array<T>>(object.attr(name), /*convert=*/false));
}

template <class T>
nb::object to_numpy(Buffer<T>&& buffer) {
  const size_t size = buffer.size();
  T* data = buffer.release();
  nb::capsule owner(data, [](void* block) noexcept { std::free(block); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(data, {size}, owner));
}

// Valid as long as the Python Trace lives.
inline TraceView view_of(nb::handle trace) {
  return {{span_of<uint32_t>(trace.attr("variables"), "first_value")},
          span_of<uint8_t>(trace, "kind"),
          span_of<int32_t>(trace, "subject"),
          span_of<uint32_t>(trace, "first_arc"),
          span_of<Node>(trace, "child"),
          span_of<uint32_t>(trace, "first_literal"),
          span_of<Literal>(trace, "literal"),
          span_of<uint32_t>(trace, "first_number"),
          span_of<uint32_t>(trace, "number"),
          span_of<int32_t>(trace, "set_variable"),
          span_of<uint32_t>(trace, "first_range"),
          span_of<double>(trace, "range_low"),
          span_of<double>(trace, "range_high"),
          span_of<uint32_t>(trace, "first_term"),
          span_of<int32_t>(trace, "term")};
}

// The keyword arguments for Trace(variables=..., **arrays), without a copy.
inline nb::dict to_python(TraceArrays&& arrays) {
  nb::dict result;
  result["kind"] = to_numpy(std::move(arrays.kind));
  result["subject"] = to_numpy(std::move(arrays.subject));
  result["first_arc"] = to_numpy(std::move(arrays.first_arc));
  result["child"] = to_numpy(std::move(arrays.child));
  result["first_literal"] = to_numpy(std::move(arrays.first_literal));
  result["literal"] = to_numpy(std::move(arrays.literal));
  result["first_number"] = to_numpy(std::move(arrays.first_number));
  result["number"] = to_numpy(std::move(arrays.number));
  result["set_variable"] = to_numpy(std::move(arrays.set_variable));
  result["first_range"] = to_numpy(std::move(arrays.first_range));
  result["range_low"] = to_numpy(std::move(arrays.range_low));
  result["range_high"] = to_numpy(std::move(arrays.range_high));
  result["first_term"] = to_numpy(std::move(arrays.first_term));
  result["term"] = to_numpy(std::move(arrays.term));
  return result;
}

// Raises at the limits of an enclosing `with tracecomp.limited(...)`, or of a compilation.
inline void check_active_limits() {
  // No static initialiser: its lock would be held while the import lets go of the GIL.
  static PyObject* variable = nullptr;
  if (variable == nullptr)
    variable = nb::object(nb::module_::import_("tracecomp._active").attr("LIMITS")).release().ptr();
  PyObject* value = nullptr;
  if (PyContextVar_Get(variable, nullptr, &value) != 0) throw nb::python_error();
  if (const nb::object active = nb::steal(value); !active.is_none()) active.attr("check")();
}

// Polls Ctrl-C and a tracecomp.search.Limits, which must outlive the result; with None, the active
// limits. The result may be used with the GIL released.
inline Limits limits_of(nb::handle limits) {
  return Limits([limits](size_t nodes) {
    nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (!limits.is_none()) return nb::cast<bool>(limits.attr("reached")(nodes));
    check_active_limits();
    return false;
  });
}

}  // namespace tracecomp
