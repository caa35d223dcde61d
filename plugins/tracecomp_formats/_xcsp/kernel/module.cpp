// tracecomp_formats._xcsp._kernel
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "tracecomp/python.hpp"
#include "tuples.hpp"

using namespace tracecomp;
using xcsp::Tuples;

namespace {

template <auto kScanner>
Tuples scan(std::string_view text, size_t arity) {
  Limits limits = limits_of(nb::none());
  nb::gil_scoped_release released;
  return kScanner(text, arity, limits);
}

}  // namespace

NB_MODULE(_kernel, module) {
  nb::class_<Tuples>(module, "Tuples")
      .def_ro("words", &Tuples::words)
      .def_ro("fault", &Tuples::fault)
      .def_ro("fault_line", &Tuples::fault_line)
      .def("take_values", [](Tuples& self) { return to_numpy(std::move(self.values)); });

  module.def("scan_barred", &scan<xcsp::scan_barred>);
  module.def("scan_bracketed", &scan<xcsp::scan_bracketed>);
}
