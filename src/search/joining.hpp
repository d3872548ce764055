#pragma once

#include "combine/parts.hpp"
#include "search/explorer.hpp"

namespace musper::search {

/// Under --join, the phase that goes through the sizes again. At each, the generator gives the parts that
/// could be of use, and their conjunctions of that size go to the combiner as any rule does.
///
/// Every ordinary rule is such a conjunction too. So what this phase knows rests on no earlier one, which may
/// have taken a short cut.
class Joining : Phase {
 public:
  explicit Joining(Explorer& explorer) : explorer_(explorer), parts_(explorer.problem().space) {}

  /// False if parts had to be dropped, so that the best is not proved.
  bool run();

 private:
  [[nodiscard]] bool wants(int size) const override;
  [[nodiscard]] const prune::Knowledge& known() const override { return known_; }
  void keep(std::vector<Candidate> found) override;
  bool join_parts(int size);

  Explorer& explorer_;
  prune::Knowledge known_;
  combine::PartPool parts_;
  bool intact_ = true;
};

}  // namespace musper::search
