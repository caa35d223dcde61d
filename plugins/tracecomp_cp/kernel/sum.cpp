// Linear constraints, by bounds. What is left of one is its remainder.
#include <numeric>

#include "constraints.hpp"

namespace tracecomp::cp {
namespace {

class Linear : public Propagator {
 public:
  Linear(std::vector<Var> scope, std::vector<Code> coefficients, Event wakes_on)
      : Propagator(std::move(scope), wakes_on), coefficients_(std::move(coefficients)) {}

  void summarise(Store& store, KeyWriter& key) override { key.put_signed(fixed_part(store)); }

 protected:
  struct Bounds {
    Code low, high;
  };

  size_t terms() const { return coefficients_.size(); }

  Bounds term_bounds(const Store& store, size_t term) const {
    const Code a = coefficients_[term] * store.low_code(scope()[term]);
    const Code b = coefficients_[term] * store.high_code(scope()[term]);
    return {std::min(a, b), std::max(a, b)};
  }

  Bounds sum_bounds(const Store& store) const {
    Bounds sum{0, 0};
    for (size_t term = 0; term < terms(); ++term) {
      const Bounds bounds = term_bounds(store, term);
      sum = {sum.low + bounds.low, sum.high + bounds.high};
    }
    return sum;
  }

  Code fixed_part(const Store& store) const {
    Code sum = 0;
    for (size_t term = 0; term < terms(); ++term)
      if (store.is_fixed(scope()[term])) sum += coefficients_[term] * store.low_code(scope()[term]);
    return sum;
  }

  std::vector<Code> coefficients_;
};

class SumWithin : public Linear {
 public:
  SumWithin(std::vector<Var> scope, std::vector<Code> coefficients, Code low, Code high,
            Event wakes_on = Event::kBound)
      : Linear(std::move(scope), std::move(coefficients), wakes_on), low_(low), high_(high) {}

  bool propagate(Store& store) override {
    Bounds sum{0, 0};
    Code widest = 0;
    for (size_t term = 0; term < terms(); ++term) {
      const Bounds bounds = term_bounds(store, term);
      sum = {sum.low + bounds.low, sum.high + bounds.high};
      widest = std::max(widest, bounds.high - bounds.low);
    }
    // How far one term may rise above its least value, and fall below its greatest.
    const Code rise = high_ - sum.low, fall = sum.high - low_;
    if (rise < 0 || fall < 0) return false;
    if (widest <= std::min(rise, fall)) return true;
    for (size_t term = 0; term < terms(); ++term) {
      const Var x = scope()[term];
      const Code low = store.low_code(x), high = store.high_code(x);
      const Code step = std::abs(coefficients_[term]), width = (high - low) * step;
      if (width <= std::min(rise, fall)) continue;
      Code up = std::min(rise, width), down = std::min(fall, width);
      if (step > 1) {
        up /= step;
        down /= step;
      }
      if (coefficients_[term] < 0) std::swap(up, down);
      if (!store.keep_codes(x, high - down, low + up)) return false;
    }
    return true;
  }

  void drop_irrelevant(Store& store, std::vector<Var>& unfixed) override {
    const Bounds sum = sum_bounds(store);
    if (sum.low >= low_ && sum.high <= high_) unfixed.clear();
  }

  bool is_always_met_by(Store& store, Var x) override {
    const size_t term = std::ranges::find(scope(), x) - scope().begin();
    const Bounds sum = sum_bounds(store), own = term_bounds(store, term);
    const Code width = own.high - own.low;
    if (sum.high - width > high_ || sum.low + width < low_) return false;
    return sum.low >= low_ || sum.high <= high_ || width + 1 == store.size(x);
  }

  std::vector<Value> only_conflict(const Store& store) const override {
    const Bounds sum = sum_bounds(store);
    const bool is_least = sum.low < low_;
    if (is_least == (sum.high > high_)) return {};
    const Code excess = is_least ? low_ - sum.low : sum.high - high_;
    std::vector<Value> tuple;
    for (size_t term = 0; term < terms(); ++term) {
      const Var x = scope()[term];
      if (!store.is_fixed(x) && std::abs(coefficients_[term]) < excess) return {};
      tuple.push_back(is_least == (coefficients_[term] > 0) ? store.low(x) : store.high(x));
    }
    return tuple;
  }

 protected:
  Code low_, high_;
};

// An equation of a few terms on small domains, which also removes the values within the bounds that
// the holes of other domains leave unsupported. Sets of partial sums are single words.
class ShortEquation final : public SumWithin {
 public:
  static constexpr size_t kMostTerms = 8;

  ShortEquation(std::vector<Var> scope, std::vector<Code> coefficients, Code total)
      : SumWithin(std::move(scope), std::move(coefficients), total, total, Event::kRemoval) {}

  // Each variable has consecutive codes, and the sum takes at most 64 values.
  static bool fits(const Store& store, std::span<const Var> scope,
                   std::span<const Code> coefficients) {
    Code width = 0;
    for (size_t term = 0; term < scope.size(); ++term) {
      const Codes& codes = store.codes(scope[term]);
      if (!codes.listed.empty() || codes.size > 64 || std::abs(coefficients[term]) >= 64)
        return false;
      width += std::abs(coefficients[term]) * (codes.size - 1);
    }
    return scope.size() <= kMostTerms && width < 64 && width > std::ssize(scope);
  }

  bool propagate(Store& store) override {
    // Sums are counted from their least value.
    Word reached[kMostTerms + 1] = {1};
    Code target = low_;
    for (size_t term = 0; term < terms(); ++term) {
      target -= term_bounds(store, term).low;
      each_rise(store, term, [&](Value, Code rise) { reached[term + 1] |= reached[term] << rise; });
    }
    if (target < 0 || target >= 64 || (reached[terms()] & bit(target)) == 0) return false;
    Word needed = bit(target);
    for (size_t term = terms(); term-- > 0;) {
      if (store.is_fixed(scope()[term])) continue;
      Word before = 0, supported = 0;
      each_rise(store, term, [&](Value value, Code rise) {
        before |= needed >> rise;
        supported |= Word{(needed >> rise & reached[term]) != 0} << value;
      });
      store.keep_word(scope()[term], supported);
      needed = before;
    }
    return true;
  }

  bool is_idempotent() const override { return true; }

 private:
  // Visits each value with how far it lifts the term above its least.
  template <class Visit>
  void each_rise(const Store& store, size_t term, Visit visit) const {
    const Var x = scope()[term];
    const Code factor = coefficients_[term], least = factor > 0 ? store.low(x) : store.high(x);
    for (Word values = store.words(x)[0]; values != 0; values &= values - 1)
      visit(lowest_bit(values), factor * (lowest_bit(values) - least));
  }
};

class SumOtherThan final : public Linear {
 public:
  SumOtherThan(std::vector<Var> scope, std::vector<Code> coefficients, Code excluded)
      : Linear(std::move(scope), std::move(coefficients), Event::kFixed), excluded_(excluded) {}

  bool propagate(Store& store) override {
    size_t last = terms();
    for (size_t term = 0; term < terms(); ++term)
      if (!store.is_fixed(scope()[term]) && std::exchange(last, term) != terms()) return true;
    const Code remainder = excluded_ - fixed_part(store);
    if (last == terms()) return remainder != 0;
    const Var x = scope()[last];
    return remainder % coefficients_[last] != 0 ||
           store.remove(x, store.codes(x).find(remainder / coefficients_[last]));
  }

  void drop_irrelevant(Store& store, std::vector<Var>& unfixed) override {
    const Bounds sum = sum_bounds(store);
    if (sum.low > excluded_ || sum.high < excluded_) unfixed.clear();
  }

  bool is_always_met_by(Store&, Var) override { return true; }

 private:
  Code excluded_;
};

}  // namespace

PropagatorPtr make_sum(const Store& store, std::vector<Var> scope, std::vector<Code> coefficients,
                       Code low, Code high, bool is_excluded) {
  if (is_excluded)
    return std::make_unique<SumOtherThan>(std::move(scope), std::move(coefficients), low);
  if (low == high && ShortEquation::fits(store, scope, coefficients))
    return std::make_unique<ShortEquation>(std::move(scope), std::move(coefficients), low);
  return std::make_unique<SumWithin>(std::move(scope), std::move(coefficients), low, high);
}

}  // namespace tracecomp::cp
