// Several searches on one formula, each on a thread of its own, that give each other branches.
#pragma once

#include <atomic>
#include <barrier>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "search.hpp"

namespace tracecomp::sat {

struct Teamwork {
  uint32_t threads;
  uint64_t work_alone;         // before the other threads are worth starting
  uint64_t shortest_interval;  // of work between meetings
};

// The members meet after equal amounts of work, not of time, and only then swap branches and cache
// entries. So the trace does not depend on how the threads are scheduled.
class Team {
 public:
  // `limits` is polled on the calling thread only.
  Team(Formula formula, Settings settings, Teamwork teamwork, Limits& limits);

  // Goes on until the members have done this much work together. Returns whether the trace is
  // complete, which it soon is once a limit asks for open leaves.
  bool advance_until(uint64_t total_work);
  TraceArrays finish();

  uint64_t work() const;
  // An estimate of the share of the search tree that is done. The cache makes the rest go faster.
  double progress() const;

 private:
  struct Member {
    std::optional<Limits> limits;
    std::optional<Search> search;
    std::optional<Branch> next_branch;
    Discoveries published;  // for the others to read until the next meeting
    uint64_t next_meeting = 0;
    uint64_t meetings_in_call = 0;  // in a row, at which it was within a SAT call
    std::exception_ptr failure;

    bool is_at_rest() const { return meetings_in_call == 0; }
    bool is_idle() const { return !next_branch && (!search || search->is_done()); }
  };
  struct Conference {
    Team* team;
    void operator()() noexcept { team->confer(); }
  };
  struct Dismissed {};

  bool is_done() const;
  void run_together();
  void serve(Member& member);
  void meet(Member& member, bool is_at_rest);
  void confer() noexcept;
  bool hand_out_branches();

  Formula formula_;
  Settings settings_;
  Teamwork teamwork_;
  Limits& limits_;
  std::vector<Member> members_;
  uint32_t branches_given_ = 0;
  std::atomic<bool> is_limit_reached_ = false;

  // Written only while all the members wait.
  std::optional<std::barrier<Conference>> barrier_;
  uint64_t goal_ = 0, interval_ = 0;
  bool is_pausing_ = false, is_over_ = false;
};

}  // namespace tracecomp::sat
