#include "anytime/meta_interpreter.hpp"

#include <utility>

#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

bool MetaInterpreter::suits(const eval::Problem& problem, const LearnOptions& options) {
  return !problem.space.metarules.empty() && problem.space.invented_arity > 0 && !options.noisy &&
         !problem.files.has_open_examples && !problem.rejects_errors && !problem.space.has_other_targets() &&
         problem.contradicted.none() && problem.positives.size() > 0;
}

MetaInterpreter::MetaInterpreter(const eval::Problem& problem, const LearnOptions& options, uint64_t& steps)
    : problem_(problem),
      options_(options),
      steps_(steps),
      tester_(std::make_unique<eval::Tester>(problem, options.stop)),
      allowance_(tuning::program_steps) {}

void MetaInterpreter::run(const std::function<void(const combine::Candidate&)>& offer) {
  offer_ = offer;
  last_step_ = steps_ + allowance_;
  steps_ += tuning::attempt_steps;
  if (std::cmp_greater(most_rules_, space_.max_rules) || std::cmp_greater(most_rules_, most_size_)) {
    steps_ += tuning::program_steps;
    return;
  }
  if (tester_->oracle().footprint() > problem_.memory.anytime_calls / sizeof(Term))
    screen_.use(*(tester_ = std::make_unique<eval::Tester>(problem_, options_.stop)));
  seen_.clear();
  rules_.clear();
  size_ = depth_ = 0;
  if (prove_positives()) {
    allowance_ *= 2;
  } else {
    ++most_rules_;
  }
}

Program MetaInterpreter::program() const {
  Program all;
  for (const Instance& rule : rules_) all.push_back({rule.metarule->head, rule.body});
  return canonical(all);
}

/// Goes on with the first positive that the rules so far miss.
bool MetaInterpreter::prove_positives() {
  const Program known = program();
  steps_ += 30 * static_cast<uint64_t>(size_);
  if (seen_.size() > tuning::screened_programs) seen_.clear();
  if (!seen_.insert(ProgramHash{}(known)).second || (!known.empty() && !screen_.is_consistent(known)))
    return false;
  for (size_t at = 0; at < problem_.positives.size(); ++at) {
    steps_ += 100;
    const eval::Truth truth = known.empty() ? eval::Truth::no : tester_->entails(problem_.positives, at);
    if (truth == eval::Truth::unknown) return false;
    if (truth == eval::Truth::yes) continue;
    GroundAtom goal{space_.target};
    std::copy_n(problem_.positives.args(at), space_.head().arity(), goal.args.begin());
    return rules_.size() < most_rules_ &&
           prove_learned(goal, nullptr, [&](const Frame&) { return prove_positives(); });
  }
  eval::TestResult result = tester_->test(0, options_.functional_test);
  if (!result.accepted) return false;
  most_size_ = size_of(known) - 1;
  offer_({known, std::move(result.positives), std::move(result.negatives)});
  return false;
}

/// By a rule that is there, or else by a new one. A call that repeats one above it leads nowhere new.
bool MetaInterpreter::prove_learned(const GroundAtom& call, const Frame* caller,
                                    const std::function<bool(const Frame&)>& then) {
  for (const Frame* above = caller; above != nullptr; above = above->caller) {
    if (above->call == call) return false;
  }
  Frame frame{0, {}, call, caller};
  frame.values.fill(no_term);
  std::copy_n(call.args.begin(), space_.predicates[call.predicate].arity, frame.values.begin());
  const size_t known = rules_.size();
  for (frame.rule = 0; frame.rule < known; ++frame.rule) {
    if (rules_[frame.rule].metarule->head.predicate() == call.predicate && prove_body(frame, 0, then))
      return true;
  }
  for (const Metarule& metarule : space_.metarules) {
    const int size = 1 + static_cast<int>(metarule.body.size());
    if (metarule.head.predicate() != call.predicate || metarule.constants != 0 || known == most_rules_ ||
        size > most_size_ - size_)
      continue;
    rules_.push_back({&metarule});
    size_ += size;
    if (prove_body(frame, 0, then)) return true;
    size_ -= size;
    rules_.pop_back();
  }
  return false;
}

/// Of the inventions that have no rule yet, only the first is tried, since they are all alike.
bool MetaInterpreter::may_choose(const Instance& rule, PredicateId id) const {
  const Metarule::Atom& atom = rule.metarule->body[rule.body.size()];
  if (atom.same_as) return rule.body[*atom.same_as].predicate() == id;
  if (id <= space_.target || atom.choices.size() == 1) return true;
  const auto number_of = [&](PredicateId other) {
    return other == space_.target ? -1 : static_cast<int>(other - space_.target - 1) / space_.invented_arity;
  };
  int last = -1;
  for (const Instance& other : rules_) {
    if (other.metarule->head.predicate() == id) return true;
    last = std::max(last, number_of(other.metarule->head.predicate()));
  }
  return number_of(id) == last + 1 && rules_.size() < most_rules_;
}

bool MetaInterpreter::prove_body(const Frame& frame, size_t at,
                                 const std::function<bool(const Frame&)>& then) {
  const Metarule& metarule = *rules_[frame.rule].metarule;
  if (at == metarule.body.size()) return then(frame);
  const auto go_on = [&](const Frame& further) { return prove_body(further, at + 1, then); };
  if (at < rules_[frame.rule].body.size()) return prove_literal(frame, rules_[frame.rule].body[at], go_on);
  for (const PredicateId id : metarule.body[at].choices) {
    if (!may_choose(rules_[frame.rule], id)) continue;
    const Literal literal = metarule.body[at].literal.with_predicate(id);
    rules_[frame.rule].body.push_back(literal);
    if (prove_literal(frame, literal, go_on)) return true;
    rules_[frame.rule].body.pop_back();
  }
  return false;
}

bool MetaInterpreter::prove_literal(const Frame& frame, Literal literal,
                                    const std::function<bool(const Frame&)>& then) {
  throw_if_stopped(options_.stop);
  steps_ += 8;
  if (steps_ > last_step_) return true;
  if (depth_ == tuning::meta_proof_literals) return false;
  GroundAtom call{literal.predicate()};
  eval::Tuple key{};
  ArgSet mode = 0;
  for (int at = 0, bound = 0; at < literal.arity(); ++at) {
    if ((call.args[at] = frame.values[literal.arg(at)]) == no_term) continue;
    mode |= bit(at);
    key[bound++] = call.args[at];
  }
  const auto with_outputs = [&](auto output) {
    Frame further = frame;
    for_each_bit(first_bits(literal.arity()) & ~mode,
                 [&](int at) { further.values[literal.arg(at)] = output(at); });
    return then(further);
  };
  ++depth_;
  bool gives_up = false;
  if (!space_.background(literal.predicate())) {
    gives_up = prove_learned(call, &frame, [&](const Frame& callee) {
      return with_outputs([&](int at) { return callee.values[at]; });
    });
  } else if (problem_.background.relations[literal.predicate()].mode(mode).use != eval::Use::unusable) {
    const eval::CallResult result = tester_->oracle().call_anyhow(literal.predicate(), mode, key.data());
    steps_ += result.cost;
    const Term* values = result.answers.values;
    for (uint32_t answer = 0;
         answer < result.answers.count && result.status == eval::CallStatus::complete && !gives_up; ++answer)
      gives_up = with_outputs([&](int) { return *values++; });
  }
  --depth_;
  return gives_up;
}

}  // namespace musper::anytime
