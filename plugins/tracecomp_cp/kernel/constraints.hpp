// The propagators, one file each. tracecomp/problem/_constraints.py says what they mean.
#pragma once

#include <array>
#include <functional>

#include "propagator.hpp"
#include "tracecomp/limits.hpp"

namespace tracecomp::cp {

class Program;
class Tuples;

// Variables are distinct, except in an element and an automaton.

PropagatorPtr make_table(std::vector<Var> scope, std::shared_ptr<const Tuples> tuples);

// Null unless the table is small enough.
PropagatorPtr make_small_table(const std::vector<Var>& scope,
                               const std::shared_ptr<const Tuples>& tuples);

PropagatorPtr make_all_different(const Store& store, std::vector<Var> scope,
                                 std::vector<Code> exempt);

// The sum lies from `low` to `high` or, if `is_excluded`, is not the one number that both are.
// No coefficient is zero.
PropagatorPtr make_sum(const Store& store, std::vector<Var> scope, std::vector<Code> coefficients,
                       Code low, Code high, bool is_excluded);

PropagatorPtr make_element(std::vector<Var> array, Var index, Var result, Code first);

// The scope is not empty.
using Transition = std::array<Code, 3>;  // state, code, next state
PropagatorPtr make_automaton(const Store& store, std::vector<Var> scope,
                             std::vector<Transition> transitions, Code start,
                             std::vector<Code> accepting, Limits& limits);

// The program's inputs are the variables of the scope.
PropagatorPtr make_predicate(std::vector<Var> scope, Program program, Limits& limits);

using Test = std::function<bool(const std::vector<Value>&)>;
PropagatorPtr make_function(std::vector<Var> scope, Test test, Limits& limits);

// Literals are as in Problem.clauses, and may repeat. A tautology gives null.
PropagatorPtr make_clause(std::span<const int32_t> literals);
PropagatorPtr make_parity(std::span<const int32_t> literals);

}  // namespace tracecomp::cp
