#include "search.hpp"

#include <utility>

namespace tracecomp::sat {

Search::Search(const Formula& formula, const Settings& settings, NodeNames names, Limits& limits)
    : limits_(limits),
      names_(names),
      recorder_(boolean_numbering(formula.image.size())),
      labels_(formula, settings.order, recorder_),
      solver_(formula.variables(), formula.clauses, formula.model, limits),
      components_(formula.variables(), formula.clauses, labels_.merged(), settings.decompose),
      branching_(settings.branching),
      cache_(settings.cache_bytes),
      shares_(settings.cache_bytes > 0) {
  solver_.add_lemmas(formula.lemmas);
  solver_.prefer(formula.inputs);
}

void Search::begin() { push_frame(components_.whole(), kNoLit, 0); }

bool Search::advance_until(uint64_t total_work) {
  while (!frames_.empty()) {
    if (work() > total_work && !limits_.reached()) return false;
    Frame& frame = frames_.back();
    if (frame.next_part < parts_.size()) {
      visit(Component(parts_[frame.next_part++]));
      continue;
    }
    end_arc(frame);
    if (std::exchange(frame.is_last_arc, true)) {
      end_node();
    } else if (frame.ticket) {
      progress_before_ -= estimate(frames_.size()).share;  // the taker counts it
      labels_.push(negation(frame.decision));
      recorder_.push_arc(names_.promised(*frame.ticket));
      end_node();
    } else {
      frame.decision = negation(frame.decision);
      begin_arc(frame);
    }
  }
  return true;
}

// Pushes an arc to the component's node, or a frame that will.
void Search::visit(const Component& component) {
  const size_t key_begin = keys_.size();
  if (shares_) {
    components_.append_key(component, keys_);
    if (const auto known = cache_.find(key_from(key_begin))) {
      keys_.resize(key_begin);
      return recorder_.push_arc(*known);
    }
  }
  limits_.report_nodes(recorder_.nodes());
  is_cut_short_ = limits_.reached(64 + component.variables_end - component.variables_begin);
  if (is_cut_short_) {
    keys_.resize(key_begin);
    components_.variables(component).for_each([&](Var variable) { labels_.push_free(variable); });
    return recorder_.push_arc(Recorder::kOpen);
  }
  const Var variable = branching_.choose(component, components_, solver_);
  push_frame(component, branching_.first_branch(variable, solver_), key_begin);
}

void Search::push_frame(const Component& component, Lit decision, size_t key_begin) {
  const bool is_root = decision == kNoLit;
  const size_t trail_begin = is_root ? 0 : solver_.trail().size();
  frames_.push_back({component, decision, is_root, key_begin, trail_begin, recorder_.mark()});
  begin_arc(frames_.back());
}

void Search::begin_arc(Frame& frame) {
  frame.parts_begin = frame.next_part = parts_.size();
  frame.storage = components_.mark();
  const bool is_root = frame.decision == kNoLit;
  if (!is_root) solver_.assume(frame.decision);
  const auto scope = [&](std::vector<Var>& variables) {
    components_.variables(frame.component).for_each([&](Var each) { variables.push_back(each); });
  };
  const Verdict verdict = solver_.solve(scope);
  if (verdict == Verdict::kUnsatisfiable) return;

  if (is_root && !ticket_) labels_.push_settled();
  // A lemma can imply literals of other components. Those belong on other arcs.
  const std::span<const Lit> lits = solver_.trail().subspan(frame.trail_begin);
  const Window members = components_.variables(frame.component);
  for (const Lit lit : lits)
    if (members.contains(var_of(lit)) && !(is_root && var_of(lit) == given_label_))
      labels_.push(lit);

  if (verdict == Verdict::kSatisfiable) return split(frame, lits);
  is_cut_short_ = true;
  members.for_each([&](Var variable) {
    if (!solver_.is_assigned(variable)) labels_.push_free(variable);
  });
  recorder_.push_arc(Recorder::kOpen);
}

void Search::split(Frame& frame, std::span<const Lit> lits) {
  unconstrained_.clear();
  components_.split(frame.component, lits, parts_, unconstrained_);
  // A satisfiable component without a shown variable is true.
  parts_.erase(std::remove_if(parts_.begin() + frame.parts_begin, parts_.end(),
                              [&](const Component& part) {
                                return !labels_.shows_any(components_.variables(part));
                              }),
               parts_.end());
  for (const Var variable : unconstrained_) labels_.push_free(variable);
  frame.conjunction = recorder_.mark();
  if (parts_.size() == frame.parts_begin) recorder_.push_arc(Recorder::kTrue);
}

void Search::end_arc(Frame& frame) {
  if (parts_.size() - frame.parts_begin > 1)
    recorder_.push_arc(close(Kind::kAnd, -1, frame.conjunction));
  parts_.resize(frame.parts_begin);
  components_.release(frame.storage);
  if (frame.decision != kNoLit) solver_.backtrack(solver_.level() - 1);
}

void Search::end_node() {
  const Frame frame = frames_.back();
  frames_.pop_back();
  if (frame.decision == kNoLit) {
    const bool has_arc = recorder_.arcs_since(frame.node) > 0;
    return end_task(has_arc ? close(Kind::kAnd, -1, frame.node) : Recorder::kFalse);
  }
  const Var variable = var_of(frame.decision);
  const Node node = labels_.class_size(variable) == 0
                        ? close(Kind::kOr, -1, frame.node)
                        : close(Kind::kDecision, labels_.subject(variable), frame.node);
  if (shares_ && !is_cut_short_) remember(key_from(frame.key_begin), node);
  keys_.resize(frame.key_begin);
  recorder_.push_arc(node);
}

void Search::remember(Cache<Node>::Key key, Node node) {
  if (names_.has_others()) {
    if (cache_.find(key)) return;  // another member was faster
    discoveries_.keys.add(key);
    discoveries_.nodes.push_back(node);
  }
  cache_.insert(key, node);
}

void Search::end_task(Node node) {
  if (ticket_) {
    branches_done_.emplace_back(*ticket_, node);
  } else {
    root_ = node;
  }
  progress_before_ += share_;
  solver_.backtrack(0);
}

// Guesses that both arcs of a node cost the same, and a part as much as its size squared.
Search::Estimate Search::estimate(size_t frames) const {
  double done = 0, share = share_;
  for (size_t depth = 0; depth < frames; ++depth) {
    const Frame& frame = frames_[depth];
    if (frame.decision != kNoLit) {
      share /= 2;
      if (frame.is_last_arc) done += share;
    }
    if (depth + 1 == frames) break;
    double before = 0, current = 0, all = 0;
    for (size_t part = frame.parts_begin; part < frames_[depth + 1].parts_begin; ++part) {
      const double size = components_.variables(parts_[part]).size();
      if (part + 1 == frame.next_part) before = all, current = size * size;
      all += size * size;
    }
    if (2 * current > all) continue;  // the small parts say nothing on how the hard one goes
    done += share * before / all;
    share *= current / all;
  }
  return {done, share};
}

}  // namespace tracecomp::sat
