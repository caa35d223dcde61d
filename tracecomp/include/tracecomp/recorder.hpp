// Writes a Trace while a search runs.
#pragma once

#include <algorithm>
#include <limits>
#include <new>
#include <span>
#include <unordered_map>
#include <vector>

#include "tracecomp/buffer.hpp"
#include "tracecomp/hash.hpp"
#include "tracecomp/trace.hpp"

namespace tracecomp {

struct TraceArrays {
  Buffer<uint8_t> kind;
  Buffer<int32_t> subject;
  Buffer<uint32_t> first_arc;
  Buffer<Node> child;
  Buffer<uint32_t> first_literal;
  Buffer<Literal> literal;
  Buffer<uint32_t> first_number;
  Buffer<uint32_t> number;
  Buffer<int32_t> set_variable;
  Buffer<uint32_t> first_range;
  Buffer<double> range_low;
  Buffer<double> range_high;
  Buffer<uint32_t> first_term;
  Buffer<int32_t> term;
};

// A node is written as: mark(), then for each arc its push_literal() and push_number() calls and
// one push_arc(), then close(). Pending arcs form a stack, so descendants may be written at any
// point in between.
class Recorder {
 public:
  static constexpr Node kFalse = 0, kTrue = 1, kOpen = 2;

  struct Mark {
    size_t arcs;
    size_t literals;
    size_t numbers = 0;
  };

  // `first_value` is that of the shown variables.
  explicit Recorder(std::span<const uint32_t> first_value)
      : first_value_(first_value.begin(), first_value.end()) {
    start();
  }

  LiteralNumbering numbering() const { return {first_value_}; }
  size_t nodes() const { return out_.kind.size(); }
  size_t edges() const { return out_.child.size(); }
  const TraceArrays& arrays() const { return out_; }  // all the nodes closed so far
  size_t bytes() const { return 9 * nodes() + 8 * edges() + 4 * out_.literal.size(); }

  Literal value_literal(uint32_t variable, uint32_t value) const {
    return numbering().value_literal(variable, value);
  }
  Literal free_literal(uint32_t variable) const { return numbering().free_literal(variable); }

  // The ranges are ascending and disjoint, and do not touch. Equal sets get equal literals.
  Literal set_literal(uint32_t variable, std::span<const Range> ranges) {
    const uint32_t size = numbering().domain_size(variable);
    if (size > 0 && ranges.size() == 1) {
      const auto [low, high] = ranges[0];
      if (low == high) return value_literal(variable, static_cast<uint32_t>(low));
      if (high - low + 1 == size) return free_literal(variable);
    }
    return numbering().first_set_literal() + intern_set(variable, ranges);
  }

  // The same, from ascending value indices.
  Literal values_literal(uint32_t variable, std::span<const uint32_t> values) {
    scratch_.clear();
    for (const double value : values) {
      if (!scratch_.empty() && scratch_.back().high + 1 == value) {
        scratch_.back().high = value;
      } else {
        scratch_.push_back({value, value});
      }
    }
    return set_literal(variable, scratch_);
  }

  // The subject for a PARITY node on these ascending variables. Equal parities get one subject.
  int32_t parity(std::span<const int32_t> variables) {
    const uint64_t hash = hash_bytes(std::as_bytes(variables));
    for (auto [entry, end] = parities_.equal_range(hash); entry != end; ++entry) {
      const uint32_t* first = &out_.first_term[entry->second];
      if (std::equal(variables.begin(), variables.end(), out_.term.data() + first[0],
                     out_.term.data() + first[1]))
        return entry->second;
    }
    const auto index = static_cast<int32_t>(out_.first_term.size() - 1);
    out_.term.append(variables);
    out_.first_term.push_back(offset(out_.term.size()));
    parities_.emplace(hash, index);
    return index;
  }

  Mark mark() const { return {arcs_.size(), literals_.size(), numbers_.size()}; }
  size_t arcs_since(Mark mark) const { return arcs_.size() - mark.arcs; }
  void push_literal(Literal literal) { literals_.push_back(literal); }
  // A cost or a weight, as an index into the table of the trace's valuation.
  void push_number(uint32_t number) { numbers_.push_back(number); }
  void push_numbers(std::span<const uint32_t> numbers) {
    for (const uint32_t number : numbers) push_number(number);
  }
  void push_arc(Node child) {
    arcs_.push_back({child, static_cast<uint32_t>(numbers_.size()), literals_.size()});
  }

  // Forgets the literals, numbers and arcs pushed since the mark.
  void discard(Mark mark) {
    arcs_.resize(mark.arcs);
    literals_.resize(mark.literals);
    numbers_.resize(mark.numbers);
  }

  // Makes a node of the arcs pushed since the mark. With none, an AND is true and the rest false.
  Node close(Kind kind, int32_t subject, Mark mark) {
    if (arcs_since(mark) == 0) {
      discard(mark);
      return kind == Kind::kAnd ? kTrue : kFalse;
    }
    if (!numbers_.empty() || out_.first_number.size() > 0) write_numbers(mark);
    const size_t base = out_.literal.size() - mark.literals;
    out_.literal.append({literals_.data() + mark.literals, literals_.data() + arcs_.back().end});
    for (const PendingArc& arc : std::span(arcs_).subspan(mark.arcs)) {
      out_.child.push_back(arc.child);
      out_.first_literal.push_back(offset(base + arc.end));
    }
    discard(mark);
    return add_node(kind, subject);
  }

  // The arrays of what `root` reaches. The recorder starts afresh.
  TraceArrays finish(Node root) {
    drop_unreachable(root);
    TraceArrays arrays = std::move(out_);
    start();
    return arrays;
  }

 private:
  static constexpr Node kUnreached = std::numeric_limits<Node>::max();

  struct PendingArc {
    Node child;
    uint32_t numbers_end;  // in numbers_
    size_t end;            // of its literals in literals_
  };

  static constexpr uint32_t kNoSet = std::numeric_limits<uint32_t>::max();
  struct SetSlot {
    uint32_t hash = 0;
    uint32_t set = kNoSet;
  };

  static uint32_t offset(size_t size) {
    if (size >= std::numeric_limits<uint32_t>::max()) throw std::bad_alloc();
    return static_cast<uint32_t>(size);
  }

  void start() {
    sets_ = std::vector<SetSlot>();
    parities_.clear();
    discard({0, 0});
    for (auto* first : {&out_.first_arc, &out_.first_literal, &out_.first_range, &out_.first_term})
      first->push_back(0);
    for (Kind leaf : {Kind::kFalse, Kind::kTrue, Kind::kOpen}) add_node(leaf, -1);
  }

  // A trace without numbers has no `first_number` either, so that is filled in with the first.
  void write_numbers(Mark mark) {
    while (out_.first_number.size() <= edges()) out_.first_number.push_back(0);
    const size_t base = out_.number.size() - mark.numbers;
    out_.number.append(
        {numbers_.data() + mark.numbers, numbers_.data() + arcs_.back().numbers_end});
    for (const PendingArc& arc : std::span(arcs_).subspan(mark.arcs))
      out_.first_number.push_back(offset(base + arc.numbers_end));
  }

  Node add_node(Kind kind, int32_t subject) {
    out_.kind.push_back(static_cast<uint8_t>(kind));
    out_.subject.push_back(subject);
    out_.first_arc.push_back(offset(edges()));
    return offset(nodes() - 1);
  }

  bool set_equals(uint32_t set, uint32_t variable, std::span<const Range> ranges) const {
    uint32_t index = out_.first_range[set];
    if (out_.set_variable[set] != static_cast<int32_t>(variable) ||
        out_.first_range[set + 1] - index != ranges.size())
      return false;
    for (const Range& range : ranges) {
      if (range.low != out_.range_low[index] || range.high != out_.range_high[index]) return false;
      ++index;
    }
    return true;
  }

  uint32_t intern_set(uint32_t variable, std::span<const Range> ranges) {
    const auto hash = static_cast<uint32_t>(hash_bytes(std::as_bytes(ranges), scramble(variable)));
    if (4 * out_.set_variable.size() >= 3 * sets_.size()) grow_set_table();
    size_t index = hash & (sets_.size() - 1);
    for (; sets_[index].set != kNoSet; index = (index + 1) & (sets_.size() - 1))
      if (sets_[index].hash == hash && set_equals(sets_[index].set, variable, ranges))
        return sets_[index].set;
    const uint32_t set = offset(out_.set_variable.size());
    out_.set_variable.push_back(static_cast<int32_t>(variable));
    for (const Range& range : ranges) {
      out_.range_low.push_back(range.low);
      out_.range_high.push_back(range.high);
    }
    out_.first_range.push_back(offset(out_.range_low.size()));
    sets_[index] = {hash, set};
    return set;
  }

  void grow_set_table() {
    std::vector<SetSlot> grown(std::max<size_t>(2 * sets_.size(), 16));
    for (const SetSlot slot : sets_) {
      if (slot.set == kNoSet) continue;
      size_t index = slot.hash & (grown.size() - 1);
      while (grown[index].set != kNoSet) index = (index + 1) & (grown.size() - 1);
      grown[index] = slot;
    }
    sets_ = std::move(grown);
  }

  // Compacts in place: everything moves towards the front, so nothing unread is overwritten.
  void drop_unreachable(Node root) {
    std::vector<Node> renamed(root + 1, kUnreached);
    renamed[root] = 0;
    for (Node node = root + 1; node-- > 0;) {
      if (renamed[node] == kUnreached) continue;
      for (uint32_t arc = out_.first_arc[node]; arc < out_.first_arc[node + 1]; ++arc)
        renamed[out_.child[arc]] = 0;
    }
    if (out_.first_number.size() > 0) keep_numbers(renamed);
    uint32_t nodes = 0, arcs = 0, literals = 0;
    for (Node node = 0; node <= root; ++node) {
      if (renamed[node] == kUnreached) continue;
      const uint32_t arcs_begin = out_.first_arc[node], arcs_end = out_.first_arc[node + 1];
      out_.kind[nodes] = out_.kind[node];
      out_.subject[nodes] = out_.subject[node];
      out_.first_arc[nodes] = arcs;
      renamed[node] = nodes++;
      for (uint32_t arc = arcs_begin; arc < arcs_end; ++arc, ++arcs) {
        const uint32_t begin = out_.first_literal[arc], size = out_.first_literal[arc + 1] - begin;
        if (begin != literals && size > 0)
          std::memmove(&out_.literal[literals], &out_.literal[begin], size * sizeof(Literal));
        out_.child[arcs] = renamed[out_.child[arc]];
        out_.first_literal[arcs] = literals;
        literals += size;
      }
    }
    out_.kind.resize(nodes);
    out_.subject.resize(nodes);
    out_.first_arc.resize(nodes + 1);
    out_.first_arc.back() = arcs;
    out_.child.resize(arcs);
    out_.first_literal.resize(arcs + 1);
    out_.first_literal.back() = literals;
    out_.literal.resize(literals);
  }

  void keep_numbers(const std::vector<Node>& renamed) {
    uint32_t arcs = 0, numbers = 0;
    for (Node node = 0; node < renamed.size(); ++node) {
      if (renamed[node] == kUnreached) continue;
      for (uint32_t arc = out_.first_arc[node]; arc < out_.first_arc[node + 1]; ++arc) {
        const uint32_t begin = out_.first_number[arc], end = out_.first_number[arc + 1];
        out_.first_number[arcs++] = numbers;
        for (uint32_t i = begin; i < end; ++i) out_.number[numbers++] = out_.number[i];
      }
    }
    out_.first_number[arcs] = numbers;
    out_.first_number.resize(numbers > 0 ? arcs + 1 : 0);
    out_.number.resize(numbers);
  }

  std::vector<uint32_t> first_value_;
  TraceArrays out_;
  std::vector<PendingArc> arcs_;
  std::vector<Literal> literals_;
  std::vector<uint32_t> numbers_;
  std::vector<Range> scratch_;
  std::vector<SetSlot> sets_;  // open addressing: a paving has millions of sets
  std::unordered_multimap<uint64_t, int32_t> parities_;
};

}  // namespace tracecomp
