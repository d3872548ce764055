#include "bias/dependencies.hpp"

namespace musper::bias {
namespace {

void add_signatures(const Expression& atom, std::set<Signature>& out) {
  if (atom.kind != Expression::Kind::pool) {
    out.emplace(atom.value, static_cast<uint32_t>(atom.operands.size()));
    return;
  }
  for (const Expression& choice : atom.operands) add_signatures(choice, out);
}

void add_uses(const std::vector<Condition>& conditions, bool strict, std::vector<Dependencies::Use>& out) {
  for (const Condition& condition : conditions) {
    std::set<Signature> signatures;
    if (condition.kind == Condition::Kind::atom) add_signatures(condition.subject, signatures);
    for (const Signature& signature : signatures) out.push_back({signature, strict || condition.negated});
    for (const Element& element : condition.elements) add_uses(element.conditions, true, out);
  }
}

}  // namespace

Dependencies::Dependencies(const Text& text) : uses_(text.statements.size()) {
  for (size_t i = 0; i < text.statements.size(); ++i) {
    const Statement& statement = text.statements[i];
    std::set<Signature> heads;
    if (statement.head) add_signatures(*statement.head, heads);
    for (const Signature& head : heads) definitions_[head].push_back(i);
    add_uses(statement.body, false, uses_[i]);
  }
}

const std::vector<size_t>& Dependencies::defining(Signature signature) const {
  const auto found = definitions_.find(signature);
  return found == definitions_.end() ? none_ : found->second;
}

std::set<Signature> Dependencies::reachable(Signature from) const {
  std::set<Signature> seen;
  for (std::vector<Signature> todo{from}; !todo.empty();) {
    const Signature next = todo.back();
    todo.pop_back();
    for (const size_t statement : defining(next)) {
      for (const Use& use : uses_[statement]) {
        if (seen.insert(use.signature).second) todo.push_back(use.signature);
      }
    }
  }
  return seen;
}

std::string write_signature(const TermStore& terms, Signature signature) {
  return terms.text(signature.first) + "/" + std::to_string(signature.second);
}

}  // namespace musper::bias
