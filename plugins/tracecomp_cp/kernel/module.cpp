// tracecomp_cp._kernel: a network of propagators, and the traced search on it.
#include <nanobind/stl/array.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "buckets.hpp"
#include "constraints.hpp"
#include "evaluator.hpp"
#include "guide.hpp"
#include "search.hpp"
#include "tracecomp/python.hpp"

using namespace tracecomp;
using namespace tracecomp::cp;
using namespace nb::literals;

namespace {

using Scope = std::vector<Var>;
using Cells = nb::ndarray<const Code, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class T>
std::vector<T> vector_of(std::span<const T> items) {
  return {items.begin(), items.end()};
}

// The function is borrowed: the collector could not see a cycle that led through the kernel.
template <class Result, class... Arguments>
auto calling(nb::handle function) {
  return [function](const Arguments&... arguments) {
    nb::gil_scoped_acquire gil;
    return nb::cast<Result>(function(arguments...));
  };
}

template <PropagatorPtr (*make)(std::span<const int32_t>)>
void add_rows(Network& network, Array<uint32_t> first, Array<int32_t> literals) {
  for (size_t row = 0; row + 1 < first.size() && !network.spend(64); ++row)
    network.add(make(span_of(literals).subspan(first(row), first(row + 1) - first(row))));
}

void bind_relations(nb::module_& module) {
  nb::class_<Relation>(module, "Relation");
  nb::class_<Program>(module, "Program").def(nb::init<>()).def("add_step", &Program::add_step);
}

void bind_network(nb::module_& module) {
  using Listed = std::tuple<Code, uint32_t, std::vector<Code>>;
  nb::class_<Network>(module, "Network")
      .def(
          "__init__",
          [](Network* self, std::vector<Listed> listed, Array<int32_t> domain_of,
             Array<int32_t> shown_index, nb::handle limits) {
            std::vector<Codes> domains;
            for (auto& [first, size, codes] : listed)
              domains.push_back({first, size, std::move(codes)});
            new (self) Network(Store(std::move(domains), span_of(domain_of)), span_of(shown_index),
                               limits_of(limits));
          },
          "domains"_a, "domain_of"_a.noconvert(), "shown_index"_a.noconvert(), "limits"_a,
          nb::keep_alive<1, 5>())
      .def("spend", &Network::spend)
      .def_prop_ro("work", &Network::work)
      .def_prop_ro("failures", &Network::failures)
      .def(
          "relation_of_rows",
          [](Network& self, Scope scope, Cells rows, bool allowed) {
            nb::gil_scoped_release released;
            return relation_of_rows(self.store, scope, rows.data(), rows.shape(0), allowed,
                                    self.limits);
          },
          "scope"_a, "rows"_a.noconvert(), "allowed"_a)
      .def(
          "relation_of_program",
          [](Network& self, Scope scope, const Program& program) {
            return relation_of_program(self.store, scope, program, self.limits);
          },
          WithoutGil())
      .def("is_safe",
           [](Network& self, Scope scope, const Program& program) {
             Evaluator evaluator(program, self.limits);
             evaluator.load(self.store, scope);
             return program.is_safe(evaluator.inputs());
           })
      .def("add_relation",
           [](Network& self, Scope scope, const Relation& relation) { self.add(relation, scope); })
      .def("add_predicate",
           [](Network& self, Scope scope, const Program& program) {
             self.add(make_predicate(scope, program, self.limits));
           })
      .def("add_all_different",
           [](Network& self, Scope scope, std::vector<Code> exempt) {
             self.add(make_all_different(self.store, scope, exempt));
           })
      .def("add_sum",
           [](Network& self, Scope scope, std::vector<Code> coefficients, Code low, Code high,
              bool is_excluded) {
             self.add(make_sum(self.store, scope, coefficients, low, high, is_excluded));
           })
      .def("add_element", [](Network& self, Scope array, Var index, Var result,
                             Code first) { self.add(make_element(array, index, result, first)); })
      .def(
          "add_automaton",
          [](Network& self, Scope scope, std::vector<Transition> transitions, Code start,
             std::vector<Code> accepting) {
            self.add(make_automaton(self.store, scope, std::move(transitions), start, accepting,
                                    self.limits));
          },
          WithoutGil())
      .def("add_function",
           [](Network& self, Scope scope, nb::handle test) {
             self.add(make_function(scope, calling<bool, std::vector<Value>>(test), self.limits));
           })
      .def("add_clauses", &add_rows<make_clause>, "first"_a.noconvert(), "literals"_a.noconvert())
      .def("add_parities", &add_rows<make_parity>, "first"_a.noconvert(), "literals"_a.noconvert());
}

nb::tuple decompose(Search& search, bool min_fill, uint64_t seed, uint64_t budget) {
  Guide guide;
  {
    nb::gil_scoped_release released;
    guide = find_guide(search.network(), search.components(), search.root_components_end(),
                       {min_fill, seed, budget});
  }
  return nb::make_tuple(to_numpy(std::move(guide.order)), to_numpy(std::move(guide.depth)),
                        guide.log_tuples);
}

nb::tuple buckets(Search& search, Var ignored, uint64_t seed) {
  Buckets found;
  {
    nb::gil_scoped_release released;
    found = find_buckets(search.network(), search.components(), search.root_components_end(),
                         std::min(ignored, search.network().store.variables()), seed);
  }
  return nb::make_tuple(to_numpy(std::move(found.order)), found.work);
}

std::vector<double> root_ratings(Search& search, Rule rule) {
  std::vector<double> ratings(search.network().store.variables());
  for (size_t index = 1; index < search.root_components_end(); ++index) {
    const Component& component = search.components()[index];
    const auto variables = search.components().items(component.variables);
    const auto& scores = search.branching().rate(rule, component, variables);
    for (const Var x : variables) ratings[x] = scores[x];
  }
  return ratings;
}

// For a chooser: the variables of the component, a domain, and the scopes with their weights.

std::vector<Var> current_variables(Search& search) {
  return vector_of(search.components().items(search.components()[search.current()].variables));
}

std::vector<Value> current_domain(Search& search, Var x) {
  std::vector<Value> values;
  search.network().store.each_value(x, [&](Value value) { values.push_back(value); });
  return values;
}

auto current_constraints(Search& search) {
  Rows<Var> scopes;
  std::vector<uint32_t> constraints;
  search.components().list_scopes(search.components()[search.current()], scopes, constraints);
  std::vector<std::vector<Var>> lists;
  std::vector<uint64_t> weights;
  for (size_t index = 0; index < constraints.size(); ++index) {
    lists.push_back(vector_of(scopes[index]));
    weights.push_back(search.network().weight(constraints[index]));
  }
  return std::tuple(lists, weights);
}

void bind_search(nb::module_& module) {
  nb::enum_<Rule>(module, "Rule")
      .value("FIRST", Rule::kFirst)
      .value("SMALLEST_DOMAIN", Rule::kSmallestDomain)
      .value("DOM_WDEG", Rule::kDomWdeg)
      .value("BETWEENNESS", Rule::kBetweenness)
      .value("CHOOSER", Rule::kChooser);
  nb::class_<Search>(module, "Search")
      .def(
          "__init__",
          [](Search* self, Network& network, Array<uint32_t> first_value, bool decompose,
             bool drop_entailed, size_t cache_bytes, bool halve) {
            nb::gil_scoped_release released;
            new (self) Search(network, span_of(first_value),
                              {decompose, drop_entailed, cache_bytes}, halve);
          },
          "network"_a, "first_value"_a.noconvert(), "decompose"_a, "drop_entailed"_a,
          "cache_bytes"_a, "halve"_a, nb::keep_alive<1, 2>())
      .def(
          "add_plan",
          [](Search& self, Array<uint32_t> tier, Rule rule, nb::handle chooser,
             size_t bytes_apart) {
            return self.add_plan({vector_of(span_of(tier)), rule, calling<Var>(chooser), {}},
                                 bytes_apart);
          },
          "tier"_a.noconvert(), "rule"_a, "chooser"_a.none(), "bytes_apart"_a)
      .def("advance", &Search::advance, WithoutGil())
      .def("probe", &Search::probe, WithoutGil())
      .def_prop_ro("log_progress", &Search::log_progress)
      .def("finish", [](Search& self) { return to_python(self.finish()); })
      .def("decompose", &decompose, "min_fill"_a, "seed"_a, "budget"_a)
      .def("buckets", &buckets, "ignored"_a, "seed"_a)
      .def("root_ratings", &root_ratings, WithoutGil())
      .def("variables", &current_variables)
      .def("domain", &current_domain)
      .def("constraints", &current_constraints)
      .def("path", &Search::path)
      .def("new_branches", &Search::new_branches);
}

}  // namespace

NB_MODULE(_kernel, module) {
  bind_relations(module);
  bind_network(module);
  bind_search(module);
}
