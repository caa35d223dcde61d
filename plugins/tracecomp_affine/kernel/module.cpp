// tracecomp_affine._kernel: queries and transformations of affine decision trees.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <memory>

#include "lowering.hpp"
#include "rewriting.hpp"
#include "shares.hpp"
#include "ties.hpp"
#include "tracecomp/python.hpp"

using namespace tracecomp;
using namespace tracecomp::trees;
using namespace nb::literals;

namespace {

using Indices = std::vector<int32_t>;
using Given = std::vector<Literal>;

// Runs `work(limits)` without the GIL.
template <class Work>
auto released(Work work, nb::handle python_limits = nb::none()) {
  Limits limits = limits_of(python_limits);
  nb::gil_scoped_release release;
  return work(limits);
}

TraceView boolean_view(nb::handle trace) {
  const TraceView view = view_of(trace);
  for (uint32_t variable = 0; variable < view.variables(); ++variable)
    require(view.domain_size(variable) == 2, "a variable is not Boolean");
  return view;
}

// A numerator as little-endian bytes, and the power of two below it.
nb::tuple share_of(const Shares& shares, Unfolding::Id id) {
  if (id == Unfolding::kDead) return nb::make_tuple(nb::bytes(""), 0);
  std::vector<char> bytes;
  for (const uint64_t word : shares.numerator(id))
    for (int shift = 0; shift < 64; shift += 8) bytes.push_back(static_cast<char>(word >> shift));
  return nb::make_tuple(nb::bytes(bytes.data(), bytes.size()), shares.exponent(id));
}

struct Counted {
  Counted(const Tree& tree, const Given& given, bool open_is_true, bool keeps_tests, Limits& limits)
      : unfolding(tree, given, open_is_true, keeps_tests, limits), shares(unfolding) {}

  Unfolding unfolding;
  Shares shares;
};

std::unique_ptr<Counted> counted(const Tree& tree, const Given& given, bool open_is_true,
                                 bool keeps_tests) {
  return released([&](Limits& limits) {
    return std::make_unique<Counted>(tree, given, open_is_true, keeps_tests, limits);
  });
}

nb::tuple describe(const Counted& self, Unfolding::Id id) {
  const Unfolding& unfolding = self.unfolding;
  if (id >= unfolding.states().size()) throw std::out_of_range("no such state");
  const Unfolding::State& state = unfolding.states()[id];
  nb::list steps;
  for (const Unfolding::Step& step : unfolding.steps(state)) {
    const auto literals = unfolding.literals(step);
    steps.append(nb::make_tuple(step.child, Given(literals.begin(), literals.end()), step.side,
                                step.halvings, share_of(self.shares, step.child)));
  }
  const auto terms = unfolding.terms(state);
  return nb::make_tuple(static_cast<int>(state.kind), Indices(terms.begin(), terms.end()), steps);
}

nb::dict normalised(nb::handle trace, nb::handle python_limits) {
  const TraceView view = boolean_view(trace);
  const auto work = [&](Limits& limits) {
    Indices image(view.variables());
    std::iota(image.begin(), image.end(), 0);
    Builder builder(view.variables());
    return builder.finish(copy(view, image, kTrue, builder, limits));
  };
  return to_python(released(work, python_limits));
}

nb::dict grafted(nb::handle stock, nb::handle scion, const Indices& image, uint32_t variables) {
  const TraceView upper = boolean_view(stock), lower = boolean_view(scion);
  require(image.size() == lower.variables(), "the image does not fit");
  return to_python(released([&](Limits& limits) {
    Indices same(upper.variables());
    std::iota(same.begin(), same.end(), 0);
    Builder builder(variables);
    const Node below = copy(lower, image, kTrue, builder, limits);
    return builder.finish(copy(upper, same, below, builder, limits));
  }));
}

nb::dict simplified(const Tree& tree, const Given& given, const Indices& image, uint32_t variables,
                    const Given& stated) {
  require(image.size() == tree.trace.variables(), "the image does not fit");
  return to_python(released([&](Limits& limits) {
    Builder builder(variables);
    const Node root = Unfolding(tree, given, true, true, limits).write(image, builder);
    return builder.finish(builder.chain({root, stated}));
  }));
}

template <TraceArrays (*rewrite)(const TraceView&, Limits&)>
nb::dict rewritten(nb::handle trace) {
  const TraceView view = boolean_view(trace);
  return to_python(released([&](Limits& limits) { return rewrite(view, limits); }));
}

}  // namespace

NB_MODULE(_kernel, module) {
  module.def("normalised", &normalised);
  module.def("grafted", &grafted);
  module.def("negated", &rewritten<negated>);
  module.def("determinised", &rewritten<determinised>);

  nb::class_<Counted>(module, "Unfolding")
      .def(
          "__init__",
          [](Counted* self, const Tree& tree, const Given& given) {
            released([&](Limits& limits) { new (self) Counted(tree, given, false, true, limits); });
          },
          nb::keep_alive<1, 2>())
      .def_prop_ro("root",
                   [](const Counted& self) {
                     const Unfolding::Id root = self.unfolding.root();
                     return root == Unfolding::kDead ? nb::none() : nb::cast(root);
                   })
      .def("describe", &describe);

  nb::class_<Tree>(module, "Tree")
      .def(
          "__init__",
          [](Tree* self, nb::handle trace, const Indices& repeated) {
            const TraceView view = boolean_view(trace);
            released([&](Limits&) { new (self) Tree(view, repeated); });
          },
          nb::keep_alive<1, 2>())
      .def("share",
           [](const Tree& self, const Given& given, bool open_is_true) {
             const auto result = counted(self, given, open_is_true, false);
             return share_of(result->shares, result->unfolding.root());
           })
      .def("simplified", &simplified)
      .def("find_tied_children",
           [](const Tree& self) {
             return released([&](Limits& limits) { return find_tied_children(self, limits); });
           })
      .def("lowered", [](const Tree& self, uint64_t budget) -> nb::object {
        auto arrays = released([&](Limits& limits) { return lowered(self, budget, limits); });
        if (!arrays) return nb::none();
        return to_python(std::move(*arrays));
      });
}
