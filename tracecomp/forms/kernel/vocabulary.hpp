// Translates between the user's names and values and the kernel's indices. All of it needs the GIL.
#pragma once

#include <vector>

#include "circuit.hpp"
#include "passes.hpp"
#include "tracecomp/python.hpp"

namespace tracecomp::forms {

class Vocabulary {
 public:
  // Takes a tracecomp.forms._vocabulary.Vocabulary.
  Vocabulary(nb::handle source, LiteralNumbering numbering);

  // Replaces `exclusions` with what a `given` rules out. The commonest shapes are read here,
  // because Python would take longer over them than the query does; the rest, and every error,
  // are left to Python.
  void read_given(nb::handle given, std::vector<Exclusion>& exclusions);

  nb::dict marginals(std::span<const double> shares);
  nb::dict domains(std::span<const Truth> supported);

  // Makes the dictionaries of successive solutions. Copying the last one and changing what differs
  // is several times faster than hashing every name again.
  class Solutions {
   public:
    explicit Solutions(Vocabulary& vocabulary) : vocabulary_(vocabulary) {}
    nb::object name(std::span<const uint32_t> assignment);

   private:
    Vocabulary& vocabulary_;
    bool is_first_ = true;
    nb::object last_;
    Assignment last_assignment_;
  };

 private:
  bool read_literals(nb::handle sequence, std::vector<Exclusion>& exclusions) const;
  bool read_values(nb::handle dictionary, std::vector<Exclusion>& exclusions);
  void fix(uint32_t variable, uint32_t value, std::vector<Exclusion>& exclusions) const;
  nb::object solution(std::span<const uint32_t> assignment);
  nb::handle name(uint32_t variable);
  nb::object value(uint32_t variable, uint32_t index) const;
  // An attribute of the source, which computes it when it is first asked.
  nb::handle fetch(nb::object& kept, const char* attribute);

  nb::object source_;
  LiteralNumbering numbering_;
  std::span<const int32_t> numbers_;
  std::span<const int32_t> domain_of_;
  nb::object domains_, names_, variable_indices_, value_indices_, blank_;
};

}  // namespace tracecomp::forms
