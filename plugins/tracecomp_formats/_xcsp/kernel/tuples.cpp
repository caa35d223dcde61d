#include "tuples.hpp"

#include <algorithm>
#include <unordered_map>

namespace tracecomp::xcsp {
namespace {

constexpr ptrdiff_t kMaxDigits = 18;

bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_punctuation(char c) { return c == ',' || c == '(' || c == ')'; }

class Scanner {
 public:
  Scanner(std::string_view text, size_t arity, Limits& limits)
      : begin_(text.data()),
        end_(begin_ + text.size()),
        at_(begin_),
        arity_(arity),
        limits_(limits) {}

  Tuples barred() && {
    while (skip_spaces()) {
      if (take('|')) continue;  // files end their last tuple with a bar, too
      size_t count = 0;
      const char* start = at_;
      for (; skip_spaces() && *at_ != '|'; ++count)
        tuples_.values.push_back(value([](char c) { return c == '|'; }));
      if (!has_arity(count, start)) break;
    }
    return std::move(tuples_);
  }

  Tuples bracketed() && {
    while (skip_spaces() && bracketed_tuple()) {
    }
    return std::move(tuples_);
  }

 private:
  bool bracketed_tuple() {
    const char* start = at_;
    if (!take('(')) return fail("a tuple must begin with '('", at_);
    size_t count = 0;
    do {
      if (!skip_spaces() || is_punctuation(*at_)) return fail("a tuple lacks a value", at_);
      if (*at_ == '{') return fail("sets of values in a tuple are not supported", at_);
      tuples_.values.push_back(take('*') ? kAny : value(is_punctuation));
      ++count;
      skip_spaces();
    } while (take(','));
    if (!take(')')) return fail("a tuple needs ',' between its values and ')' after them", start);
    return has_arity(count, start);
  }

  // Whether any text is left.
  bool skip_spaces() {
    const char* at = at_;
    while (at != end_ && is_space(*at)) ++at;
    at_ = at;
    return at != end_;
  }

  bool take(char c) {
    const bool found = at_ != end_ && *at_ == c;
    at_ += found;
    return found;
  }

  // Reads up to the next space or delimiter, which must not be the very next character.
  int64_t value(auto is_delimiter) {
    const auto ends = [&](const char* at) {
      return at == end_ || is_space(*at) || is_delimiter(*at);
    };
    const char* const start = at_;
    const char* const digits = start + (*start == '-' || *start == '+');
    const char* at = digits;
    int64_t number = 0;
    for (; at != end_ && is_digit(*at) && at - digits < kMaxDigits; ++at)
      number = number * 10 + (*at - '0');
    const bool is_integer = at != digits && ends(at);
    if (!is_integer)
      while (!ends(at)) ++at;
    at_ = at;
    if (is_integer) return *start == '-' ? -number : number;
    return symbol({start, at});
  }

  int64_t symbol(std::string_view word) {
    const auto [entry, is_new] = index_of_.try_emplace(word, index_of_.size());
    if (is_new) tuples_.words.emplace_back(word);
    return kAny + 1 + static_cast<int64_t>(entry->second);
  }

  bool has_arity(size_t count, const char* start) {
    limits_.reached(count);
    if (count == arity_) return true;
    return fail("a tuple has " + std::to_string(count) + " values, not " + std::to_string(arity_),
                start);
  }

  bool fail(std::string cause, const char* place) {
    tuples_.fault = std::move(cause);
    tuples_.fault_line = static_cast<size_t>(std::count(begin_, place, '\n'));
    return false;
  }

  const char* begin_;
  const char* end_;
  const char* at_;
  size_t arity_;
  Limits& limits_;
  std::unordered_map<std::string_view, size_t> index_of_;
  Tuples tuples_;
};

}  // namespace

Tuples scan_barred(std::string_view text, size_t arity, Limits& limits) {
  return Scanner(text, arity, limits).barred();
}

Tuples scan_bracketed(std::string_view text, size_t arity, Limits& limits) {
  return Scanner(text, arity, limits).bracketed();
}

}  // namespace tracecomp::xcsp
