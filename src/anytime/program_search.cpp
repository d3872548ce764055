#include "anytime/program_search.hpp"

#include <cmath>

#include "anytime/chance.hpp"
#include "family/program_walk.hpp"
#include "logic/canonical.hpp"
#include "logic/membership.hpp"
#include "logic/tuning.hpp"
#include "musp/subprograms.hpp"

namespace musper::anytime {
namespace {

int inner_calls_of(const Space& space, const Program& program) {
  int count = 0;
  for (const Rule& rule : program) {
    for (const Literal literal : rule.body) count += space.background(literal.predicate()) ? 0 : 1;
  }
  return count;
}

/// Whether a rule with an inner call has a literal that only tests its inputs.
bool has_guarded_call(const Space& space, const Program& program) {
  const auto is_call = [&](Literal literal) { return !space.background(literal.predicate()); };
  const auto is_test = [&](Literal literal) {
    return !is_call(literal) &&
           space.predicates[literal.predicate()].modes == std::vector{first_bits(literal.arity())};
  };
  return std::ranges::any_of(program, [&](const Rule& rule) {
    return std::ranges::any_of(rule.body, is_call) && std::ranges::any_of(rule.body, is_test);
  });
}

/// The program must be canonical, so that any rules for targets come first.
void drop_uncalled(const Space& space, Program& program) {
  if (program.empty() || !space.is_target(program[0].head.predicate())) return program.clear();
  musp::drop_uncalled(program, space.last_target());
}

/// Its inventions numbered without gaps.
Program renumbered(const Space& space, Program program) {
  std::map<PredicateId, PredicateId> names;
  for (const Rule& rule : program) {
    if (!space.is_target(rule.head.predicate()))
      names.try_emplace(rule.head.predicate(),
                        space.invented(static_cast<int>(names.size()), rule.head.arity()));
  }
  const auto rename = [&](Literal& literal) {
    if (const auto name = names.find(literal.predicate()); name != names.end())
      literal = literal.with_predicate(name->second);
  };
  for (Rule& rule : program) {
    rename(rule.head);
    std::ranges::for_each(rule.body, rename);
  }
  return canonical(program);
}

}  // namespace

bool ProgramSearch::suits(const eval::Problem& problem, const LearnOptions& options) {
  const Space& space = problem.space;
  const bool computes = space.target_inputs != space.head().vars() && !problem.background.has_only_tables;
  return (space.has_programs() || computes) && !options.noisy && !options.join && !space.negates_inventions &&
         space.metarules.empty() && space.constant_head == 0 && space.rule_bounds.least_positives == 1 &&
         !problem.files.has_open_examples && !problem.rejects_errors &&
         problem.contradicted.count() < std::ssize(problem.positives);
}

ProgramSearch::ProgramSearch(const eval::Problem& problem, const LearnOptions& options, uint64_t& steps)
    : problem_(problem), options_(options), steps_(steps), tester_(problem, options.stop) {
  if (FunctionSearch::suits(problem)) functions_.emplace(problem, options.stop, steps);
  lenient_.max_literals = INT32_MAX;
  lenient_.max_rules =
      std::min(limits::rules, lenient_.max_rules + (lenient_.invented_arity > 0 || has_outputs_ ? 0 : 2));
}

/// The terms of the bottom clauses belong to the tester, so all go together.
void ProgramSearch::renew() {
  if (prover_ &&
      sizeof(Term) * working_->oracle().footprint() + prover_->bytes() <= 2 * problem_.memory.anytime_calls)
    return;
  prover_.reset();
  working_ = std::make_unique<eval::Tester>(problem_, options_.stop);
  if (screen_) {
    screen_->use(*working_);
  } else {
    screen_ = std::make_unique<Screen>(*working_, random_, steps_);
    if (CompositionSearch::suits(problem_)) compositions_.emplace(problem_, *screen_, options_.stop, steps_);
  }
  prover_ = std::make_unique<Prover>(*working_, *screen_, random_, steps_);
}

void ProgramSearch::run(uint64_t steps, const std::function<void(const combine::Candidate&)>& offer) {
  offer_ = offer;
  renew();
  try {
    const bool is_first_look = functions_ && !std::exchange(has_looked_, true);
    if (!search_functions(is_first_look ? tuning::function_look : steps) && !is_first_look) search(steps);
  } catch (const InputError&) {
    // It has called a procedure in a way that the engine refuses. Only the exact search may refuse a task for
    // that.
    prover_.reset();
    steps_ += steps;
  }
}

void ProgramSearch::search(uint64_t steps) {
  // The time to an answer has a heavy tail, since elites that only memorise can crowd out the others.
  if (best_.first > 0 && all_steps_ > restart_at_) {
    elites_.clear();
    least_drawn_.clear();
    seen_.clear();
    restart_at_ = all_steps_ + (episode_ += episode_ / 8);
  }
  const uint64_t start = steps_;
  // While positives are missed, or where there are only single rules, up to half of the work goes to ever
  // larger bottom clauses.
  if ((best_.first > 0 || !problem_.space.has_programs()) && 2 * deep_steps_ < all_steps_) {
    const std::vector<size_t>& positives = screen_->positives();
    const size_t positive = positives[random_() % positives.size()];
    deep_calls_ = std::min({std::max(3 * deep_calls_, 8 * tuning::bottom_calls), tuning::deep_calls,
                            uint64_t{problem_.memory.anytime_calls / 160}});
    if (prover_->look_deeper(positive, deep_calls_)) {
      for (int draw = 0; draw < tuning::deep_draws; ++draw) step(positive);
    }
    deep_steps_ += steps_ - start;
  }
  for (const uint64_t end = steps_ + steps; steps_ < end;) step(std::nullopt);
  all_steps_ += steps_ - start;
}

/// Returns whether it has found a better program. Those are tested in full at once, since most pass.
bool ProgramSearch::search_functions(uint64_t steps) {
  const auto offer = [&](Sketch sketch) {
    const std::pair before = best_;
    if (!is_valid(sketch.program) || screen_->is_refuted(sketch.program)) return false;
    Elite elite{std::move(sketch), Bitset(screen_->positives().size(), true)};
    elite.size = size_of(elite.sketch.program);
    consider(elite);
    if (best_ != before && best_.first == 0) keep(std::move(elite));
    return best_ != before;
  };
  try {
    const int best_size = best_.first == 0 ? best_.second : INT32_MAX;
    if (!compositions_)
      return functions_ && functions_->has_smaller_than(best_size) && functions_->run(steps, offer);
    const std::pair before = best_;
    compositions_->run(tuning::composed_share * steps, best_size,
                       std::bind_front(&ProgramSearch::take_composed, this));
    return best_ != before;
  } catch (const InputError&) {
    // It would make the refused call again.
    functions_.reset();
    compositions_.reset();
    return false;
  }
}

void ProgramSearch::take_composed(Program program, Bitset covered) {
  if (!is_valid(program)) return;
  take_consistent({{std::move(program), prover_->blank().signatures}, std::move(covered)});
}

/// Null stands for the empty program.
const ProgramSearch::Elite* ProgramSearch::choose() {
  if (elites_.empty() || chance(random_, 0.2)) return nullptr;
  // Rules that only memorise cover more than half a recursion does, so the smallest recursions get turns of
  // their own.
  if (chance(random_, 0.4)) {
    const Elite* chosen = nullptr;
    double total = 0;
    for (const auto& [kind, niche] : elites_) {
      for (const Elite& elite : niche) {
        const double weight = has_inner_calls(elite.sketch.program) ? std::pow(0.5, elite.size) : 0;
        if (weight > 0 && chance(random_, weight / (total += weight))) chosen = &elite;
      }
      steps_ += 20;
    }
    if (chosen != nullptr) return chosen;
  }
  // The product leans towards those that miss the least.
  size_t position = random_() % elites_.size();
  if (chance(random_, 0.6)) position = position * (random_() % 1024) * (random_() % 1024) >> 20U;
  const std::vector<Elite>& niche = std::next(elites_.begin(), static_cast<ptrdiff_t>(position))->second;
  return &niche[random_() % niche.size()];
}

void ProgramSearch::step(std::optional<size_t> positive) {
  throw_if_stopped(options_.stop);
  steps_ += 200;
  const Elite* const parent = positive ? nullptr : choose();
  Elite child{parent != nullptr ? parent->sketch : prover_->blank(),
              parent != nullptr ? parent->covered : Bitset(screen_->positives().size())};
  const bool specialises = parent != nullptr && chance(random_, parent->wrong > 0 ? 0.9 : 0.15);
  const size_t missed = child.covered.size() - static_cast<size_t>(child.covered.count());
  if (!(specialises ? add_literals(child.sketch.program) : prove_anew(child, positive)) ||
      !is_valid(child.sketch.program))
    return;
  choose_tests_anew(child);
  // A further literal is of use only if it loses no positive.
  judge(std::move(child), specialises ? missed : SIZE_MAX);
}

/// Drawn tests hold of one positive. Where the stems alone cover all, a walk finds the tests that they share.
void ProgramSearch::choose_tests_anew(const Elite& drawn) {
  const Program& program = drawn.sketch.program;
  if (!walks_ || tuning::anytime_walk_share * walk_steps_ > all_steps_ + tuning::program_steps ||
      !has_inner_calls(program))
    return;
  const uint64_t start = steps_;
  std::optional<Program> solution = walk_from(program);
  walk_steps_ += steps_ - start;
  if (solution && is_valid(*solution))
    judge({{std::move(*solution), drawn.sketch.signatures}, drawn.covered}, 0);
}

std::optional<Program> ProgramSearch::walk_from(const Program& program) {
  steps_ += 30 * static_cast<uint64_t>(size_of(program));
  const std::optional<Program> stems = family::stems_of(*working_, program);
  const int largest = best_.first == 0 ? best_.second - 1 : problem_.space.max_literals;
  if (walked_.size() > tuning::screened_programs) walked_.clear();
  if (!stems || size_of(*stems) > largest || !walked_.insert(ProgramHash{}(canonical(*stems))).second ||
      !family::ProgramWalk::suits(*working_, *stems) || !screen_->cover(*stems, 0, true))
    return std::nullopt;
  family::ProgramWalk walk(*working_, *stems, tuning::anytime_walk_steps);
  std::optional<Program> solution = walk.run(size_of(*stems), largest).solution;
  steps_ += walk.steps();
  return solution;
}

/// At random, to one rule. They may exclude negatives, or take the place of more literals.
bool ProgramSearch::add_literals(Program& program) {
  const Space& space = problem_.space;
  Rule& rule = program[random_() % program.size()];
  for (int left = chance(random_, 0.5) ? 1 : 2, tries = 20; left > 0 && tries > 0 && space.target > 0;
       --tries) {
    const auto id = static_cast<PredicateId>(random_() % space.target);
    if (!space.offers(id) || space.predicates[id].traits.opening || space.predicates[id].traits.folding)
      continue;
    const int variables = std::min(space.max_vars, static_cast<int>(std::bit_width(rule.vars())) + left - 1);
    const std::vector<Literal> literals = space.literals_of(id, space.types_of(rule), variables);
    steps_ += 50 + 4 * literals.size();
    if (literals.empty()) continue;
    const Literal literal = literals[random_() % literals.size()];
    if (!space.can_call(literal, rule.vars()) || std::ranges::count(rule.body, literal) > 0) continue;
    rule.body.push_back(literal);
    --left;
  }
  return true;
}

bool ProgramSearch::prove_anew(Elite& child, std::optional<size_t> positive) {
  Program& program = child.sketch.program;
  const auto is_crowded = [&] {
    return problem_.space.has_programs() && std::ssize(program) >= lenient_.max_rules;
  };
  while (!program.empty() && (chance(random_, 0.3) || is_crowded()))
    program.erase(program.begin() + static_cast<ptrdiff_t>(random_() % program.size()));
  drop_uncalled(problem_.space, program);
  std::erase_if(child.sketch.signatures, [&](const auto& entry) {
    const auto has_it = [&](const Rule& rule) {
      return rule.head.predicate() == entry.first || rule.calls(entry.first);
    };
    return !problem_.space.is_target(entry.first) && std::ranges::none_of(program, has_it);
  });
  if (!positive) {
    std::vector<size_t> wanted;
    const Bitset all(child.covered.size(), true);
    (child.covered == all || chance(random_, 0.25) ? all : all - child.covered).for_each([&](size_t at) {
      wanted.push_back(at);
    });
    positive = screen_->positives()[wanted[std::min(
        random_() % wanted.size(), chance(random_, 0.5) ? random_() % wanted.size() : SIZE_MAX)]];
  }
  return prover_->extend(child.sketch, *positive);
}

void ProgramSearch::judge(Elite child, size_t most_missed) {
  const Program& program = child.sketch.program;
  if (seen_.size() > tuning::screened_programs) seen_.clear();
  if (!seen_.insert(ProgramHash{}(program)).second && !chance(random_, 0.02)) return;
  std::optional<Bitset> covered = screen_->cover(program, most_missed, has_outputs_);
  if (!covered) return;
  child.covered = std::move(*covered);
  child.size = size_of(program);
  if (!is_promising(child)) return;
  if (!screen_->seems_consistent(program, child.covered)) {
    if (!has_outputs_ || !has_inner_calls(program) || child.covered.count() < std::ssize(child.covered))
      return;
    child.wrong = screen_->count_wrong(program);
    if (child.wrong != SIZE_MAX) keep(std::move(child));
    return;
  }
  // A test that is of no use yet may be needed beside the next rule.
  if (has_guarded_call(problem_.space, program)) keep(child);
  take_consistent(std::move(child));
}

void ProgramSearch::take_consistent(Elite elite) {
  simplify(elite);
  keep(elite);
  consider(elite);
  if (elite.covered.size() < screen_->positives().size()) rescreen();
}

/// Makes it canonical too.
bool ProgramSearch::is_valid(Program& program) const {
  steps_ += 30 * static_cast<uint64_t>(size_of(program));
  program = canonical(program);
  drop_uncalled(problem_.space, program);
  return !program.empty() && !objection_to(lenient_, program);
}

/// Deletes rules, and then literals, in a random order, for as long as it covers no less.
void ProgramSearch::simplify(Elite& elite) {
  Program& program = elite.sketch.program;
  const auto adopt = [&](Program shorter) {
    if (!is_valid(shorter)) return false;
    std::optional<Bitset> covered =
        screen_->test(shorter, elite.covered.size() - static_cast<size_t>(elite.covered.count()));
    if (covered) std::tie(program, elite.covered) = std::pair(std::move(shorter), std::move(*covered));
    return covered.has_value();
  };
  // The elites' own rules have been through this, so few of their literals could go.
  std::set<Rule> kept;
  for (bool changed = true; std::exchange(changed, false);) {
    for (size_t turn = 0, first = random_(); turn < program.size() && !changed; ++turn) {
      Program fewer = program;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>((first + turn) % program.size()));
      changed = adopt(std::move(fewer));
    }
    for (size_t rule = 0; rule < program.size() && !changed; ++rule) {
      const Rule own = program[rule];
      if (!kept.insert(own).second) continue;
      for (size_t turn = 0, first = random_(); turn < own.body.size() && !changed; ++turn) {
        Program shorter = program;
        shorter[rule] = own.without((first + turn) % own.body.size());
        changed = adopt(std::move(shorter));
      }
    }
  }
  elite.size = size_of(program);
}

ProgramSearch::Kind ProgramSearch::kind_of(const Elite& elite) const {
  const Program& program = elite.sketch.program;
  return {elite.covered.size() - static_cast<size_t>(elite.covered.count()), elite.wrong, program.size(),
          inner_calls_of(problem_.space, program), has_guarded_call(problem_.space, program)};
}

/// Simplifying takes many tests, and seldom deletes more than a few literals.
bool ProgramSearch::is_promising(const Elite& elite) {
  const auto [least, added] = least_drawn_.try_emplace(kind_of(elite), elite.size);
  least->second = std::min(least->second, elite.size);
  return chance(random_, std::pow(0.4, std::max(0, elite.size - least->second - 1)));
}

void ProgramSearch::keep(Elite elite) {
  std::vector<Elite>& niche = elites_[kind_of(elite)];
  if (std::ranges::any_of(niche,
                          [&](const Elite& other) { return other.sketch.program == elite.sketch.program; }))
    return;
  niche.insert(std::ranges::lower_bound(niche, elite.size, {}, &Elite::size), std::move(elite));
  if (niche.size() > tuning::niche_elites) niche.pop_back();
}

/// After the screen has gained an example.
void ProgramSearch::rescreen() {
  least_drawn_.clear();
  for (auto& [niche, members] : std::exchange(elites_, {})) {
    for (Elite& elite : members) {
      std::optional<Bitset> covered = screen_->test(elite.sketch.program, SIZE_MAX);
      if (covered) keep({std::move(elite.sketch), std::move(*covered), elite.size});
    }
  }
}

bool ProgramSearch::is_admitted(const Program& program) {
  const Space& space = problem_.space;
  if (problem_.files.bias.constraints.empty()) return true;
  const auto admits = [&](const Program& rules) {
    const Shape shape = shape_of(space, rules);
    auto found = constraints_.find(shape);
    if (found == constraints_.end()) {
      found = constraints_
                  .emplace(shape, bias::ground_constraints(problem_.files.bias, space, shape, options_.stop))
                  .first;
      steps_ += 1'000'000;
    }
    return found->second.admits(space, rules);
  };
  if (!has_inner_calls(program))
    return std::ranges::all_of(program, [&](const Rule& rule) { return admits({rule}); });
  Program ordered = program;
  std::ranges::stable_sort(
      ordered, {}, [](const Rule& rule) { return std::tuple(rule.head, rule.recursive(), rule.size()); });
  return admits(ordered);
}

/// The screen gains a negative that refutes it, or one positive that it misses if it misses none of the
/// screen's.
void ProgramSearch::consider(const Elite& elite) {
  const std::pair rank(elite.covered.size() - static_cast<size_t>(elite.covered.count()), elite.size);
  const Program program = renumbered(problem_.space, elite.sketch.program);
  if (rank >= best_ || objection_to(problem_.space, program) || !is_admitted(program)) return;
  tester_.load(program);
  const uint64_t before = tester_.join().steps();
  const eval::Coverage wrong = tester_.cover(problem_.negatives, 1);
  const eval::Coverage right =
      wrong.covered.none() && !wrong.cut_off ? tester_.cover(problem_.positives) : eval::Coverage{{}, true};
  steps_ += 4 * (tester_.join().steps() - before);
  wrong.covered.for_each([&](size_t negative) {
    if (screen_->add_negative(negative)) rescreen();
  });
  if (right.cut_off || (options_.functional_test && !tester_.functional())) return;
  const auto is_missed = [&](size_t positive) { return !right.covered.test(positive); };
  if (rank.first == 0 && std::ranges::any_of(screen_->positives(), is_missed)) return;
  offer_({program, right.covered, wrong.covered});
  best_ = rank;
  restart_at_ = all_steps_ + episode_;
  Bitset missed = Bitset(problem_.positives.size(), true) - problem_.contradicted - right.covered;
  for (const size_t positive : screen_->positives()) missed.reset(positive);
  missed.for_each([&](size_t positive) {
    if (best_ != rank || rank.first > 0) return;
    screen_->add_positive(positive);
    best_.first = 1;
  });
}

}  // namespace musper::anytime
