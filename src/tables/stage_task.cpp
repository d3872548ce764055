#include "tables/stage_task.hpp"

#include <fmt/format.h>

#include <cassert>
#include <random>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"

namespace musper::tables {
namespace {

/// Drawn evenly from the rows in the order of their classes.
RowMap sample_of(const Data& data, const Bitset& rows, size_t most, std::mt19937& random) {
  std::vector<RowMap> by_class(data.classes.size());
  rows.for_each([&](size_t row) { by_class[data.labels[row]].push_back(static_cast<uint32_t>(row)); });
  RowMap all;
  for (const RowMap& own : by_class) all.insert(all.end(), own.begin(), own.end());
  if (all.size() <= most) return all;
  RowMap some;
  for (size_t at = 0; at < most; ++at) {
    const size_t first = at * all.size() / most;
    some.push_back(all[first + random() % ((at + 1) * all.size() / most - first)]);
  }
  return some;
}

}  // namespace

StageTask::StageTask(const Data& data, const std::vector<Scope>& scopes, const Stage& stage, size_t most_rows,
                     int max_body, uint32_t seed, const std::stop_token& stop)
    : own_(scopes[0]) {
  const auto all_positives = static_cast<size_t>(stage.positives.count());
  const auto all_negatives = static_cast<size_t>(stage.negatives.count());
  std::mt19937 random(seed);
  RowMap examples =
      sample_of(data, stage.positives, most_rows - std::min(all_negatives, most_rows / 2), random);
  const size_t positives = examples.size();
  std::ranges::copy(sample_of(data, stage.negatives, most_rows - positives, random),
                    std::back_inserter(examples));
  is_sample_ = examples.size() < all_positives + all_negatives;
  if (is_sample_)
    sampling_odds_ = static_cast<double>(all_negatives * positives) /
                     static_cast<double>(std::max<size_t>(1, all_positives * (examples.size() - positives)));

  TermStore& terms = files_.database.terms;
  const TypeId type = add_type();
  first_example_ = add_rows(examples.size());
  add_tests(own_, type, first_example_, examples,
            those_where(examples.size(), [&](size_t at) { return at < positives; }), stop);
  for (const Scope& scope : std::span(scopes).subspan(1))
    add_linked_scope(data, scope, examples, positives, stop);

  bias::Bias& bias = files_.bias;
  const Term head = terms.atom("class");
  bias.heads.push_back({"class", 1, {type}, {bit(0)}});
  bias.max_vars = bias.type_names.size() == 1 ? 1 : 1 + tuning::linked_rows;
  bias.max_body = max_body;
  bias.noisy = true;
  files_.head_keys.push_back(prolog::key_of(head, 1));
  Examples& labelled = files_.examples.emplace_back();
  for (Term at = 0; at < examples.size(); ++at)
    (at < positives ? labelled.positive : labelled.negative)
        .push_back({terms.compound(head, {first_example_ + at}), {}});
  background_ = std::make_unique<eval::Background>(files_, 1, stop);
  problem_ = std::make_unique<eval::Problem>(files_, *background_, 0, SpaceOverrides());
  problem_->memory = Budget::for_tables();
}

Term StageTask::add_rows(size_t count) {
  TermStore& terms = files_.database.terms;
  const Term first = terms.size();
  // No term holds such a number yet.
  for (size_t at = 0; at < count; ++at) terms.integer((int64_t{1} << 40U) + terms.size());
  assert(terms.size() == first + count && "the rows have consecutive ids");
  return first;
}

TypeId StageTask::add_type() {
  bias::Bias& bias = files_.bias;
  bias.type_terms.push_back(
      bias.text.terms.atom(bias.type_names.emplace_back(fmt::format("row{}", bias.type_terms.size()))));
  return static_cast<TypeId>(bias.type_names.size() - 1);
}

void StageTask::declare(std::vector<TypeId> types, GivenFacts facts, Meaning meaning) {
  const std::string name = fmt::format("p{}", meanings_.size());
  const auto arity = static_cast<int>(types.size());
  files_.body_keys.push_back(prolog::key_of(files_.database.terms.atom(name), static_cast<uint32_t>(arity)));
  files_.bias.body.push_back({name, arity, std::move(types), {bit(0)}});
  files_.given_facts.push_back(std::move(facts));
  meanings_.push_back(meaning);
}

void StageTask::add_tests(const Scope& scope, TypeId type, Term first, const RowMap& rows,
                          const Bitset& positive, const std::stop_token& stop) {
  for (CandidateTest& test : candidate_tests(scope, rows, positive, stop))
    declare({type}, TermSet{first, std::move(test.passing)}, {&scope, test.condition});
}

/// A scope with too many rows is left to its summaries.
void StageTask::add_linked_scope(const Data& data, const Scope& scope, const RowMap& examples,
                                 size_t positives, const std::stop_token& stop) {
  const Hop down = scope.down.value_or(Hop());
  std::vector<RowMap> examples_under(data.rows[data.schema.start_of(down)]);
  for (uint32_t at = 0; at < examples.size(); ++at) {
    if (const uint32_t parent = scope.up.from(examples[at]); parent != no_row)
      examples_under[parent].push_back(at);
  }
  const RowMap& parents = data.parents[down.link];
  RowMap rows;
  size_t pairs = 0;
  for (uint32_t child = 0; child < parents.size(); ++child) {
    if (parents[child] == no_row || examples_under[parents[child]].empty()) continue;
    rows.push_back(child);
    pairs += examples_under[parents[child]].size();
  }
  if (rows.empty() || pairs > tuning::linked_pairs) return;
  const Term first = add_rows(rows.size());
  TupleSet links(2);
  for (Term at = 0; at < rows.size(); ++at) {
    throw_if_stopped(stop);
    for (const uint32_t example : examples_under[parents[rows[at]]])
      links.insert(std::array{first_example_ + example, first + at}.data());
  }
  const TypeId type = add_type();
  declare({0, type}, std::move(links), {&scope, std::nullopt});
  add_tests(
      scope, type, first, rows,
      those_where(rows.size(), [&](size_t at) { return examples_under[parents[rows[at]]][0] < positives; }),
      stop);
}

/// A link starts at the head's variable, since no other has its type. So each other variable is one group.
Draft StageTask::draft_of(const Rule& rule) const {
  std::map<Var, Group> groups{{0, {&own_}}};
  for (const Literal literal : rule.body) {
    const Meaning& meaning = meanings_[literal.predicate()];
    Group& group = groups[literal.arg(literal.arity() - 1)];
    group.scope = meaning.scope;
    if (meaning.condition) group.conditions.push_back(*meaning.condition);
  }
  Draft draft;
  for (auto& [variable, group] : groups) draft.push_back(std::move(group));
  return draft;
}

}  // namespace musper::tables
