// Solutions for Python, a chunk at a time.
#pragma once

#include <memory>
#include <vector>

#include "descent.hpp"
#include "interrupts.hpp"
#include "vocabulary.hpp"

namespace tracecomp::forms {

// A Stream whose solutions come as dictionaries. One thread at a time may use it.
class NamedStream {
 public:
  NamedStream(std::unique_ptr<Stream> stream, Vocabulary& vocabulary, uint32_t variables)
      : stream_(std::move(stream)), solutions_(vocabulary), variables_(variables) {}

  // Fewer than `count` only at the end.
  nb::list take(size_t count) {
    const size_t chunk = kValuesAtOnce / (variables_ + 1) + 1;
    nb::list result;
    for (size_t found = chunk; found == chunk && count > 0; count -= found) {
      found = without_gil([&](Limits& limits) { return fetch(std::min(chunk, count), limits); });
      for (size_t i = 0; i < found; ++i)
        result.append(solutions_.name(std::span(fetched_).subspan(i * variables_, variables_)));
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
    return result;
  }

  // Of the last solution taken.
  nb::list numbers() const {
    nb::list result;
    for (const uint32_t number : stream_->numbers()) result.append(number);
    return result;
  }

 private:
  static constexpr size_t kValuesAtOnce = 1 << 18;

  size_t fetch(size_t count, Limits& limits) {
    fetched_.clear();
    for (size_t found = 0; found < count; ++found) {
      const Assignment* solution = stream_->next(limits);
      if (solution == nullptr) return found;
      fetched_.insert(fetched_.end(), solution->begin(), solution->end());
    }
    return count;
  }

  std::unique_ptr<Stream> stream_;
  Vocabulary::Solutions solutions_;
  size_t variables_;
  std::vector<uint32_t> fetched_;
};

}  // namespace tracecomp::forms
