// The tables of a decision diagram package. All are exact; the hashed ones use linear probing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "tracecomp/buffer.hpp"
#include "tracecomp/hash.hpp"

namespace tracecomp {

constexpr uint32_t kAbsent = UINT32_MAX;

// The slots of a hash table. A large one is cut into shards that double at different loads, so that
// its memory grows smoothly and no one step is long: limits could not hold otherwise.
template <class Slot>
class Slots {
 public:
  // The slot that matches, or else the vacant one where a match belongs.
  template <class Matches>
  const Slot& find(uint32_t hash, Matches matches) const {
    const std::vector<Slot>& slots = shards_[shard_of(hash)].slots;
    const size_t mask = slots.size() - 1;
    size_t index = hash & mask;
    while (!slots[index].is_vacant() && !matches(slots[index])) index = (index + 1) & mask;
    return slots[index];
  }

  // Overwrites what `find` has just returned.
  void fill(const Slot& found, uint32_t hash, Slot slot) {
    const_cast<Slot&>(found) = slot;
    const uint32_t shard = shard_of(hash);
    if (++shards_[shard].size > shards_[shard].most) [[unlikely]]
      grow(shard);
  }

 private:
  static constexpr uint32_t kShardBits = 4, kShards = 1 << kShardBits;
  static constexpr size_t kMostUnsharded = 1 << 15;

  struct Shard {
    std::vector<Slot> slots;
    size_t most;
    size_t size = 0;
  };

  uint32_t shard_of(uint32_t hash) const { return hash >> (32 - kShardBits) & shard_mask_; }

  // Loads run from 0.4 to 0.775.
  Shard vacant_shard(uint32_t shard, size_t slots) const {
    const size_t most = shard_mask_ == 0 ? slots * 2 / 3 : slots * (kShards + shard) / 40;
    return {std::vector<Slot>(slots), most};
  }

  void grow(uint32_t shard) {
    const std::vector<Slot> old = std::move(shards_[shard].slots);
    if (shard_mask_ == 0 && old.size() >= kMostUnsharded) {
      shard_mask_ = kShards - 1;
      shards_.clear();
      while (shards_.size() < kShards)
        shards_.push_back(vacant_shard(shards_.size(), 2 * old.size() / kShards));
    } else {
      shards_[shard] = vacant_shard(shard, 2 * old.size());
    }
    for (const Slot& slot : old)
      if (!slot.is_vacant())
        fill(find(slot.hash(), [](const Slot&) { return false; }), slot.hash(), slot);
  }

  uint32_t shard_mask_ = 0;
  std::vector<Shard> shards_ = std::vector<Shard>(1, vacant_shard(0, 64));
};

// Finds an item that is stored elsewhere, so that equal items get one number.
class UniqueTable {
 public:
  // The item for which `equals(item)` holds, or else the one that `create()` returns.
  template <class Equals, class Create>
  uint32_t intern(uint64_t full_hash, Equals equals, Create create) {
    const auto hash = static_cast<uint32_t>(full_hash);
    const Slot& slot = slots_.find(
        hash, [&](const Slot& each) { return each.hash() == hash && equals(each.item); });
    if (!slot.is_vacant()) return slot.item;
    const uint32_t item = create();
    slots_.fill(slot, hash, {hash, item});
    return item;
  }

 private:
  struct Slot {
    uint32_t stored_hash = 0;
    uint32_t item = kAbsent;

    uint32_t hash() const { return stored_hash; }
    bool is_vacant() const { return item == kAbsent; }
  };

  Slots<Slot> slots_;
};

// Remembers a result for each pair of operands. It forgets nothing by itself, which is what keeps
// the operations polynomial.
class ComputedTable {
 public:
  uint32_t find(uint32_t first, uint32_t second) const { return place({first, second}).result; }

  void insert(uint32_t first, uint32_t second, uint32_t result) {
    const Slot slot{first, second, result};
    slots_.fill(place(slot), slot.hash(), slot);
    ++size_;
  }

  size_t size() const { return size_; }

 private:
  struct Slot {
    uint32_t first = 0;
    uint32_t second = 0;
    uint32_t result = kAbsent;

    uint32_t hash() const { return scramble(uint64_t{first} << 32 | second) >> 32; }
    bool is_vacant() const { return result == kAbsent; }
  };

  const Slot& place(const Slot& key) const {
    return slots_.find(key.hash(), [&](const Slot& each) {
      return each.first == key.first && each.second == key.second;
    });
  }

  Slots<Slot> slots_;
  size_t size_ = 0;
};

// The first entry of each key, in front of a hash table that holds the others. Most nodes have one
// parent and meet one partner, and a walk visits them nearly in the order of their numbers. So most
// look-ups end here, in memory that is already in the cache.
template <class Entry>
class FirstEntries {
 public:
  explicit FirstEntries(Entry vacant) : vacant_(vacant) {}

  // Valid until the next call.
  Entry& operator[](uint32_t key) {
    if (key >= entries_.size()) [[unlikely]] {
      const size_t old_size = entries_.size();
      entries_.resize(key + kGrowth);
      std::fill(entries_.begin() + old_size, entries_.end(), vacant_);
    }
    return entries_[key];
  }

 private:
  static constexpr size_t kGrowth = 256;

  Entry vacant_;
  Buffer<Entry> entries_;
};

// A ComputedTable that is fast when its keys are dense, and few occur with several partners.
class LocalTable {
 public:
  uint32_t find(uint32_t key, uint32_t partner) {
    const Entry first = first_[key];
    if (first.result == kAbsent || first.partner == partner) return first.result;
    return others_.find(key, partner);
  }

  void insert(uint32_t key, uint32_t partner, uint32_t result) {
    Entry& first = first_[key];
    if (first.result == kAbsent) {
      first = {partner, result};
    } else {
      others_.insert(key, partner, result);
    }
  }

  size_t hashed() const { return others_.size(); }

 private:
  struct Entry {
    uint32_t partner;
    uint32_t result;
  };

  FirstEntries<Entry> first_{{0, kAbsent}};
  ComputedTable others_;
};

}  // namespace tracecomp
