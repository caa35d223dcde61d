// Running a query without the GIL, and yet noticing Ctrl-C.
#pragma once

#include <utility>

#include "tracecomp/python.hpp"

namespace tracecomp::forms {

// Notices Ctrl-C. It skips the first poll, so that a short query never waits for the GIL.
inline Limits interrupts() {
  return Limits([is_first = true](size_t) mutable {
    if (std::exchange(is_first, false)) return false;
    nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    return false;
  });
}

template <class Work>
auto without_gil(Work work) {
  Limits limits = interrupts();
  nb::gil_scoped_release released;
  return work(limits);
}

}  // namespace tracecomp::forms
