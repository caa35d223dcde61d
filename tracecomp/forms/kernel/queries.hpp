// The queries of one trace, from Python's arguments to Python's answers.
#pragma once

#include "counter.hpp"
#include "enumeration.hpp"
#include "named_stream.hpp"
#include "python_numbers.hpp"
#include "rewriting.hpp"
#include "sampler.hpp"
#include "weights.hpp"

namespace tracecomp::forms {

using Matrix = nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using ConstMatrix = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Vector = nb::ndarray<double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// _kernel.pyi describes the methods.
class Queries {
 public:
  Queries(nb::handle trace, nb::handle vocabulary)
      : trace_(nb::borrow(trace)),
        is_deterministic_(nb::cast<bool>(trace.attr("deterministic"))),
        circuit_(view_of(trace)),
        vocabulary_(vocabulary, circuit_) {}

  nb::object count(nb::handle given) { return bound(given, false); }

  nb::object bound(nb::handle given, bool open) {
    Counter& counter = open ? upper_ : lower_;
    return to_int(run(given, [&](Assumptions assumed, Limits& limits) {
                    return counter.count(assumed, limits);
                  }).limbs());
  }

  nb::list count_many(nb::iterable givens) {
    Rows<Exclusion> queries;
    std::vector<Exclusion> exclusions;
    for (nb::handle given : givens) {
      vocabulary_.read_given(given, exclusions);
      queries.add(exclusions);
    }
    const std::vector<Natural> counts =
        without_gil([&](Limits& limits) { return lower_.count_many(queries, limits); });
    nb::list result;
    for (const Natural& count : counts) result.append(to_int(count.limbs()));
    return result;
  }

  bool is_consistent(nb::handle given, bool open) {
    return run(given, [&](Assumptions assumed, Limits& limits) {
      // A count visits less of the graph than a whole pass does.
      if (is_deterministic_ && !open && !assumed.empty() && lower_.is_incremental(limits))
        return !lower_.count(assumed, limits).is_zero();
      return forms::is_consistent(circuit_, assumed, open, limits);
    });
  }

  nb::dict domains(nb::handle given) {
    return vocabulary_.domains(run(given, [&](Assumptions assumed, Limits& limits) {
      return supported_values(circuit_, {circuit_, assumed}, limits);
    }));
  }

  ArcWeights arc_weights(nb::list numbers) const {
    std::vector<Precise> weights;
    for (nb::handle number : numbers) weights.push_back(to_weight(number));
    return weights.empty() ? ArcWeights() : forms::arc_weights(circuit_, weights);
  }

  template <class Number>
  ArcCosts<Number> arc_costs(nb::list numbers) const {
    std::vector<Least<Number>> costs;
    for (nb::handle number : numbers) costs.push_back({to_cost<Number>(number)});
    return costs.empty() ? ArcCosts<Number>() : ArcCosts<Number>{arc_values(circuit_, costs)};
  }

  nb::tuple weighted_count(nb::handle given, nb::dict table, const ArcWeights& arcs) {
    const Weights weights = read_weights(table, arcs);
    const Precise count = run(given, [&](Assumptions assumed, Limits& limits) {
      return forms::weighted_count(circuit_, assumed, weights, limits);
    });
    const Limb limbs[] = {static_cast<Limb>(count.mantissa),
                          static_cast<Limb>(count.mantissa >> 64)};
    return nb::make_tuple(count.negative ? -to_int(limbs) : to_int(limbs), count.exponent);
  }

  nb::object integer_count(nb::handle given, nb::list weights, nb::list numbers) {
    std::vector<Exclusion> exclusions;
    vocabulary_.read_given(given, exclusions);
    std::vector<Integer> arcs;
    for (nb::handle number : numbers) arcs.push_back({nb::borrow(number)});
    if (!arcs.empty()) arcs = arc_values(circuit_, arcs);
    const Labels<Integer> labels(
        circuit_, exclusions,
        [&](std::span<Integer> values) {
          for (size_t value = 0; value < values.size(); ++value) values[value] = {weights[value]};
        },
        arcs);
    Limits limits = interrupts();
    return evaluate<Integer>(circuit_, labels, false, limits, [](Node, const auto&) {}).number;
  }

  nb::dict marginals(nb::handle given, nb::dict table, const ArcWeights& arcs) {
    const Weights weights = read_weights(table, arcs);
    return vocabulary_.marginals(run(given, [&](Assumptions assumed, Limits& limits) {
      return forms::marginals(circuit_, assumed, weights, limits);
    }));
  }

  void evaluate_batch(nb::handle given, ConstMatrix weights, bool logarithmic, Vector counts,
                      Matrix gradients) {
    if (weights.shape(0) != counts.size() || weights.shape(1) != circuit_.values() ||
        (gradients.is_valid() && gradients.size() != weights.size()))
      throw std::invalid_argument("the shapes do not match");
    const Batch batch{weights.data(),
                      {counts.data(), counts.size()},
                      gradients.is_valid() ? gradients.data() : nullptr,
                      logarithmic};
    run(given, [&](Assumptions assumed, Limits& limits) {
      forms::evaluate_batch(circuit_, assumed, batch, limits);
    });
  }

  NamedStream proofs(nb::handle given) {
    return stream(given, [&](Assumptions assumed, Limits& limits) {
      return enumerate_proofs(circuit_, assumed, limits);
    });
  }

  NamedStream distinct(nb::handle given) {
    return stream(
        given, [&](Assumptions assumed, Limits&) { return enumerate_distinct(circuit_, assumed); });
  }

  NamedStream samples(nb::handle given, nb::dict table, const ArcWeights& arcs, uint64_t seed,
                      double doubt) {
    const Weights weights = read_weights(table, arcs);
    return stream(given, [&](Assumptions assumed, Limits& limits) {
      return sample(circuit_, assumed, weights, seed, doubt, limits);
    });
  }

  template <class Number>
  NamedStream cheapest(nb::handle given, nb::dict table, const ArcCosts<Number>& arcs, uint64_t k) {
    Costs<Number> costs{{}, arcs.costs};
    for (const auto [value, cost] : table)
      costs.values.emplace_back(read_value(value), to_cost<Number>(cost));
    return stream(given, [&](Assumptions assumed, Limits& limits) {
      return forms::cheapest(circuit_, assumed, costs, k, limits);
    });
  }

  nb::dict rewrite(nb::handle given, Array<int32_t> kept, nb::dict table) {
    MovedNumbers moved;
    for (const auto [value, number] : table)
      moved.emplace_back(read_value(value), nb::cast<uint32_t>(number));
    return to_python(run(given, [&](Assumptions assumed, Limits& limits) {
      return forms::rewrite(circuit_, assumed, span_of(kept), moved, limits);
    }));
  }

 private:
  template <class Work>
  std::invoke_result_t<Work, Assumptions, Limits&> run(nb::handle given, Work work) {
    std::vector<Exclusion> exclusions;
    exclusions.reserve(8);
    vocabulary_.read_given(given, exclusions);
    return without_gil([&](Limits& limits) { return work(exclusions, limits); });
  }

  template <class Work>
  NamedStream stream(nb::handle given, Work work) {
    return {run(given, work), vocabulary_, circuit_.variables()};
  }

  Literal read_value(nb::handle number) const {
    const auto value = nb::cast<Literal>(number);
    if (value >= circuit_.values()) throw std::out_of_range("no such value");
    return value;
  }

  Weights read_weights(nb::dict table, const ArcWeights& arcs) const {
    Weights weights{{}, arcs};
    for (const auto [value, weight] : table)
      weights.values.emplace_back(read_value(value), to_weight(weight));
    return weights;
  }

  nb::object trace_;  // owns the arrays of circuit_
  bool is_deterministic_;
  Circuit circuit_;
  Vocabulary vocabulary_;
  Counter lower_{circuit_, false};
  Counter upper_{circuit_, true};
};

}  // namespace tracecomp::forms
