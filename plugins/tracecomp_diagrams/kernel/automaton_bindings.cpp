#include <mutex>

#include "bindings.hpp"
#include "measure.hpp"
#include "paving.hpp"
#include "points.hpp"

namespace tracecomp::diagrams {
namespace {

using Statuses = nb::ndarray<uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// An automaton that any number of threads may walk. Its trace must outlive it.
class AutomatonWalker {
 public:
  AutomatonWalker(nb::handle trace, const Array<double>& rows)
      : automaton(view_of(trace), domains_of(rows)),
        is_smooth_(nb::cast<bool>(trace.attr("smooth"))) {}

  const ArcIndex& index() const {
    std::call_once(has_index_, [this] { index_.emplace(automaton); });
    return *index_;
  }

  const Gaps& gaps() const {
    std::call_once(has_gaps_, [this] { gaps_.emplace(automaton, is_smooth_); });
    return *gaps_;
  }

  Window window(const Allowed& allowed) const {
    Window window = automaton.whole();
    for (const auto& [variable, pairs] : allowed) window.at(variable) = ranges_of(pairs);
    return window;
  }

  template <class Walk>
  auto ask(const Allowed& allowed, Walk walk) const {
    Limits limits = limits_of(nb::none());
    return without_gil([&] { return walk(window(allowed), limits); });
  }

  bool has_path(const Allowed& allowed, uint8_t wanted) const {
    return ask(allowed, [&](const Window& window, Limits& limits) {
      Paths paths(automaton, index(), window, limits);
      paths.restart(wanted);
      return paths.next();
    });
  }

  nb::object box(const Allowed& allowed) const {
    Window sides;
    const bool is_found = ask(allowed, [&](const Window& window, Limits& limits) {
      Paths paths(automaton, index(), window, limits);
      for (const Status wanted : {kInner, kBoundary}) {
        paths.restart(wanted);
        if (!paths.next()) continue;
        paths.sides(sides);
        return true;
      }
      return false;
    });
    return is_found ? nb::object(lists(sides)) : nb::none();
  }

  nb::list lists(const Window& window) const {
    nb::list lists;
    for (uint32_t variable = 0; variable < window.size(); ++variable) {
      nb::list pairs;
      for (const Range range : window[variable])
        pairs.append(pair_of(range, automaton.domain(variable)));
      lists.append(pairs);
    }
    return lists;
  }

  const Automaton automaton;

 private:
  bool is_smooth_;
  mutable std::once_flag has_index_, has_gaps_;
  mutable std::optional<ArcIndex> index_;
  mutable std::optional<Gaps> gaps_;
};

struct BoxIterator {
  BoxIterator(const AutomatonWalker& walker, const Allowed& allowed)
      : automaton(walker.automaton),
        boxes(automaton, walker.index(), walker.window(allowed), limits_of(nb::none())) {}

  nb::tuple next() {
    box.clear();
    const Status status = boxes.next(box);
    if (status == kOutside) throw nb::stop_iteration();
    nb::list sides;
    for (uint32_t variable = 0; variable < box.size(); ++variable)
      sides.append(pair_of(box[variable], automaton.domain(variable)));
    return nb::make_tuple(sides, status == kInner);
  }

  const Automaton& automaton;
  Boxes boxes;
  std::vector<Range> box;
};

nb::list context_lists(const AutomatonWalker& self, const Allowed& allowed) {
  return self.lists(self.ask(allowed, [&](const Window& window, Limits& limits) {
    return contexts(self.automaton, self.index(), self.gaps(), window, limits);
  }));
}

std::pair<double, double> volumes(const AutomatonWalker& self, const Allowed& allowed) {
  const Range found = volume(self.automaton, self.gaps(), self.window(allowed));
  return {found.low, found.high};
}

std::vector<double> samples(const AutomatonWalker& self, const Allowed& allowed, uint8_t status,
                            size_t count, uint64_t seed) {
  return self.ask(allowed, [&](const Window& window, Limits& limits) {
    return sample(self.automaton, self.index(), self.gaps(), window, static_cast<Status>(status),
                  count, seed, limits);
  });
}

void classify_rows(const AutomatonWalker& self, const Array<double>& points, Statuses statuses) {
  if (points.size() != statuses.size() * self.automaton.variables())
    throw std::invalid_argument("the points do not match the statuses");
  self.ask({}, [&](const Window&, Limits& limits) {
    classify(self.automaton, self.index(), span_of(points), {statuses.data(), statuses.size()},
             limits);
  });
}

nb::dict compacted(const AutomatonWalker& self, uint8_t wanted, nb::handle policy) {
  Limits limits = limits_of(policy);
  return to_python(without_gil([&] { return compact(self.automaton, wanted, limits); }));
}

nb::dict paved(const AutomatonWalker& self) {
  return to_python(self.ask({}, [&](const Window& window, Limits& limits) {
    Boxes boxes(self.automaton, self.index(), window, limits);
    return pave(self.automaton, boxes, limits);
  }));
}

}  // namespace

void bind_automata(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<AutomatonWalker>(module, "Automaton")
      .def(nb::init<nb::handle, const Array<double>&>(), "trace"_a, "domains"_a.noconvert(),
           nb::keep_alive<1, 2>())
      .def("is_exclusive",
           [](const AutomatonWalker& self) { return self.automaton.is_exclusive(); })
      .def("count_paths", [](const AutomatonWalker& self) { return self.automaton.count_paths(); })
      .def("has_path", &AutomatonWalker::has_path)
      .def("box", &AutomatonWalker::box)
      .def("contexts", &context_lists)
      .def("volume", &volumes, WithoutGil())
      .def("sample", &samples)
      .def("classify", &classify_rows, "points"_a.noconvert(), "statuses"_a.noconvert())
      .def("compacted", &compacted, "wanted"_a, "limits"_a.none())
      .def("paved", &paved);
  nb::class_<BoxIterator>(module, "Boxes")
      .def(nb::init<const AutomatonWalker&, const Allowed&>(), nb::keep_alive<1, 2>())
      .def("__iter__", [](nb::handle self) { return nb::borrow(self); })
      .def("__next__", &BoxIterator::next);
}

}  // namespace tracecomp::diagrams
