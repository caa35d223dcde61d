// A component that is one long clause needs no search.
#pragma once

#include <optional>

#include "branching.hpp"
#include "nodes.hpp"

namespace tracecomp::cp {

// The node of a component whose one constraint forbids a single tuple, of many shown variables;
// nothing for any other component. It follows the plan's order, and has two nodes a variable, where
// a search would list on each satisfying arc all the variables that it leaves free.
std::optional<Node> write_long_clause(Network& network, const Components& components,
                                      const Component& component, const Plan& plan,
                                      NodeWriter& writer);

}  // namespace tracecomp::cp
