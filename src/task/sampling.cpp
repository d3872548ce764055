#include "task/sampling.hpp"

#include <fmt/format.h>

#include <random>
#include <set>

namespace musper {
namespace {

std::vector<Term> domain_of(TaskFiles& task, prolog::Consulter& consulter, size_t head, uint32_t argument,
                            Warnings& warnings) {
  TermStore& terms = task.database.terms;
  const bias::Declaration& declared = task.bias.heads[head];
  const TypeId type = declared.types[argument];
  const Term goal =
      terms.compound(terms.atom(type == any_type ? "" : task.bias.type_names[type]), {terms.variable(0)});
  const prolog::Procedure* procedure = task.database.find_defined(prolog::key_of(terms, goal));
  std::set<Term> values;
  for (const Example& example : task.examples[head].positive)
    values.insert(terms.arg(example.atom, argument));
  if (procedure == nullptr || procedure->clauses.empty()) {
    if (!has_bit(declared.traits.magic, static_cast<int>(argument)))
      warnings.push_back(
          fmt::format("{}:{}: no predicate lists the type of argument {}, so random atoms take its values "
                      "from the positives",
                      task.bias.text.file, declared.line, argument + 1));
    return {values.begin(), values.end()};
  }
  // A type such as the lists has no end, so its first answers stand for it.
  constexpr size_t most_answers = 100'000;
  size_t answers = 0;
  consulter.solve(goal, procedure->clauses[0].place, [&](prolog::Machine& machine) {
    if (const Term value = machine.instance(terms.variable(0)); terms.ground(value)) values.insert(value);
    return ++answers < most_answers;
  });
  return {values.begin(), values.end()};
}

}  // namespace

void sample_unlabelled(TaskFiles& task, prolog::Consulter& consulter, Warnings& warnings) {
  const auto wanted = static_cast<size_t>(task.bias.sampled_negatives);
  std::mt19937_64 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must repeat
  for (size_t head = 0; head < task.head_keys.size() && wanted > 0; ++head) {
    Examples& examples = task.examples[head];
    std::vector<std::vector<Term>> domains;
    size_t atoms = 1;
    for (uint32_t at = 0; at < prolog::arity_of(task.head_keys[head]); ++at)
      atoms = std::min(atoms * domains.emplace_back(domain_of(task, consulter, head, at, warnings)).size(),
                       wanted + 1);
    std::set<Term> positives;
    for (const Example& example : examples.positive) positives.insert(example.atom);
    // If there are no more than are wanted, it takes each once.
    for (size_t number = 0; number < std::min(atoms, wanted); ++number) {
      std::vector<Term> args;
      size_t rest = number;
      for (const std::vector<Term>& domain : domains) {
        args.push_back(domain[(atoms > wanted ? random() : rest) % domain.size()]);
        rest /= domain.size();
      }
      const Term atom = task.database.terms.compound(prolog::name_of(task.head_keys[head]), args);
      if (!positives.contains(atom)) examples.unlabelled.push_back({atom, {}});
    }
  }
}

}  // namespace musper
