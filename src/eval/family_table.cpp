#include "eval/family_table.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::eval {
namespace {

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
      depths_(steps_.size() + 1),
      arity_(stem.head.arity()) {
  const Problem& problem = tester.problem();
  const auto allowance =
      tuning::table_allowance * static_cast<int64_t>(problem.positives.size() + problem.negatives.size());
  visits_left_ = most_solutions.value_or(tuning::table_visits + allowance);
  words_left_ = tuning::table_words + allowance;
  int widest = 0;
  for (PredicateId id = 0; id < problem.space.target; ++id)
    widest = std::max(widest, problem.space.offers(id) ? problem.space.predicates[id].arity : 0);
  const VarTypes types = problem.space.types_of(stem);
  for_each_bit(stem.vars(), [&](int v) { numberings_[v] = &tester.test_memo().numbering(types[v]); });
  for_each_small_subset(0, stem.vars(), widest,
                        [&](VarSet vars) { add_groups(vars, types, depths_[depth_of(vars)].groups); });
  open_ = TestSet(tests_.size());
  words_ = open_.words().size();
  for (size_t test = 0; test < tests_.size(); ++test) {
    const bool in_stem = std::find(stem.body.begin(), stem.body.end(), tests_[test]) != stem.body.end();
    if (!in_stem && tests_[test].predicate() != Rule::no_head) open_.set(test);
  }
  steps_taken_ = 4 * tests_.size();
  passed_.resize((depths_.size() + 1) * words_);
  find_needs();
}

void FamilyTable::keep_only(const TestSet& tests) {
  for (Depth& here : depths_) {
    for (Group& group : here.groups) {
      const uint64_t own = UINT64_MAX >> (64 - group.block->literals.size());
      group.wanted &= own & tests.words()[group.first_test / 64] >> (group.first_test % 64);
    }
    std::erase_if(here.groups, [](const Group& group) { return group.wanted == 0; });
  }
  find_needs();
}

void FamilyTable::carry(VarSet vars) {
  carried_ = vars;
  solutions_.reset(static_cast<size_t>(std::popcount(vars)));
  find_needs();
}

void FamilyTable::require(const TestSet& tests) {
  VarSet vars = 0;
  tests.for_each([&](size_t test) { vars |= tests_[test].vars(); });
  depths_[depth_of(vars)].required.push_back(tests);
}

size_t FamilyTable::depth_of(VarSet vars) const {
  size_t depth = 0;
  for (VarSet bound = first_bits(arity_); !is_subset(vars, bound);) bound |= steps_[depth++].outputs;
  return depth;
}

void FamilyTable::find_needs() {
  const VarSet head = first_bits(arity_);
  VarSet needed = carried_;
  for (size_t depth = depths_.size(); depth-- > 0;) {
    Depth& here = depths_[depth];
    here.needed = needed;
    here.tested = 0;
    for (const Group& group : here.groups) here.tested |= group.held;
    if (depth == 0) break;
    const Step& step = steps_[depth - 1];
    const VarSet present = here.tested | step.inputs;
    here.seen.reset();
    if (depth < steps_.size() && !is_subset(present, needed | head)) here.seen.emplace();
    needed = (needed | present) & ~step.outputs;
  }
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
    groups.push_back({&block, renaming, vars, tests_.size()});
    for (const Literal literal : block.literals) tests_.push_back(literal.renamed(renaming));
  }
}

bool FamilyTable::add_rows(const Term* args, size_t example, Rows& rows) {
  for (int v = 0; v < arity_; ++v) bind(v, args[v]);
  for (Depth& here : depths_) {
    if (here.seen) here.seen->reset(std::popcount(here.needed >> arity_) + 2 * words_);
  }
  const size_t before = rows.size();
  distinct_.start(rows, static_cast<uint32_t>(example));
  if (carried_ != 0) {
    rows_ = &rows;
    example_ = static_cast<uint32_t>(example);
    seen_rows_.reset(1 + 2 * words_);
  }
  tester_.join().start(tester_.problem().background.budgets.example);
  const bool complete = extend(0);
  words_left_ -= static_cast<int64_t>((rows.size() - before) * words_);
  return complete;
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
  for (size_t depth = 0; depth < depths_.size(); ++depth) {
    if (!answer_tests(depth)) return false;
  }
  rows.add(static_cast<uint32_t>(example), passed_.data() + depths_.size() * words_);
  return true;
}

inline bool FamilyTable::answer_tests(size_t depth) {
  uint64_t* const passed = passed_.data() + (depth + 1) * words_;
  for (size_t word = 0; word < words_; ++word) passed[word] = passed_[depth * words_ + word];
  steps_taken_ += 2 + depths_[depth].groups.size();
  for (const Group& group : depths_[depth].groups) {
    uint64_t answers = group.block->recall(group.vars.data(), numbers_.data());
    if (answers == TestMemo::Block::unknown &&
        !group.block->look_up(group.vars.data(), bindings_.data(), numbers_.data(), answers))
      return false;
    passed[group.first_test / 64] |= (answers & group.wanted) << (group.first_test % 64);
  }
  return true;
}

inline bool FamilyTable::meets_requirements(size_t depth) const {
  const uint64_t* const passed = passed_.data() + (depth + 1) * words_;
  return std::ranges::all_of(depths_[depth].required, [&](const TestSet& tests) {
    uint64_t common = 0;
    for (size_t word = 0; word < words_; ++word) common |= passed[word] & tests.words()[word];
    return common != 0;
  });
}

bool FamilyTable::is_new(size_t depth) {
  Depth& here = depths_[depth];
  key_.resize(here.seen->width());
  const size_t values =
      project(&bindings_[arity_], limits::variables - arity_, here.needed >> arity_, key_.data());
  std::memcpy(key_.data() + values, passed_.data() + (depth + 1) * words_, 8 * words_);
  return here.seen->insert(key_.data()).second;
}

bool FamilyTable::extend(size_t depth) {
  if (!answer_tests(depth)) return false;
  if (depth == steps_.size() && carried_ != 0) return keep_solution();
  if (depth == steps_.size()) return keep_rows(passed_.data() + (depth + 1) * words_, 1);
  if (!meets_requirements(depth) || (depths_[depth].seen && !is_new(depth))) return --visits_left_ > 0;
  const Step& step = steps_[depth];
  const Answers answers = tester_.join().lookup(step, bindings_);
  if (tester_.join().status() != CallStatus::complete) return false;
  const Depth& next = depths_[depth + 1];
  const uint32_t count =
      (step.outputs & (next.needed | next.tested)) != 0 ? answers.count : std::min(answers.count, 1U);
  if (depth + 1 == steps_.size() && step.output_count == 1 && count >= tuning::rows_in_bulk && carried_ == 0)
    return finish_in_bulk(step.vars[step.input_count], {answers.values, count});
  const Term* values = answers.values;
  for (uint32_t i = 0; i < count; ++i) {
    for (int out = 0; out < step.output_count; ++out) bind(step.vars[step.input_count + out], *values++);
    if (!extend(depth + 1)) return false;
  }
  return true;
}

/// The last step, a group at a time for all its values, since the other variables stay as they are.
bool FamilyTable::finish_in_bulk(Var last, std::span<const Term> values) {
  const size_t words = words_;
  const size_t count = values.size();
  if (bulk_numbers_.size() < count) {
    bulk_numbers_.resize(count);
    bulk_rows_.resize(count * words);
  }
  uint32_t* const numbers = bulk_numbers_.data();
  for (size_t at = 0; at < count; ++at) numbers[at] = numberings_[last]->of(values[at]);
  for (size_t word = 0; word < words; ++word) {
    const uint64_t so_far = passed_[steps_.size() * words + word];
    for (size_t at = 0; at < count; ++at) bulk_rows_[at * words + word] = so_far;
  }
  steps_taken_ += count * (2 + depths_.back().groups.size()) / 2;
  for (const Group& group : depths_.back().groups) {
    TestMemo::Block::Line line = group.block->line(group.vars.data(), numbers_.data(), last);
    uint64_t* const passed = bulk_rows_.data() + group.first_test / 64;
    const uint64_t wanted = group.wanted;
    const size_t place = group.first_test % 64;
    for (size_t at = 0; at < count; ++at) {
      uint64_t answers = line.recall(numbers[at]);
      if (answers == TestMemo::Block::unknown) [[unlikely]] {
        const std::optional<uint64_t> found = look_up(group, last, values[at]);
        if (!found) return false;
        answers = *found;
        if (line.length > 0) line = group.block->line(group.vars.data(), numbers_.data(), last);
      }
      passed[at * words] |= (answers & wanted) << place;
    }
  }
  return keep_rows(bulk_rows_.data(), count);
}

std::optional<uint64_t> FamilyTable::look_up(const Group& group, Var last, Term value) {
  bind(last, value);
  uint64_t answers = 0;
  if (!group.block->look_up(group.vars.data(), bindings_.data(), numbers_.data(), answers))
    return std::nullopt;
  return answers;
}

bool FamilyTable::keep_solution() {
  const uint64_t* const passed = passed_.data() + depths_.size() * words_;
  Tuple values;  // filled below
  project(bindings_.data(), limits::variables, carried_, values.data());
  key_.resize(seen_rows_.width());
  key_[0] = solutions_.insert(values.data()).first;
  if (words_ > 0) std::memcpy(key_.data() + 1, passed, 8 * words_);
  if (seen_rows_.insert(key_.data()).second) rows_->add(example_, passed, key_[0]);
  steps_taken_ += 8;
  return --visits_left_ > 0 && words_left_ > static_cast<int64_t>(seen_rows_.size() * words_);
}

bool FamilyTable::keep_rows(const uint64_t* rows, size_t count) {
  distinct_.add(rows, count);
  visits_left_ -= static_cast<int64_t>(count);
  return visits_left_ > 0 && words_left_ > static_cast<int64_t>(distinct_.size() * words_);
}

}  // namespace musper::eval
