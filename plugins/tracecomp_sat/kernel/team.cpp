#include "team.hpp"

#include <algorithm>
#include <thread>

#include "joining.hpp"

namespace tracecomp::sat {

Team::Team(Formula formula, Settings settings, Teamwork teamwork, Limits& limits)
    : formula_(std::move(formula)),
      settings_(std::move(settings)),
      teamwork_(teamwork),
      limits_(limits),
      members_(teamwork.threads) {
  settings_.cache_bytes /= members_.size();
  members_[0].search.emplace(formula_, settings_, NodeNames(members_.size(), 0), limits_);
  members_[0].search->begin();
}

bool Team::advance_until(uint64_t total_work) {
  Search& first = *members_[0].search;
  if (members_.size() == 1) return first.advance_until(total_work);
  if (work() <= teamwork_.work_alone &&
      first.advance_until(std::min(total_work, teamwork_.work_alone)))
    return true;
  goal_ = total_work;
  if (!is_done() && (work() <= goal_ || limits_.reached())) run_together();
  return is_done();
}

bool Team::is_done() const { return std::ranges::all_of(members_, &Member::is_idle); }

uint64_t Team::work() const {
  uint64_t sum = 0;
  for (const Member& member : members_) sum += member.search ? member.search->work() : 0;
  return sum;
}

double Team::progress() const {
  double sum = 0;
  for (const Member& member : members_) sum += member.search ? member.search->progress() : 0;
  return sum;
}

TraceArrays Team::finish() {
  if (branches_given_ == 0) return members_[0].search->finish();
  std::vector<Piece> pieces;
  for (Member& member : members_) {
    pieces.push_back(member.search->release());
    member.search.reset();  // its cache makes room for the joined trace
  }
  return joined(pieces, branches_given_, formula_.image.size());
}

void Team::run_together() {
  is_pausing_ = is_over_ = false;
  barrier_.emplace(members_.size(), Conference{this});
  {
    std::vector<std::jthread> threads;
    for (Member& member : std::span(members_).subspan(1)) {
      try {
        threads.emplace_back([&] { serve(member); });
      } catch (const std::exception&) {  // no room for a thread
        member.failure = std::make_exception_ptr(std::bad_alloc());
        barrier_->arrive_and_drop();
      }
    }
    serve(members_[0]);
  }
  for (const Member& member : members_)
    if (member.failure) std::rethrow_exception(member.failure);
}

void Team::serve(Member& member) {
  try {
    if (!member.search) {
      member.limits.emplace([this](size_t) { return is_limit_reached_.load(); });
      const NodeNames names(members_.size(), &member - members_.data());
      member.search.emplace(formula_, settings_, names, *member.limits);
    }
    Search& search = *member.search;
    search.call_in_long_steps([&] {
      if (search.work() > member.next_meeting) meet(member, false);
    });
    while (true) {
      meet(member, true);
      if (member.next_branch) search.begin(*std::exchange(member.next_branch, std::nullopt));
      if (!is_pausing_) search.advance_until(member.next_meeting);
    }
  } catch (const Dismissed&) {
  } catch (...) {
    member.failure = std::current_exception();
    barrier_->arrive_and_drop();
  }
}

void Team::meet(Member& member, bool is_at_rest) {
  if (&member == members_.data()) is_limit_reached_ = limits_.reached(interval_);
  member.meetings_in_call = is_at_rest ? 0 : member.meetings_in_call + 1;
  barrier_->arrive_and_wait();
  if (is_over_) throw Dismissed();
  for (const Member& other : members_)
    if (&other != &member) member.search->learn(other.published);
}

// Runs on one thread, while the others wait.
void Team::confer() noexcept {
  // A SAT call cannot pause, and the others had better work on than wait for a long one.
  const auto is_in_long_call = [](const Member& each) { return each.meetings_in_call > 8; };
  is_pausing_ =
      work() > goal_ && !is_limit_reached_ && std::ranges::none_of(members_, is_in_long_call);
  is_over_ = std::ranges::any_of(members_, [](const Member& each) { return !!each.failure; }) ||
             ((is_pausing_ || is_done()) && std::ranges::all_of(members_, &Member::is_at_rest));
  if (is_over_) return;
  try {
    // A branch is often over at once, so the meetings come quickly while a member lacks work.
    const uint64_t shortest = teamwork_.shortest_interval;
    interval_ = hand_out_branches() ? shortest : std::clamp(2 * interval_, shortest, 64 * shortest);
  } catch (...) {
    members_[0].failure = std::current_exception();
    is_over_ = true;
  }
  for (Member& member : members_) {
    member.search->publish(member.published);
    member.next_meeting = member.search->work() + interval_;
  }
}

// Each idle member gets the largest branch that nobody has begun. Returns whether one was idle.
bool Team::hand_out_branches() {
  if (is_pausing_ || is_limit_reached_) return false;
  bool has_idle = false;
  for (Member& member : members_) {
    if (!member.is_idle()) continue;
    has_idle = true;
    Search& giver = *std::ranges::max_element(members_, {}, [](const Member& each) {
                       return each.search->spare_size();
                     })->search;
    if (giver.spare_size() > 0) member.next_branch = giver.give_branch(branches_given_++);
  }
  return has_idle;
}

}  // namespace tracecomp::sat
