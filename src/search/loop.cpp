#include "search/loop.hpp"

#include <utility>

#include "logic/membership.hpp"
#include "logic/tuning.hpp"
#include "prune/rules.hpp"

namespace musper::search {
namespace {

/// About what the tests of a hypothesis's subprograms cost, in join steps. The real number depends on what
/// other threads have left in the caches.
uint64_t steps_per_test(const eval::Problem& problem) { return 12'000 + 20 * problem.positives.size(); }

/// Adds the steps that a tester takes while this lives.
class Counting {
 public:
  Counting(const eval::Tester& tester, uint64_t& steps) : tester_(tester), steps_(steps) {}
  Counting(const Counting&) = delete;
  ~Counting() { steps_ += tester_.steps() - before_; }

 private:
  const eval::Tester& tester_;
  uint64_t& steps_;
  uint64_t before_ = tester_.steps();
};

/// The job's shape, or one for longer rules too where that is hardly a larger formula.
Shape shape_to_encode(const prune::Context& context) {
  const auto is_length = [](const bias::Feature& feature) {
    return feature.kind == bias::Feature::Kind::body_size;
  };
  Shape shape = context.job.shape;
  if (shape[0].at_most && context.space.metarules.empty() &&
      std::ranges::none_of(context.bias.constraints.features, is_length) &&
      encode::variables_needed(context.space, shape, 0, encode::modes_in(context.space, shape)) ==
          context.space.max_vars)
    shape[0].body = std::min(context.space.max_body, shape[0].body + tuning::further_sizes);
  return shape;
}

/// Each literal of a stem binds a variable, so past some length only those stems are new that the constraints
/// allow with several tests alone. They are all asked for at once, which spares a proof at each length.
int length_to_ask(const prune::Context& context, const encode::Generator& generator) {
  const Slot& slot = context.job.shape[0];
  return slot.at_most && slot.body > context.space.max_vars - slot.head.arity() ? generator.longest()
                                                                                : slot.body;
}

/// Whether it is a skeleton, which stands for other programs or for none.
bool has_open_places(const prune::Context& context, const Program& hypothesis) {
  const Space& space = context.space;
  return space.skeletons && std::ranges::any_of(hypothesis, [&](const Rule& rule) {
           return space.has_open_places(rule) || space.exceeds_limits(rule) || space.lacks_threshold(rule) ||
                  rule.body.empty();
         });
}

/// Whether a program passes the first positives, and yet entails one of the first negatives. It would
/// most likely pass the other positives too, which is slow to find out under recursion.
bool is_plainly_inconsistent(const prune::Context& context, const Program& hypothesis,
                             prune::Findings& findings) {
  const eval::Problem& problem = context.problem;
  if (hypothesis.size() == 1 || context.options.noisy || context.job.role != prune::Role::whole ||
      has_open_places(context, hypothesis) || problem.space.negates_inventions ||
      problem.positives.size() <= 2 * tuning::first_look)
    return false;
  const Timing timing(findings.statistics.seconds.test);
  if (context.checker.fails(hypothesis, context.failure_on_first(tuning::first_look))) return false;
  eval::Tester& tester = context.checker.tester();
  const Counting counting(tester, findings.steps);
  tester.load(canonical(hypothesis));
  if (tester.runs_away()) return false;
  // Neighbours are often alike. Over tables a negative costs no more than a positive does, so it takes more.
  const size_t all = problem.negatives.size();
  const size_t count = std::min(
      all,
      std::max(tuning::first_look, problem.background.has_only_tables ? problem.positives.size() / 8 : 0));
  for (size_t at = 0; tester.logical() && at < count; ++at) {
    const eval::Truth truth =
        tester.entails(problem.negatives, at < tuning::first_look ? at : at * all / count);
    if (truth != eval::Truth::no) return truth == eval::Truth::yes;
  }
  return false;
}

template <class Stage>
bool is_pruned(const prune::Context& context, const Program& hypothesis, prune::Findings& findings) {
  const Timing timing(findings.statistics.seconds.test);
  return prune::apply<Stage>(context.tally, findings.constraints, context, hypothesis);
}

/// Tests the hypothesis on all the examples, and rules it out. Keeps it as a candidate if it is of use.
Fate test(const prune::Context& context, const Program& hypothesis, prune::Findings& findings) {
  const Timing timing(findings.statistics.seconds.test);
  eval::Tester& tester = context.checker.tester();
  const Counting counting(tester, findings.steps);
  tester.load(canonical(hypothesis));
  // A job in a part of the space leaves the slow programs to the job in the whole of it.
  const bool skipped = context.job.region == prune::Region::joins_only && !tester.logical();
  eval::TestResult result =
      skipped ? eval::TestResult() : tester.test(context.bounds.tolerance(), context.options.functional_test);
  findings.statistics.cut_off += result.cut_off ? 1 : 0;
  if (!prune::apply<prune::AfterTest>(context.tally, findings.constraints, context, hypothesis, result))
    findings.constraints.push_back({{prune::Kind::generalisation, hypothesis}, prune::Scope::own_job});
  if (!result.accepted) return result.inconsistent ? Fate::too_general : Fate::rejected;
  if (result.positives.none()) return Fate::too_specific;
  findings.candidates.emplace_back(canonical(hypothesis), std::move(result.positives),
                                   std::move(result.negatives));
  return Fate::candidate;
}

/// Where the bias has constraints, it is left to the generator to say.
bool is_in_space(const eval::Problem& problem, const Program& program) {
  return problem.files.bias.constraints.empty() && !objection_to(problem.space, program);
}

/// Notes a step with the constraints and candidates that have come of it, from these positions on.
void trace(prune::Findings& findings, prune::TracedStep step, size_t constraints, size_t candidates) {
  step.constraints.assign(findings.constraints.begin() + static_cast<ptrdiff_t>(constraints),
                          findings.constraints.end());
  if (step.fate == Fate::candidate) {
    step.tp = findings.candidates[candidates].tp;
    step.fp = findings.candidates[candidates++].fp;
  }
  findings.trace.push_back(std::move(step));
  findings.trace_candidates(candidates);
}

/// Tests the hypothesis as far as it takes, and appends the constraints that follow.
Fate examine(const prune::Context& context, const Program& hypothesis, family::Findings& findings) {
  // A single rule stands for its whole family, so little more than its stem gets tested.
  const std::optional<Rule> stem = family::stem_of(context, hypothesis);
  const Program subject = stem ? Program{family::probe_of(*stem, hypothesis.front())} : hypothesis;

  // Test on the positives. Find the MUSPs of a failure, and test on the negatives what is left.
  const bool pruned = is_pruned<prune::BeforePositives>(context, hypothesis, findings);
  if (is_pruned<prune::BeforeMusps>(context, hypothesis, findings)) return Fate::too_specific;
  if (size_of(subject) > 1 && !is_plainly_inconsistent(context, subject, findings) &&
      prune::fails_on_positives(context, subject, findings.statistics)) {
    prune::constrain_by_musps(context, subject, findings);
    return Fate::too_specific;
  }
  // Under noise no derivation rules out a too general rule's padded forms, so these rules have to.
  const bool may_be_padded = !stem && (!pruned || context.options.noisy);
  if ((may_be_padded && is_pruned<prune::BeforeNegatives>(context, subject, findings)) || pruned)
    return Fate::pruned;
  if (!stem && !has_open_places(context, subject)) return test(context, subject, findings);
  stem ? family::open(context, *stem, hypothesis.front(), findings)
       : family::settle_skeleton(context, subject, findings);
  return Fate::opened;
}

}  // namespace

LoopState Loop::run(const prune::Context& context, const ConstraintStore::View& constraints, const Turn& turn,
                    const std::function<bool()>& is_needless, family::Findings& findings) {
  narrow_to(context.job.cube);
  if (turn.resumes) exhausted_ = false;
  // A turn is planned before the last one has ended, so it may find nothing left to do.
  if (!exhausted_ && !is_needless()) {
    exhausted_ = !catch_up(context, constraints, turn, findings.statistics.seconds);
    count_steps(findings);
    if (exhausted_) generator_.reset();
  }
  const size_t examined_before = examined_;
  const uint64_t first_steps = findings.steps;
  const auto goes_on = [&] {
    return examined_ == examined_before ||
           (examined_ < examined_before + turn.hypotheses && findings.steps < turn.steps);
  };
  for (; generator_ && !exhausted_ && !is_needless() && goes_on(); ++examined_) {
    const size_t known = findings.constraints.size();
    const size_t candidates = findings.candidates.size();
    const uint64_t steps = findings.steps;
    findings.steps += steps_per_test(context.problem);

    // Generate and test. The phase hands the candidates to the Combiner.
    const std::optional<Program> hypothesis = generate(context, findings);
    if (!hypothesis) break;
    const Fate fate = examine(context, *hypothesis, findings);
    const std::optional<Program> sibling =
        families_.follow_up(context, *hypothesis, fate, findings.steps - steps, findings);
    if (sibling && is_in_space(context.problem, *sibling)) test(context, *sibling, findings);
    if (context.options.observer) trace(findings, {*hypothesis, fate}, known, candidates);

    // Constrain this generator now, and the others through the store.
    constrain(context, std::span(findings.constraints).subspan(known), findings.statistics.seconds);
    count_steps(findings);
  }
  unshared_steps_ += findings.steps - first_steps;
  if (examined_ > examined_before) {
    const uint64_t recent = (examined_before == 0 ? findings.steps - first_steps : findings.steps) /
                            (examined_ - examined_before);
    steps_per_hypothesis_ = examined_before == 0 ? recent : (steps_per_hypothesis_ + recent) / 2;
  }
  return state(context, turn.share);
}

void Loop::count_steps(prune::Findings& findings) {
  const uint64_t steps = generator_->steps();
  findings.steps += steps - std::exchange(steps_counted_, steps);
}

void Loop::narrow_to(const encode::Cube& cube) {
  for (const auto& [question, answer] : cube) {
    if (!cube_.emplace(question, answer).second) continue;
    if (generator_) generator_->decide(question, answer);
    splitter_ = {};
    unshared_steps_ = 0;
  }
}

LoopState Loop::state(const prune::Context& context, size_t share) const {
  LoopState state{examined_, steps_per_hypothesis_, exhausted_, final_,
                  generator_ ? generator_->longest() : 0};
  if (exhausted_ || !generator_) return state;
  const uint64_t margin = context.problem.memory.unshared_steps;
  state.outgrown = own_bytes_ > share / 2;
  state.repaid = margin == 0 ? UINT64_MAX : unshared_steps_ / (margin + generator_->bytes());
  const bool has_seen_enough =
      margin == 0 || state.outgrown ||
      (unshared_steps_ >= margin / 2 && splitter_.noted() >= tuning::hypotheses_before_split);
  for (encode::Cube decided = cube_; has_seen_enough && state.questions.size() < tuning::questions_at_once;) {
    const std::optional<encode::Question> question = splitter_.question(decided);
    if (!question) break;
    state.questions.push_back(*question);
    decided[*question] = true;
  }
  return state;
}

bool Loop::catch_up(const prune::Context& context, const ConstraintStore::View& constraints, const Turn& turn,
                    Seconds& seconds) {
  const Timing timing(seconds.constrain);
  const auto add_those = [&](auto is_wanted) {
    for (size_t at = constraints_read_; at < constraints.size && inherited_bytes_ <= turn.share / 2; ++at) {
      const auto& [constraint, source, hash] = (*constraints.entries)[at];
      if (source != turn.loop.number && is_wanted(constraint.excluded.pattern) &&
          constraint.applies_to(context.job, context.space, context.bias))
        inherited_bytes_ += generator_->constrain(constraint.excluded);
    }
  };
  // Many shapes have no hypothesis at all, or none with a rule that is still allowed in each slot. Asking
  // first saves them most of the constraints.
  const bool doubtful = !generator_ && !context.job.single_rule();
  if (!generator_) {
    generator_ = std::make_unique<encode::Generator>(
        context.options.solver, context.space, shape_to_encode(context), context.bias.constraints,
        context.bias.droppable, context.options.stop, context.job.cube);
  }
  if (doubtful && !generator_->may_have_next()) return false;
  add_those([](const Program& pattern) { return pattern.size() == 1; });
  if (doubtful && !generator_->may_have_next()) return false;
  add_those([](const Program& pattern) { return pattern.size() > 1; });
  constraints_read_ = constraints.size;
  return true;
}

std::optional<Program> Loop::generate(const prune::Context& context, prune::Findings& findings) {
  Statistics& statistics = findings.statistics;
  const Timing timing(statistics.seconds.generate);
  std::optional<Program> hypothesis = generator_->next(length_to_ask(context, *generator_));
  exhausted_ = !hypothesis;
  final_ = exhausted_ && context.job.single_rule() && generator_->none_at_any_length();
  statistics.sat_calls += generator_->sat_calls() - std::exchange(calls_counted_, generator_->sat_calls());
  statistics.programs_tested += exhausted_ ? 0 : 1;
  count_steps(findings);
  if (hypothesis) splitter_.note(context.space, *hypothesis);
  if (final_ || (exhausted_ && generator_->longest() == context.job.shape[0].body)) generator_.reset();
  return hypothesis;
}

void Loop::constrain(const prune::Context& context, std::span<const prune::Constraint> constraints,
                     Seconds& seconds) {
  const Timing timing(seconds.constrain);
  for (const prune::Constraint& constraint : constraints) {
    if (constraint.scope == prune::Scope::own_job ||
        constraint.applies_to(context.job, context.space, context.bias))
      own_bytes_ += generator_->constrain(constraint.excluded);
  }
}

}  // namespace musper::search
