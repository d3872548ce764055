#include "logic/canonical.hpp"

#include <algorithm>

#include "logic/bitset.hpp"

namespace musper {
namespace {

using Colours = std::array<uint64_t, limits::variables>;

/// Gives each variable a hash of its surroundings, which no renaming changes.
Colours colour_variables(const Rule& rule) {
  Colours colours{};
  for (int v = 0; v < rule.head.arity(); ++v) colours[v] = v + 1;
  for (int round = 0; round < 2; ++round) {
    Colours next = colours;
    for (const Literal literal : rule.body) {
      uint64_t hash = mix(7, literal.predicate());
      for (int i = 0; i < literal.arity(); ++i) hash = mix(hash, colours[literal.arg(i)]);
      for (int i = 0; i < literal.arity(); ++i) {
        if (literal.arg(i) >= rule.head.arity()) next[literal.arg(i)] += mix(hash, i + 1);
      }
    }
    colours = next;
  }
  return colours;
}

using VarOrder = boost::container::small_vector<Var, limits::variables>;

/// Visits the orders of the body-only variables that are sorted by colour.
template <class Visit>
void for_each_order(const Rule& rule, Visit visit) {
  constexpr int most = 5040;
  const Colours colours = colour_variables(rule);
  VarOrder order;
  for_each_bit(rule.body_vars() & ~rule.head.vars(), [&](int v) { order.push_back(static_cast<Var>(v)); });
  std::sort(order.begin(), order.end(),
            [&](Var a, Var b) { return std::pair(colours[a], a) < std::pair(colours[b], b); });
  const auto advance = [&] {
    for (auto begin = order.begin(); begin != order.end();) {
      const auto end = std::find_if(begin, order.end(), [&](Var v) { return colours[v] != colours[*begin]; });
      if (std::next_permutation(begin, end)) return true;
      begin = end;
    }
    return false;
  };
  int visited = 0;
  do {
    visit(order);
  } while (++visited < most && advance());
}

std::pair<Rule, Renaming> least_form(const Rule& rule) {
  std::pair<Rule, Renaming> least;
  bool first = true;
  for_each_order(rule, [&](const VarOrder& order) {
    Renaming renaming = identity_renaming;
    for (size_t i = 0; i < order.size(); ++i) renaming[order[i]] = static_cast<Var>(rule.head.arity() + i);
    Rule renamed = rule.renamed(renaming);
    if (first || renamed < least.first) least = {std::move(renamed), renaming};
    first = false;
  });
  return least;
}

}  // namespace

Rule canonical(const Rule& rule) { return least_form(rule).first; }

Renaming canonical_renaming(const Rule& rule) { return least_form(rule).second; }

std::vector<Renaming> automorphisms(const Rule& rule, size_t most) {
  const Rule sorted = rule.renamed(identity_renaming);
  std::vector<Renaming> found;
  VarOrder first;
  for_each_order(rule, [&](const VarOrder& order) {
    if (first.empty()) first = order;
    if (order == first || found.size() == most) return;
    Renaming renaming = identity_renaming;
    for (size_t i = 0; i < order.size(); ++i) renaming[first[i]] = order[i];
    if (rule.renamed(renaming) == sorted) found.push_back(renaming);
  });
  return found;
}

Program canonical(const Program& program) {
  Program result;
  result.reserve(program.size());
  for (const Rule& rule : program) result.push_back(canonical(rule));
  std::sort(result.begin(), result.end());
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

}  // namespace musper
