// A set of clauses, and how its variables stand for those of the trace.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "clauses.hpp"

namespace tracecomp::sat {

// In ascending order of strength: a class of equivalent variables has its members' highest role.
enum class Role : uint8_t {
  kHidden,   // branching on it could count a projected solution twice
  kDefined,  // hidden, but a function of the shown variables, so a search may branch on it
  kShown,
};

struct Formula {
  std::vector<Role> roles;  // one for each variable
  Clauses clauses;          // without repeated variables
  Clauses lemmas;           // implied by the clauses: they help propagation, and link no variables
  std::vector<uint8_t> model;  // a solution, or empty if none is known
  std::vector<Var> inputs;     // a few variables that determine the rest, or none

  // For each variable of the trace: a literal that equals it, or a stand-in, and its place among
  // the shown variables of the problem.
  std::vector<Lit> image;
  std::vector<uint32_t> sources;

  uint32_t variables() const { return static_cast<uint32_t>(roles.size()); }

  // `shown_index` gives each variable's number in the trace, or -1. Clauses are in DIMACS numbers.
  static Formula of(std::span<const int32_t> shown_index, std::span<const uint32_t> first,
                    std::span<const int32_t> literals);

  // Leaves nothing but the empty clause.
  void refute();

  // Replaces each variable by a constant or by a literal of one that stays as it is, then drops
  // the variables that nothing constrains. Every replacement must be implied by the clauses.
  void substitute(std::span<const Lit> replacement);

  // Takes variables that are in no clause out of the trace.
  void forget(std::span<const uint8_t> is_gone);

  // Drops every clause with one of these variables, which can only add solutions.
  void relax(std::span<const Var> variables);

  // Variable `order[i]` becomes variable i. Those not listed must be in no clause.
  void renumber(std::span<const Var> order);

  // Replaces runs of a very long clause by variables defined as their disjunction. Otherwise each
  // of its n literals would set the later ones free, on arcs of n²/2 literals in all.
  void split_long_clauses();
};

}  // namespace tracecomp::sat
