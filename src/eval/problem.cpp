#include "eval/problem.hpp"

#include <algorithm>

#include "eval/tester.hpp"
#include "logic/stop.hpp"
#include "musper/error.hpp"

namespace musper::eval {
namespace {

std::vector<Predicate> background_predicates(const TaskFiles& task, const Background& background) {
  const bias::Bias& bias = task.bias;
  std::vector<Predicate> predicates;
  for (const Relation& relation : background.relations) {
    const bias::Declaration& declared = relation.declaration();
    predicates.push_back(
        {declared.name, declared.arity, declared.types, relation.callable_modes(), declared.traits});
    predicates.back().traits.inexact =
        relation.has_inexact_modes() || (task.has_open_examples && background.has_inexact_modes);
    // The full predicate is declared just before.
    if (std::optional<Opening>& opening = predicates.back().traits.opening)
      opening->full = static_cast<PredicateId>(predicates.size() - 2);
    if (std::optional<Folding>& folding = predicates.back().traits.folding) {
      const auto source =
          std::ranges::lower_bound(background.relations, &bias.body[folding->source], {},
                                   [](const Relation& other) { return &other.declaration(); });
      folding->source = static_cast<PredicateId>(source - background.relations.begin());
    }
  }
  return predicates;
}

/// The positives that differ from each negative in one of these arguments.
Bitset separable_by(const Problem& problem, ArgSet args) {
  const auto key_of = [&](const ExampleSet& examples, size_t example) {
    Tuple key;  // filled below
    project(examples.args(example), problem.space.head().arity(), args, key.data());
    return key;
  };
  TupleSet keys(std::popcount(args));
  std::vector<uint32_t> numbers;
  for (size_t at = 0; at < problem.positives.size(); ++at)
    numbers.push_back(keys.insert(key_of(problem.positives, at).data()).first);
  Bitset shared(keys.size());
  for (size_t at = 0; at < problem.negatives.size(); ++at) {
    if (const uint32_t number = keys.find(key_of(problem.negatives, at).data()); number != IdTable::none)
      shared.set(number);
  }
  Bitset separable(numbers.size());
  for (size_t at = 0; at < numbers.size(); ++at) {
    if (!shared.test(numbers[at])) separable.set(at);
  }
  return separable;
}

}  // namespace

ExampleSet::ExampleSet(const Background& background, std::span<const Examples> targets,
                       std::vector<Example> Examples::*sign, bool recursion)
    : are_negative_(sign != &Examples::positive) {
  const TermStore& terms = background.database.terms;
  const Budgets& budgets = background.budgets;
  for (uint32_t target = 0; target < targets.size(); ++target) {
    for (const Example& example : targets[target].*sign) {
      const double allowance =
          recursion ? 4 * budgets.scale * static_cast<double>(term_weight(terms, example.atom)) : 0;
      Entry& entry = examples_.emplace_back(
          Entry{example, budgets.growth + static_cast<uint64_t>(std::min(allowance, 1e15)), 0, target});
      arity_ = std::max<size_t>(arity_, terms.arity(example.atom));
      for (uint32_t i = 0; i < terms.arity(example.atom); ++i)
        entry.mode |= terms.ground(terms.arg(example.atom, i)) ? 1U << i : 0;
    }
  }
  if (recursion)
    std::stable_sort(examples_.begin(), examples_.end(),
                     [](const Entry& a, const Entry& b) { return a.room < b.room; });
  args_.resize(examples_.size() * arity_);
  for (size_t at = 0; at < examples_.size(); ++at) {
    const Term atom = examples_[at].example.atom;
    for (uint32_t i = 0; i < terms.arity(atom); ++i) args_[at * arity_ + i] = terms.arg(atom, i);
  }
  index();
}

void ExampleSet::index() {
  firsts_.clear();
  const size_t values = args_.empty() ? 0 : size_t{1} + std::ranges::max(args_);
  for (size_t arg = 0; are_negative_ && arity_ > 1 && arg < arity_; ++arg) {
    Bitset seen(values);
    std::vector<uint32_t>& firsts = firsts_.emplace_back();
    for (uint32_t at = 0; at < size(); ++at) {
      if (!seen.test(args(at)[arg])) firsts.push_back(at);
      seen.set(args(at)[arg]);
    }
  }
}

void ExampleSet::leave_out(const Bitset& gone) {
  size_t kept = 0;
  for (size_t at = 0; at < size(); ++at) {
    if (gone.test(at)) continue;
    if (kept < at) std::copy_n(args(at), arity_, args_.begin() + static_cast<ptrdiff_t>(kept * arity_));
    examples_[kept++] = examples_[at];
  }
  examples_.resize(kept);
  args_.resize(kept * arity_);
  index();
}

void ExampleSet::replace_by(const TupleSet& tuples) {
  arity_ = tuples.width();
  examples_.assign(tuples.size(), {{}, 0, first_bits(static_cast<int>(arity_)), 0});
  args_.assign(tuples[0], tuples[tuples.size()]);
  index();
}

Problem::Problem(const TaskFiles& task, const Background& relations, size_t head,
                 const SpaceOverrides& overrides, size_t heads)
    : files(task),
      background(relations),
      space(make_space(task, background_predicates(task, relations), head, heads, overrides)),
      positives(relations, std::span(task.examples).subspan(head, heads), &Examples::positive,
                space.has_programs()),
      negatives(relations, std::span(task.examples).subspan(head, heads),
                task.bias.sampled_negatives > 0 ? &Examples::unlabelled : &Examples::negative,
                space.has_programs()),
      given(given_of(task, head)),
      contradicted(positives.size()),
      example_mode(first_bits(task.bias.heads[head].arity)),
      first_head(head) {
  for (size_t at = 0; at < heads; ++at)
    directed |= task.bias.heads[head + at].directions.empty() ? 0 : bit(static_cast<int>(at));
  for (const ExampleSet* examples : {&positives, &negatives}) {
    for (size_t i = 0; i < examples->size(); ++i)
      example_mode &= examples->target(i) == 0 ? examples->mode(i) : ~0U;
  }
  compare_examples();
}

void Problem::compare_examples() {
  Bitset is_negative(files.database.terms.size());
  for (size_t i = 0; i < negatives.size(); ++i) is_negative.set(negatives[i].atom);
  contradicted = Bitset(positives.size());
  for (size_t i = 0; i < positives.size(); ++i) {
    if (is_negative.test(positives[i].atom)) contradicted.set(i);
  }
  separable_without.clear();
  for (int arg = 0; !space.has_other_targets() && arg < space.head().arity(); ++arg)
    separable_without.push_back(separable_by(*this, first_bits(space.head().arity()) & ~bit(arg)));
}

void Problem::settle_given(const std::stop_token& stop) {
  settled.size = given.size;
  if (space.given.empty()) return;
  Tester tester(*this, stop);
  tester.load(space.given);
  const auto settle = [&](ExampleSet& examples) {
    Bitset entailed(examples.size());
    for (size_t at = 0; at < examples.size(); ++at) {
      throw_if_stopped(stop);
      if (tester.entails(examples, at) == Truth::yes) entailed.set(at);
    }
    examples.leave_out(entailed);
    return entailed.count();
  };
  settled.tp = settle(positives);
  settled.fp = settle(negatives);
  compare_examples();
}

bool Problem::has_hooks() const {
  return !exclusions.empty() || !files.bias.prune_with.empty() || !files.bias.reject_with.empty() ||
         std::ranges::any_of(space.predicates,
                             [](const Predicate& p) { return p.traits.opening && p.traits.opening->lazy; });
}

bool Problem::is_logical() const {
  return background.all_calls_exact && space.datalog && space.metarules.empty() && !space.has_open_places() &&
         !space.negates_inventions && !files.has_open_examples &&
         std::ranges::none_of(space.predicates, [](const Predicate& p) { return p.traits.inexact; });
}

std::optional<Problem> Problem::trusting_cuts() const {
  if (files.has_open_examples || files.database.swipl || !background.all_calls_exact || !space.datalog)
    return std::nullopt;
  std::optional<Problem> trusting;
  for (PredicateId id = 0; id < space.target; ++id) {
    if (!background.relations[id].has_inexact_modes()) continue;
    if (!background.relations[id].sole_mode_with_cuts()) return std::nullopt;
    if (!trusting) trusting.emplace(*this);
    trusting->space.predicates[id].traits.inexact = false;
    trusting->trusts_cuts = true;
  }
  return trusting;
}

TupleSet Problem::positives_of(uint32_t target) const {
  TupleSet table(static_cast<size_t>(space.predicates[space.target + target].arity));
  for (size_t at = 0; at < positives.size(); ++at) {
    if (positives.target(at) == target) table.insert(positives.args(at));
  }
  return table;
}

Space Problem::plain_space() const {
  Space plain = space.unfolded().of_skeletons();
  for (PredicateId id = 0; id < space.target; ++id)
    plain.predicates[id].modes = background.relations[id].exact_modes();
  if (!has_bit(directed, 0) && space.head().arity() > 0) plain.predicates[space.target].modes = {bit(0)};
  return plain;
}

}  // namespace musper::eval
