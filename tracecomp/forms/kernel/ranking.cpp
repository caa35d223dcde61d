#include "ranking.hpp"

#include <map>

#include "passes.hpp"

namespace tracecomp::forms {
namespace {

// Lawler's method. A solution takes the best option at each choice of its descent, but for a few
// detours, and costs the optimum plus what each detour loses. Every solution but the first is an
// earlier one with a further detour after its last, so each descent offers those as candidates.
template <class Number>
class Ranking : public Stream {
 public:
  Ranking(const Circuit& circuit, Assumptions assumptions, const Costs<Number>& costs, uint64_t k,
          Limits& limits)
      : circuit_(circuit),
        labels_(
            circuit, assumptions,
            [&](std::span<Least<Number>> values) {
              for (const auto& [value, cost] : costs.values) values[value].cost = cost;
            },
            costs.arcs),
        inside_(upward(circuit, labels_, limits)),
        wanted_(k) {
    if (!inside_.back().is_zero()) offer(0, {kNone, 0, 0});
  }

  const Assignment* next(Limits& limits) override {
    if (candidates_.empty()) return nullptr;
    loss_ = candidates_.begin()->first;
    found_.push_back(candidates_.begin()->second);
    candidates_.erase(candidates_.begin());
    --wanted_;
    for (Detour detour = found_.back(); detour.from != kNone; detour = found_[detour.from])
      ahead_.push_back(detour);
    step_ = 0;
    numbers_.clear();
    return &(solution_ = descend(circuit_, *this, limits, &numbers_));
  }

  std::span<const uint32_t> numbers() const override { return numbers_; }

  uint32_t arc(Node node) {
    return choose(circuit_.arcs(node), [&](uint32_t arc) {
      return times(labels_(node, arc), inside_[circuit_.child[arc]]);
    });
  }

  Unions::Item part(Unions::Item item) {
    return choose(circuit_.unions().parts(item), [&](Unions::Item part) { return labels_[part]; });
  }

 private:
  static constexpr size_t kNone = SIZE_MAX;

  struct Detour {
    size_t from;    // the solution that it departs from
    uint64_t step;  // the choice of the descent at which it does
    uint32_t option;
  };

  template <class Options, class Evaluate>
  uint32_t choose(Options options, Evaluate evaluate) {
    const uint64_t step = step_++;
    if (!ahead_.empty() && ahead_.back().step == step) {
      const uint32_t option = ahead_.back().option;
      ahead_.pop_back();
      return option;
    }
    auto least = Least<Number>::zero();
    uint32_t best = options[0];
    for (const uint32_t option : options) {
      if (const auto value = evaluate(option); value.beats(least)) {
        least = value;
        best = option;
      }
    }
    if (!ahead_.empty() || wanted_ == 0) return best;
    for (const uint32_t option : options)
      if (const auto value = evaluate(option); !value.is_zero() && option != best)
        offer(loss_ + (value.cost - least.cost), {found_.size() - 1, step, option});
    return best;
  }

  void offer(Number loss, const Detour& detour) {
    if (candidates_.size() == wanted_) {
      if (wanted_ == 0 || loss >= candidates_.rbegin()->first) return;
      candidates_.erase(std::prev(candidates_.end()));
    }
    candidates_.emplace(loss, detour);
  }

  const Circuit& circuit_;
  Labels<Least<Number>> labels_;
  std::vector<Least<Number>> inside_;
  uint64_t wanted_;
  std::multimap<Number, Detour> candidates_;  // by loss; no more than are still wanted
  std::vector<Detour> found_;                 // the last detour of each solution so far

  // The descent under way.
  Number loss_ = 0;
  uint64_t step_ = 0;
  std::vector<Detour> ahead_;  // the next one last
  Assignment solution_;
  std::vector<uint32_t> numbers_;
};

}  // namespace

template <class Number>
std::unique_ptr<Stream> cheapest(const Circuit& circuit, Assumptions assumptions,
                                 const Costs<Number>& costs, uint64_t k, Limits& limits) {
  return std::make_unique<Ranking<Number>>(circuit, assumptions, costs, k, limits);
}

template std::unique_ptr<Stream> cheapest(const Circuit&, Assumptions, const Costs<double>&,
                                          uint64_t, Limits&);
template std::unique_ptr<Stream> cheapest(const Circuit&, Assumptions, const Costs<WholeCost>&,
                                          uint64_t, Limits&);

}  // namespace tracecomp::forms
