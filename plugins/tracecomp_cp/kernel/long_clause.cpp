#include "long_clause.hpp"

namespace tracecomp::cp {
namespace {

constexpr size_t kFewestVariables = 64;
constexpr uint32_t kMostValues = 512;  // each gets a branch

struct Cell {
  Var variable;
  Value forbidden;
};

bool is_plain(const Network& network, Var x) {
  const Store& store = network.store;
  return network.is_shown(x) && store.size(x) <= kMostValues &&
         std::ranges::all_of(network.arcs(x), [&](const Arc& arc) {
           return store.is_fixed(arc.other) || network.is_retired(arc.constraint);
         });
}

// Empty if the component is no long clause.
std::vector<Cell> cells_of(Network& network, const Components& components,
                           const Component& component) {
  const auto variables = components.items(component.variables);
  const auto propagators = components.items(component.propagators);
  if (propagators.size() != 1 || variables.size() < kFewestVariables) return {};
  if (!std::ranges::all_of(variables, [&](Var x) { return is_plain(network, x); })) return {};
  const Propagator& propagator = network.propagator(propagators[0]);
  const std::vector<Value> tuple = propagator.only_conflict(network.store);
  std::vector<Cell> cells;
  for (size_t index = 0; index < tuple.size(); ++index)
    if (const Var x = propagator.scope()[index]; !network.store.is_fixed(x))
      cells.push_back({x, tuple[index]});
  if (cells.size() != variables.size()) cells.clear();
  return cells;
}

// Leads to `otherwise`, but on the forbidden value to `matched`.
Node write_decision(Network& network, NodeWriter& writer, Cell cell, Node matched, Node otherwise) {
  const Var x = cell.variable;
  const size_t first_branch = writer.mark();
  for (Value value = network.store.low(x); value != kNoValue;
       value = network.store.next(x, value + 1)) {
    const Node child = value == cell.forbidden ? matched : otherwise;
    if (child == Recorder::kFalse) continue;
    const Network::Mark mark = network.mark();
    network.store.assign(x, value);
    writer.add_branch(Kind::kDecision, x, value, value, {}, {&child, 1});
    network.undo(mark);
  }
  network.spend(16 * network.store.size(x));
  return writer.decision(Kind::kDecision, x, first_branch);
}

}  // namespace

std::optional<Node> write_long_clause(Network& network, const Components& components,
                                      const Component& component, const Plan& plan,
                                      NodeWriter& writer) {
  if (plan.rule == Rule::kChooser) return std::nullopt;
  std::vector<Cell> cells = cells_of(network, components, component);
  if (cells.empty()) return std::nullopt;
  std::ranges::stable_sort(cells, {}, [&](Cell cell) { return plan.tier[cell.variable]; });
  Node unmet = Recorder::kFalse, met = Recorder::kTrue;
  for (size_t index = cells.size(); index-- > 0;) {
    unmet = write_decision(network, writer, cells[index], unmet, met);
    if (index > 0) met = write_decision(network, writer, cells[index], met, met);
  }
  return unmet;
}

}  // namespace tracecomp::cp
