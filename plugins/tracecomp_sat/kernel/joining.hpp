// One trace from the pieces that the members of a team recorded.
#pragma once

#include <bit>
#include <cstdint>
#include <new>
#include <span>
#include <utility>
#include <vector>

#include "tracecomp/recorder.hpp"

namespace tracecomp::sat {

// A member's arcs may lead to another's nodes, so the high bits of a name say whose a node is. The
// owner after the last stands for branches that were given away, by their tickets.
class NodeNames {
 public:
  NodeNames(uint32_t members, uint32_t self)
      : members_(members), self_(self), shift_(32 - std::bit_width(members)) {}

  bool has_others() const { return members_ > 1; }
  Node own(Node index) const { return index <= Recorder::kOpen ? index : name(self_, index); }
  Node promised(uint32_t ticket) const { return name(members_, ticket); }

  bool is_promised(Node node) const { return owner(node) == members_; }
  uint32_t owner(Node node) const { return node >> shift_; }
  uint32_t index(Node node) const { return node & ((1u << shift_) - 1); }

 private:
  Node name(uint32_t owner, uint32_t index) const {
    if (index >> shift_) throw std::bad_alloc();
    return owner << shift_ | index;
  }

  uint32_t members_, self_, shift_;
};

struct Piece {
  Recorder recorder;
  Node root;  // of the whole trace, in the first member's piece
  // A ticket, and the rest of its arc as an AND of one arc, or false.
  std::vector<std::pair<uint32_t, Node>> branches;
};

// Numbers the two values of each variable, for a Recorder.
std::vector<uint32_t> boolean_numbering(size_t variables);

TraceArrays joined(std::span<const Piece> pieces, uint32_t tickets, size_t variables);

}  // namespace tracecomp::sat
