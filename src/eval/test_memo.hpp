#pragma once

#include <map>
#include <optional>

#include "eval/oracle.hpp"
#include "logic/space.hpp"

namespace musper::eval {

/// One thread's memo from a tuple of values to all the background literals that hold of it, in any order of
/// its arguments. One lookup then answers up to 64 tests.
class TestMemo {
 public:
  /// Up to 64 literals that each use all of the variables 0, 1, ..., and their answers so far.
  class Block {
   public:
    Block(Oracle& oracle, size_t width) : oracle_(&oracle), keys_(width) {}

    /// Bit i tells whether literal i holds. Nothing if some call ran out of steps.
    std::optional<uint64_t> passed(const Term* values) {
      const uint32_t known = keys_.find(values);
      return known != IdTable::none ? answers_[known] : evaluate(values);
    }

    std::vector<Literal> literals;

   private:
    std::optional<uint64_t> evaluate(const Term* values);

    Oracle* oracle_;
    TupleSet keys_;
    std::vector<uint64_t> answers_;
  };

  TestMemo(const Space& space, Oracle& oracle) : space_(space), oracle_(oracle) {}

  /// The literals that fit variables of these types. The blocks stay where they are.
  std::vector<Block>& blocks(const std::vector<TypeId>& types);

 private:
  const Space& space_;
  Oracle& oracle_;
  std::map<std::vector<TypeId>, std::vector<Block>> blocks_;
};

}  // namespace musper::eval
