#pragma once

#include "anytime/composed_union.hpp"
#include "anytime/function_search.hpp"
#include "bias/constraints.hpp"
#include "combine/objective.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

/// Grows whole programs, recursive and inventing ones too, from proofs of single positives. No proof rests on
/// it.
///
/// Half a recursive program entails little, so keeping only the best would lose it. It keeps a few consistent
/// programs of each kind: by the positives that they cover, their rules and their inner calls (MAP-Elites;
/// Mouret and Clune, 2015). Each step takes one, drops some rules, has the Prover add some, and deletes what
/// is then needless.
class ProgramSearch {
 public:
  /// Whether it has anything to add to the beam: where there are programs, or outputs that procedures
  /// compute.
  static bool suits(const eval::Problem& problem, const LearnOptions& options);

  ProgramSearch(const eval::Problem& problem, const LearnOptions& options, uint64_t& steps);

  /// Takes about so many steps. `offer` gets each program of the space that is the best so far, fully tested.
  /// Throws Cancelled.
  void run(uint64_t steps, const std::function<void(const combine::Candidate&)>& offer);

 private:
  struct Elite {
    Sketch sketch;
    /// Of the screen's positives.
    Bitset covered;
    int size = 0;
    /// Of the screen's negatives.
    size_t wrong = 0;
  };
  /// The positives that it misses, the negatives that it entails, its rules, its inner calls, and whether any
  /// of those is guarded.
  using Kind = std::tuple<size_t, size_t, size_t, int, bool>;

  void renew();
  void search(uint64_t steps);
  bool search_functions(uint64_t steps);
  void take_composed(Program program, Bitset covered);
  const Elite* choose();
  void step(std::optional<size_t> positive);
  void choose_tests_anew(const Elite& drawn);
  std::optional<Program> walk_from(const Program& program);
  bool add_literals(Program& program);
  bool prove_anew(Elite& child, std::optional<size_t> positive);
  void judge(Elite child, size_t most_missed);
  void take_consistent(Elite elite);
  bool is_valid(Program& program) const;
  void simplify(Elite& elite);
  [[nodiscard]] Kind kind_of(const Elite& elite) const;
  bool is_promising(const Elite& elite);
  void keep(Elite elite);
  void rescreen();
  bool is_admitted(const Program& program);
  void consider(const Elite& elite);

  const eval::Problem& problem_;
  const LearnOptions& options_;
  /// It may overstep the limits on a whole program on the way.
  Space lenient_ = problem_.space;
  /// A program that gives every positive's output is then nearly right, even if it gives other outputs too.
  bool has_outputs_ = problem_.space.target_inputs != problem_.space.head().vars();
  uint64_t& steps_;
  std::mt19937 random_{options_.seed};
  eval::Tester tester_;
  std::unique_ptr<eval::Tester> working_;
  std::unique_ptr<Screen> screen_;
  std::unique_ptr<Prover> prover_;
  std::optional<FunctionSearch> functions_;
  std::optional<ComposedUnion> compositions_;
  bool has_looked_ = false;
  std::map<Kind, std::vector<Elite>> elites_;
  /// The least size at which each kind has been drawn, before it was simplified.
  std::map<Kind, int> least_drawn_;
  std::unordered_set<uint64_t> seen_;
  bool walks_ = problem_.is_logical() && problem_.contradicted.none();
  /// The stems that have had their walk, and what those have cost.
  std::unordered_set<uint64_t> walked_;
  uint64_t walk_steps_ = 0;

  std::map<Shape, bias::Constraints> constraints_;
  /// The best that was offered: the screen's positives that it misses, and its size.
  std::pair<size_t, int> best_{SIZE_MAX, 0};
  std::function<void(const combine::Candidate&)> offer_;
  uint64_t deep_steps_ = 0;
  uint64_t all_steps_ = 0;
  uint64_t deep_calls_ = 0;
  /// The steps without a better program after which it starts afresh, while it has no complete one.
  uint64_t episode_ = tuning::program_episode;
  uint64_t restart_at_ = episode_;
};

}  // namespace musper::anytime
