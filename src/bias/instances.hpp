#pragma once

#include <functional>
#include <stop_token>
#include <unordered_map>

#include "bias/aggregate.hpp"
#include "bias/dependencies.hpp"
#include "bias/syntax.hpp"

namespace musper::bias {

/// A ground atom, the condition under which it holds, and the line that first derives it.
struct Atom {
  Term term = no_term;
  Signal signal = never;
  int line = 0;

  bool operator==(const Atom&) const = default;
};

/// The atoms of one predicate.
class Extension {
 public:
  Extension() = default;
  explicit Extension(std::vector<Atom> atoms) : atoms_(std::move(atoms)) {}

  [[nodiscard]] const std::vector<Atom>& atoms() const { return atoms_; }
  /// The positions of the atoms with `value` at an argument.
  const std::vector<size_t>& with(const TermStore& terms, uint32_t argument, Term value);

 private:
  std::vector<Atom> atoms_;
  std::map<uint32_t, std::unordered_map<Term, std::vector<size_t>>> indexes_;
};

/// Lists the ground instances of a statement over the extensions found so far.
class Instantiator {
 public:
  Instantiator(const Text& text, TermStore& terms, Circuit& circuit,
               std::map<Signature, Extension>& extensions, std::stop_token stop)
      : text_(text), terms_(terms), circuit_(circuit), extensions_(extensions), stop_(std::move(stop)) {}

  /// Gives each instance's head (`no_term` for a constraint) and the condition under which its body holds.
  void run(const Statement& statement, const std::function<void(Term, Signal)>& emit);

 private:
  using Next = std::function<void(Signal)>;
  using Pending = std::vector<const Condition*>;

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void unsafe(uint32_t variable) const;
  void spend(size_t work = 1);
  void solve(const std::vector<Condition>& conditions, const Next& next);
  void solve(Pending pending, Signal so_far, const Next& next);
  [[nodiscard]] std::optional<uint32_t> unbound(const Expression& expression, bool only_computed) const;
  [[nodiscard]] std::optional<uint32_t> unbound_global(const std::vector<Element>& elements) const;
  [[nodiscard]] std::optional<uint32_t> blocker(const Condition& condition) const;
  std::vector<Term> patterns(const Expression& expression);
  std::vector<Term> values(const Expression& expression);
  void compute(const Expression& expression, const std::vector<Term>& operands, std::vector<Term>& out);
  void match(Term pattern, Term value, const std::function<void()>& then);
  bool unify(Term pattern, Term value, std::vector<uint32_t>& bound);
  void solve_atom(Term pattern, const Next& next);
  void solve_comparison(const Condition& condition, const Next& next);
  void solve_aggregate(const Condition& condition, const Next& next);
  Aggregate aggregate_of(const Condition& condition);

  const Text& text_;
  TermStore& terms_;
  Circuit& circuit_;
  std::map<Signature, Extension>& extensions_;
  std::stop_token stop_;
  const Statement* statement_ = nullptr;
  std::vector<Term> bindings_;
  std::vector<bool> global_;
  size_t work_ = 0;
};

}  // namespace musper::bias
