#include "eval/family_table.hpp"

#include <algorithm>
#include <utility>

namespace musper::eval {
namespace {

constexpr int64_t base_visits = 4'000'000;
constexpr int64_t base_words = 2'000'000;
constexpr int64_t allowance_per_example = 256;

template <class Visit>
void for_each_small_subset(VarSet chosen, VarSet rest, int room, const Visit& visit) {
  visit(chosen);
  for (; room > 0 && rest != 0; rest &= rest - 1) {
    for_each_small_subset(chosen | bit(std::countr_zero(rest)), rest & (rest - 1), room - 1, visit);
  }
}

}  // namespace

FamilyTable::FamilyTable(Tester& tester, const Rule& stem, std::optional<int64_t> most_solutions)
    : tester_(tester),
      steps_(tester.planner().plan(stem).steps),
      groups_(steps_.size() + 1),
      arity_(stem.head.arity()) {
  const Problem& problem = tester.problem();
  const auto allowance =
      allowance_per_example * static_cast<int64_t>(problem.positives.size() + problem.negatives.size());
  visits_left_ = most_solutions.value_or(base_visits + allowance);
  words_left_ = base_words + allowance;
  int widest = 0;
  for (PredicateId id = 0; id < problem.space.target; ++id)
    widest = std::max(widest, problem.space.predicates[id].arity);
  const VarTypes types = problem.space.types_of(stem);
  for_each_bit(stem.vars(), [&](int v) { numberings_[v] = &tester.test_memo().numbering(types[v]); });
  for_each_small_subset(0, stem.vars(), widest, [&](VarSet vars) {
    size_t depth = 0;
    for (VarSet bound = stem.head.vars(); !is_subset(vars, bound);) bound |= steps_[depth++].outputs;
    add_groups(vars, types, groups_[depth]);
  });
  open_ = TestSet(tests_.size());
  words_ = open_.words().size();
  for (size_t test = 0; test < tests_.size(); ++test) {
    const bool in_stem = std::find(stem.body.begin(), stem.body.end(), tests_[test]) != stem.body.end();
    if (!in_stem && tests_[test].predicate() != Rule::no_head) open_.set(test);
  }
  steps_taken_ = 4 * tests_.size();
  passed_.resize((groups_.size() + 1) * words_);
}

void FamilyTable::add_groups(VarSet vars, const VarTypes& types, std::vector<Group>& groups) {
  boost::container::small_vector<Var, limits::arity> sorted;
  for_each_bit(vars, [&](int v) { sorted.push_back(static_cast<Var>(v)); });
  std::sort(sorted.begin(), sorted.end(),
            [&](Var a, Var b) { return std::pair(types[a], a) < std::pair(types[b], b); });
  std::vector<TypeId> signature;
  Renaming renaming = identity_renaming;
  for (const Var v : sorted) {
    renaming[signature.size()] = v;
    signature.push_back(types[v]);
  }
  for (TestMemo::Block& block : tester_.test_memo().blocks(signature)) {
    // A block's answers must fall within one word.
    if (tests_.size() % 64 + block.literals.size() > 64)
      tests_.resize((tests_.size() / 64 + 1) * 64, Rule().head);
    groups.push_back({&block, renaming, tests_.size()});
    for (const Literal literal : block.literals) tests_.push_back(literal.renamed(renaming));
  }
}

bool FamilyTable::add_rows(const Term* args, size_t example, Rows& rows) {
  for (int v = 0; v < arity_; ++v) bind(v, args[v]);
  rows_ = &rows;
  example_ = static_cast<uint32_t>(example);
  distinct_.clear();
  tester_.join().start(tester_.problem().background.budgets.example);
  return extend(0);
}

bool FamilyTable::add_rows(const ExampleSet& examples, size_t example, Rows& rows, int64_t most) {
  const int64_t saved = std::exchange(visits_left_, most);
  const bool complete = add_rows(examples.args(example), example, rows);
  visits_left_ = saved;
  return complete;
}

bool FamilyTable::add_row(const Bindings& solution, size_t example, Rows& rows) {
  for (int v = 0; v < limits::variables; ++v) {
    if (numberings_[v] != nullptr) bind(v, solution[v]);
  }
  for (size_t depth = 0; depth < groups_.size(); ++depth) {
    if (!answer_tests(depth)) return false;
  }
  rows.add(static_cast<uint32_t>(example), passed_.data() + groups_.size() * words_);
  return true;
}

inline bool FamilyTable::answer_tests(size_t depth) {
  uint64_t* const passed = passed_.data() + (depth + 1) * words_;
  for (size_t word = 0; word < words_; ++word) passed[word] = passed_[depth * words_ + word];
  steps_taken_ += 2 + groups_[depth].size();
  for (const Group& group : groups_[depth]) {
    uint64_t answers = group.block->recall(group.vars.data(), numbers_.data());
    if (answers == TestMemo::Block::unknown &&
        !group.block->look_up(group.vars.data(), bindings_.data(), numbers_.data(), answers))
      return false;
    passed[group.first_test / 64] |= answers << (group.first_test % 64);
  }
  return true;
}

bool FamilyTable::extend(size_t depth) {
  if (!answer_tests(depth)) return false;
  if (depth == steps_.size()) {
    keep_row(passed_.data() + (depth + 1) * words_);
    return --visits_left_ > 0 && words_left_ > 0;
  }
  const Step& step = steps_[depth];
  const Answers answers = tester_.join().lookup(step, bindings_);
  if (tester_.join().status() != CallStatus::complete) return false;
  const Term* values = answers.values;
  for (uint32_t i = 0; i < answers.count; ++i) {
    for (int out = 0; out < step.output_count; ++out) bind(step.vars[step.input_count + out], *values++);
    if (!extend(depth + 1)) return false;
  }
  return true;
}

void FamilyTable::keep_row(const uint64_t* passed) {
  uint64_t hash = 1;
  for (size_t word = 0; word < words_; ++word) hash = mix(mix(hash, passed[word]), 0);
  const auto same = [&](uint32_t row) {
    uint64_t differing = 0;
    for (size_t word = 0; word < words_; ++word) differing |= passed[word] ^ rows_->passed(row)[word];
    return differing == 0;
  };
  if (distinct_.find(hash, same) != IdTable::none) return;
  distinct_.insert(hash, static_cast<uint32_t>(rows_->size()));
  rows_->add(example_, passed);
  words_left_ -= static_cast<int64_t>(words_);
}

}  // namespace musper::eval
