#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <mutex>
#include <optional>
#include <vector>

#include "logic/id_table.hpp"
#include "logic/program.hpp"

namespace musper {

/// A map from programs that threads share. It may forget at any time, so it must hold only what can be
/// worked out again from the key: then no result depends on which thread came first.
template <class Value>
class SharedCache {
 public:
  std::optional<Value> find(const Program& program) {
    const Key key(program);
    Shard& shard = shard_of(key);
    const std::lock_guard lock(shard.access);
    const uint32_t id = shard.find(key);
    return id == IdTable::none ? std::nullopt : std::optional<Value>(shard.entries[id].value);
  }

  void store(const Program& program, Value value) {
    const Key key(program);
    Shard& shard = shard_of(key);
    const std::lock_guard lock(shard.access);
    if (const uint32_t id = shard.find(key); id != IdTable::none) {
      shard.entries[id].value = std::move(value);
      return;
    }
    if (shard.entries.size() >= most_in_shard_) shard.forget();
    shard.ids.insert(key.hash, static_cast<uint32_t>(shard.entries.size()));
    shard.entries.push_back({shard.words.size(), std::move(value)});
    shard.words.insert(shard.words.end(), key.words.begin(), key.words.end());
  }

  /// Keeps the cache to about `bytes`, given what each value holds on the heap.
  void limit(size_t bytes, size_t value_bytes) {
    constexpr size_t key_bytes = 128;
    most_in_shard_ = 1 + bytes / shards_.size() / (key_bytes + sizeof(Entry) + value_bytes);
  }

  void clear() {
    for (Shard& shard : shards_) {
      const std::lock_guard lock(shard.access);
      shard.forget();
    }
  }

 private:
  /// The number of words, then each rule's length, head and body.
  struct Key {
    explicit Key(const Program& program) : words{0}, hash(ProgramHash{}(program)) {
      for (const Rule& rule : program) {
        words.push_back(rule.body.size());
        words.push_back(rule.head.code());
        for (const Literal literal : rule.body) words.push_back(literal.code());
      }
      words[0] = words.size();
    }

    boost::container::small_vector<uint64_t, 32> words;
    uint64_t hash;
  };
  struct Entry {
    size_t start;
    Value value;
  };
  struct Shard {
    [[nodiscard]] uint32_t find(const Key& key) const {
      return ids.find(key.hash, [&](uint32_t id) {
        const uint64_t* stored = words.data() + entries[id].start;
        return stored[0] == key.words[0] && std::equal(key.words.begin(), key.words.end(), stored);
      });
    }
    void forget() {
      ids = {};
      entries = std::vector<Entry>();
      words = std::vector<uint64_t>();
    }

    std::mutex access;
    IdTable ids;
    std::vector<Entry> entries;
    std::vector<uint64_t> words;
  };

  Shard& shard_of(const Key& key) { return shards_[(key.hash >> 40U) % shards_.size()]; }

  std::array<Shard, 32> shards_;
  size_t most_in_shard_ = 1U << 13U;
};

}  // namespace musper
