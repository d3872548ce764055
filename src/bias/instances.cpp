#include "bias/instances.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "logic/limits.hpp"
#include "logic/stop.hpp"

namespace musper::bias {
namespace {

using Kind = Expression::Kind;

/// The number of the variable term that stands for `_` in a pattern.
constexpr uint32_t wildcard = UINT32_MAX - 1;

void mark_variables(const Expression& expression, std::vector<bool>& marks) {
  if (expression.kind == Kind::variable) marks[expression.value] = true;
  for (const Expression& operand : expression.operands) mark_variables(operand, marks);
}

void mark_variables(const Condition& condition, std::vector<bool>& marks) {
  mark_variables(condition.subject, marks);
  for (const Guard& guard : condition.guards) mark_variables(guard.bound, marks);
}

/// In floating point, which is exact over the 32 bits that results may have. Undefined is not a number.
double calculate(char symbol, double a, double b) {
  switch (symbol) {
    case '+': return a + b;
    case '-': return a - b;
    case '*': return a * b;
    case '/': return b == 0 ? NAN : std::trunc(a / b);
    case '\\': return std::fmod(a, b);
    case '^': return std::trunc(std::pow(a, b));
    case '~': return -a;
    default: return std::fabs(a);
  }
}

}  // namespace

const std::vector<size_t>& Extension::with(const TermStore& terms, uint32_t argument, Term value) {
  auto& index = indexes_[argument];
  if (index.empty()) {
    for (size_t i = 0; i < atoms_.size(); ++i) index[terms.arg(atoms_[i].term, argument)].push_back(i);
  }
  return index[value];
}

void Instantiator::fail(const std::string& cause) const {
  throw InputError(text_.file, statement_->line, cause);
}

void Instantiator::unsafe(uint32_t variable) const {
  fail(fmt::format(
      "{} is a variable (it starts with a capital or _), but no atom in the body gives it a value",
      variable == wildcard ? "_" : statement_->variables[variable]));
}

void Instantiator::spend(size_t work) {
  throw_if_stopped(stop_);
  if ((work_ += work) > limits::ground_bias) {
    fail(fmt::format("grounding the bias takes more than the limit of {} steps, reached at this statement",
                     limits::ground_bias));
  }
}

void Instantiator::run(const Statement& statement, const std::function<void(Term, Signal)>& emit) {
  statement_ = &statement;
  bindings_.assign(statement.variables.size(), no_term);
  global_.assign(statement.variables.size(), false);
  for (const Condition& condition : statement.body) mark_variables(condition, global_);
  solve(statement.body, [&](Signal body) {
    if (!statement.head) return emit(no_term, body);
    for (const Term head : values(*statement.head)) emit(head, body);
  });
}

void Instantiator::solve(const std::vector<Condition>& conditions, const Next& next) {
  Pending pending;
  for (const Condition& condition : conditions) pending.push_back(&condition);
  solve(std::move(pending), always, next);
}

void Instantiator::solve(Pending pending, Signal so_far, const Next& next) {
  spend();
  if (so_far == never) return;
  if (pending.empty()) return next(so_far);
  // Conditions that only filter go before those that multiply the instances.
  auto chosen = std::find_if(pending.begin(), pending.end(), [&](const Condition* c) {
    return !blocker(*c) && (c->kind == Condition::Kind::comparison || !unbound(c->subject, false));
  });
  if (chosen == pending.end()) {
    chosen = std::find_if(pending.begin(), pending.end(), [&](const Condition* c) { return !blocker(*c); });
  }
  if (chosen == pending.end()) unsafe(blocker(*pending[0]).value_or(wildcard));
  const Condition& condition = **chosen;
  pending.erase(chosen);
  const Next proceed = [&](Signal signal) { solve(pending, circuit_.both(so_far, signal), next); };
  if (condition.kind == Condition::Kind::comparison) return solve_comparison(condition, proceed);
  if (condition.kind != Condition::Kind::atom) return solve_aggregate(condition, proceed);
  for (const Term pattern : patterns(condition.subject)) {
    if (!condition.negated) {
      solve_atom(pattern, proceed);
      continue;
    }
    std::vector<Signal> matches;
    solve_atom(pattern, [&](Signal signal) { matches.push_back(signal); });
    proceed(negate(circuit_.any(std::move(matches))));
  }
}

std::optional<uint32_t> Instantiator::unbound(const Expression& expression, bool only_computed) const {
  if (expression.kind == Kind::variable && !only_computed && bindings_[expression.value] == no_term)
    return expression.value;
  only_computed = only_computed && expression.kind != Kind::arithmetic && expression.kind != Kind::range;
  for (const Expression& operand : expression.operands) {
    if (const auto variable = unbound(operand, only_computed)) return variable;
  }
  return std::nullopt;
}

std::optional<uint32_t> Instantiator::unbound_global(const std::vector<Element>& elements) const {
  std::vector<bool> used(bindings_.size());
  for (const Element& element : elements) {
    for (const Expression& term : element.terms) mark_variables(term, used);
    for (const Condition& condition : element.conditions) mark_variables(condition, used);
  }
  for (uint32_t v = 0; v < used.size(); ++v) {
    if (used[v] && global_[v] && bindings_[v] == no_term) return v;
  }
  return std::nullopt;
}

/// A variable that must get its value before the condition can be tried.
std::optional<uint32_t> Instantiator::blocker(const Condition& condition) const {
  if (condition.kind == Condition::Kind::atom) return unbound(condition.subject, !condition.negated);
  if (const auto variable = unbound_global(condition.elements)) return variable;
  const bool assigns =
      !condition.negated && condition.guards.size() == 1 && condition.guards[0].relation == Relation::equal;
  if (assigns && !unbound(condition.guards[0].bound, false)) return unbound(condition.subject, true);
  for (const Guard& guard : condition.guards) {
    if (const auto variable = unbound(guard.bound, assigns)) return variable;
  }
  return unbound(condition.subject, false);
}

/// One term for each choice from the pools and ranges; unbound variables stay as variables.
std::vector<Term> Instantiator::patterns(const Expression& expression) {
  if (expression.kind == Kind::constant) return {expression.value};
  if (expression.kind == Kind::anonymous) return {terms_.variable(wildcard)};
  if (expression.kind == Kind::variable) {
    return {bindings_[expression.value] != no_term ? bindings_[expression.value]
                                                   : terms_.variable(expression.value)};
  }
  std::vector<Term> out;
  std::vector<std::vector<Term>> choices;
  for (const Expression& operand : expression.operands) {
    choices.push_back(patterns(operand));
    if (expression.kind == Kind::pool) out.insert(out.end(), choices.back().begin(), choices.back().end());
  }
  if (expression.kind == Kind::pool) return out;
  if (std::any_of(choices.begin(), choices.end(), [](const auto& c) { return c.empty(); })) return out;
  std::vector<size_t> at(choices.size());
  std::vector<Term> operands(choices.size());
  for (;;) {
    spend(1 + choices.size() / 16);
    for (size_t i = 0; i < at.size(); ++i) operands[i] = choices[i][at[i]];
    compute(expression, operands, out);
    size_t i = at.size();
    for (; i > 0 && ++at[i - 1] == choices[i - 1].size(); --i) at[i - 1] = 0;
    if (i == 0) return out;
  }
}

void Instantiator::compute(const Expression& expression, const std::vector<Term>& operands,
                           std::vector<Term>& out) {
  if (expression.kind == Kind::function) return out.push_back(terms_.compound(expression.value, operands));
  if (std::any_of(operands.begin(), operands.end(),
                  [&](Term t) { return terms_.kind(t) != TermKind::integer; })) {
    if (expression.value == '~' && terms_.callable(operands[0]))
      fail("a name with a minus sign before it is not supported in a bias");
    if (!statement_->body.empty()) return;  // as in clingo, an undefined operation drops the instance
    if (expression.value == '-' && terms_.callable(operands.front()) && terms_.callable(operands.back())) {
      fail(fmt::format("the hyphen in {0}-{1} is a minus sign. Write {0}_{1}, in all three files",
                       write_term(terms_, operands.front()), write_term(terms_, operands.back())));
    }
    fail(
        "arithmetic on something that is not a number (a predicate is declared as body_pred(p,2), not as "
        "p/2)");
  }
  const int64_t a = terms_.integer_value(operands.front());
  const int64_t b = terms_.integer_value(operands.back());
  if (expression.kind == Kind::range) {
    spend(static_cast<size_t>(std::max<int64_t>(b - a, 0)));
    for (int64_t value = a; value <= b; ++value) out.push_back(terms_.integer(value));
    return;
  }
  const double result =
      calculate(static_cast<char>(expression.value), static_cast<double>(a), static_cast<double>(b));
  if (std::fabs(result) > INT32_MAX) fail("this arithmetic overflows 32 bits");
  if (!std::isnan(result)) out.push_back(terms_.integer(static_cast<int64_t>(result)));
}

std::vector<Term> Instantiator::values(const Expression& expression) {
  std::vector<Term> result = patterns(expression);
  for (const Term term : result) {
    if (!terms_.ground(term)) unsafe(terms_.variables(term)[0]);
  }
  return result;
}

bool Instantiator::unify(Term pattern, Term value, std::vector<uint32_t>& bound) {
  if (terms_.ground(pattern)) return pattern == value;
  if (terms_.is_variable(pattern)) {
    const uint32_t variable = terms_.variable_number(pattern);
    if (variable == wildcard) return true;
    if (bindings_[variable] != no_term) return bindings_[variable] == value;
    bindings_[variable] = value;
    bound.push_back(variable);
    return true;
  }
  if (!terms_.is(value, terms_.name(pattern), terms_.arity(pattern))) return false;
  for (uint32_t i = 0; i < terms_.arity(pattern); ++i) {
    if (!unify(terms_.arg(pattern, i), terms_.arg(value, i), bound)) return false;
  }
  return true;
}

void Instantiator::match(Term pattern, Term value, const std::function<void()>& then) {
  spend();
  std::vector<uint32_t> bound;
  if (unify(pattern, value, bound)) then();
  for (const uint32_t variable : bound) bindings_[variable] = no_term;
}

void Instantiator::solve_atom(Term pattern, const Next& next) {
  Extension& extension = extensions_[{terms_.name(pattern), terms_.arity(pattern)}];
  const std::vector<size_t>* fewest = nullptr;
  for (uint32_t i = 0; i < terms_.arity(pattern); ++i) {
    if (!terms_.ground(terms_.arg(pattern, i))) continue;
    const std::vector<size_t>& positions = extension.with(terms_, i, terms_.arg(pattern, i));
    if (fewest == nullptr || positions.size() < fewest->size()) fewest = &positions;
  }
  for (size_t i = 0; i < (fewest != nullptr ? fewest->size() : extension.atoms().size()); ++i) {
    const Atom& atom = extension.atoms()[fewest != nullptr ? (*fewest)[i] : i];
    match(pattern, atom.term, [&] { next(atom.signal); });
  }
}

void Instantiator::solve_comparison(const Condition& condition, const Next& next) {
  const Guard& guard = condition.guards[0];
  const std::vector<Term> rights = patterns(guard.bound);
  for (const Term left : patterns(condition.subject)) {
    for (const Term right : rights) {
      spend();
      if (terms_.ground(left) && terms_.ground(right)) {
        if (holds(guard.relation, order(terms_, left, right)) != condition.negated) next(always);
      } else if (guard.relation != Relation::equal || condition.negated ||
                 terms_.ground(left) == terms_.ground(right)) {
        unsafe(wildcard);
      } else {
        match(terms_.ground(left) ? right : left, terms_.ground(left) ? left : right, [&] { next(always); });
      }
    }
  }
}

Aggregate Instantiator::aggregate_of(const Condition& condition) {
  std::map<Term, std::vector<Signal>> tuples;
  for (const Element& element : condition.elements) {
    const Expression tuple{Kind::function, terms_.atom(""), element.terms};
    solve(element.conditions, [&](Signal signal) {
      for (const Term value : values(tuple)) tuples[value].push_back(signal);
    });
  }
  Aggregate aggregate(condition.kind, terms_, circuit_);
  for (auto& [tuple, signals] : tuples) {
    const Signal present = circuit_.any(std::move(signals));
    spend(aggregate.cost_of_adding(tuple, present));
    aggregate.add(tuple, present);
  }
  return aggregate;
}

void Instantiator::solve_aggregate(const Condition& condition, const Next& next) {
  Aggregate aggregate = aggregate_of(condition);
  const auto compare = [&](Relation relation, Term bound) {
    spend(aggregate.size());
    return aggregate.compare(relation, bound);
  };
  if (condition.guards.size() == 1 && unbound(condition.guards[0].bound, false)) {
    for (const Term pattern : patterns(condition.guards[0].bound)) {
      for (const Term value : aggregate.possible_values())
        match(pattern, value, [&] { next(compare(Relation::equal, value)); });
    }
    return;
  }
  Signal result = always;
  for (const Guard& guard : condition.guards) {
    std::vector<Signal> choices;
    for (const Term bound : values(guard.bound)) choices.push_back(compare(guard.relation, bound));
    result = circuit_.both(result, circuit_.any(std::move(choices)));
  }
  next(condition.negated ? negate(result) : result);
}

}  // namespace musper::bias
