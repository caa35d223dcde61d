// Compact-table, for allowed and for forbidden rows. What is left of a table is its valid rows,
// without the columns of the fixed variables.
#include "constraints.hpp"
#include "row_finder.hpp"

namespace tracecomp::cp {
namespace {

using Column = Tuples::Column;
using Block = ValidRows::Block;

class Table : public Propagator {
 public:
  Table(std::vector<Var> scope, std::shared_ptr<const Tuples> tuples)
      : Propagator(std::move(scope), Event::kRemoval),
        tuples_(std::move(tuples)),
        valid_(tuples_->size()) {
    for (const Column& column : tuples_->columns()) sizes_.push_back(column.size);
  }

  auto each_row() const {
    return [this](auto visit) { valid_.each(visit); };
  }

  void summarise(Store& store, KeyWriter& key) override {
    if (name_ == 0) store.set(name_, key.name(tuples_->remainder(store, scope(), each_row())));
    key.put(name_);
  }

 protected:
  size_t arity() const { return sizes_.size(); }
  const Column& column(size_t index) const { return tuples_->columns()[index]; }

  // Drops the rows that have lost a value. Returns whether filtering may find anything new.
  bool update(Store& store) {
    const uint64_t before = valid_.count();
    bool has_changed = false;
    cost_ = arity();
    for (size_t index = 0; index < arity(); ++index) {
      if (store.size(scope()[index]) == sizes_[index]) continue;
      update_column(store, index);
      note_size(store, index);
      has_changed = true;
    }
    if (has_changed) cost_ += arity() * valid_.blocks().size() + valid_.count() / 4;
    if (has_changed && name_ != 0) store.set(name_, 0);
    if (!has_run_) return store.set(has_run_, true), true;
    return tuples_->allowed() ? valid_.count() != before : has_changed;
  }

  void note_size(Store& store, size_t index) {
    if (sizes_[index] != store.size(scope()[index]))
      store.set(sizes_[index], store.size(scope()[index]));
  }

  // How many of the row's cells do not cover their variable's whole domain, and the last of them.
  std::pair<size_t, size_t> open_cells(const Store& store, size_t row) const {
    size_t count = 0, last = 0;
    for (size_t index = 0; index < arity(); ++index) {
      if (store.is_fixed(scope()[index]) || tuples_->cell(row, column(index)) == column(index).size)
        continue;
      ++count;
      last = index;
    }
    return {count, last};
  }

  std::shared_ptr<const Tuples> tuples_;
  ValidRows valid_;

 private:
  void update_column(Store& store, size_t index) {
    const Var x = scope()[index];
    const Column& column = this->column(index);
    if (!column.supports.empty()) cost_ += valid_.blocks().size();
    if (!column.supports.empty() && store.is_fixed(x)) {
      const Word* supports = tuples_->supports(column, store.low(x));
      valid_.keep(store, [&](Block block) { return supports[block.index]; });
    } else if (!column.supports.empty() &&
               store.size(x) * valid_.blocks().size() < 2 * valid_.count()) {
      sources_.clear();
      store.each_value(x,
                       [&](Value value) { sources_.push_back(tuples_->supports(column, value)); });
      valid_.keep(store, [&](Block block) {
        Word mask = 0;
        for (const Word* supports : sources_) mask |= supports[block.index];
        return mask;
      });
    } else if (column.rows_with.size() > 0 && store.is_fixed(x) &&
               column.rows_with[column.size].empty()) {
      finders_.resize(arity());
      cost_ += finders_[index].keep(store, *tuples_, column, store.low(x), valid_);
    } else {
      cost_ += valid_.count();
      valid_.keep_if(store, [&](size_t row) {
        const Value value = tuples_->cell(row, column);
        return value == column.size || store.contains(x, value);
      });
    }
  }

  std::vector<RowFinder> finders_;  // for each column, once one is needed
  std::vector<uint64_t> sizes_;     // of the domains, when the rows were last updated
  uint64_t has_run_ = false;
  uint64_t name_ = 0;  // of the summary, or 0
  std::vector<const Word*> sources_;
};

class Supports final : public Table {
 public:
  using Table::Table;

  bool propagate(Store& store) override {
    if (!update(store)) return true;
    if (valid_.count() == 0) return false;
    for (size_t index = 0; index < arity(); ++index) {
      const Var x = scope()[index];
      if (store.is_fixed(x)) continue;
      if (column(index).supports.empty() ||
          valid_.count() < store.size(x) * valid_.blocks().size()) {
        filter_by_rows(store, x, column(index));
      } else {
        filter_by_values(store, x, column(index));
      }
      note_size(store, index);
    }
    return true;
  }

  bool is_idempotent() const override { return true; }

  void drop_irrelevant(Store& store, std::vector<Var>& unfixed) override {
    const bool is_entailed =
        tuples_->is_short()
            ? !valid_.all([&](size_t row) { return open_cells(store, row).first > 0; })
            : valid_.count() == count_tuples(store, unfixed);
    if (is_entailed) unfixed.clear();
  }

  bool is_always_met_by(Store& store, Var x) override {
    return tuples_->always_offers(store, scope(), x, valid_.count());
  }

 private:
  void filter_by_values(Store& store, Var x, const Column& column) {
    mask_.assign(store.high(x) / 64 + 1, 0);
    store.each_value(x, [&](Value value) {
      const Word* supports = tuples_->supports(column, value);
      for (const Block& block : valid_.blocks())
        if (block.bits & supports[block.index]) return set_bit(mask_.data(), value);
    });
    store.keep(x, mask_.data());
  }

  void filter_by_rows(Store& store, Var x, const Column& column) {
    if (column.size > Store::kWidestDense && 8 * valid_.count() < store.extent_in_words(x))
      return filter_by_few_rows(store, x, column);
    if (store.high(x) >= 1024 && !keep_bounds(store, x, column)) return;
    mask_.resize(std::max<size_t>(mask_.size(), store.high(x) / 64 + 1));
    std::fill(&mask_[store.low(x) / 64], &mask_[store.high(x) / 64] + 1, 0);
    uint32_t unseen = store.size(x);
    const bool misses_some = valid_.all([&](size_t row) {
      const Value value = tuples_->cell(row, column);
      if (value == column.size) return false;
      unseen -= !has_bit(mask_.data(), value);
      set_bit(mask_.data(), value);
      return unseen > 0;
    });
    if (misses_some) store.keep(x, mask_.data());
  }

  void filter_by_few_rows(Store& store, Var x, const Column& column) {
    values_.clear();
    valid_.each([&](size_t row) { values_.push_back(tuples_->cell(row, column)); });
    std::ranges::sort(values_);
    values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
    if (values_.back() < column.size) store.keep_few(x, values_);
  }

  // Spares a wide domain a mask over all of it. False if some row allows any value.
  bool keep_bounds(Store& store, Var x, const Column& column) {
    Value low = kNoValue, high = 0;
    valid_.each([&](size_t row) {
      low = std::min(low, tuples_->cell(row, column));
      high = std::max(high, tuples_->cell(row, column));
    });
    return high < column.size && store.keep_range(x, low, high);
  }

  std::vector<Word> mask_;
  std::vector<Value> values_;
};

class Conflicts final : public Table {
 public:
  using Table::Table;

  bool propagate(Store& store) override {
    if (!update(store) || valid_.count() == 0) return true;
    const uint64_t tuples = count_tuples(store, scope());
    if (tuples_->is_short() || tuples == 1) return filter_units(store);
    // A removal makes the counts stale, and wakes this again.
    for (size_t index = 0; index < arity(); ++index) {
      const Var x = scope()[index];
      const uint32_t size = store.size(x);
      if (size == 1 || tuples / size > valid_.count()) continue;
      if (!filter_by_counts(store, x, column(index), tuples / size)) return false;
      if (store.size(x) < size) break;
    }
    return true;
  }

  void drop_irrelevant(Store&, std::vector<Var>& unfixed) override {
    if (valid_.count() == 0) unfixed.clear();
  }

  std::vector<Value> only_conflict(const Store&) const override {
    std::vector<Value> tuple;
    if (valid_.count() != 1 || tuples_->is_short()) return tuple;
    valid_.each([&](size_t row) {
      for (const Column& each : tuples_->columns()) tuple.push_back(tuples_->cell(row, each));
    });
    return tuple;
  }

 private:
  // A value goes when all the tuples that hold it are forbidden.
  bool filter_by_counts(Store& store, Var x, const Column& column, uint64_t tuples_a_value) {
    if (tuples_a_value == 1)
      return valid_.all([&](size_t row) { return store.remove(x, tuples_->cell(row, column)); });
    counts_.resize(column.size);
    valid_.each([&](size_t row) { counts_[tuples_->cell(row, column)] = 0; });
    return valid_.all([&](size_t row) {
      const Value value = tuples_->cell(row, column);
      return ++counts_[value] < tuples_a_value || store.remove(x, value);
    });
  }

  // Short rows overlap, so they cannot be counted. Each acts as a clause.
  bool filter_units(Store& store) {
    units_.clear();
    cost_ = arity() * valid_.count();
    const bool may_hold = valid_.all([&](size_t row) {
      const auto [count, last] = open_cells(store, row);
      if (count == 1) units_.emplace_back(scope()[last], tuples_->cell(row, column(last)));
      return count > 0;
    });
    return may_hold && std::ranges::all_of(units_, [&](auto unit) {
             return store.remove(unit.first, unit.second);
           });
  }

  std::vector<uint32_t> counts_;
  std::vector<std::pair<Var, Value>> units_;
};

}  // namespace

PropagatorPtr make_table(std::vector<Var> scope, std::shared_ptr<const Tuples> tuples) {
  if (PropagatorPtr small = make_small_table(scope, tuples)) return small;
  if (tuples->allowed()) return std::make_unique<Supports>(std::move(scope), std::move(tuples));
  return std::make_unique<Conflicts>(std::move(scope), std::move(tuples));
}

}  // namespace tracecomp::cp
