#include "bias/grounder.hpp"

#include <algorithm>

#include "musper/error.hpp"

namespace musper::bias {

const std::vector<Atom>& Grounder::atoms(Signature signature) {
  constexpr int deepest = 200;
  if (complete_.contains(signature)) return extensions_[signature].atoms();
  const std::set<Signature> below = dependencies_.reachable(signature);
  std::set<Signature> component{signature};
  for (const Signature& other : below) {
    if (below.contains(signature) && dependencies_.reachable(other).contains(signature))
      component.insert(other);
  }
  ++depth_;
  for (const Signature& member : component) {
    for (const size_t statement : dependencies_.defining(member)) {
      const int line = text_.statements[statement].line;
      if (depth_ > deepest)
        throw InputError(text_.file, line, "the rules of the bias build on each other too deeply");
      for (const Dependencies::Use& use : dependencies_.uses(statement)) {
        if (!component.contains(use.signature)) {
          atoms(use.signature);
        } else if (use.strict) {
          throw InputError(
              text_.file, line,
              write_signature(terms_, use.signature) +
                  " depends on itself through not or an aggregate; only stratified rules are supported");
        }
      }
    }
  }
  --depth_;
  ground_component(component, below.contains(signature));
  complete_.insert(component.begin(), component.end());
  return extensions_[signature].atoms();
}

// Recursion is unrolled. Until the fixpoint, each round makes one more atom true under any hypothesis,
// so once the atoms stop changing, as many more rounds as there are conditional ones reach it.
void Grounder::ground_component(const std::set<Signature>& component, bool recursive) {
  for (size_t quiet_rounds = 0;;) {
    bool same = true;
    size_t conditional = 0;
    ++quiet_rounds;
    for (const Signature& member : component) {
      std::vector<Atom> derived = derive(member);
      const auto count_certain = [](const std::vector<Atom>& all) {
        return static_cast<size_t>(
            std::count_if(all.begin(), all.end(), [](const Atom& a) { return a.signal == always; }));
      };
      const std::vector<Atom>& before = extensions_[member].atoms();
      if (derived.size() != before.size() || count_certain(derived) != count_certain(before))
        quiet_rounds = 0;
      same = same && derived == before;
      conditional += derived.size() - count_certain(derived);
      extensions_[member] = Extension(std::move(derived));
    }
    if (!recursive || same || quiet_rounds > conditional) return;
  }
}

std::vector<Atom> Grounder::derive(Signature signature) {
  std::vector<Atom> derived;
  std::vector<std::vector<Signal>> reasons;
  std::unordered_map<Term, size_t> positions;
  const auto add = [&](const Atom& atom) {
    if (atom.signal == never || !terms_.is(atom.term, signature.first, signature.second)) return;
    const auto [entry, added] = positions.try_emplace(atom.term, derived.size());
    if (added) {
      derived.push_back(atom);
      reasons.emplace_back();
    }
    reasons[entry->second].push_back(atom.signal);
  };
  for (const Atom& atom : provider_(signature)) add(atom);
  for (const size_t number : dependencies_.defining(signature)) {
    const Statement& statement = text_.statements[number];
    instantiator_.run(statement, [&](Term head, Signal body) { add({head, body, statement.line}); });
  }
  for (size_t i = 0; i < derived.size(); ++i) derived[i].signal = circuit_.any(std::move(reasons[i]));
  return derived;
}

Signal Grounder::violation(size_t statement) {
  for (const Dependencies::Use& use : dependencies_.uses(statement)) atoms(use.signature);
  std::vector<Signal> instances;
  instantiator_.run(text_.statements[statement], [&](Term, Signal body) { instances.push_back(body); });
  return circuit_.any(std::move(instances));
}

}  // namespace musper::bias
