#include "prolog/procedure.hpp"

#include <algorithm>

#include "logic/limits.hpp"

namespace musper::prolog {
namespace {

// Below the nesting limit a variable goal is left bare, where the machine calls it all the same.
Term wrap_variable_goals(TermStore& terms, Term goal, int depth) {
  if (terms.is_variable(goal)) return terms.compound(atoms::call, {goal});
  if (terms.ground(goal) || depth > limits::nesting) return goal;
  for (const Term control : {atoms::comma, atoms::semicolon, atoms::arrow, atoms::soft_arrow, atoms::bar}) {
    if (!terms.is(goal, control, 2)) continue;
    return terms.compound(control, {wrap_variable_goals(terms, terms.arg(goal, 0), depth + 1),
                                    wrap_variable_goals(terms, terms.arg(goal, 1), depth + 1)});
  }
  return goal;
}

}  // namespace

Clause make_clause(TermStore& terms, Term sentence, Place place) {
  const uint32_t variables = terms.ground(sentence) ? 0 : terms.variable_count(sentence);
  if (!terms.is(sentence, atoms::neck, 2)) return {sentence, atoms::truth, variables, place};
  return {terms.arg(sentence, 0), wrap_variable_goals(terms, terms.arg(sentence, 1), 0), variables, place};
}

Term general_goal(TermStore& terms, Key key) {
  std::vector<Term> args(arity_of(key));
  for (uint32_t i = 0; i < args.size(); ++i) args[i] = terms.variable(i);
  return terms.compound(name_of(key), args);
}

Procedure::Index& Procedure::LazyIndexes::operator[](uint32_t argument) const {
  if (Indexes* ready = state_->ready.load(std::memory_order_acquire)) return (*ready)[argument];
  std::call_once(state_->made, [&] {
    state_->indexes = std::make_unique<Indexes>();
    state_->ready.store(state_->indexes.get(), std::memory_order_release);
  });
  return (*state_->indexes)[argument];
}

uint32_t Procedure::find_chain(const TermStore& terms, uint32_t argument, Term value) const {
  const Index& index = indexes_[argument];
  return index.ids.find(mix(1, value), [&](uint32_t id) {
    return terms.arg(clauses[index.chains[id].first].head, argument) == value;
  });
}

void Procedure::extend_index(const TermStore& terms, uint32_t argument) const {
  Index& index = indexes_[argument];
  const std::lock_guard lock(index.extending);
  for (auto at = static_cast<uint32_t>(index.covered); at < clauses.size() && index.usable; ++at) {
    const Term value = terms.arg(clauses[at].head, argument);
    index.usable = terms.ground(value);
    index.next.push_back(UINT32_MAX);
    if (const uint32_t id = find_chain(terms, argument, value); id != IdTable::none) {
      Chain& chain = index.chains[id];
      index.next[chain.last] = at;
      chain = {chain.first, at, chain.count + 1};
    } else {
      index.ids.insert(mix(1, value), static_cast<uint32_t>(index.chains.size()));
      index.chains.push_back({at, at, 1});
    }
  }
  index.covered.store(clauses.size(), std::memory_order_release);
}

std::optional<Procedure::Chain> Procedure::matching(const TermStore& terms, uint32_t argument,
                                                    Term value) const {
  const Index& index = indexes_[argument];
  if (index.covered.load(std::memory_order_acquire) != clauses.size()) extend_index(terms, argument);
  if (!index.usable) return std::nullopt;
  const uint32_t id = find_chain(terms, argument, value);
  return id == IdTable::none ? Chain{} : index.chains[id];
}

void Procedure::prepend(const Clause& clause) {
  clauses.insert(clauses.begin(), clause);
  ++shift_;
  first_left_ = 0;
  indexes_.clear();
}

void Procedure::erase(uint32_t position, Generation now) {
  clauses[position].erased = std::min(clauses[position].erased, now);
  while (first_left_ < clauses.size() && clauses[first_left_].erased != never) ++first_left_;
}

void Procedure::compact() {
  if (std::erase_if(clauses, [](const Clause& clause) { return clause.erased != never; }) == 0) return;
  first_left_ = 0;
  indexes_.clear();
}

}  // namespace musper::prolog
