#pragma once

#include <map>
#include <optional>

#include "eval/oracle.hpp"
#include "logic/bitset.hpp"
#include "logic/space.hpp"

namespace musper::eval {

/// One thread's memo from a tuple of values to all the background literals that hold of it, in any order of
/// its arguments. One lookup then answers up to 64 tests.
class TestMemo {
 public:
  /// Numbers the values of one type in the order in which they are met.
  class Numbering {
   public:
    /// Past so many values, all further ones get this number.
    static constexpr uint32_t too_many = 1U << 20U;

    uint32_t of(Term value) {
      if (value < numbers_.size() && numbers_[value] != 0) return numbers_[value] - 1;
      return add(value);
    }

   private:
    uint32_t add(Term value);

    /// By term, one more than its number.
    std::vector<uint16_t> numbers_;
    uint32_t count_ = 0;
  };

  /// Up to 64 literals that each use all of the variables 0, 1, ..., and their answers so far. Those are in a
  /// hash table, and also in an array by the values' numbers, where that is small and much in demand.
  class Block {
   public:
    Block(Oracle& oracle, size_t width) : oracle_(&oracle), width_(width), keys_(width) {}

    static constexpr uint64_t unknown = UINT64_MAX;

    /// Bit i tells whether literal i holds, unless the answer is `unknown`. Argument k has the value whose
    /// number is `numbers[vars[k]]`.
    [[nodiscard]] uint64_t recall(const Var* vars, const uint32_t* numbers) const {
      return grid_[cell_of(vars, numbers)];
    }
    /// The same for every value of one variable at once.
    struct Line {
      [[nodiscard]] uint64_t recall(uint32_t number) const {
        return number < length ? cells[size_t{number} << shift] : unknown;
      }

      const uint64_t* cells = nullptr;
      uint32_t length = 0;
      unsigned shift = 0;
    };
    /// Valid until the next `look_up`.
    [[nodiscard]] Line line(const Var* vars, const uint32_t* numbers, Var varying) const {
      Line line;
      uint32_t cell = 0;
      uint32_t beyond = 0;
      for (size_t k = 0; k < width_; ++k) {
        const uint32_t number = vars[k] == varying ? 0 : numbers[vars[k]];
        cell = cell << bits_[k] | number;
        beyond |= number >> bits_[k];
        line.shift = vars[k] == varying ? 0 : line.shift + bits_[k];
        line.length = vars[k] == varying ? 1U << bits_[k] : line.length;
      }
      if (beyond != 0) return {};
      line.cells = grid_.data() + cell + 1;
      return line;
    }
    /// The answer in any case, given the values too. False if some call ran out of steps.
    bool look_up(const Var* vars, const Term* values, const uint32_t* numbers, uint64_t& answer) {
      uint64_t hash = 1;
      for (size_t k = 0; hopeless_ && k < width_; ++k) hash = mix(hash, values[vars[k]]);
      answer = 0;
      return (hopeless_ && is_surely_absent(hash)) || search(vars, values, numbers, answer);
    }

    std::vector<Literal> literals;

   private:
    /// Cell 0 stands for all tuples beyond the grid, and stays unknown.
    [[nodiscard]] size_t cell_of(const Var* vars, const uint32_t* numbers) const {
      uint32_t cell = numbers[vars[0]];
      uint32_t beyond = cell >> bits_[0];
      if (width_ == 0) return 1;
      for (size_t k = 1; k < width_; ++k) {
        cell = cell << bits_[k] | numbers[vars[k]];
        beyond |= numbers[vars[k]] >> bits_[k];
      }
      return beyond == 0 ? cell + 1 : 0;
    }
    [[nodiscard]] size_t place_in_filter(uint64_t hash) const { return (hash >> 32U) & (filter_.size() - 1); }
    [[nodiscard]] bool is_surely_absent(uint64_t hash) const {
      return filter_.size() > 0 && !filter_.test(place_in_filter(hash));
    }
    bool search(const Var* vars, const Term* values, const uint32_t* numbers, uint64_t& answer);
    void widen(const Var* vars, const uint32_t* numbers);
    std::optional<uint64_t> evaluate(const Term* values);
    void read_tables();

    Oracle* oracle_;
    size_t width_;
    std::array<uint8_t, limits::arity> bits_{};
    std::vector<uint64_t> grid_{unknown, unknown};
    /// The bits that the numbers so far would need, and how often the grid has been too small for them.
    std::array<uint8_t, limits::arity> wanted_bits_{};
    uint64_t misses_ = 0;
    bool hopeless_ = false;
    TupleSet keys_;
    std::vector<uint64_t> answers_;
    /// Once every tuple that passes any test is a key: a Bloom filter of them, which fits a cache where they
    /// do not.
    Bitset filter_;
  };

  TestMemo(const Space& space, Oracle& oracle) : space_(space), oracle_(oracle) {}

  /// The literals that fit variables of these types. The blocks stay where they are, as numberings do.
  std::vector<Block>& blocks(const std::vector<TypeId>& types);
  Numbering& numbering(TypeId type) { return numberings_[type]; }

 private:
  const Space& space_;
  Oracle& oracle_;
  std::map<std::vector<TypeId>, std::vector<Block>> blocks_;
  std::map<TypeId, Numbering> numberings_;
};

}  // namespace musper::eval
