#include "components.hpp"

#include <algorithm>
#include <utility>

namespace tracecomp::sat {
namespace {

// The clauses of three literals or more, ordered by their last variable. Variables are numbered
// down a decomposition, so the clauses of a component then lie close together too.
Clauses long_clauses(uint32_t variables, const Clauses& clauses) {
  const auto by_last = Rows<uint32_t>::grouped(variables, [&](auto put) {
    for (uint32_t index = 0; index < clauses.size(); ++index)
      if (clauses[index].size() > 2) put(var_of(std::ranges::max(clauses[index])), index);
  });
  Clauses result;
  for (const uint32_t index : by_last.items()) result.add(clauses[index]);
  return result;
}

Rows<Var> partners(uint32_t variables, const Clauses& clauses, const Rows<Slice>& clauses_of) {
  constexpr size_t kMostPartners = 1000;
  Rows<Var> result;
  std::vector<Var> row;
  for (Var variable = 0; variable < variables; ++variable) {
    row.clear();
    for (const auto [mask, position] : clauses_of[variable])
      for_each_bit(position, mask, [&](uint32_t clause) {
        for (const Lit lit : clauses[clause]) {
          if (row.size() > kMostPartners) return;
          row.push_back(var_of(lit));
        }
      });
    if (row.size() > kMostPartners) row.clear();
    result.add(row);
  }
  return result;
}

void fill(Word* words, uint32_t bits) {
  std::fill_n(words, bits / 64, ~Word{0});
  words[bits / 64] = bit_of(bits) - 1;
}

bool meets(std::span<const Slice> slices, const std::vector<Word>& set) {
  for (const Slice& slice : slices)
    if (set[slice.position] & slice.mask) return true;
  return false;
}

void trim(const std::vector<Word>& set, uint32_t& begin, uint32_t& end) {
  while (begin < end && set[begin] == 0) ++begin;
  while (begin < end && set[end - 1] == 0) --end;
}

}  // namespace

Components::Components(uint32_t variables, const Clauses& clauses, std::span<const Var> tied,
                       bool decompose)
    : decompose_(decompose) {
  const Clauses longs = long_clauses(variables, clauses);
  const auto index = [&](size_t rows, auto place) {
    return sliced(Rows<uint32_t>::grouped(rows, [&](auto put) {
      for (uint32_t clause = 0; clause < longs.size(); ++clause)
        for (const Lit lit : longs[clause]) place(put, clause, lit);
    }));
  };
  clauses_of_lit_ = index(2 * variables, [](auto put, uint32_t id, Lit lit) { put(lit, id); });
  clauses_of_variable_ =
      index(variables, [](auto put, uint32_t id, Lit lit) { put(var_of(lit), id); });
  variables_of_clause_ =
      index(longs.size(), [](auto put, uint32_t id, Lit lit) { put(id, var_of(lit)); });
  partners_ = sliced(partners(variables, longs, clauses_of_variable_));
  neighbours_ = sliced(Rows<Var>::grouped(variables, [&](auto put) {
    for (const Var variable : tied) put(variable, variable);
    for (const Clause clause : clauses.rows()) {
      if (clause.size() != 2) continue;
      put(var_of(clause[0]), var_of(clause[1]));
      put(var_of(clause[1]), var_of(clause[0]));
    }
  }));

  for (auto* set : {&variables_, &is_seed_, &main_.reached, &probe_.reached})
    set->resize(words_for(variables));
  for (auto* set : {&clauses_, &shortened_}) set->resize(words_for(longs.size()));
  whole_ = allocate({0, 0, words_for(variables), 0, words_for(longs.size())});
  fill(&stack_[0], variables);
  fill(&stack_[words_for(variables)], longs.size());
}

void Components::split(const Component& parent, std::span<const Lit> lits,
                       std::vector<Component>& parts, std::vector<Var>& unconstrained) {
  load(parent);
  remove_assigned(lits);
  seeds_.clear();
  const bool is_whole = parent.offset == whole_.offset;
  for (uint32_t position = parent.variables_begin; position < parent.variables_end; ++position) {
    const Word seeds = is_whole ? ~Word{0} : is_seed_[position];
    for_each_bit(position, seeds & variables_[position], [&](Var variable) {
      if (is_constrained(variable)) return seeds_.push_back(variable);
      unconstrained.push_back(variable);
      variables_[position] ^= bit_of(variable);
    });
  }
  work_ += 4 * seeds_.size();
  if (decompose_ && seeds_.size() > 1) separate(parts);
  if (const Component rest = extract_rest(parent); rest.variables_begin < rest.variables_end)
    parts.push_back(rest);
}

void Components::load(const Component& parent) {
  const auto copy = [](Window window, std::vector<Word>& set) {
    std::copy_n(window.words, window.end - window.begin, set.begin() + window.begin);
  };
  copy(variables(parent), variables_);
  copy(clauses(parent), clauses_);
  copy(shortened(parent), shortened_);
  // Seeds outside the window are never read, so they may linger.
  std::fill(is_seed_.begin() + parent.variables_begin, is_seed_.begin() + parent.variables_end, 0);
  work_ += 16 + parent.variables_end - parent.variables_begin + parent.clauses_end -
           parent.clauses_begin;
}

inline void Components::sow(std::span<const Slice> variables) {
  for (const Slice& slice : variables) is_seed_[slice.position] |= slice.mask;
}

void Components::remove_assigned(std::span<const Lit> lits) {
  const auto sow_clause = [&](uint32_t clause) { sow(variables_of_clause_[clause]); };
  for (const Lit lit : lits) {
    const Var variable = var_of(lit);
    if (!(variables_[variable / 64] & bit_of(variable))) continue;
    variables_[variable / 64] ^= bit_of(variable);
    sow(neighbours_[variable]);
    for (const auto [mask, position] : clauses_of_variable_[variable])
      for_each_bit(position, clauses_[position] & mask, sow_clause);
    for (const auto [mask, position] : clauses_of_lit_[lit]) clauses_[position] &= ~mask;
    for (const auto [mask, position] : clauses_of_lit_[negation(lit)])
      shortened_[position] |= clauses_[position] & mask;
    work_ += 12;
  }
}

inline bool Components::is_constrained(Var variable) const {
  return meets(neighbours_[variable], variables_) ||
         meets(clauses_of_variable_[variable], clauses_);
}

// Extracts all parts but one. Every seed ends up in an extracted part or in the main flood.
void Components::separate(std::vector<Component>& parts) {
  for (const Var seed : seeds_) {
    if (!(variables_[seed / 64] & ~main_.reached[seed / 64] & bit_of(seed))) continue;
    if (main_.members.empty()) {
      main_.add(seed);
    } else {
      probe_.add(seed);
      race(parts);
    }
  }
  main_.clear();
}

// Advances both floods in turn, until they meet or one has covered its whole part.
inline void Components::race(std::vector<Component>& parts) {
  while (true) {
    if (main_.is_exhausted()) std::swap(main_, probe_);
    if (probe_.is_exhausted()) return parts.push_back(extract(probe_));
    if (expand(probe_, main_) || expand(main_, probe_)) return main_.absorb(probe_);
  }
}

// Most members have nothing new to offer, which shows without a look at their clauses.
inline bool Components::may_reach_more(Var variable, const Flood& flood) const {
  for (const auto [mask, position] : partners_[variable])
    if (mask & variables_[position] & ~flood.reached[position]) return true;
  return partners_[variable].empty();
}

// Takes in the neighbours of one member, or stops short and returns true if the rival has one.
inline bool Components::expand(Flood& flood, const Flood& rival) {
  const auto meets_rival = [&](std::span<const Slice> slices) {
    for (const auto [mask, position] : slices) {
      const Word fresh = mask & variables_[position] & ~flood.reached[position];
      if (fresh == 0) continue;
      if (fresh & rival.reached[position]) return true;
      flood.reached[position] |= fresh;
      for_each_bit(position, fresh, [&](Var variable) { flood.members.push_back(variable); });
    }
    return false;
  };
  work_ += 6;
  const Var variable = flood.members[flood.next];
  if (meets_rival(neighbours_[variable])) return true;
  if (may_reach_more(variable, flood))
    for (const auto [mask, position] : clauses_of_variable_[variable])
      for (Word left = clauses_[position] & mask; left != 0; left &= left - 1)
        if (meets_rival(variables_of_clause_[64 * position + std::countr_zero(left)])) return true;
  ++flood.next;
  return false;
}

Component Components::extract(Flood& flood) {
  Component part{0, UINT32_MAX, 0, UINT32_MAX, 0};
  for (const Var variable : flood.members) {
    part.variables_begin = std::min(part.variables_begin, variable / 64);
    part.variables_end = std::max(part.variables_end, variable / 64 + 1);
    for (const auto [mask, position] : clauses_of_variable_[variable]) {
      if (!(clauses_[position] & mask)) continue;
      part.clauses_begin = std::min(part.clauses_begin, position);
      part.clauses_end = std::max(part.clauses_end, position + 1);
    }
  }
  part.clauses_begin = std::min(part.clauses_begin, part.clauses_end);
  part = allocate(part);
  Word* const variables = &stack_[part.offset];
  Word* const clauses = variables + (part.variables_end - part.variables_begin);
  Word* const shortened = clauses + (part.clauses_end - part.clauses_begin);
  for (const Var variable : flood.members) {
    variables[variable / 64 - part.variables_begin] |= bit_of(variable);
    variables_[variable / 64] ^= bit_of(variable);
    for (const auto [mask, position] : clauses_of_variable_[variable]) {
      const Word taken = clauses_[position] & mask;
      if (taken == 0) continue;
      clauses_[position] ^= taken;
      clauses[position - part.clauses_begin] |= taken;
      shortened[position - part.clauses_begin] |= taken & shortened_[position];
    }
  }
  flood.clear();
  return part;
}

Component Components::extract_rest(Component rest) {
  trim(variables_, rest.variables_begin, rest.variables_end);
  trim(clauses_, rest.clauses_begin, rest.clauses_end);
  const uint32_t clause_words = rest.clauses_end - rest.clauses_begin;
  rest.offset = stack_.size();
  stack_.resize(rest.offset + rest.variables_end - rest.variables_begin + 2 * clause_words);
  Word* out = &stack_[rest.offset];
  for (uint32_t position = rest.variables_begin; position < rest.variables_end; ++position)
    *out++ = std::exchange(variables_[position], 0);
  for (uint32_t position = rest.clauses_begin; position < rest.clauses_end; ++position, ++out) {
    out[clause_words] = shortened_[position] & clauses_[position];
    *out = std::exchange(clauses_[position], 0);
  }
  return rest;
}

PackedComponent Components::pack(const Component& component) const {
  const Window last = shortened(component);
  return {component, {variables(component).words, last.words + (last.end - last.begin)}};
}

Component Components::unpack(const PackedComponent& packed) {
  release(whole_.variables_end + 2 * whole_.clauses_end);
  const Component component = allocate(packed.range);
  std::ranges::copy(packed.words, &stack_[component.offset]);
  return component;
}

// Empty windows of the given extent.
Component Components::allocate(Component range) {
  range.offset = stack_.size();
  stack_.resize(range.offset + range.variables_end - range.variables_begin +
                2 * (range.clauses_end - range.clauses_begin));
  std::fill(stack_.begin() + range.offset, stack_.end(), 0);
  return range;
}

inline void Components::Flood::add(Var variable) {
  reached[variable / 64] |= bit_of(variable);
  members.push_back(variable);
}

inline void Components::Flood::absorb(Flood& other) {
  for (size_t index = 0; index < other.members.size(); ++index) {
    add(other.members[index]);
    if (index < other.next) std::swap(members[next++], members.back());
  }
  other.clear();
}

inline void Components::Flood::clear() {
  for (const Var variable : members) reached[variable / 64] = 0;
  members.clear();
  next = 0;
}

}  // namespace tracecomp::sat
