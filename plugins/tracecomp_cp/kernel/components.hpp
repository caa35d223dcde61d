// Finds what is left of a sub-problem after propagation: its components, and their cache keys.
#pragma once

#include "network.hpp"
#include "tracecomp/trace.hpp"

namespace tracecomp::cp {

struct Slice {
  size_t begin = 0, end = 0;
};

struct Component {
  static constexpr Node kUnsolved = UINT32_MAX;

  Slice variables;    // ascending, and unfixed
  Slice propagators;  // ascending, and live; its binary constraints are not listed
  Slice key;
  bool has_shown = false;
  Node node = kUnsolved;
};

struct Simplifications {
  bool decompose, drop_entailed;
  size_t cache_bytes;  // with none, no keys are written
};

// Components form a stack, as the search does.
class Components {
 public:
  struct Mark {
    size_t components, items, key;
  };

  // The first component is the whole network.
  Components(Network& network, Simplifications simplifications);

  size_t size() const { return stack_.size(); }
  Component& operator[](size_t index) { return stack_[index]; }
  // Valid until the next split.
  std::span<const uint32_t> items(Slice slice) const {
    return {items_.data() + slice.begin, slice.end - slice.begin};
  }
  std::span<const std::byte> key(const Component& component) const {
    return keys_.bytes(component.key.begin, component.key.end);
  }

  // Pushes the components that are left of `parent`. Returns its shown variables that are in none
  // of them, being fixed or free.
  Slice split(Component parent);

  Mark mark() const { return {stack_.size(), items_.size(), keys_.size()}; }
  void undo(Mark mark);

  // The unfixed variables of each live constraint, and the constraint's number.
  void list_scopes(const Component& component, Rows<Var>& scopes,
                   std::vector<uint32_t>& constraints);

 private:
  struct Live {
    uint32_t constraint;
    Slice relevant;  // in relevant_; empty once it is dropped
  };
  struct Place {
    Var parent;          // in the union-find forest
    uint32_t part;       // which of the new components it is in
    uint32_t degree;     // its live propagators
    uint32_t some_live;  // their indices in live_, XORed
    bool is_linked;
  };

  void find_live(Slice propagators);
  void add_live(uint32_t constraint, std::span<const Var> variables);
  bool is_live(Var x, const Arc& arc);
  void drop_definitions();
  void drop_definition(Var hidden);
  void link_binary();
  void link(std::span<const Var> variables);
  Var root(Var x);
  Slice distribute(Slice variables);
  void write_key(Component& component);

  Network& network_;
  Store& store_;
  Simplifications simplifications_;
  std::vector<Component> stack_;
  Buffer<uint32_t> items_;
  KeyWriter keys_;

  std::vector<Place> places_;
  Buffer<Var> relevant_;
  std::vector<Var> unfixed_, pending_, scratch_;
  std::vector<Live> live_;
  std::vector<uint8_t> is_whole_;  // of each propagator: all its variables are relevant
  size_t sets_ = 0;
  Var last_linked_ = 0;
};

}  // namespace tracecomp::cp
