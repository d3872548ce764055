#pragma once

#include "eval/problem.hpp"
#include "tables/candidate_tests.hpp"
#include "tables/stage.hpp"

namespace musper::tables {

/// A stage as a task for the search. Each scope is a type, whose terms are its rows. Each test is a predicate
/// of one argument, and each linked scope has a predicate that leads to its rows:
///
///     class(A):- amount_at_least_900(A), trans_of_account(A,B), type_is_debit(B), balance_below_0(B).
class StageTask {
 public:
  /// Past `most_rows` it takes a sample, in which each class has its share. Throws Cancelled.
  StageTask(const Data& data, const std::vector<Scope>& scopes, const Stage& stage, size_t most_rows,
            int max_body, uint32_t seed, const std::stop_token& stop);

  [[nodiscard]] const eval::Problem& problem() const { return *problem_; }
  [[nodiscard]] size_t tests() const { return meanings_.size(); }
  [[nodiscard]] bool is_sample() const { return is_sample_; }
  /// What a negative example weighs beside a positive one, since they may stand for different numbers of
  /// rows.
  [[nodiscard]] double sampling_odds() const { return sampling_odds_; }

  [[nodiscard]] Draft draft_of(const Rule& rule) const;

 private:
  /// Of a body predicate: a test, or else the link to the scope.
  struct Meaning {
    const Scope* scope = nullptr;
    std::optional<Condition> condition;
  };

  Term add_rows(size_t count);
  TypeId add_type();
  void declare(std::vector<TypeId> types, GivenFacts facts, Meaning meaning);
  void add_tests(const Scope& scope, TypeId type, Term first, const RowMap& rows, const Bitset& positive,
                 const std::stop_token& stop);
  void add_linked_scope(const Data& data, const Scope& scope, const RowMap& examples, size_t positives,
                        const std::stop_token& stop);

  const Scope& own_;
  bool is_sample_ = false;
  double sampling_odds_ = 1;
  std::vector<Meaning> meanings_;
  Term first_example_ = 0;
  TaskFiles files_;
  std::unique_ptr<eval::Background> background_;
  std::unique_ptr<eval::Problem> problem_;
};

}  // namespace musper::tables
