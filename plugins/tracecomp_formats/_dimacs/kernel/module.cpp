// tracecomp_formats._dimacs._kernel
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "scanner.hpp"
#include "tracecomp/python.hpp"

using namespace tracecomp;
using dimacs::Scan;

namespace {

nb::tuple take(dimacs::Rows& rows) {
  return nb::make_tuple(to_numpy(std::move(rows.first)), to_numpy(std::move(rows.items)));
}

}  // namespace

NB_MODULE(_kernel, module) {
  nb::class_<Scan>(module, "Scan")
      .def_ro("variables", &Scan::variables)
      .def_ro("declared_rows", &Scan::declared_rows)
      .def_ro("found_rows", &Scan::found_rows)
      .def_ro("header_line", &Scan::header_line)
      .def_ro("stray_zero_line", &Scan::stray_zero_line)
      .def_ro("annotations", &Scan::annotations)
      .def_ro("fault", &Scan::fault)
      .def_ro("fault_line", &Scan::fault_line)
      .def_prop_ro("fault_word",
                   [](const Scan& self) {
                     return nb::bytes(self.fault_word.data(), self.fault_word.size());
                   })
      .def("take_clauses", [](Scan& self) { return take(self.clauses); })
      .def("take_extended", [](Scan& self) { return take(self.extended); })
      .def("take_parities", [](Scan& self) { return take(self.parities); });

  module.def("scan", [](const nb::bytes& text, int64_t max_variables) {
    const std::string_view view(text.c_str(), text.size());
    Limits limits = limits_of(nb::none());
    nb::gil_scoped_release released;
    return dimacs::scan(view, max_variables, limits);
  });
}
