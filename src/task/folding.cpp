#include "task/folding.hpp"

#include <algorithm>

#include "logic/bitset.hpp"
#include "logic/tuning.hpp"
#include "prolog/writer.hpp"
#include "task/derived.hpp"

namespace musper {
namespace {

/// The values at the places; nothing unless the predicate has only ground facts, with few of them.
std::optional<TupleSet> few_values(const TaskFiles& task, size_t source, ArgSet places) {
  const prolog::Key key = task.body_keys[source];
  const prolog::Procedure* procedure = task.database.find_defined(key);
  if (procedure == nullptr || procedure->gap || procedure->clauses.empty() ||
      std::ranges::count(task.head_keys, key) > 0)
    return std::nullopt;
  TupleSet values(static_cast<size_t>(std::popcount(places)));
  for (const prolog::Clause& clause : procedure->clauses) {
    if (clause.body != atoms::truth || clause.variables > 0) return std::nullopt;
    std::array<Term, limits::arity> tuple{};
    size_t width = 0;
    for_each_bit(places, [&](int at) {
      tuple.at(width++) = task.database.terms.arg(clause.head, static_cast<uint32_t>(at));
    });
    values.insert(tuple.data());
    if (values.size() > tuning::folded_values) return std::nullopt;
  }
  return values;
}

/// With no values, the places hold variables that occur nowhere else.
void add_folded(TaskFiles& task, const Folding& folding, std::span<const Term> values) {
  TermStore& terms = task.database.terms;
  const bias::Declaration source = task.bias.body[folding.source];
  bias::Declaration folded{"", source.arity - std::popcount(folding.places), {}, {}, source.line};
  folded.directions.resize(source.directions.size());
  folded.folded_values.assign(values.begin(), values.end());
  std::vector<Term> args;
  for (int at = 0; at < source.arity; ++at) {
    const auto kept = static_cast<int>(folded.types.size());
    if (has_bit(folding.places, at)) {
      args.push_back(values.empty() ? terms.variable(static_cast<uint32_t>(folded.arity))
                                    : values[static_cast<size_t>(at - kept)]);
      continue;
    }
    args.push_back(terms.variable(static_cast<uint32_t>(kept)));
    folded.types.push_back(source.types[at]);
    folded.traits.magic |= has_bit(source.traits.magic, at) ? bit(kept) : 0;
    for (size_t way = 0; way < source.directions.size(); ++way)
      folded.directions[way] |= has_bit(source.directions[way], at) ? bit(kept) : 0;
  }
  folded.traits.folding = folding;
  folded.traits.dormant = true;
  add_body_goal(task, std::move(folded),
                terms.compound(prolog::name_of(task.body_keys[folding.source]), args));
}

/// The sets of arguments that could be folded away.
std::vector<ArgSet> foldable_places(const bias::Bias& bias, size_t source) {
  const bias::Declaration& declared = bias.body[source];
  const auto leaves_a_test = [&](ArgSet places) {
    const auto binds_the_rest = [&](ArgSet inputs) {
      return (inputs | places) == first_bits(declared.arity);
    };
    return places != first_bits(declared.arity) && !declared.directions.empty() &&
           std::ranges::all_of(declared.directions, binds_the_rest);
  };
  std::vector<ArgSet> all;
  if (declared.traits.full) {
    const Opening opening = bias.body[source + 1].traits.opening.value_or(Opening());
    if (opening.kind == Opening::Kind::value && leaves_a_test(opening.places)) all.push_back(opening.places);
    return all;
  }
  for_each_bit(bias.max_magic > 0 ? declared.traits.magic & ~declared.inputs() : 0, [&](int at) {
    if (declared.arity == 2 || leaves_a_test(bit(at))) all.push_back(bit(at));
  });
  return all;
}

}  // namespace

void add_folded_predicates(TaskFiles& task) {
  const size_t declared = task.bias.body.size();
  for (PredicateId source = 0;
       source < declared && task.bias.body.size() < declared + tuning::folded_predicates; ++source) {
    for (const ArgSet places : foldable_places(task.bias, source)) {
      const std::optional<TupleSet> values = few_values(task, source, places);
      const int taken = task.bias.body[source].traits.full ? 0 : 1;
      for (size_t at = 0; values && at < values->size(); ++at)
        add_folded(task, {source, places, taken, taken}, {(*values)[at], values->width()});
      if (values && taken > 0) add_folded(task, {source, places, 1, 0}, {});
    }
  }
}

}  // namespace musper
