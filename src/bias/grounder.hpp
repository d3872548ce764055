#pragma once

#include "bias/instances.hpp"

namespace musper::bias {

/// Grounds a stratified bias on demand. An atom that depends on the hypothesis holds under a signal of
/// the circuit, so one mechanism serves declarations and constraints alike.
class Grounder {
 public:
  /// Gives the atoms of a predicate that the bias reads and musper defines; none for any other.
  using Provider = std::function<std::vector<Atom>(Signature)>;

  /// `terms` is the text's own store or one that extends it.
  Grounder(const Text& text, TermStore& terms, Circuit& circuit, Provider provider, std::stop_token stop)
      : text_(text),
        terms_(terms),
        circuit_(circuit),
        provider_(std::move(provider)),
        dependencies_(text),
        instantiator_(text, terms, circuit, extensions_, std::move(stop)) {}

  const std::vector<Atom>& atoms(Signature signature);
  /// The condition under which the constraint with this number rules the hypothesis out.
  Signal violation(size_t statement);
  [[nodiscard]] const Dependencies& dependencies() const { return dependencies_; }

 private:
  void ground_component(const std::set<Signature>& component, bool recursive);
  std::vector<Atom> derive(Signature signature);

  const Text& text_;
  TermStore& terms_;
  Circuit& circuit_;
  Provider provider_;
  Dependencies dependencies_;
  std::map<Signature, Extension> extensions_;
  std::set<Signature> complete_;
  Instantiator instantiator_;
  int depth_ = 0;
};

}  // namespace musper::bias
