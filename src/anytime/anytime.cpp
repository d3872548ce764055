#include "anytime/anytime.hpp"

#include <utility>

#include "anytime/beam.hpp"
#include "anytime/recursions.hpp"
#include "anytime/values.hpp"
#include "combine/gain_join.hpp"
#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

using combine::Candidate;
using Effort = combine::Combiner::Effort;

Anytime::Anytime(const eval::Problem& problem, const LearnOptions& options,
                 const bias::Constraints& constraints)
    : problem_(problem),
      options_(options),
      constraints_(constraints),
      recursions_(problem.space.metarules.empty() ? short_recursions(problem) : std::vector<Rule>()) {
  if (problem.background.has_ready_tests) add_ready_tests();
  if (MetaInterpreter::suits(problem, options)) meta_.emplace(problem, options, steps_);
  if (ProgramSearch::suits(problem, options)) programs_.emplace(problem, options, steps_);
}

std::unique_ptr<combine::Combiner> Anytime::new_combiner() const {
  return std::make_unique<combine::Combiner>(
      problem_.space, Candidate({}, Bitset(problem_.positives.size()), Bitset(problem_.negatives.size())),
      options_, combine::UnionJudge(), problem_.memory, problem_.settled);
}

/// Each of those on the head is a part.
void Anytime::add_ready_tests() {
  const Space& space = problem_.space;
  for (PredicateId id = 0; id < space.target; ++id) {
    throw_if_stopped(options_.stop);
    const TermSet* const members = problem_.background.relations[id].members();
    if (members == nullptr || space.predicates[id].types != space.predicates[space.target].types) continue;
    const auto passing = [&](const eval::ExampleSet& examples) {
      return those_where(examples.size(), [&](size_t at) { return members->has(examples.args(at)[0]); });
    };
    parts_.add(
        {{{space.head(), {Literal::head(id, 1)}}}, passing(problem_.positives), passing(problem_.negatives)});
  }
}

void Anytime::reweigh() {
  const std::unique_ptr<combine::Combiner> before = std::exchange(combiner_, new_combiner());
  combiner_->offer(before->best());
  noted_ = best();
  for (const Candidate& rule : before->rules().members()) {
    if (combiner_->objective().saving(rule) > 0) combiner_->add(rule);
  }
  combine(Effort::thorough);
}

void Anytime::adopt(const Candidate& program) {
  if (combiner_->objective().compare(program, best()) >= 0) return;
  combiner_->offer(program);
  limit_memory();
  for (const Rule& rule : program.program) {
    tester_->load({rule});
    eval::TestResult result = tester_->test(combiner_->objective().tolerance(), options_.functional_test);
    if (result.accepted) combiner_->add({{rule}, std::move(result.positives), std::move(result.negatives)});
  }
}

void Anytime::adopt(const Candidate& program, const std::vector<Candidate>& disjuncts) {
  combiner_->offer(program);
  combiner_->add(disjuncts);
  noted_ = best();
}

void Anytime::limit_memory() {
  if (!tester_ || tester_->oracle().footprint() > problem_.memory.anytime_calls / sizeof(Term))
    tester_ = std::make_unique<eval::Tester>(problem_, options_.stop);
  if (parts_.bytes() <= problem_.memory.anytime_parts) return;
  parts_.halve();
  tested_.clear();
}

/// Every other attempt is for what the best program misses, if it misses anything.
Bitset Anytime::choose_positives() {
  const Bitset goal = Bitset(problem_.positives.size(), true) - problem_.contradicted;
  std::vector<Candidate> rules = best_rules();
  open_negatives_ = Bitset(problem_.negatives.size(), true);
  if (!(goal - best().positives).none() && (attempts_ % 2 == 0 || rules.empty())) {
    open_negatives_ -= best().negatives;
    return goal - best().positives;
  }
  std::shuffle(rules.begin(), rules.end(), random_);
  constexpr std::array<size_t, 6> replaced = {SIZE_MAX, 2, 1, 3, 2, 5};
  rules.resize(rules.size() - std::min(rules.size(), replaced[random_() % replaced.size()]));
  Bitset left = random_() % 2 == 0 && !rules.empty() ? best().positives : goal;
  for (const Candidate& rule : rules) {
    left -= rule.positives;
    open_negatives_ -= rule.negatives;
  }
  return left;
}

/// One attempt of the beam can take seconds. So where programs are grown too, it waits, and then gets a third
/// of the work.
void Anytime::attempt() {
  const bool has_beam = !problem_.space.has_other_targets() && !meta_ && !options_.functional_test;
  const uint64_t wait = tuning::anytime_patience / (problem_.space.has_programs() ? 1 : 2);
  const bool beam_is_due = !programs_ || 2 * (steps_ - program_steps_) + wait < program_steps_;
  has_beam&& beam_is_due ? grow_rules() : grow_programs();
}

void Anytime::grow_programs() {
  const uint64_t before = steps_;
  const auto offer = [&](const Candidate& program) {
    has_inner_calls(program.program) || meta_ ? combiner_->offer(program) : adopt(program);
  };
  meta_ ? meta_->run(offer) : programs_->run(tuning::program_steps, offer);
  program_steps_ += steps_ - before;
  note_best();
}

void Anytime::grow_rules() {
  constexpr std::array<int, 4> divisors = {4, 1, 2, 10};
  const Bitset negatives(problem_.negatives.size(), true);
  limit_memory();
  // The longer nothing has improved, the wider it looks.
  effort_ = size_t{1} << (random_() % std::min<uint64_t>(4, 1 + (steps_ - improved_at_) / 300'000'000));
  const size_t most =
      effort_ * std::clamp<size_t>(100'000 / (1 + problem_.positives.size() + negatives.size()),
                                   has_thresholds_ ? 24 : 8, 500);
  Bitset left = choose_positives();
  steps_ += tuning::attempt_steps;
  find_parts(left, negatives, divisors[attempts_ == 0 ? 0 : random_() % divisors.size()], most);
  ++attempts_;
  for (size_t rule = 0; rule < tuning::anytime_rules && !left.none(); ++rule) {
    const Bitset covered = add_rule(left, most, rule < 2);
    if (covered.count_common(left) == 0) break;
    left -= covered;
    combine(Effort::light);
  }
  combine(Effort::thorough);
  if (has_thresholds_) move_thresholds();
}

/// Gives the positives that it covers.
Bitset Anytime::add_rule(const Bitset& wanted, size_t most_parts, bool seeks_parts) {
  if (problem_.background.has_ready_tests) {
    combine::GreedyJoin::Settings settings = join_settings();
    // The rule that saves the most on its own may be too wide for a good union, so some attempts ask for
    // purer ones.
    constexpr std::array<int64_t, 4> cautions = {8, 1, 3, 1};
    settings.objective.per_negative *= cautions[attempts_ % cautions.size()];
    const size_t words = 8 + (wanted.size() + open_negatives_.size()) / 64;
    settings.starts =
        std::clamp<size_t>(tuning::gain_join_words / (words * (1 + parts_.members().size())), 3, 24);
    const combine::GainJoin joined(parts_.members(), wanted, open_negatives_, settings, random_,
                                   options_.stop);
    steps_ += joined.steps();
    return offer(joined.results(), wanted);
  }
  const combine::GreedyJoin first = join(wanted);
  Bitset covered = offer(first.results(), wanted);
  // The parts that finish a promising conjunction may look poor on all the examples.
  if (!seeks_parts || !first.frontier() || wanted.subset_of(covered)) return covered;
  const combine::Conjunction frontier = *first.frontier();
  find_parts(frontier.positives & wanted, frontier.negatives, 2, 1 + most_parts / 4);
  return offer(join(wanted).results(), wanted);
}

/// Those of each rule of the best program, with the other rules as they are.
void Anytime::move_thresholds() {
  while (std::exchange(moved_at_, improved_at_) != improved_at_) {
    std::vector<Candidate> rules = best_rules();
    for (Candidate& rule : rules) {
      Candidate rest({}, Bitset(problem_.positives.size()), Bitset(problem_.negatives.size()));
      for (const Candidate& other : rules) {
        if (&other != &rule) rest.add(other);
      }
      std::optional<Candidate> moved =
          with_thresholds_moved(*tester_, combiner_->objective(), rule, rest, steps_);
      if (!moved || !problem_.space.rule_bounds.admits(moved->tp, moved->fp)) continue;
      rest.add(rule = std::move(*moved));
      combiner_->add(rule);
      combiner_->offer(rest);
    }
    combine(Effort::light);
  }
}

void Anytime::combine(Effort effort) {
  combiner_->combine(effort, options_.stop);
  steps_ += combiner_->rules().members().size() * (effort == Effort::light ? 100 : 2000);
  note_best();
}

void Anytime::note_best() {
  if (combiner_->objective().compare(best(), noted_) >= 0) return;
  noted_ = best();
  improved_at_ = steps_;
}

std::vector<size_t> Anytime::sample(const Bitset& examples) {
  std::vector<size_t> all;
  examples.for_each([&](size_t example) { all.push_back(example); });
  std::vector<size_t> some;
  std::ranges::sample(all, std::back_inserter(some), tuning::anytime_sample, random_);
  return some;
}

/// A part must cover 1 / `divisor` of the positives.
void Anytime::find_parts(const Bitset& positives, const Bitset& negatives, int divisor,
                         size_t most_of_each_length) {
  const bool has_ready_tests = problem_.background.has_ready_tests;
  if (has_ready_tests && problem_.space.max_vars == 1) return;
  Focus focus{sample(positives), sample(negatives), 1, effort_};
  if (has_ready_tests) {
    focus.longest = 1 + tuning::linked_row_tests;
    most_of_each_length = std::min<size_t>(most_of_each_length, 24);
  }
  focus.least_support = std::max(1, static_cast<int>(focus.positives.size()) / divisor);
  for (const Rule& rule : grow_bodies(*tester_, focus, most_of_each_length, steps_)) {
    if (part_space_.holds(rule) && constraints_.admits(problem_.space, rule)) test_part({canonical(rule)});
  }
  for (const Rule& recursion : recursions_) {
    focus.recursion = &recursion;
    for (const Rule& base :
         grow_bodies(*tester_, focus, 1 + most_of_each_length / recursions_.size(), steps_)) {
      if (problem_.space.holds(base)) test_part(canonical(Program{base, recursion}));
    }
  }
}

void Anytime::test_part(const Program& program) {
  if (!tested_.insert(ProgramHash{}(program)).second) return;
  tester_->load(program);
  if (!tester_->logical()) return;
  const uint64_t before = tester_->join().steps();
  eval::TestResult result = tester_->test(INT32_MAX - 1, false);
  steps_ += (program.size() == 1 ? 1 : 4) * (tester_->join().steps() - before) + 500;
  if (!result.accepted || !tester_->logical()) return;
  Candidate tested(program, std::move(result.positives), std::move(result.negatives));
  if (program.size() > 1 && (options_.noisy ? combiner_->objective().saving(tested) > 0 : tested.fp == 0))
    combiner_->add(tested);
  parts_.add(std::move(tested));
}

combine::GreedyJoin::Settings Anytime::join_settings() {
  constexpr std::array<double, 4> literal_weights = {0.004, 0.001, 0.015, 0.05};
  const Space& space = problem_.space;
  combine::GreedyJoin::Settings settings{
      space.max_literals, {INT32_MAX, INT32_MAX, INT32_MAX},
      options_.join,      combiner_->objective(),
      200 * effort_,      literal_weights[attempts_ == 1 ? 0 : random_() % literal_weights.size()]};
  // The rule that saves the most may have too many errors, so some attempts ask for purer ones.
  if (space.rule_bounds.limits_errors()) settings.objective.per_negative <<= 2 * (attempts_ % 3);
  if (!options_.join) {
    settings.most_size = std::min(space.max_literals, space.max_body + 1);
    settings.most_usage = {space.max_vars - space.head().arity(), space.max_magic, space.max_numeric};
  }
  return settings;
}

combine::GreedyJoin Anytime::join(const Bitset& wanted) {
  combine::GreedyJoin joined(problem_.space, parts_.members(), wanted, problem_.negatives.size(),
                             join_settings(), options_.stop);
  steps_ += joined.steps();
  return joined;
}

/// Gives the positives of the first conjunction that makes a rule.
Bitset Anytime::offer(const std::vector<combine::Conjunction>& conjunctions, const Bitset& wanted) {
  const Space& space = problem_.space;
  std::optional<Bitset> first;
  for (size_t at = 0; at < std::min(tuning::anytime_conjunctions, conjunctions.size()); ++at) {
    std::optional<Candidate> rule = conjunctions[at].candidate(
        space, [&](const Rule& flat) { return space.holds(flat) && constraints_.admits(space, flat); });
    if (!rule || (!options_.join && !rule->joined.empty())) continue;
    if (!first && has_thresholds_) {
      const Candidate rest({}, Bitset(wanted.size(), true) - wanted, Bitset(problem_.negatives.size()));
      if (std::optional<Candidate> moved =
              with_thresholds_moved(*tester_, combiner_->objective(), *rule, rest, steps_))
        rule = std::move(moved);
    }
    if (!first) open_negatives_ -= rule->negatives;
    if (!first) first = rule->positives;
    combiner_->add(std::move(*rule));
  }
  return first.value_or(Bitset(problem_.positives.size()));
}

}  // namespace musper::anytime
