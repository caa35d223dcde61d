// tracecomp.trace._kernel: the recorder and the checks of a trace, for Python.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "faults.hpp"
#include "tracecomp/python.hpp"

using namespace tracecomp;
using namespace nb::literals;

namespace {

// Plugins call these, so whatever the recorder would use as an index is checked first.
uint32_t below(uint32_t index, size_t bound, const char* message) {
  if (index >= bound) throw std::out_of_range(message);
  return index;
}

uint32_t known_variable(const Recorder& recorder, uint32_t variable) {
  return below(variable, recorder.numbering().variables(), "no such variable");
}

Node known_node(const Recorder& recorder, Node node) {
  return below(node, recorder.nodes(), "no such node");
}

Literal value_literal(const Recorder& recorder, uint32_t variable, uint32_t value) {
  const uint32_t size = recorder.numbering().domain_size(known_variable(recorder, variable));
  return recorder.value_literal(variable, below(value, size, "no such value"));
}

Literal set_literal(Recorder& recorder, uint32_t variable,
                    const std::vector<std::pair<double, double>>& pairs) {
  const uint32_t size = recorder.numbering().domain_size(known_variable(recorder, variable));
  std::vector<Range> ranges;
  for (const auto& [low, high] : pairs) {
    if (size > 0 && !(0 <= low && high < size)) throw std::out_of_range("no such value");
    ranges.push_back({low, high});
  }
  return recorder.set_literal(variable, ranges);
}

Literal values_literal(Recorder& recorder, uint32_t variable, const std::vector<uint32_t>& values) {
  for (const uint32_t value : values) value_literal(recorder, variable, value);
  return recorder.values_literal(known_variable(recorder, variable), values);
}

Node add(Recorder& recorder, uint8_t kind, int32_t subject,
         const std::vector<std::pair<Node, std::vector<Literal>>>& arcs,
         const std::vector<std::vector<uint32_t>>& numbers) {
  if (!numbers.empty() && numbers.size() != arcs.size())
    throw std::invalid_argument("there must be one list of numbers for each arc");
  for (const auto& arc : arcs) known_node(recorder, arc.first);
  const Recorder::Mark mark = recorder.mark();
  for (const auto& [child, literals] : arcs) {
    for (const Literal literal : literals) recorder.push_literal(literal);
    if (!numbers.empty()) recorder.push_numbers(numbers[recorder.arcs_since(mark)]);
    recorder.push_arc(child);
  }
  const bool tests = static_cast<Kind>(kind) > Kind::kOr;
  return recorder.close(static_cast<Kind>(kind), tests ? subject : -1, mark);
}

}  // namespace

NB_MODULE(_kernel, module) {
  nb::class_<Recorder>(module, "Recorder")
      .def(
          "__init__",
          [](Recorder* self, Array<uint32_t> first) { new (self) Recorder(span_of(first)); },
          "first_value"_a.noconvert())
      .def_prop_ro("nodes", &Recorder::nodes)
      .def("value_literal", &value_literal, "variable"_a, "value"_a,
           "The literal that gives a variable the value with this index.")
      .def(
          "free_literal",
          [](const Recorder& self, uint32_t variable) {
            return self.free_literal(known_variable(self, variable));
          },
          "variable"_a, "The literal that allows every value.")
      .def("set_literal", &set_literal, "variable"_a, "ranges"_a,
           "The literal for ascending closed ranges that do not touch.")
      .def("values_literal", &values_literal, "variable"_a, "values"_a,
           "The literal for ascending value indices.")
      .def(
          "parity",
          [](Recorder& self, const std::vector<int32_t>& terms) { return self.parity(terms); },
          "variables"_a, "The subject of a PARITY node on these ascending variables.")
      .def("add", &add, "kind"_a, "subject"_a, "arcs"_a, "numbers"_a = nb::tuple(),
           "A new node with arcs (child, literals). With none, an AND is true and the rest false.\n"
           "`numbers` has a list for each arc, of what `number` returns.")
      .def("_release", [](Recorder& self, Node root) {
        return to_python(self.finish(known_node(self, root)));
      });

  module.def(
      "find_fault",
      [](nb::handle trace, Array<bool> is_real) {
        const TraceView view = view_of(trace);
        const bool claims_smooth = nb::cast<bool>(trace.attr("smooth"));
        nb::gil_scoped_release released;
        return find_fault(view, span_of(is_real), claims_smooth);
      },
      "trace"_a, "is_real"_a.noconvert());

  module.def(
      "find_false_claim",
      [](nb::handle trace, bool has_disjoint_labels, bool is_decomposable, Array<int32_t> order) {
        const TraceView view = view_of(trace);
        Limits limits = limits_of(nb::none());
        nb::gil_scoped_release released;
        return find_false_claim(view, {has_disjoint_labels, is_decomposable, span_of(order)},
                                limits);
      },
      "trace"_a, "has_disjoint_labels"_a, "is_decomposable"_a, "order"_a.noconvert());
}
