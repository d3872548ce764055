#include "bias/aggregate.hpp"

#include <algorithm>
#include <set>

namespace musper::bias {

std::strong_ordering order(const TermStore& terms, Term a, Term b) {
  const auto rank = [&](Term term) {
    return terms.is(term, "#inf", 0)   ? -1
           : terms.is(term, "#sup", 0) ? INT32_MAX
                                       : static_cast<int>(terms.kind(term));
  };
  while (a != b) {
    if (rank(a) != rank(b)) return rank(a) <=> rank(b);
    if (terms.kind(a) == TermKind::integer) return terms.integer_value(a) <=> terms.integer_value(b);
    if (terms.arity(a) != terms.arity(b)) return terms.arity(a) <=> terms.arity(b);
    if (terms.name(a) != terms.name(b)) return terms.text(terms.name(a)) <=> terms.text(terms.name(b));
    uint32_t i = 0;
    while (terms.arg(a, i) == terms.arg(b, i)) ++i;
    a = terms.arg(a, i);
    b = terms.arg(b, i);
  }
  return std::strong_ordering::equal;
}

bool holds(Relation relation, std::strong_ordering ordering) {
  switch (relation) {
    case Relation::equal: return std::is_eq(ordering);
    case Relation::unequal: return std::is_neq(ordering);
    case Relation::less: return std::is_lt(ordering);
    case Relation::at_most: return std::is_lteq(ordering);
    case Relation::greater: return std::is_gt(ordering);
    default: return std::is_gteq(ordering);
  }
}

int64_t Aggregate::weight(Term tuple) const {
  if (kind_ == Condition::Kind::count) return 1;
  if (terms_.arity(tuple) == 0 || terms_.kind(terms_.arg(tuple, 0)) != TermKind::integer) return 0;
  const int64_t value = terms_.integer_value(terms_.arg(tuple, 0));
  return kind_ == Condition::Kind::positive_sum ? std::max<int64_t>(value, 0) : value;
}

size_t Aggregate::cost_of_adding(Term tuple, Signal present) const {
  return is_extremum() || present == always ? 1 : static_cast<size_t>(std::abs(weight(tuple)));
}

void Aggregate::add(Term tuple, Signal present) {
  if (is_extremum()) {
    if (terms_.arity(tuple) > 0) candidates_.emplace_back(terms_.arg(tuple, 0), present);
    return;
  }
  // A negative weight is paid at once, and given back if the tuple is absent.
  const int64_t value = weight(tuple);
  if (present == always || value < 0) least_ += value;
  if (present != always)
    units_.insert(units_.end(), static_cast<size_t>(std::abs(value)), value < 0 ? negate(present) : present);
}

Signal Aggregate::is_above(Relation relation, Term bound) {
  if (is_extremum()) {
    // A maximum is above the bound if some value is, and a minimum if none fails to be.
    const bool wanted = kind_ == Condition::Kind::max;
    std::vector<Signal> signals{holds(relation, order(terms_, neutral(), bound)) == wanted ? always : never};
    for (const auto& [value, present] : candidates_) {
      if (holds(relation, order(terms_, value, bound)) == wanted) signals.push_back(present);
    }
    const Signal some = circuit_.any(std::move(signals));
    return wanted ? some : negate(some);
  }
  if (terms_.kind(bound) != TermKind::integer) return terms_.is(bound, "#inf", 0) ? always : never;
  const int64_t needed = terms_.integer_value(bound) - least_ + (relation == Relation::greater ? 1 : 0);
  return circuit_.at_least(static_cast<int>(std::clamp<int64_t>(needed, 0, std::ssize(units_) + 1)), units_);
}

Signal Aggregate::compare(Relation relation, Term bound) {
  const Signal reaches = is_above(Relation::at_least, bound);
  const Signal exceeds = is_above(Relation::greater, bound);
  switch (relation) {
    case Relation::equal: return circuit_.both(reaches, negate(exceeds));
    case Relation::unequal: return circuit_.any({negate(reaches), exceeds});
    case Relation::less: return negate(reaches);
    case Relation::at_most: return negate(exceeds);
    case Relation::greater: return exceeds;
    default: return reaches;
  }
}

std::vector<Term> Aggregate::possible_values() {
  std::vector<Term> values;
  if (is_extremum()) {
    std::set<Term> distinct{neutral()};
    for (const auto& candidate : candidates_) distinct.insert(candidate.first);
    values.assign(distinct.begin(), distinct.end());
  }
  for (int64_t more = 0; !is_extremum() && more <= std::ssize(units_); ++more)
    values.push_back(terms_.integer(least_ + more));
  return values;
}

}  // namespace musper::bias
