// Sets of variables as intervals. If the variables are lined up as a graph first mentions them, the
// scope of a node is a few intervals, however many variables it has.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace tracecomp::scopes {

struct Interval {
  uint32_t begin;
  uint32_t end;
};

// Positions in the line of variables: ascending intervals that do not touch.
using Scope = std::vector<Interval>;

// Makes a Scope of any intervals. Returns whether two of them overlapped.
inline bool merge(Scope& scope) {
  std::ranges::sort(scope, {}, &Interval::begin);
  bool overlaps = false;
  size_t kept = 0;
  for (const Interval next : scope) {
    if (kept == 0 || scope[kept - 1].end < next.begin) {
      scope[kept++] = next;
    } else {
      overlaps |= next.begin < scope[kept - 1].end;
      scope[kept - 1].end = std::max(scope[kept - 1].end, next.end);
    }
  }
  scope.resize(kept);
  return overlaps;
}

}  // namespace tracecomp::scopes
