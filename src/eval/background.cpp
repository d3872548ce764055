#include "eval/background.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "eval/call_modes.hpp"
#include "eval/datalog.hpp"
#include "eval/open_facts.hpp"
#include "logic/stop.hpp"
#include "prolog/modes.hpp"
#include "prolog/support.hpp"

namespace musper::eval {
namespace {

/// The heads of a predicate that has only facts, variables and all.
std::optional<TupleSet> fact_patterns(const prolog::Database& database, prolog::Key key) {
  const prolog::Procedure* procedure = database.find_defined(key);
  if (procedure == nullptr || !procedure->has_only_facts()) return std::nullopt;
  TupleSet patterns(prolog::arity_of(key));
  for (const prolog::Clause& clause : procedure->clauses)
    patterns.insert(database.terms.args(clause.head).data());
  return patterns;
}

/// Fills in the missing tables if all of them are of facts with variables that can be ground.
void try_grounding(TaskFiles& task, const std::vector<size_t>& chosen,
                   std::vector<std::optional<TupleSet>>& tables) {
  std::vector<TupleSet> copies;
  std::vector<const std::vector<TypeId>*> types;
  for (size_t i = 0; i < tables.size(); ++i) {
    std::optional<TupleSet> copy =
        tables[i] ? tables[i] : fact_patterns(task.database, task.body_keys[chosen[i]]);
    if (!copy) return;
    copies.push_back(std::move(*copy));
    types.push_back(&task.bias.body[chosen[i]].types);
  }
  for (size_t head = 0; head < task.examples.size(); ++head) {
    copies.emplace_back(task.bias.heads[head].arity);
    types.push_back(&task.bias.heads[head].types);
    task.examples[head].for_each(
        [&](Term atom) { copies.back().insert(task.database.terms.args(atom).data()); });
  }
  std::vector<TypedTuples> all;
  for (size_t i = 0; i < copies.size(); ++i) all.push_back({&copies[i], types[i]});
  if (!ground_open_facts(task.database.terms, all)) return;
  for (size_t i = 0; i < tables.size(); ++i) tables[i] = std::move(copies[i]);
}

/// Gives the tables of folded predicates, from one index for all the values at the same places.
class FoldedTables {
 public:
  TupleSet of(const bias::Declaration& folded, const TupleSet& source) {
    const Folding folding = folded.traits.folding.value_or(Folding());
    TupleSet table(static_cast<size_t>(folded.arity));
    if (folded.folded_values.empty()) {
      Tuple rest{};
      for (size_t row = 0; row < source.size(); ++row) {
        project(source[row], source.width(), ~folding.places, rest.data());
        table.insert(rest.data());
      }
      return table;
    }
    const Index& index =
        indexes_.try_emplace({folding.source, folding.places}, source, folding.places).first->second;
    const Answers answers = index.lookup(folded.folded_values.data());
    for (size_t row = 0; row < answers.count; ++row) table.insert(answers.values + row * table.width());
    return table;
  }

 private:
  std::map<std::pair<PredicateId, ArgSet>, Index> indexes_;
};

void prepare_uncut(prolog::Database& database, Relation& relation) {
  const prolog::Procedure* procedure = database.find_defined(relation.key());
  if (relation.table() != nullptr || procedure == nullptr || !procedure->meta.empty()) return;
  const Term name = database.terms.atom("$uncut");
  prolog::Procedures uncut;
  uncut.emplace(prolog::key_of(name, prolog::arity_of(relation.key())),
                prolog::without_cuts(database.terms, *procedure, name));
  relation.set_uncut(std::move(uncut));
}

/// A table counts only if it is written out, since resolution need not find all that Datalog rules give.
bool is_pure(const prolog::Database& database, const Relation& relation) {
  const Traits& traits = relation.declaration().traits;
  if (traits.opening || traits.folding || traits.full) return false;
  if (relation.table() == nullptr) {
    const Mode& unbound = relation.mode(0);
    return unbound.use == Use::pure || (unbound.use == Use::exact && unbound.check == Check::none);
  }
  const prolog::Procedure* procedure = database.find_defined(relation.key());
  return procedure != nullptr && procedure->has_only_facts();
}

Budgets choose_budgets(const TaskFiles& task, const std::vector<Relation>& relations, double scale) {
  const TermStore& terms = task.database.terms;
  uint64_t clauses = 0;
  uint32_t largest = 0;  // the most nodes in an example or in a clause's head
  task.database.for_each_defined([&](prolog::Key key, const prolog::Procedure& procedure) {
    if (std::ranges::count(task.label_keys, key) > 0) return;
    clauses += procedure.clauses.size();
    for (const prolog::Clause& clause : procedure.clauses)
      largest = std::max(largest, terms.nodes(clause.head));
  });
  uint64_t facts = 0;
  bool procedural = false;
  for (const Relation& relation : relations) {
    facts +=
        relation.table() != nullptr && !relation.declaration().traits.folding ? relation.table()->size() : 0;
    procedural = procedural || relation.table() == nullptr;
  }
  uint64_t heaviest = 0;
  for (const Examples& examples : task.examples) {
    examples.for_each([&](Term atom) {
      largest = std::max(largest, terms.nodes(atom));
      heaviest = std::max(heaviest, procedural ? term_weight(terms, atom) : 0);
    });
  }
  const auto scaled = [&](uint64_t steps) {
    return static_cast<uint64_t>(std::clamp(static_cast<double>(steps) * scale, 1.0, 1e15));
  };
  const uint64_t example = 1'000'000 + 20 * (facts + heaviest);
  // Over tables alone recursion always ends, so only the join steps limit it.
  return {scaled(200'000 + 20 * (clauses + heaviest)), scaled(example),
          scaled(procedural ? 400 + 2 * clauses : example), scaled(64 + 2 * largest), scale};
}

}  // namespace

Relation::Relation(prolog::Key key, const bias::Declaration& declaration, std::optional<TupleSet> table,
                   bool may_raise_errors)
    : key_(key),
      declaration_(&declaration),
      table_(std::move(table)),
      may_raise_errors_(may_raise_errors),
      modes_(size_t{1} << static_cast<unsigned>(declaration.arity)) {}

Relation::Relation(prolog::Key key, const bias::Declaration& declaration, TermSet members)
    : Relation(key, declaration, std::nullopt, false) {
  members_ = std::make_unique<TermSet>(std::move(members));
  set_mode(bit(0), {Use::exact, true, true, Check::none, 1});
}

const Mode& Relation::mode(ArgSet bound) const {
  LazyMode& lazy = modes_[bound];
  if (!table_ || lazy.ready.load(std::memory_order_acquire)) return lazy.mode;
  std::call_once(lazy.building, [&] {
    lazy.index = std::make_unique<Index>(*table_, bound);
    lazy.mode = {Use::exact,      true, lazy.index->widest() <= 1, Check::none, lazy.index->fanout(),
                 lazy.index.get()};
    lazy.ready.store(true, std::memory_order_release);
  });
  return lazy.mode;
}

bool Relation::has_inexact_modes() const {
  return table() == nullptr && std::ranges::any_of(modes_, [](const LazyMode& lazy) {
           return lazy.mode.use == Use::inexact || lazy.mode.check == Check::cuts;
         });
}

std::optional<ArgSet> Relation::sole_mode_with_cuts() const {
  std::optional<ArgSet> sole;
  for (ArgSet bound = 0; !table_ && bound < first_bits(arity()); ++bound) {
    const Mode& mode = modes_[bound].mode;
    if (mode.use == Use::unusable) continue;
    if (sole || mode.check != Check::cuts) return std::nullopt;
    sole = bound;
  }
  return sole;
}

std::vector<ArgSet> Relation::callable_modes() const {
  if (!declaration_->directions.empty()) return declaration_->directions;
  return table_ ? std::vector<ArgSet>{0} : least_modes(Use::inexact);
}

std::vector<ArgSet> Relation::exact_modes() const {
  return table_ ? callable_modes() : least_modes(Use::exact);
}

std::vector<ArgSet> Relation::least_modes(Use worst) const {
  std::vector<ArgSet> least;
  for (ArgSet bound = 0; bound < modes_.size(); ++bound) {
    const bool implied =
        std::any_of(least.begin(), least.end(), [&](ArgSet smaller) { return is_subset(smaller, bound); });
    if (!implied && declaration_->allows(bound) && modes_[bound].mode.use <= worst) least.push_back(bound);
  }
  return least;
}

void Background::take_given_facts(TaskFiles& task, double budget_scale) {
  has_ready_tests = true;
  has_only_tables = false;
  relations.reserve(task.given_facts.size());
  for (GivenFacts& facts : std::exchange(task.given_facts, {})) {
    const size_t at = relations.size();
    if (TermSet* const members = std::get_if<TermSet>(&facts)) {
      relations.emplace_back(task.body_keys[at], task.bias.body[at], std::move(*members));
    } else {
      relations.emplace_back(task.body_keys[at], task.bias.body[at], std::move(std::get<TupleSet>(facts)),
                             false);
    }
  }
  budgets = choose_budgets(task, relations, budget_scale);
}

Background::Background(TaskFiles& task, double budget_scale, const std::stop_token& stop)
    : database(task.database) {
  if (!task.given_facts.empty()) {
    take_given_facts(task, budget_scale);
    return;
  }
  std::vector<size_t> chosen;
  std::vector<std::optional<TupleSet>> tables;
  FoldedTables folded;
  for (size_t i = 0; i < task.body_keys.size(); ++i) {
    const prolog::Key key = task.body_keys[i];
    if (std::count(task.head_keys.begin(), task.head_keys.end(), key) > 0) continue;
    throw_if_stopped(stop);
    chosen.push_back(i);
    if (const std::optional<Folding>& folding = task.bias.body[i].traits.folding) {
      const auto source = std::ranges::lower_bound(chosen, folding->source) - chosen.begin();
      const std::optional<TupleSet>& facts = tables[static_cast<size_t>(source)];
      tables.push_back(facts ? std::optional(folded.of(task.bias.body[i], *facts)) : std::nullopt);
      continue;
    }
    if (!task.bias.body[i].passed.empty()) {
      tables.emplace_back();
      continue;
    }
    tables.push_back(database.find(key) == nullptr ? TupleSet(prolog::arity_of(key))
                                                   : materialise(database, key, stop));
  }
  const bool procedural = std::ranges::any_of(tables, [](const auto& table) { return !table; });
  if (procedural && !task.has_open_examples) try_grounding(task, chosen, tables);
  relations.reserve(chosen.size());
  for (size_t i = 0; i < chosen.size(); ++i) {
    const prolog::Key key = task.body_keys[chosen[i]];
    const bool raises = !tables[i] && prolog::may_raise_errors(database, key);
    relations.emplace_back(key, task.bias.body[chosen[i]], std::move(tables[i]), raises);
    may_raise_errors = may_raise_errors || raises;
    has_only_tables = has_only_tables && relations.back().table() != nullptr;
  }
  budgets = choose_budgets(task, relations, budget_scale);
  for (Relation& relation : relations) prepare_uncut(task.database, relation);
  classify_call_modes(*this, task, stop);
  for (Relation& relation : relations) {
    relation.set_pure(!has_only_tables && is_pure(database, relation));
    const auto is_exact = [&](ArgSet mode) { return relation.mode(mode).use == Use::exact; };
    all_calls_exact = all_calls_exact && (relation.table() != nullptr ||
                                          std::ranges::all_of(relation.callable_modes(), is_exact));
  }
  // An example's variable reaches a procedure unbound, whatever its direction says.
  if (procedural && task.has_open_examples) {
    has_inexact_modes = true;
    all_calls_exact = false;
  }
}

Background::Background(const Background& base, std::vector<Relation> more)
    : database(base.database), budgets(base.budgets) {
  relations.reserve(base.relations.size() + more.size());
  for (const Relation& relation : base.relations)
    relations.emplace_back(relation.key(), relation.declaration(), *relation.table(), false);
  std::ranges::move(more, std::back_inserter(relations));
}

uint64_t term_weight(const TermStore& terms, Term term) {
  constexpr uint64_t most_nodes = 10'000'000;
  constexpr int64_t longest_countdown = 1000;
  uint64_t nodes = 0;
  int64_t countdown = 0;
  terms.walk(term, [&](Term part) {
    if (terms.kind(part) == TermKind::integer) {
      countdown = std::max(
          countdown, std::abs(std::clamp(terms.integer_value(part), -longest_countdown, longest_countdown)));
    }
    return ++nodes < most_nodes;
  });
  return nodes + static_cast<uint64_t>(countdown);
}

}  // namespace musper::eval
