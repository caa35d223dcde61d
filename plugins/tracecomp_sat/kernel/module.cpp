// tracecomp_sat._kernel: the formula with its preprocessing, decompositions, and the search.
#include <memory>

#include "inputs.hpp"
#include "simplify.hpp"
#include "team.hpp"
#include "tracecomp/decomposition.hpp"
#include "tracecomp/python.hpp"
#include "tracecomp/sweep.hpp"

using namespace tracecomp;
using namespace tracecomp::sat;
using namespace nb::literals;

namespace {

template <class T, class Items>
nb::object copy_to_numpy(const Items& items) {
  Buffer<T> buffer;
  for (const auto item : items) buffer.push_back(static_cast<T>(item));
  return to_numpy(std::move(buffer));
}

template <class T>
std::vector<T> vector_of(nb::handle object, const char* name) {
  const std::span<const T> items = span_of<T>(object, name);
  return {items.begin(), items.end()};
}

template <void (*step)(Formula&, uint64_t, Limits&)>
void preprocess(Formula& formula, uint64_t budget, nb::handle python_limits) {
  Limits limits = limits_of(python_limits);
  nb::gil_scoped_release released;
  step(formula, budget, limits);
}

nb::object occurrences_in(const Formula& formula) {
  std::vector<uint32_t> counts(2 * formula.variables());
  for (const Lit lit : formula.clauses.items()) ++counts[lit];
  return copy_to_numpy<uint32_t>(counts);
}

Graph graph_of(const Formula& formula) {
  Rows<Vertex> scopes;
  std::vector<Vertex> scope;
  for (const Clause clause : formula.clauses.rows()) {
    scope.clear();
    for (const Lit lit : clause) scope.push_back(var_of(lit));
    scopes.add(scope);
  }
  return primal_graph(formula.variables(), scopes);
}

nb::object sizes_of(const Rows<Vertex>& rows) {
  return copy_to_numpy<uint32_t>(rows.rows() | std::views::transform(std::ranges::size));
}

nb::tuple decompose(const Graph& graph, Array<uint32_t> stage, bool min_fill, uint64_t seed,
                    uint64_t budget, nb::handle python_limits) {
  Limits limits = limits_of(python_limits);
  TreeDecomposition decomposition;
  Tiers tiers;
  uint64_t work;
  {
    nb::gil_scoped_release released;
    const EliminationRule rule{min_fill, seed, budget, span_of(stage)};
    tracecomp::Eliminator eliminator(graph, rule, limits);
    decomposition = tree_decomposition(graph.size(), eliminator.run());
    work = eliminator.work();
    tiers = top_down(decomposition);
  }
  return nb::make_tuple(copy_to_numpy<uint32_t>(tiers.tiers.items()), sizes_of(tiers.tiers),
                        copy_to_numpy<uint32_t>(tiers.depth), sizes_of(decomposition.bags),
                        copy_to_numpy<uint32_t>(decomposition.bags.items()), work);
}

BranchingRule rule_of(nb::handle plan) {
  return {vector_of<uint8_t>(plan, "is_eligible"), vector_of<Var>(plan, "rivals_end"),
          vector_of<float>(plan, "bonus"), vector_of<uint8_t>(plan, "first_value")};
}

// A search with the limits that it polls.
struct Run {
  Run(Formula formula, nb::handle plan, bool decompose, size_t cache_bytes, uint32_t threads,
      uint64_t work_alone, uint64_t shortest_interval, nb::handle python_limits)
      : limits(limits_of(python_limits)) {
    Settings settings{decompose, cache_bytes, Branching(rule_of(plan)),
                      vector_of<Var>(plan, "shown_order")};
    const std::vector<Var> order = vector_of<Var>(plan, "order");
    nb::gil_scoped_release released;
    formula.renumber(order);
    search = std::make_unique<Team>(std::move(formula), std::move(settings),
                                    Teamwork{threads, work_alone, shortest_interval}, limits);
  }

  Limits limits;
  std::unique_ptr<Team> search;
};

// Whether the clauses have a solution (None if undecided), the solution, and the conflict scores.
nb::tuple solve(Array<uint32_t> first, Array<int32_t> literals, uint32_t variables,
                uint64_t max_conflicts, nb::handle python_limits) {
  Limits limits = limits_of(python_limits);
  Verdict verdict;
  std::vector<uint8_t> model;
  std::vector<float> scores;
  {
    nb::gil_scoped_release released;
    Clauses clauses;
    std::vector<Lit> clause;
    for (size_t row = 0; row + 1 < first.size(); ++row) {
      clause.clear();
      for (const int32_t literal :
           span_of(literals).subspan(first(row), first(row + 1) - first(row)))
        clause.push_back(lit_of(std::abs(literal) - 1, literal > 0));
      clauses.add(clause);
    }
    Solver solver(variables, clauses, {}, limits);
    verdict = solver.solve(max_conflicts);
    if (verdict == Verdict::kSatisfiable) model = solver.model();
    for (Var variable = 0; variable < variables; ++variable)
      scores.push_back(solver.conflict_score(variable));
  }
  const nb::object answer =
      verdict == Verdict::kUnknown ? nb::none() : nb::cast(verdict == Verdict::kSatisfiable);
  return nb::make_tuple(answer, copy_to_numpy<uint8_t>(model), copy_to_numpy<float>(scores));
}

}  // namespace

NB_MODULE(_kernel, module) {
  const auto without_gil = nb::call_guard<nb::gil_scoped_release>();

  module.def("solve", &solve, "first"_a.noconvert(), "literals"_a.noconvert(), "variables"_a,
             "max_conflicts"_a, "limits"_a);

  nb::class_<Formula>(module, "Formula")
      .def(
          "__init__",
          [](Formula* self, Array<int32_t> shown_index, Array<uint32_t> first,
             Array<int32_t> literals) {
            nb::gil_scoped_release released;
            new (self)
                Formula(Formula::of(span_of(shown_index), span_of(first), span_of(literals)));
          },
          "shown_index"_a.noconvert(), "first"_a.noconvert(), "literals"_a.noconvert())
      .def_prop_ro("variables", &Formula::variables)
      .def_prop_ro("literals", [](const Formula& self) { return self.clauses.items().size(); })
      .def("roles", [](const Formula& self) { return copy_to_numpy<uint8_t>(self.roles); })
      .def("image", [](const Formula& self) { return copy_to_numpy<uint32_t>(self.image); })
      .def("sources", [](const Formula& self) { return copy_to_numpy<uint32_t>(self.sources); })
      .def("inputs", [](const Formula& self) { return copy_to_numpy<uint32_t>(self.inputs); })
      .def(
          "eliminate",
          [](Formula& self, Array<uint8_t> is_kept, size_t longest, uint64_t budget,
             nb::handle python_limits) {
            Limits limits = limits_of(python_limits);
            nb::gil_scoped_release released;
            eliminate(self, span_of(is_kept), longest, budget, limits);
          },
          "is_kept"_a.noconvert(), "longest"_a, "budget"_a, "limits"_a)
      .def("occurrences", &occurrences_in)
      .def(
          "relax", [](Formula& self, Array<Var> variables) { self.relax(span_of(variables)); },
          "variables"_a.noconvert())
      .def("copy", [](const Formula& self) { return self; })
      .def("split_long_clauses", &Formula::split_long_clauses, without_gil)
      .def("follow_gates",
           [](Formula& self, nb::handle python_limits) {
             Limits limits = limits_of(python_limits);
             nb::gil_scoped_release released;
             follow_gates(self, limits);
           })
      .def("fix_and_merge", &preprocess<fix_and_merge>)
      .def("vivify", &preprocess<vivify>)
      .def("demote_redundant_clauses", &preprocess<demote_redundant_clauses>)
      .def("find_defined", &preprocess<find_defined>)
      .def("graph", &graph_of, without_gil);

  nb::class_<Graph>(module, "Graph")
      .def("decompose", &decompose, "stage"_a.noconvert(), "min_fill"_a, "seed"_a, "budget"_a,
           "limits"_a)
      .def("sweep", [](const Graph& self,
                       uint64_t seed) { return copy_to_numpy<Vertex>(sweep(self, seed)); })
      .def(
          "front_sizes",
          [](const Graph& self, Array<Vertex> order) {
            return copy_to_numpy<uint32_t>(front_sizes(self, span_of(order)));
          },
          "order"_a.noconvert());

  nb::class_<Run>(module, "Search")
      .def(nb::init<Formula, nb::handle, bool, size_t, uint32_t, uint64_t, uint64_t, nb::handle>(),
           "formula"_a, "plan"_a, "decompose"_a, "cache_bytes"_a, "threads"_a, "work_alone"_a,
           "shortest_interval"_a, "limits"_a, nb::keep_alive<1, 9>())
      .def(
          "advance_until",
          [](Run& self, uint64_t work) { return self.search->advance_until(work); }, without_gil)
      .def_prop_ro("progress", [](const Run& self) { return self.search->progress(); })
      .def("finish", [](Run& self) {
        TraceArrays arrays;
        {
          nb::gil_scoped_release released;
          arrays = self.search->finish();
        }
        return to_python(std::move(arrays));
      });
}
