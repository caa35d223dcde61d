#include "vocabulary.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "tracecomp/hash.hpp"

namespace tracecomp::forms {
namespace {

constexpr size_t kRecentRows = 64;

nb::object checked(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

void set_item(nb::handle dictionary, nb::handle key, nb::handle value) {
  if (PyDict_SetItem(dictionary.ptr(), key.ptr(), value.ptr()) != 0) throw nb::python_error();
}

// The index that a dictionary holds for a key, or -1. A key that cannot be hashed has none.
long index_in(nb::handle dictionary, nb::handle key) {
  PyObject* index = PyDict_GetItem(dictionary.ptr(), key.ptr());
  return index == nullptr ? -1 : PyLong_AsLong(index);
}

// An answer holds no cycles, yet making thousands of containers would start many collections.
class CollectorPause {
 public:
  ~CollectorPause() {
    if (was_enabled_) PyGC_Enable();
  }

 private:
  bool was_enabled_ = PyGC_Disable();
};

}  // namespace

Vocabulary::Vocabulary(nb::handle source, LiteralNumbering numbering)
    : source_(nb::borrow(source)),
      numbering_(numbering),
      numbers_(span_of<int32_t>(source, "numbers")),
      domain_of_(span_of<int32_t>(source, "domain_of")),
      domains_(source.attr("domains")) {}

nb::handle Vocabulary::fetch(nb::object& kept, const char* attribute) {
  if (!kept.is_valid()) [[unlikely]] {
    nb::object fetched = source_.attr(attribute);
    if (!kept.is_valid()) kept = std::move(fetched);  // another thread may have been faster
  }
  return kept;
}

void Vocabulary::read_given(nb::handle given, std::vector<Exclusion>& exclusions) {
  exclusions.clear();
  if (given.is_none()) return;
  const bool is_read = PyDict_CheckExact(given.ptr()) ? read_values(given, exclusions)
                                                      : read_literals(given, exclusions);
  if (!is_read) {
    exclusions.clear();
    for (nb::handle entry : source_.attr("exclusions")(given)) {
      const auto variable = nb::cast<uint32_t>(entry[0]);
      exclusions.push_back({variable,
                            numbering_.value_literal(variable, nb::cast<uint32_t>(entry[1])),
                            numbering_.value_literal(variable, nb::cast<uint32_t>(entry[2])) + 1});
    }
  }
  normalise(exclusions);
}

bool Vocabulary::read_literals(nb::handle sequence, std::vector<Exclusion>& exclusions) const {
  if (!PyList_CheckExact(sequence.ptr()) && !PyTuple_CheckExact(sequence.ptr())) return false;
  for (PyObject* item : std::span(PySequence_Fast_ITEMS(sequence.ptr()),
                                  static_cast<size_t>(PySequence_Fast_GET_SIZE(sequence.ptr())))) {
    if (!PyLong_CheckExact(item)) return false;
    int overflow;
    const long literal = PyLong_AsLongAndOverflow(item, &overflow);
    if (overflow != 0 || literal == 0 || literal < -INT32_MAX) return false;
    const long number = std::abs(literal);
    auto variable = static_cast<size_t>(number - 1);
    if (variable >= numbers_.size() || numbers_[variable] != number) {
      variable = std::ranges::lower_bound(numbers_, number) - numbers_.begin();
      if (variable == numbers_.size() || numbers_[variable] != number) return false;
    }
    fix(static_cast<uint32_t>(variable), literal > 0, exclusions);
  }
  return true;
}

bool Vocabulary::read_values(nb::handle dictionary, std::vector<Exclusion>& exclusions) {
  const nb::handle variables = fetch(variable_indices_, "variable_indices");
  const nb::handle values = fetch(value_indices_, "value_indices");
  PyObject *name, *wanted;
  for (Py_ssize_t position = 0; PyDict_Next(dictionary.ptr(), &position, &name, &wanted);) {
    const long variable = index_in(variables, name);
    if (variable < 0) return false;
    const long value = index_in(PyTuple_GET_ITEM(values.ptr(), domain_of_[variable]), wanted);
    if (value < 0) return false;
    fix(static_cast<uint32_t>(variable), static_cast<uint32_t>(value), exclusions);
  }
  return true;
}

void Vocabulary::fix(uint32_t variable, uint32_t value, std::vector<Exclusion>& exclusions) const {
  const Literal begin = numbering_.first_value[variable],
                end = numbering_.first_value[variable + 1];
  if (value > 0) exclusions.push_back({variable, begin, begin + value});
  if (begin + value + 1 < end) exclusions.push_back({variable, begin + value + 1, end});
}

nb::handle Vocabulary::name(uint32_t variable) {
  return PyTuple_GET_ITEM(fetch(names_, "names").ptr(), variable);
}

nb::object Vocabulary::value(uint32_t variable, uint32_t index) const {
  PyObject* domain = PyTuple_GET_ITEM(domains_.ptr(), domain_of_[variable]);
  if (PyTuple_Check(domain) && index < PyTuple_GET_SIZE(domain))
    return nb::borrow(PyTuple_GET_ITEM(domain, index));
  return checked(PySequence_GetItem(domain, index));
}

nb::dict Vocabulary::marginals(std::span<const double> shares) {
  const CollectorPause pause;
  nb::object result = checked(PyDict_Copy(fetch(blank_, "blank").ptr()));
  // Many variables have equal rows. A copy is quicker to make than a row, and shares its floats.
  struct Row {
    nb::object dictionary;
    int32_t domain = -1;
    std::span<const double> shares;
  } recent[kRecentRows];
  for (uint32_t variable = 0; variable < numbering_.variables(); ++variable) {
    const auto own =
        shares.subspan(numbering_.first_value[variable], numbering_.domain_size(variable));
    Row& row = recent[scramble(own.empty() ? 0 : std::bit_cast<uint64_t>(own[0])) % kRecentRows];
    if (row.domain == domain_of_[variable] && std::ranges::equal(row.shares, own)) {
      set_item(result, name(variable), checked(PyDict_Copy(row.dictionary.ptr())));
      continue;
    }
    row = {nb::dict(), domain_of_[variable], own};
    for (uint32_t index = 0; index < own.size(); ++index)
      set_item(row.dictionary, value(variable, index), nb::float_(own[index]));
    set_item(result, name(variable), row.dictionary);
  }
  return nb::borrow<nb::dict>(result);
}

nb::dict Vocabulary::domains(std::span<const Truth> supported) {
  const CollectorPause pause;
  nb::object result = checked(PyDict_Copy(fetch(blank_, "blank").ptr()));
  for (uint32_t variable = 0; variable < numbering_.variables(); ++variable) {
    nb::list row;
    for (uint32_t index = 0; index < numbering_.domain_size(variable); ++index)
      if (supported[numbering_.value_literal(variable, index)].holds)
        row.append(value(variable, index));
    set_item(result, name(variable), row);
  }
  return nb::borrow<nb::dict>(result);
}

nb::object Vocabulary::solution(std::span<const uint32_t> assignment) {
  nb::object result = checked(PyDict_Copy(fetch(blank_, "blank").ptr()));
  for (uint32_t variable = 0; variable < assignment.size(); ++variable)
    set_item(result, name(variable), value(variable, assignment[variable]));
  return result;
}

nb::object Vocabulary::Solutions::name(std::span<const uint32_t> assignment) {
  // Most streams are asked for one solution, and a second dictionary would be much of their memory.
  if (std::exchange(is_first_, false)) return vocabulary_.solution(assignment);
  if (last_assignment_.empty()) {
    last_ = vocabulary_.solution(assignment);
    last_assignment_.assign(assignment.begin(), assignment.end());
  }
  for (uint32_t variable = 0; variable < assignment.size(); ++variable) {
    if (assignment[variable] == last_assignment_[variable]) continue;
    set_item(last_, vocabulary_.name(variable), vocabulary_.value(variable, assignment[variable]));
    last_assignment_[variable] = assignment[variable];
  }
  return checked(PyDict_Copy(last_.ptr()));
}

}  // namespace tracecomp::forms
