// tracecomp_formats._xcsp._kernel
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "tracecomp/python.hpp"
#include "tuples.hpp"

using namespace tracecomp;
using xcsp::Tuples;

NB_MODULE(_kernel, module) {
  nb::class_<Tuples>(module, "Tuples")
      .def_ro("words", &Tuples::words)
      .def_ro("fault", &Tuples::fault)
      .def_ro("fault_line", &Tuples::fault_line)
      .def("take_values", [](Tuples& self) { return to_numpy(std::move(self.values)); });

  module.def("scan_barred", &xcsp::scan_barred, nb::call_guard<nb::gil_scoped_release>());
  module.def("scan_bracketed", &xcsp::scan_bracketed, nb::call_guard<nb::gil_scoped_release>());
}
