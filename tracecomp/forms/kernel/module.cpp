// tracecomp.forms._kernel: the queries of a decomposable trace, for Python.

#include "queries.hpp"

using namespace tracecomp;
using namespace tracecomp::forms;
using namespace nb::literals;

namespace {

void translate(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Malformed& fault) {
    const nb::object type = nb::module_::import_("tracecomp").attr("InputError");
    PyErr_Format(type.ptr(), "the graph is malformed: %s", fault.what());
  }
}

}  // namespace

NB_MODULE(_kernel, module) {
  // A form may well outlive the interpreter, in a daemon thread or in a cycle through its names.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  nb::class_<NamedStream>(module, "Stream")
      .def("take", &NamedStream::take)
      .def("numbers", &NamedStream::numbers);
  nb::class_<ArcWeights>(module, "ArcWeights");
  nb::class_<ArcCosts<WholeCost>>(module, "WholeArcCosts");
  nb::class_<ArcCosts<double>>(module, "RealArcCosts");

  const auto given = "given"_a.none();
  const nb::keep_alive<0, 1> keeps_queries;
  const nb::keep_alive<0, 4> keeps_arcs;
  nb::class_<Queries>(module, "Queries")
      .def(nb::init<nb::handle, nb::handle>())
      .def("count", &Queries::count, given)
      .def("bound", &Queries::bound, given, "open"_a)
      .def("count_many", &Queries::count_many)
      .def("is_consistent", &Queries::is_consistent, given, "open"_a)
      .def("domains", &Queries::domains, given)
      .def("arc_weights", &Queries::arc_weights)
      .def("whole_arc_costs", &Queries::arc_costs<WholeCost>)
      .def("real_arc_costs", &Queries::arc_costs<double>)
      .def("weighted_count", &Queries::weighted_count, given, "weights"_a, "arcs"_a)
      .def("integer_count", &Queries::integer_count, given, "weights"_a, "numbers"_a)
      .def("marginals", &Queries::marginals, given, "weights"_a, "arcs"_a)
      .def("evaluate_batch", &Queries::evaluate_batch, given, "weights"_a.noconvert(), "log"_a,
           "counts"_a.noconvert(), "gradients"_a.noconvert().none())
      .def("proofs", &Queries::proofs, given, keeps_queries)
      .def("distinct", &Queries::distinct, given, keeps_queries)
      .def("samples", &Queries::samples, given, "weights"_a, "arcs"_a, "seed"_a, "doubt"_a = 0.0,
           keeps_queries, keeps_arcs)
      .def("cheapest_whole", &Queries::cheapest<WholeCost>, given, "costs"_a, "arcs"_a, "k"_a,
           keeps_queries, keeps_arcs)
      .def("cheapest_real", &Queries::cheapest<double>, given, "costs"_a, "arcs"_a, "k"_a,
           keeps_queries, keeps_arcs)
      .def("rewrite", &Queries::rewrite, given, "kept"_a.noconvert(), "moved"_a);

  module.def(
      "smooth",
      [](nb::handle trace, Array<int32_t> order) {
        const TraceView view = view_of(trace);
        return to_python(
            without_gil([&](Limits& limits) { return smooth(view, span_of(order), limits); }));
      },
      "trace"_a, "order"_a.noconvert());
}
