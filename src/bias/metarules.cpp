#include "bias/metarules.hpp"

namespace musper::bias {
namespace {

std::vector<PredicateId> choices_for(const Bias& bias, const Space& space, const NamedMetarule::Atom& atom,
                                     PredicateId head) {
  std::vector<PredicateId> choices;
  for (PredicateId id = 0; id < space.predicates.size(); ++id) {
    const Predicate& predicate = space.predicates[id];
    const bool is_later = id > head && predicate.name != space.predicates[head].name;
    if (predicate.arity == std::ssize(atom.args) &&
        (atom.name ? predicate.name == *atom.name : id < bias.body_preds || is_later))
      choices.push_back(id);
  }
  return choices;
}

}  // namespace

void add_metarules(const Bias& bias, Space& space) {
  for (const NamedMetarule& named : bias.metarules) {
    if (named.head != space.predicates[space.target].name)
      space.invented_arity = std::max(space.invented_arity, named.arity);
  }
  for (const std::string& name : bias.invented_names) {
    for (int arity = 1; arity <= space.invented_arity; ++arity)
      space.predicates.push_back({name, arity, std::vector<TypeId>(arity, any_type), {0}});
  }
  for (const Declaration& declared : bias.body) {
    for (const auto& [name, arity] : declared.passed) {
      // Where no metarule has such a head, the literal is handed something that no shape defines.
      const auto invention =
          std::ranges::find_if(space.predicates, [&, &called = name, width = arity](const Predicate& p) {
            return p.name == called && p.arity == width;
          });
      std::ranges::find(space.predicates, declared.name, &Predicate::name)
          ->traits.passes.push_back(static_cast<PredicateId>(invention - space.predicates.begin()));
    }
  }
  for (const NamedMetarule& named : bias.metarules) {
    for (PredicateId id = space.target; id < space.predicates.size(); ++id) {
      if (space.predicates[id].name != named.head || space.predicates[id].arity != named.arity) continue;
      Metarule& metarule =
          space.metarules.emplace_back(Metarule{space.head_of(id), {}, named.constants, space.target});
      for (const NamedMetarule::Atom& atom : named.body) {
        const auto first = std::ranges::find_if(named.body, [&](const NamedMetarule::Atom& other) {
          return !other.name && other.variable == atom.variable;
        });
        metarule.body.push_back({Literal(0, atom.args), choices_for(bias, space, atom, id), std::nullopt});
        if (!atom.name && &*first != &atom) metarule.body.back().same_as = first - named.body.begin();
      }
    }
  }
}

}  // namespace musper::bias
