#include "faults.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "checking.hpp"
#include "tracecomp/hash.hpp"

namespace tracecomp {
namespace {

// No early exits here, so that the loops over the large arrays vectorise.
bool delimits(std::span<const uint32_t> first, size_t rows, size_t items) {
  if (first.size() != rows + 1 || first.front() != 0 || first.back() != items) return false;
  uint32_t descents = 0;
  for (size_t row = 0; row < rows; ++row) descents |= first[row] > first[row + 1];
  return descents == 0;
}

template <class T>
bool all_below(std::span<const T> items, size_t bound) {
  const auto limit = static_cast<uint32_t>(std::min<size_t>(bound, UINT32_MAX));
  uint32_t outside = 0;
  for (const T item : items) outside |= static_cast<uint32_t>(item) >= limit;
  return outside == 0;
}

void check_shapes(const TraceView& trace) {
  const size_t arcs = trace.child.size();
  require(!trace.kinds.empty(), "there is no root");
  require(trace.subject.size() == trace.nodes(), "the subjects do not match the nodes");
  require(delimits(trace.first_arc, trace.nodes(), arcs), "the arcs do not match the nodes");
  require(delimits(trace.first_literal, arcs, trace.literal.size()),
          "the literals do not match the arcs");
  require((trace.number.empty() && trace.first_number.empty()) ||
              delimits(trace.first_number, arcs, trace.number.size()),
          "the numbers do not match the arcs");
  require(delimits(trace.first_range, trace.set_variable.size(), trace.range_low.size()) &&
              trace.range_low.size() == trace.range_high.size(),
          "the ranges do not match the sets");
  require(!trace.first_term.empty() &&
              delimits(trace.first_term, trace.first_term.size() - 1, trace.term.size()),
          "the terms do not match the parities");
  require(all_below(trace.literal, trace.distinct_literals()), "a literal does not exist");
  require(all_below(trace.set_variable, trace.variables()), "a set is on an unknown variable");
  require(all_below(trace.term, trace.variables()), "a parity has an unknown variable");
}

void check_sets(const TraceView& trace, std::span<const bool> is_real) {
  for (size_t set = 0; set < trace.set_variable.size(); ++set) {
    const int32_t variable = trace.set_variable[set];
    for (uint32_t index = trace.first_range[set]; index < trace.first_range[set + 1]; ++index) {
      const double low = trace.range_low[index], high = trace.range_high[index];
      require(low <= high && (index == trace.first_range[set] || trace.range_high[index - 1] < low),
              "the ranges of a set are not ascending");
      require(is_real[variable] || (low >= 0 && high < trace.domain_size(variable) &&
                                    low == std::floor(low) && high == std::floor(high)),
              "a set has a value outside its domain");
    }
  }
}

void check_parities(const TraceView& trace) {
  for (uint32_t index = 0; index + 1 < trace.first_term.size(); ++index) {
    int32_t previous = -1;
    for (const int32_t variable : trace.parity(index)) {
      require(variable > previous, "the variables of a parity are not ascending");
      require(trace.domain_size(variable) == 2, "a parity has a variable that is not Boolean");
      previous = variable;
    }
  }
}

bool is_on(const TraceView& trace, Literal literal, uint32_t variable) {
  if (literal - trace.first_value[variable] < trace.domain_size(variable)) return true;
  if (literal < trace.first_set_literal()) return literal == trace.free_literal(variable);
  return trace.set_variable[literal - trace.first_set_literal()] == static_cast<int32_t>(variable);
}

void check_node(const TraceView& trace, Node node) {
  const Kind kind = trace.kind(node);
  const uint32_t begin = trace.first_arc[node], end = trace.first_arc[node + 1];
  const auto subject = static_cast<uint32_t>(trace.subject[node]);
  require(kind <= Kind::kParity, node, "is of an unknown kind");
  require(is_leaf(kind) == (begin == end), node, "has the wrong number of arcs");
  for (uint32_t arc = begin; arc < end; ++arc)
    require(trace.child[arc] < node, node, "has a child that does not come before it");
  if (kind == Kind::kParity) {
    require(subject < trace.first_term.size() - 1, node, "tests an unknown parity");
    require(end - begin == 2, node, "tests a parity without having two arcs");
  } else if (kind == Kind::kDecision || kind == Kind::kSplit) {
    require(subject < trace.variables(), node, "tests an unknown variable");
    for (uint32_t arc = begin; arc < end; ++arc)
      require(!trace.literals(arc).empty() && is_on(trace, trace.literals(arc)[0], subject), node,
              "has an arc whose label is not on its variable");
  } else {
    require(trace.subject[node] == -1, node, "has a subject, but tests nothing");
  }
}

uint64_t fingerprint_of(uint32_t variable) { return scramble(variable + uint64_t{1}); }

// Of each literal's variable. No table is kept for sets, or for domains that dwarf the trace.
class Fingerprints {
 public:
  explicit Fingerprints(const TraceView& trace) : trace_(trace) {
    if (trace.first_free_literal() > trace.literal.size()) return;
    for (uint32_t variable = 0; variable < trace.variables(); ++variable)
      table_.insert(table_.end(), trace.domain_size(variable), fingerprint_of(variable));
    for (uint32_t variable = 0; variable < trace.variables(); ++variable)
      table_.push_back(fingerprint_of(variable));
  }

  uint64_t operator[](Literal literal) const {
    return literal < table_.size() ? table_[literal] : fingerprint_of(variable_of(trace_, literal));
  }

 private:
  const TraceView& trace_;
  std::vector<uint64_t> table_;
};

// Stands for a multiset of variables. Without the size, doubling it 64 times would empty it.
struct Multiset {
  uint64_t fingerprint = 0;  // the sum of the variables'
  uint64_t size = 0;

  bool operator==(const Multiset&) const = default;
};

// If the arcs of every OR agree and the root has each variable once, the trace is smooth and
// decomposable, but for a collision. A node without solutions has no scope, and fits anywhere.
void check_smooth(const TraceView& trace) {
  constexpr Multiset kDead{0, UINT64_MAX};
  const Fingerprints fingerprint(trace);
  std::vector<Multiset> scopes(trace.nodes());
  for (Node node = 0; node < trace.nodes(); ++node) {
    const Kind kind = trace.kind(node);
    require(kind != Kind::kParity, node, "tests a parity in a trace that claims to be smooth");
    const bool is_alive = kind == Kind::kTrue || kind == Kind::kOpen || kind == Kind::kAnd;
    Multiset scope = is_alive ? Multiset() : kDead;
    for (uint32_t arc = trace.first_arc[node]; arc < trace.first_arc[node + 1]; ++arc) {
      Multiset part = scopes[trace.child[arc]];
      if (part.size == kDead.size) {
        if (kind != Kind::kAnd) continue;
        scope = kDead;
        break;
      }
      const std::span<const Literal> literals = trace.final_literals(node, arc);
      for (const Literal literal : literals) part.fingerprint += fingerprint[literal];
      part.size += literals.size();
      if (kind == Kind::kAnd) {
        scope = {scope.fingerprint + part.fingerprint, scope.size + part.size};
      } else {
        require(scope.size == kDead.size || scope == part, node,
                "has arcs that cover different variables");
        scope = part;
      }
    }
    require(scope.size == kDead.size || scope.size <= trace.variables(), node,
            "has a path on which a variable is repeated");
    scopes[node] = scope;
  }
  Multiset all{0, trace.variables()};
  for (uint32_t variable = 0; variable < trace.variables(); ++variable)
    all.fingerprint += fingerprint_of(variable);
  require(scopes.back() == kDead || scopes.back() == all,
          "a variable is missing from a path, or is repeated");
}

}  // namespace

std::string find_fault(const TraceView& trace, std::span<const bool> is_real, bool claims_smooth) {
  try {
    check_shapes(trace);
    check_sets(trace, is_real);
    check_parities(trace);
    for (Node node = 0; node < trace.nodes(); ++node) check_node(trace, node);
    if (claims_smooth) check_smooth(trace);
  } catch (const Fault& fault) {
    return fault.message;
  }
  return {};
}

}  // namespace tracecomp
