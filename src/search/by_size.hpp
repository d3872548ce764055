#pragma once

#include "search/rule_choice.hpp"

namespace musper::search {

/// The main phase: every hypothesis of each size in turn. Between sizes it tries the short cuts to a proof.
class BySize : Phase {
 public:
  explicit BySize(Explorer& explorer);

  /// Afterwards, no program of ordinary rules beats the best.
  void run();

 private:
  [[nodiscard]] bool wants(int size) const override { return schedule_.is_wanted(size); }
  [[nodiscard]] const prune::Knowledge& known() const override { return known_; }
  void keep(std::vector<Candidate> found) override { explorer_.combiner().add(std::move(found)); }
  void exhaust(const Pass& pass);
  void give_choice_a_turn();
  void note_searched_below(int size);

  Explorer& explorer_;
  Schedule schedule_;
  prune::Knowledge known_;
  /// While it is of use, it takes turns with the passes.
  std::unique_ptr<RuleChoice> choice_;
  /// The explorer's step at which that has its next turn.
  uint64_t next_choice_ =
      explorer_.strategy().rule_choice ? explorer_.problem().memory.steps_between_choices : UINT64_MAX;
};

}  // namespace musper::search
