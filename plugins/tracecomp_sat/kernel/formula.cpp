#include "formula.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace tracecomp::sat {
namespace {

constexpr size_t kLongestClause = 256;
constexpr size_t kRunLength = 8;

Clauses mapped(const Clauses& clauses, std::span<const Lit> map) {
  Clauses result;
  std::vector<Lit> lits;
  for (const Clause clause : clauses.rows()) {
    lits.clear();
    for (const Lit lit : clause) lits.push_back(through(map[var_of(lit)], lit));
    if (std::ranges::any_of(lits, [](Lit lit) { return var_of(lit) == var_of(kFreeLit); }))
      continue;
    if (normalise(lits)) result.add(lits);
  }
  return result;
}

void rewrite(Formula& formula, std::span<const Lit> map) {
  formula.clauses = mapped(formula.clauses, map);
  formula.lemmas = mapped(formula.lemmas, map);
  std::erase_if(formula.inputs, [&](Var input) { return !has_variable(map[input]); });
  for (Var& input : formula.inputs) input = var_of(map[input]);
  for (Lit& lit : formula.image)
    if (has_variable(lit))
      lit = map[var_of(lit)] == kFreeLit ? kFreeLit : through(map[var_of(lit)], lit);
}

void drop_unconstrained(Formula& formula) {
  // A variable that stands for two of the trace still says that they agree.
  std::vector<uint32_t> uses(formula.variables());
  for (const Lit lit : formula.image)
    if (has_variable(lit)) ++uses[var_of(lit)];
  for (const Lit lit : formula.clauses.items()) uses[var_of(lit)] = 2;
  std::vector<Var> kept;
  for (Var variable = 0; variable < formula.variables(); ++variable)
    if (uses[variable] >= 2) kept.push_back(variable);
  if (kept.size() < formula.variables()) formula.renumber(kept);
}

Lit define_disjunction(Formula& formula, Clause run, Clauses& definitions) {
  const Lit output = lit_of(formula.variables());
  Role role = Role::kDefined;
  std::vector<Lit> clause(run.begin(), run.end());
  clause.push_back(negation(output));
  definitions.add(clause);
  for (const Lit lit : run) {
    definitions.add({negation(lit), output});
    role = std::min(role, formula.roles[var_of(lit)]);
  }
  formula.roles.push_back(role);
  if (!formula.model.empty())
    formula.model.push_back(std::ranges::any_of(
        run, [&](Lit lit) { return formula.model[var_of(lit)] == value_of(lit); }));
  return output;
}

}  // namespace

Formula Formula::of(std::span<const int32_t> shown_index, std::span<const uint32_t> first,
                    std::span<const int32_t> literals) {
  Formula formula;
  for (Var variable = 0; variable < shown_index.size(); ++variable) {
    formula.roles.push_back(shown_index[variable] < 0 ? Role::kHidden : Role::kShown);
    if (shown_index[variable] >= 0) formula.image.push_back(lit_of(variable));
  }
  formula.sources.resize(formula.image.size());
  std::iota(formula.sources.begin(), formula.sources.end(), 0);
  std::vector<Lit> clause;
  for (size_t row = 0; row + 1 < first.size(); ++row) {
    clause.clear();
    for (const int32_t literal : literals.subspan(first[row], first[row + 1] - first[row]))
      clause.push_back(lit_of(std::abs(literal) - 1, literal > 0));
    if (normalise(clause)) formula.clauses.add(clause);
  }
  drop_unconstrained(formula);
  return formula;
}

void Formula::refute() {
  *this = {{}, {}, {}, {}, {}, std::vector(image.size(), kFreeLit), std::move(sources)};
  clauses.add(Clause{});
}

void Formula::substitute(std::span<const Lit> replacement) {
  for (Var variable = 0; variable < variables(); ++variable) {
    if (!has_variable(replacement[variable])) continue;
    Role& role = roles[var_of(replacement[variable])];
    role = std::max(role, roles[variable]);
  }
  rewrite(*this, replacement);
  drop_unconstrained(*this);
}

void Formula::forget(std::span<const uint8_t> is_gone) {
  size_t kept = 0;
  for (size_t shown = 0; shown < image.size(); ++shown) {
    if (has_variable(image[shown]) && is_gone[var_of(image[shown])]) continue;
    image[kept] = image[shown];
    sources[kept++] = sources[shown];
  }
  image.resize(kept);
  sources.resize(kept);
  drop_unconstrained(*this);
}

void Formula::relax(std::span<const Var> released) {
  std::vector<bool> is_released(variables());
  for (const Var variable : released) is_released[variable] = true;
  Clauses kept;
  for (const Clause clause : clauses.rows())
    if (std::ranges::none_of(clause, [&](Lit lit) { return is_released[var_of(lit)]; }))
      kept.add(clause);
  clauses = std::move(kept);
  lemmas = {};
  inputs.clear();
  drop_unconstrained(*this);
}

void Formula::renumber(std::span<const Var> order) {
  std::vector<Lit> map(variables(), kFreeLit);
  std::vector<Role> new_roles;
  std::vector<uint8_t> new_model;
  for (const Var variable : order) {
    map[variable] = lit_of(static_cast<Var>(new_roles.size()));
    new_roles.push_back(roles[variable]);
    if (!model.empty()) new_model.push_back(model[variable]);
  }
  rewrite(*this, map);
  roles = std::move(new_roles);
  model = std::move(new_model);
}

void Formula::split_long_clauses() {
  Clauses result;
  std::vector<Lit> lits, outputs;
  for (const Clause clause : clauses.rows()) {
    lits.assign(clause.begin(), clause.end());
    while (clause.size() > kLongestClause && lits.size() > kRunLength) {
      outputs.clear();
      for (size_t begin = 0; begin < lits.size(); begin += kRunLength) {
        const Clause run = Clause(lits).subspan(begin, std::min(kRunLength, lits.size() - begin));
        outputs.push_back(run.size() == 1 ? run[0] : define_disjunction(*this, run, result));
      }
      lits.swap(outputs);
    }
    result.add(lits);
  }
  clauses = std::move(result);
}

}  // namespace tracecomp::sat
