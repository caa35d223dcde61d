#include "joining.hpp"

namespace tracecomp::sat {
namespace {

constexpr Node kUncopied = UINT32_MAX;

class Joiner {
 public:
  Joiner(std::span<const Piece> pieces, uint32_t tickets, size_t variables)
      : pieces_(pieces),
        names_(pieces.size(), 0),
        rests_(tickets),
        recorder_(boolean_numbering(variables)) {
    for (const Piece& piece : pieces) {
      for (const auto& [ticket, node] : piece.branches) rests_[ticket] = node;
      copies_.emplace_back(piece.recorder.nodes(), kUncopied);
    }
    for (const Node leaf : {Recorder::kFalse, Recorder::kTrue, Recorder::kOpen})
      copy_of(leaf) = leaf;
  }

  TraceArrays run() {
    for (std::vector<Node> stack{pieces_[0].root}; !stack.empty();) {
      const Node node = stack.back();
      const size_t height = stack.size();
      if (copy_of(node) == kUncopied)
        for_each_arc(node, [&](Literals, Literals, Node child) {
          if (copy_of(child) == kUncopied) stack.push_back(child);
        });
      if (stack.size() > height) continue;
      if (copy_of(node) == kUncopied) copy_of(node) = copy(node);
      stack.pop_back();
    }
    return recorder_.finish(copy_of(pieces_[0].root));
  }

 private:
  using Literals = std::span<const Literal>;

  const TraceArrays& home(Node node) const { return pieces_[names_.owner(node)].recorder.arrays(); }
  Node& copy_of(Node node) { return copies_[names_.owner(node)][names_.index(node)]; }

  static Literals literals(const TraceArrays& arrays, uint32_t arc) {
    return {arrays.literal.data() + arrays.first_literal[arc],
            arrays.literal.data() + arrays.first_literal[arc + 1]};
  }

  // An arc that was given away has its label here, and its other literals with the taker.
  template <class Visit>
  void for_each_arc(Node node, Visit visit) const {
    const TraceArrays& arrays = home(node);
    const uint32_t* const first = &arrays.first_arc[names_.index(node)];
    for (uint32_t arc = first[0]; arc < first[1]; ++arc) {
      const Node child = arrays.child[arc];
      if (!names_.is_promised(child)) {
        visit(literals(arrays, arc), {}, child);
      } else if (const Node rest = rests_[names_.index(child)]; rest != Recorder::kFalse) {
        const uint32_t only = home(rest).first_arc[names_.index(rest)];
        visit(literals(arrays, arc), literals(home(rest), only), home(rest).child[only]);
      }
    }
  }

  Node copy(Node node) {
    const Recorder::Mark mark = recorder_.mark();
    for_each_arc(node, [&](Literals own, Literals takers, Node child) {
      for (const Literals run : {own, takers})
        for (const Literal literal : run) recorder_.push_literal(literal);
      recorder_.push_arc(copy_of(child));
    });
    const uint32_t index = names_.index(node);
    return recorder_.close(Kind{home(node).kind[index]}, home(node).subject[index], mark);
  }

  std::span<const Piece> pieces_;
  NodeNames names_;
  std::vector<Node> rests_;                // by ticket
  std::vector<std::vector<Node>> copies_;  // by owner
  Recorder recorder_;
};

}  // namespace

std::vector<uint32_t> boolean_numbering(size_t variables) {
  std::vector<uint32_t> first_value(variables + 1);
  for (uint32_t variable = 0; variable <= variables; ++variable)
    first_value[variable] = 2 * variable;
  return first_value;
}

TraceArrays joined(std::span<const Piece> pieces, uint32_t tickets, size_t variables) {
  return Joiner(pieces, tickets, variables).run();
}

}  // namespace tracecomp::sat
