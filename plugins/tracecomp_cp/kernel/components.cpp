#include "components.hpp"

namespace tracecomp::cp {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

}  // namespace

Components::Components(Network& network, Simplifications simplifications)
    : network_(network),
      store_(network.store),
      simplifications_(simplifications),
      keys_(simplifications.cache_bytes / 4),
      places_(store_.variables()),
      is_whole_(network.propagators()) {
  for (Var x = 0; x < store_.variables(); ++x) items_.push_back(x);
  for (uint32_t constraint = 0; constraint < network.propagators(); ++constraint)
    items_.push_back(constraint);
  stack_.push_back({{0, store_.variables()}, {store_.variables(), items_.size()}, {}, true});
}

void Components::undo(Mark mark) {
  stack_.resize(mark.components);
  items_.resize(mark.items);
  keys_.truncate(mark.key);
}

Slice Components::split(Component parent) {
  unfixed_.clear();
  pending_.clear();
  for (const Var x : items(parent.variables)) {
    places_[x] = {x, kNone, 0, 0, false};
    if (store_.is_fixed(x)) continue;
    unfixed_.push_back(x);
    if (!network_.is_shown(x)) pending_.push_back(x);
  }
  network_.spend(16 + 4 * items(parent.variables).size());
  sets_ = unfixed_.size();
  last_linked_ = kNone;

  find_live(parent.propagators);
  if (simplifications_.drop_entailed) drop_definitions();
  for (const Live& live : live_)
    link({relevant_.data() + live.relevant.begin, relevant_.data() + live.relevant.end});
  link_binary();

  const size_t first = stack_.size();
  const Slice left = distribute(parent.variables);
  if (simplifications_.cache_bytes > 0)
    for (size_t index = first; index < stack_.size(); ++index) write_key(stack_[index]);
  return left;
}

void Components::find_live(Slice propagators) {
  live_.clear();
  relevant_.resize(0);
  const auto has_shrunk = [this](Var x) { return store_.has_shrunk_in_epoch(x); };
  for (const uint32_t constraint : items(propagators)) {
    Propagator& propagator = network_.propagator(constraint);
    // What was whole before the branch, and has not been touched by it, still is.
    if (is_whole_[constraint] && std::ranges::none_of(propagator.scope(), has_shrunk)) {
      network_.spend(propagator.scope().size());
      add_live(constraint, propagator.scope());
      continue;
    }
    scratch_.clear();
    for (const Var x : propagator.scope())
      if (!store_.is_fixed(x)) scratch_.push_back(x);
    if (scratch_.size() == 1) scratch_.clear();
    if (!scratch_.empty() && simplifications_.drop_entailed)
      propagator.drop_irrelevant(store_, scratch_);
    network_.spend(2 * propagator.scope().size());
    if (scratch_.empty()) {
      network_.retire(constraint);
      continue;
    }
    is_whole_[constraint] = scratch_.size() == propagator.scope().size();
    add_live(constraint, scratch_);
  }
}

void Components::add_live(uint32_t constraint, std::span<const Var> variables) {
  // Only hidden variables are ever dropped with their constraint.
  if (!pending_.empty()) {
    for (const Var x : variables) {
      ++places_[x].degree;
      places_[x].some_live ^= live_.size();
    }
  }
  relevant_.append(variables);
  live_.push_back({constraint, {relevant_.size() - variables.size(), relevant_.size()}});
}

bool Components::is_live(Var x, const Arc& arc) {
  if (store_.is_fixed(arc.other) || network_.is_retired(arc.constraint)) return false;
  if (!simplifications_.drop_entailed || !is_entailed(store_, x, arc)) return true;
  network_.retire(arc.constraint);
  return false;
}

// A hidden variable that is in one constraint, and can always satisfy it, takes it away.
void Components::drop_definitions() {
  while (!pending_.empty()) {
    const Var hidden = pending_.back();
    pending_.pop_back();
    if (places_[hidden].degree <= 1) drop_definition(hidden);
  }
}

void Components::drop_definition(Var hidden) {
  const Arc* only_arc = nullptr;
  for (const Arc& arc : network_.arcs(hidden))
    if (is_live(hidden, arc) && (std::exchange(only_arc, &arc) || places_[hidden].degree > 0))
      return;
  if (only_arc != nullptr) {  // it is arc consistent
    network_.retire(only_arc->constraint);
    if (!network_.is_shown(only_arc->other)) pending_.push_back(only_arc->other);
    return;
  }
  if (places_[hidden].degree == 0) return;
  const uint32_t index = places_[hidden].some_live;
  Live& live = live_[index];
  if (!network_.propagator(live.constraint).is_always_met_by(store_, hidden)) return;
  network_.retire(live.constraint);
  for (; live.relevant.begin < live.relevant.end; ++live.relevant.begin) {
    const Var x = relevant_[live.relevant.begin];
    --places_[x].degree;
    places_[x].some_live ^= index;
    if (x != hidden && !network_.is_shown(x)) pending_.push_back(x);
  }
}

// Entailment is tested only where it would tell.
void Components::link_binary() {
  for (const Var x : unfixed_) {
    if (sets_ == 1) return;
    if (!simplifications_.decompose && places_[x].is_linked) continue;
    network_.spend(network_.arcs(x).size());
    for (const Arc& arc : network_.arcs(x)) {
      if (store_.is_fixed(arc.other) || network_.is_retired(arc.constraint)) continue;
      if (root(x) == root(arc.other) || !is_live(x, arc)) continue;
      link(std::array{x, arc.other});
      if (!simplifications_.decompose) break;
    }
  }
}

void Components::link(std::span<const Var> variables) {
  if (variables.empty()) return;
  Var least =
      root(simplifications_.decompose || last_linked_ == kNone ? variables[0] : last_linked_);
  for (const Var x : variables) {
    places_[x].is_linked = true;
    if (places_[x].parent == least) continue;
    if (const Var other = root(x); other != least) {
      --sets_;
      places_[std::max(least, other)].parent = std::min(least, other);
      least = std::min(least, other);
    }
  }
  last_linked_ = least;
}

Var Components::root(Var x) {
  while (places_[x].parent != x) x = places_[x].parent = places_[places_[x].parent].parent;
  return x;
}

// A counting sort of the variables and the propagators by component.
Slice Components::distribute(Slice variables) {
  const size_t first = stack_.size();
  for (const Var x : unfixed_) {
    if (!places_[x].is_linked) continue;
    if (root(x) == x) {  // the least variable of its set
      places_[x].part = stack_.size();
      stack_.emplace_back();
    }
    Component& component = stack_[places_[x].part = places_[root(x)].part];
    ++component.variables.end;
    component.has_shown |= network_.is_shown(x);
  }
  std::erase_if(live_, [](const Live& live) { return live.relevant.begin == live.relevant.end; });
  const auto propagators_of = [&](const Live& live) -> Slice& {
    return stack_[places_[relevant_[live.relevant.begin]].part].propagators;
  };
  for (const Live& live : live_) ++propagators_of(live).end;

  size_t end = items_.size();
  for (Component& component : std::span(stack_).subspan(first))
    for (Slice* slice : {&component.variables, &component.propagators})
      end += std::exchange(*slice, {end, end}).end;
  items_.resize(end);
  for (const Live& live : live_) items_[propagators_of(live).end++] = live.constraint;
  for (size_t index = variables.begin; index < variables.end; ++index) {
    const Var x = items_[index];
    if (places_[x].is_linked) {
      items_[stack_[places_[x].part].variables.end++] = x;
    } else if (network_.is_shown(x)) {
      items_.push_back(x);
    }
  }
  return {end, items_.size()};
}

// A constraint that lies wholly within the component is determined by the domains.
void Components::write_key(Component& component) {
  component.key.begin = keys_.size();
  keys_.put(items(component.variables).size());
  uint32_t previous = 0;
  for (const Var x : items(component.variables)) {
    const bool is_narrowed = store_.size(x) < store_.declared_size(x);
    keys_.put(2 * (x - std::exchange(previous, x)) + is_narrowed);
    if (!is_narrowed) continue;
    keys_.put_domain(store_, x);
    if (store_.high(x) >= 64 && store_.has_holes(x)) network_.spend(store_.words_to_read(x));
  }
  previous = 0;
  for (const uint32_t constraint : items(component.propagators)) {
    Propagator& propagator = network_.propagator(constraint);
    if (is_whole_[constraint] || !propagator.needs_summary()) continue;
    keys_.put(constraint - std::exchange(previous, constraint));
    propagator.summarise(store_, keys_);
  }
  component.key.end = keys_.size();
}

void Components::list_scopes(const Component& component, Rows<Var>& scopes,
                             std::vector<uint32_t>& constraints) {
  const std::span<const Var> variables = items(component.variables);
  for (const uint32_t constraint : items(component.propagators)) {
    scratch_.clear();
    for (const Var x : network_.propagator(constraint).scope())
      if (!store_.is_fixed(x) && std::ranges::binary_search(variables, x)) scratch_.push_back(x);
    std::ranges::sort(scratch_);
    scratch_.erase(std::unique(scratch_.begin(), scratch_.end()), scratch_.end());
    scopes.add(scratch_);
    constraints.push_back(constraint);
  }
  for (const Var x : variables) {
    for (const Arc& arc : network_.arcs(x)) {
      if (arc.other < x || !is_live(x, arc)) continue;
      scopes.add({x, arc.other});
      constraints.push_back(arc.constraint);
    }
  }
  network_.spend(4 * scopes.items().size());
}

}  // namespace tracecomp::cp
