#pragma once

#include "anytime/anytime.hpp"
#include "search/watchdog.hpp"
#include "tables/stage_task.hpp"

namespace musper::tables {

/// Runs the search on one stage, and finds the price of a literal as it goes. The price starts low. It
/// follows the errors of the best rules so far, so it rises on noisy data until the rules that fit noise are
/// gone.
class StageSearch {
 public:
  /// Throws Cancelled.
  StageSearch(const Data& data, const std::vector<Scope>& scopes, Stage stage, size_t most_rows, int max_body,
              LearnOptions options);

  /// The anytime search, until it has long found nothing better. It starts no further attempt after so many
  /// seconds, and then returns false.
  bool improve(double seconds);
  /// The exact search, for at most so many seconds. Returns whether the rules are proved cheapest. If it
  /// finds much better ones, the price changes, and they are not.
  bool prove(double seconds);

  [[nodiscard]] const Stage& stage() const { return stage_; }
  [[nodiscard]] std::vector<Draft> rules() const;
  [[nodiscard]] double price() const { return options_.weights.literal; }
  /// The same where the rules were learned from a sample, and get this weight of all the rows wrong.
  [[nodiscard]] double price_for(double errors) const;
  [[nodiscard]] bool is_sample() const { return task_.is_sample(); }
  [[nodiscard]] const Statistics& statistics() const { return statistics_; }

 private:
  bool reprice();

  Stage stage_;
  LearnOptions options_;
  StageTask task_;
  bias::Constraints no_constraints_;
  std::unique_ptr<anytime::Anytime> anytime_;
  int repricings_ = 0;
  Statistics statistics_;
};

}  // namespace musper::tables
