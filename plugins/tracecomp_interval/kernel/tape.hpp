// One comparison as a flat expression graph, with HC4's two sweeps and the mean-value form.
#pragma once

#include <span>

#include "operators.hpp"

namespace tracecomp::interval {

// Slots hold the variables, then the constants, then the results of the steps.
struct Step {
  Op op;
  uint32_t first;
  uint32_t second;
  uint32_t condition;  // of kIf
};

enum class Truth : uint8_t { kFalse, kUnknown, kTrue };

// Boxes are over all variables. The last step is a comparison, false where a side is undefined.
class Tape {
 public:
  Tape(std::vector<uint32_t> variables, Box constants, std::vector<Step> steps);

  std::span<const uint32_t> variables() const { return variables_; }
  size_t size() const { return values_.size(); }
  bool is_equation() const { return steps_.back().op == Op::kEq; }
  // Whether a variable occurs twice, so that the two sweeps overestimate.

  Truth evaluate(const Box& box);

  // Encloses the points of the box where the comparison has this truth value. False if there is
  // none; else `narrowed` has an interval for each of `variables`.
  bool narrow(const Box& box, bool truth, bool by_mean_value);
  std::span<const Interval> narrowed() const { return {values_.data(), variables_.size()}; }

  // False unless both sides are continuous on the box; else `gradient` is that of their difference.
  bool differentiate(const Box& box);
  std::span<const Interval> gradient() const { return {adjoints_.data(), variables_.size()}; }
  // The difference at the centre of a box that passes `differentiate`.
  Interval residual(const Box& box);

 private:
  void forward(Interval* values, Flaws* flaws) const;
  bool backward(bool truth);
  bool project(const Step& step, Interval result);
  bool project_comparison(const Step& step, Interval result);
  bool restrict(uint32_t slot, Interval allowed);
  Interval residual_at_centre();
  bool narrow_by_mean_value(Interval difference);

  std::vector<uint32_t> variables_;
  Box constants_;
  std::vector<Step> steps_;
  uint32_t first_result_;
  bool has_repeats_ = false;

  Box values_;
  std::vector<Flaws> flaws_;
  bool is_evaluated_ = false;    // values_ is the forward sweep of its own first slots
  std::vector<uint8_t> is_due_;  // in the backward sweep: the slot must be projected
  Box adjoints_, at_centre_, rest_;
  std::vector<Flaws> flaws_at_centre_;
};

}  // namespace tracecomp::interval
