#pragma once

#include "search/explorer.hpp"

namespace musper::search {

/// Goes through the recursive and inventing programs as parts of unions, under noise. Any that covers more
/// positives than it has literals may be one, so they are far more than the whole programs. No proof rests on
/// their unions. So they get a share of the work, and do not hold up the end of the search.
class Uniting : Phase {
 public:
  Uniting(Explorer& explorer, const Schedule& schedule);

  /// Takes the unions as far towards this size as its share allows.
  void follow(int size, const prune::Knowledge& known);

 private:
  [[nodiscard]] bool wants(int /*size*/) const override {
    return schedule_.is_wanted(next_size_) && explorer_.steps() < last_step_;
  }
  [[nodiscard]] const prune::Knowledge& known() const override { return known_; }
  void keep(std::vector<Candidate> found) override { explorer_.combiner().add(std::move(found)); }
  [[nodiscard]] uint64_t steps_left() const;

  Explorer& explorer_;
  const Schedule& schedule_;
  prune::Knowledge known_;
  int next_size_;
  /// The steps that it has taken: in all, and in its last try at the next size.
  uint64_t spent_ = 0;
  uint64_t wasted_ = 0;
  /// It gets at least so many, and more each time that it finds a better program.
  uint64_t patience_;
  /// The explorer's step at which the pass under way is given up.
  uint64_t last_step_ = 0;
};

}  // namespace musper::search
