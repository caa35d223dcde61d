#include "scanner.hpp"

#include <algorithm>
#include <optional>

namespace tracecomp::dimacs {
namespace {

constexpr size_t kLongestQuotedWord = 40;

struct Fault {
  std::string cause;
  std::string_view word = {};
};

// Ctrl-Z ends files that come from DOS.
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1a'; }

void skip_spaces(std::string_view& line) {
  while (!line.empty() && is_space(line.front())) line.remove_prefix(1);
}

std::string_view take_word(std::string_view& line) {
  skip_spaces(line);
  size_t size = 0;
  while (size < line.size() && !is_space(line[size])) ++size;
  const std::string_view word = line.substr(0, size);
  line.remove_prefix(size);
  return word;
}

// Saturates, so that an absurd number is too large rather than wrapped.
std::optional<int64_t> to_integer(std::string_view word) {
  const bool negative = word.starts_with('-');
  if (negative || word.starts_with('+')) word.remove_prefix(1);
  if (word.empty()) return std::nullopt;
  int64_t value = 0;
  for (const char digit : word) {
    if (digit < '0' || digit > '9') return std::nullopt;
    value = std::min(value * 10 + (digit - '0'), INT64_MAX / 16);
  }
  return negative ? -value : value;
}

class Scanner {
 public:
  Scanner(int64_t max_variables, Limits& limits) : max_variables_(max_variables), limits_(limits) {}

  Scan run(std::string_view text) {
    try {
      while (!text.empty()) {
        const size_t end = std::min(text.find('\n'), text.size());
        ++line_number_;
        limits_.reached();
        read_line(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
      }
      if (scan_.header_line == 0) throw Fault{"the header 'p cnf VARIABLES CLAUSES' is missing"};
      if (open_ != nullptr) close_row();
    } catch (const Fault& fault) {
      scan_.fault = fault.cause;
      scan_.fault_word = fault.word.substr(0, kLongestQuotedWord);
      scan_.fault_line = std::max<size_t>(line_number_, 1);
    }
    return std::move(scan_);
  }

 private:
  void read_line(std::string_view line) {
    skip_spaces(line);
    if (line.empty()) return;
    const bool is_weight = line.size() > 1 && line[0] == 'w' && is_space(line[1]);
    if (line[0] == 'c' || is_weight) {
      scan_.annotations.emplace_back(line_number_, line);
    } else if (line[0] == 'p') {
      read_header(line);
    } else if (scan_.header_line == 0) {
      throw Fault{"expected the header 'p cnf VARIABLES CLAUSES', but found {}", take_word(line)};
    } else if (line[0] == 'e' && !ended_ && (line.size() == 1 || is_space(line[1]))) {
      read_extended_clause(line.substr(1));
    } else {
      for (auto word = take_word(line); !word.empty(); word = take_word(line)) read_word(word);
    }
  }

  void read_header(std::string_view line) {
    if (scan_.header_line != 0)
      throw Fault{"a second header; the first is on line " + std::to_string(scan_.header_line)};
    const std::string_view whole = line;
    const bool is_cnf = take_word(line) == "p" && take_word(line) == "cnf";
    const int64_t variables = to_integer(take_word(line)).value_or(-1);
    const int64_t rows = to_integer(take_word(line)).value_or(-1);
    if (!is_cnf || variables < 0 || rows < 0 || !take_word(line).empty())
      throw Fault{"the header must read 'p cnf VARIABLES CLAUSES', not {}", whole};
    if (variables > max_variables_)
      throw Fault{"the header declares more variables than the limit of " +
                  std::to_string(max_variables_)};
    scan_.variables = variables;
    scan_.declared_rows = rows;
    scan_.header_line = line_number_;
  }

  void read_word(std::string_view word) {
    limits_.reached();
    if (ended_) {
      if (word != "0") throw Fault{"{} follows the '%' that ends the clauses", word};
    } else if (word == "%") {
      ended_ = true;
    } else if (word[0] == 'x') {
      if (open_ != nullptr)
        throw Fault{"{} is no literal; if a parity begins here, the row before it lacks its 0",
                    word};
      open_ = &scan_.parities;
      if (word.size() > 1) read_literal(word.substr(1), word);
    } else {
      read_literal(word, word);
    }
  }

  // The parities go into one row, with a 0 after each.
  void read_extended_clause(std::string_view line) {
    if (open_ != nullptr)
      throw Fault{"an extended clause begins, but the row before it lacks its 0"};
    open_ = &scan_.extended;
    bool has_ended = false;
    for (bool is_first = true, is_last = false; !is_last; is_first = false) {
      is_last = line.find('|') == std::string_view::npos;
      std::string_view parity = line.substr(0, line.find('|'));
      line.remove_prefix(parity.size() + !is_last);
      const size_t before = open_->items.size();
      for (auto word = take_word(parity); !word.empty(); word = take_word(parity)) {
        if (has_ended) throw Fault{"{} follows the 0 that ends an extended clause", word};
        const int32_t literal = to_literal(word, word);
        has_ended = literal == 0;
        if (!has_ended) open_->items.push_back(literal);
      }
      if (open_->items.size() > before) {
        open_->items.push_back(0);
      } else if (!is_first || !is_last) {
        throw Fault{"an extended clause has a '|' without a parity on each side"};
      }
    }
    if (!has_ended) throw Fault{"an extended clause must end with 0, on its own line"};
    close_row();
  }

  int32_t to_literal(std::string_view digits, std::string_view word) const {
    const std::optional<int64_t> literal = to_integer(digits);
    if (!literal) throw Fault{"expected a literal, but found {}", word};
    if (std::abs(*literal) > scan_.variables)
      throw Fault{"literal {} is above the " + std::to_string(scan_.variables) +
                      " variables that the header declares",
                  digits};
    return static_cast<int32_t>(*literal);
  }

  void read_literal(std::string_view digits, std::string_view word) {
    const int32_t literal = to_literal(digits, word);
    if (literal == 0 && open_ == nullptr && scan_.found_rows >= scan_.declared_rows) {
      if (scan_.stray_zero_line == 0) scan_.stray_zero_line = line_number_;
      return;
    }
    if (open_ == nullptr) open_ = &scan_.clauses;
    if (literal == 0) {
      close_row();
    } else {
      open_->items.push_back(literal);
    }
  }

  void close_row() {
    if (open_->items.size() > UINT32_MAX) throw Fault{"there are over 2^32 literals"};
    open_->first.push_back(static_cast<uint32_t>(open_->items.size()));
    open_ = nullptr;
    ++scan_.found_rows;
  }

  int64_t max_variables_;
  Limits& limits_;
  Scan scan_;
  size_t line_number_ = 0;
  Rows* open_ = nullptr;  // where the unfinished row goes
  bool ended_ = false;
};

}  // namespace

Scan scan(std::string_view text, int64_t max_variables, Limits& limits) {
  return Scanner(max_variables, limits).run(text);
}

}  // namespace tracecomp::dimacs
