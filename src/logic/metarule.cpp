#include "logic/metarule.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "musper/error.hpp"

namespace musper {
namespace {

/// Whether the literal may follow those of `before` in an instance.
bool may_follow(const Metarule& metarule, std::span<const Literal> before, Literal literal) {
  const Metarule::Atom& atom = metarule.body[before.size()];
  const PredicateId predicate = literal.predicate();
  return literal == atom.literal.with_predicate(predicate) &&
         std::ranges::count(atom.choices, predicate) > 0 &&
         (!atom.same_as || before[*atom.same_as].predicate() == predicate);
}

bool can_order(const Metarule& metarule, Body& body, size_t placed) {
  for (size_t at = placed; at < body.size(); ++at) {
    std::swap(body[placed], body[at]);
    if (may_follow(metarule, {body.data(), placed}, body[placed]) && can_order(metarule, body, placed + 1))
      return true;
    std::swap(body[placed], body[at]);
  }
  return placed == body.size();
}

void complete(const Metarule& metarule, std::span<const Literal> heads, Rule& rule, std::vector<Rule>& out) {
  if (out.size() > limits::literals)
    throw InputError(fmt::format("a metarule has more than the limit of {} instances", limits::literals));
  if (rule.body.size() == metarule.body.size()) return out.push_back(rule.renamed(identity_renaming));
  const Metarule::Atom& atom = metarule.body[rule.body.size()];
  for (const PredicateId id : atom.choices) {
    if (id >= metarule.first_learned && std::ranges::count(heads, id, &Literal::predicate) == 0) continue;
    if (atom.same_as && rule.body[*atom.same_as].predicate() != id) continue;
    rule.body.push_back(atom.literal.with_predicate(id));
    complete(metarule, heads, rule, out);
    rule.body.pop_back();
  }
}

}  // namespace

bool Metarule::recursive() const {
  return std::ranges::any_of(body,
                             [&](const Atom& atom) { return atom.choices == std::vector{head.predicate()}; });
}

std::vector<Rule> Metarule::instances(std::span<const Literal> heads) const {
  std::vector<Rule> all;
  Rule rule{head, {}};
  complete(*this, heads, rule, all);
  return all;
}

bool Metarule::matches(const Rule& rule) const {
  Body literals = rule.body;
  return rule.head == head && literals.size() == body.size() && can_order(*this, literals, 0);
}

}  // namespace musper
