// The independent parts of what an assignment leaves of a formula.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "bits.hpp"
#include "clauses.hpp"
#include "tracecomp/buffer.hpp"

namespace tracecomp::sat {

// Three windows of bits on the stack of a Components: its variables, its unsatisfied long clauses
// (those of three literals or more), and the ones among these that have lost a literal.
struct Component {
  size_t offset;
  uint32_t variables_begin, variables_end;
  uint32_t clauses_begin, clauses_end;
};

// A component with its words, to pass from one stack to another.
struct PackedComponent {
  Component range;
  std::vector<Word> words;
};

// A component is connected, so each part of it touches something that the new literals removed.
// Searching outwards from there until the searches meet costs about as much as the small parts,
// and next to nothing for the largest.
class Components {
 public:
  // Unless `decompose`, all that is constrained stays in one component. The `tied` variables count
  // as constrained even without a clause.
  Components(uint32_t variables, const Clauses& clauses, std::span<const Var> tied, bool decompose);

  // All the variables and clauses. It need not be connected.
  Component whole() const { return whole_; }

  // Appends the parts of `parent` under new literals, the largest last, and lists the variables
  // that no clause constrains any more. The literals must be closed under unit propagation; those
  // of other components are ignored.
  void split(const Component& parent, std::span<const Lit> lits, std::vector<Component>& parts,
             std::vector<Var>& unconstrained);

  // Components form a stack: releasing a mark frees all that were made after it.
  size_t mark() const { return stack_.size(); }
  void release(size_t mark) { stack_.resize(mark); }

  PackedComponent pack(const Component& component) const;
  // Frees all other components.
  Component unpack(const PackedComponent& packed);

  // Windows last until the next component is made.
  Window variables(const Component& component) const {
    return {&stack_[component.offset], component.variables_begin, component.variables_end};
  }
  Window clauses(const Component& component) const {
    return {&stack_[component.offset] + component.variables_end - component.variables_begin,
            component.clauses_begin, component.clauses_end};
  }
  Window shortened(const Component& component) const {
    Window window = clauses(component);
    window.words += window.end - window.begin;
    return window;
  }

  // The number of the component's clauses that hold the variable.
  uint32_t occurrences(const Component& component, Var variable) const {
    return variables(component).count_common(neighbours_[variable]) +
           clauses(component).count_common(clauses_of_variable_[variable]);
  }

  // Appends bytes that are equal only for components with equal clauses on equal variables.
  void append_key(const Component& component, Buffer<std::byte>& key) const;

  uint64_t work() const { return work_; }

 private:
  // A breadth-first search that can be paused.
  struct Flood {
    std::vector<Word> reached;
    std::vector<Var> members;  // those before `next` have been expanded
    size_t next = 0;

    bool is_exhausted() const { return next == members.size(); }
    void add(Var variable);
    void absorb(Flood& other);
    void clear();
  };

  void load(const Component& parent);
  void remove_assigned(std::span<const Lit> lits);
  void sow(std::span<const Slice> variables);
  bool is_constrained(Var variable) const;
  void separate(std::vector<Component>& parts);
  void race(std::vector<Component>& parts);
  bool may_reach_more(Var variable, const Flood& flood) const;
  bool expand(Flood& flood, const Flood& rival);
  Component extract(Flood& flood);
  Component extract_rest(Component range);
  Component allocate(Component range);

  bool decompose_;
  Rows<Slice> neighbours_;  // through binary clauses
  Rows<Slice> clauses_of_lit_, clauses_of_variable_, variables_of_clause_;
  Rows<Slice> partners_;  // through long clauses; empty if there are too many to list
  Buffer<Word> stack_;
  Component whole_;

  // The component being split. All zero between calls.
  std::vector<Word> variables_, clauses_, shortened_, is_seed_;
  std::vector<Var> seeds_;
  Flood main_, probe_;
  uint64_t work_ = 0;
};

}  // namespace tracecomp::sat
