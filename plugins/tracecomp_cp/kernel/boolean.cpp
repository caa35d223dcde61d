// Clauses and parities.
#include <cstdlib>

#include "constraints.hpp"

namespace tracecomp::cp {
namespace {

Var variable_of(int32_t literal) { return std::abs(literal) - 1; }

std::vector<int32_t> sorted_by_variable(std::span<const int32_t> literals) {
  std::vector<int32_t> sorted(literals.begin(), literals.end());
  std::ranges::sort(sorted, {}, [](int32_t each) { return std::pair(variable_of(each), each); });
  return sorted;
}

class Clause final : public Propagator {
 public:
  Clause(std::vector<Var> scope, std::vector<int32_t> literals)
      : Propagator(std::move(scope), Event::kFixed), literals_(std::move(literals)) {}

  bool propagate(Store& store) override {
    int32_t unit = 0;
    for (const int32_t literal : literals_) {
      if (!store.contains(variable_of(literal), literal > 0)) continue;
      if (unit != 0 || store.is_fixed(variable_of(literal))) return true;
      unit = literal;
    }
    return unit != 0 && store.assign(variable_of(unit), unit > 0);
  }

  void drop_irrelevant(Store& store, std::vector<Var>& unfixed) override {
    if (is_satisfied(store)) unfixed.clear();
  }

  bool is_always_met_by(Store&, Var) override { return true; }
  void summarise(Store& store, KeyWriter& key) override { key.put(is_satisfied(store)); }

  std::vector<Value> only_conflict(const Store& store) const override {
    std::vector<Value> tuple;
    if (is_satisfied(store)) return tuple;
    for (const int32_t literal : literals_) tuple.push_back(literal < 0);
    return tuple;
  }

 private:
  bool is_satisfied(const Store& store) const {
    return std::ranges::any_of(literals_, [&](int32_t literal) {
      return !store.contains(variable_of(literal), literal < 0);
    });
  }

  std::vector<int32_t> literals_;
};

class Parity final : public Propagator {
 public:
  Parity(std::vector<Var> scope, Value sum)
      : Propagator(std::move(scope), Event::kFixed), sum_(sum) {}

  bool propagate(Store& store) override {
    const Var* last = nullptr;
    for (const Var& x : scope())
      if (!store.is_fixed(x) && std::exchange(last, &x) != nullptr) return true;
    return last == nullptr ? remainder(store) == 0 : store.assign(*last, remainder(store));
  }

  void drop_irrelevant(Store&, std::vector<Var>&) override {}
  bool is_always_met_by(Store&, Var) override { return true; }
  void summarise(Store& store, KeyWriter& key) override { key.put(remainder(store)); }

 private:
  Value remainder(const Store& store) const {
    Value sum = sum_;
    for (const Var x : scope()) sum ^= store.low(x);
    return sum;
  }

  Value sum_;
};

}  // namespace

PropagatorPtr make_clause(std::span<const int32_t> literals) {
  std::vector<int32_t> distinct = sorted_by_variable(literals);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  std::vector<Var> scope;
  for (const int32_t literal : distinct) {
    if (!scope.empty() && scope.back() == variable_of(literal)) return nullptr;
    scope.push_back(variable_of(literal));
  }
  return std::make_unique<Clause>(std::move(scope), std::move(distinct));
}

PropagatorPtr make_parity(std::span<const int32_t> literals) {
  std::vector<Var> scope;
  Value sum = 1;
  for (const int32_t literal : sorted_by_variable(literals)) {
    sum ^= literal < 0;
    if (!scope.empty() && scope.back() == variable_of(literal)) {
      scope.pop_back();
    } else {
      scope.push_back(variable_of(literal));
    }
  }
  return std::make_unique<Parity>(std::move(scope), sum);
}

}  // namespace tracecomp::cp
