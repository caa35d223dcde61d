#include "nodes.hpp"

namespace tracecomp::cp {

void NodeWriter::discard(size_t mark) {
  if (mark < branches_.size()) literals_.resize(branches_[mark].begin);
  branches_.resize(mark);
}

Literal NodeWriter::domain_literal(Var x) {
  const Store& store = network_.store;
  const uint32_t shown = network_.shown_index(x);
  if (store.is_fixed(x)) return recorder_.value_literal(shown, store.low(x));
  if (store.size(x) == store.declared_size(x)) return recorder_.free_literal(shown);
  ranges_.clear();
  for (Value low = store.low(x), high; low != kNoValue; low = store.next(x, high + 1)) {
    high = store.end_of_run(x, low);
    ranges_.push_back({static_cast<double>(low), static_cast<double>(high)});
  }
  if (store.has_holes(x)) network_.spend(store.words_to_read(x) / 8 + ranges_.size());
  return recorder_.set_literal(shown, ranges_);
}

void NodeWriter::add_branch(Kind kind, Var subject, Value low, Value high,
                            std::span<const Var> left, std::span<const Node> children) {
  const Range range{static_cast<double>(low), static_cast<double>(high)};
  const Literal label = kind == Kind::kSplit
                            ? recorder_.set_literal(network_.shown_index(subject), {&range, 1})
                            : domain_literal(subject);
  const size_t begin = literals_.size();
  for (const Var x : left)
    if (x != subject || kind == Kind::kSplit) literals_.push_back(domain_literal(x));
  branches_.push_back({label, conjunction({}, children), begin, literals_.size()});
}

// Leaves the result in merged_, ordered by least value.
void NodeWriter::merge_branches(Var subject, size_t mark) {
  merged_.assign(branches_.begin() + mark, branches_.end());
  // Boolean decisions stay as the languages of circuits know them.
  if (merged_.size() < 2 || network_.store.declared_size(subject) == 2) return;
  const uint32_t shown = network_.shown_index(subject);
  const auto is_set = [&](const Branch& branch) {
    return branch.label >= recorder_.numbering().first_free_literal();
  };
  if (std::ranges::any_of(merged_, is_set)) return;
  const auto compare = [&](const Branch& a, const Branch& b) {
    if (a.child != b.child) return a.child <=> b.child;
    const auto first = literals(a), second = literals(b);
    return std::lexicographical_compare_three_way(first.begin(), first.end(), second.begin(),
                                                  second.end());
  };
  std::ranges::sort(merged_, [&](const Branch& a, const Branch& b) {
    const auto order = compare(a, b);
    return order != 0 ? order < 0 : a.label < b.label;
  });
  size_t kept = 0;
  for (size_t next = 0; next < merged_.size(); ++kept) {
    Branch& group = merged_[kept] = merged_[next];
    values_.clear();
    for (; next < merged_.size() && compare(group, merged_[next]) == 0; ++next)
      values_.push_back(merged_[next].label - recorder_.value_literal(shown, 0));
    group.least = values_[0];
    if (values_.size() > 1) group.label = recorder_.values_literal(shown, values_);
  }
  merged_.resize(kept);
  std::ranges::sort(merged_, {}, &Branch::least);
}

Node NodeWriter::decision(Kind kind, Var subject, size_t mark) {
  if (mark == branches_.size()) return Recorder::kFalse;
  if (kind == Kind::kDecision) merge_branches(subject, mark);
  start_node(kind, network_.shown_index(subject));
  for (const Branch& branch :
       kind == Kind::kDecision ? merged_ : std::span(branches_).subspan(mark)) {
    start_arc(branch.child, 1 + literals(branch).size());
    text_.push_back(branch.label);
    text_.append(literals(branch));
  }
  discard(mark);
  return close_node();
}

Node NodeWriter::conjunction(std::span<const Var> left, std::span<const Node> children) {
  const Node first = children.empty() ? Recorder::kTrue : children[0];
  if (left.empty() && children.size() < 2) return first;
  start_node(Kind::kAnd, -1);
  start_arc(first, left.size());
  for (const Var x : left) text_.push_back(domain_literal(x));
  for (size_t index = 1; index < children.size(); ++index) start_arc(children[index], 0);
  return close_node();
}

void NodeWriter::start_node(Kind kind, int32_t subject) {
  text_.resize(0);
  text_.push_back(static_cast<uint32_t>(kind));
  text_.push_back(subject);
}

void NodeWriter::start_arc(Node child, size_t literals) {
  text_.push_back(child);
  text_.push_back(literals);
}

Node NodeWriter::close_node() {
  const auto key = std::as_bytes(std::span(text_.data(), text_.size()));
  if (const auto known = shares_ ? unique_.find(key) : std::nullopt) return *known;
  const Recorder::Mark mark = recorder_.mark();
  for (size_t arc = 2; arc < text_.size(); arc += 2 + text_[arc + 1]) {
    for (uint32_t index = 0; index < text_[arc + 1]; ++index)
      recorder_.push_literal(text_[arc + 2 + index]);
    recorder_.push_arc(text_[arc]);
  }
  const Node node = recorder_.close(static_cast<Kind>(text_[0]), text_[1], mark);
  if (shares_) unique_.insert(key, node);
  return node;
}

}  // namespace tracecomp::cp
