#pragma once

#include <array>
#include <bit>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "logic/id_table.hpp"

namespace musper {

/// An interned term: two terms are identical exactly when their ids are.
using Term = uint32_t;
inline constexpr Term no_term = UINT32_MAX;

enum class TermKind : uint8_t { variable, real, integer, big_integer, atom, string, compound };

/// Atoms that every store interns first, so that code can name them.
namespace atoms {
enum : Term {
  nil,
  cons,
  comma,
  semicolon,
  arrow,
  soft_arrow,
  neck,
  truth,
  cut,
  call,
  minus,
  slash,
  curly,
  equals,
  colon,
  bar,
  fail,
  soft_cut,
  catch_exit
};
inline constexpr std::array<std::string_view, 19> names = {
    "[]", "[|]", ",",  ";", "->", "*->", ":-",   "true",      "!",          "call",
    "-",  "/",   "{}", "=", ":",  "|",   "fail", "$soft_cut", "$catch_exit"};
}  // namespace atoms

/// Hash-consed terms. A store may extend a frozen base, so that threads share the task's terms and
/// intern their own without locks. Ids above the base's therefore never pass between threads.
class TermStore {
 public:
  TermStore();
  explicit TermStore(const TermStore* base) : base_(base), first_(base->size()) {}

  Term atom(std::string_view name) { return intern_text(TermKind::atom, name); }
  Term string(std::string_view text) { return intern_text(TermKind::string, text); }
  /// An integer beyond 64 bits, as decimal digits.
  Term big_integer(std::string_view digits) { return intern_text(TermKind::big_integer, digits); }
  Term integer(int64_t value) { return intern_scalar(TermKind::integer, static_cast<uint64_t>(value)); }
  Term real(double value) { return intern_scalar(TermKind::real, std::bit_cast<uint64_t>(value)); }
  Term variable(uint32_t number) { return intern_scalar(TermKind::variable, number); }
  /// With no arguments, the atom itself. `args` must not point into this store.
  Term compound(Term name, std::span<const Term> args);
  Term compound(Term name, std::initializer_list<Term> args) {
    return compound(name, std::span(args.begin(), args.size()));
  }
  Term list(std::span<const Term> items, Term tail = atoms::nil);

  [[nodiscard]] Term size() const { return first_ + static_cast<Term>(nodes_.size()); }
  [[nodiscard]] size_t own_size() const { return nodes_.size(); }
  [[nodiscard]] TermKind kind(Term term) const { return node(term).kind; }
  [[nodiscard]] bool ground(Term term) const { return node(term).ground; }
  [[nodiscard]] uint32_t arity(Term term) const { return node(term).arity; }
  /// How many nodes the term has when written out, up to `most_nodes`.
  [[nodiscard]] uint32_t nodes(Term term) const { return node(term).nodes; }
  static constexpr uint32_t most_nodes = UINT16_MAX;
  /// A compound's name; any other term is its own name.
  [[nodiscard]] Term name(Term term) const {
    const Node& at = node(term);
    return at.kind == TermKind::compound ? static_cast<Term>(at.payload >> 32U) : term;
  }
  [[nodiscard]] Term arg(Term term, uint32_t index) const {
    return owner(term).args_[static_cast<uint32_t>(node(term).payload) + index];
  }
  [[nodiscard]] std::vector<Term> args(Term term) const;
  [[nodiscard]] const std::string& text(Term term) const { return owner(term).texts_[node(term).payload]; }
  [[nodiscard]] int64_t integer_value(Term term) const { return static_cast<int64_t>(node(term).payload); }
  [[nodiscard]] double real_value(Term term) const { return std::bit_cast<double>(node(term).payload); }
  [[nodiscard]] uint32_t variable_number(Term term) const {
    return static_cast<uint32_t>(node(term).payload);
  }

  [[nodiscard]] bool is(Term term, Term functor, uint32_t count) const {
    return name(term) == functor && arity(term) == count;
  }
  [[nodiscard]] bool is(Term term, std::string_view functor, uint32_t count) const {
    return callable(term) && arity(term) == count && text(name(term)) == functor;
  }
  [[nodiscard]] bool is_variable(Term term) const { return kind(term) == TermKind::variable; }
  [[nodiscard]] bool callable(Term term) const { return kind(name(term)) == TermKind::atom; }

  /// The numbers of the variables in `term`, one for each occurrence.
  [[nodiscard]] std::vector<uint32_t> variables(Term term) const;
  /// One more than the highest variable number in `term`.
  [[nodiscard]] uint32_t variable_count(Term term) const;
  /// The operands of a chain such as `a,b,c`, in order.
  [[nodiscard]] std::vector<Term> flatten(Term term, Term functor) const;

  /// Whether `wanted` is the term or one of its subterms.
  [[nodiscard]] bool contains(Term term, Term wanted) const;

  /// Visits `term` and its subterms in preorder; `visit` returns whether to go below its argument.
  template <class Visit>
  void walk(Term term, Visit visit) const {
    boost::container::small_vector<Term, 32> todo;
    for (;;) {
      if (visit(term)) {
        for (uint32_t i = arity(term); i-- > 0;) todo.push_back(arg(term, i));
      }
      if (todo.empty()) return;
      term = todo.back();
      todo.pop_back();
    }
  }

 private:
  struct Node {
    TermKind kind;
    bool ground;
    uint16_t nodes;
    uint32_t arity;
    uint64_t payload;  // a value, an index into texts_, or a name above an offset into args_
  };

  [[nodiscard]] const TermStore& owner(Term term) const { return term < first_ ? *base_ : *this; }
  [[nodiscard]] const Node& node(Term term) const {
    return term < first_ ? base_->nodes_[term] : nodes_[term - first_];
  }
  template <class Equal>
  [[nodiscard]] Term find(uint64_t hash, Equal equal) const;
  Term add(Node node);
  Term add(uint64_t hash, Node node);
  Node new_compound(Term name, std::span<const Term> args);
  Term intern_text(TermKind kind, std::string_view text);
  Term intern_scalar(TermKind kind, uint64_t payload);

  const TermStore* base_ = nullptr;
  Term first_ = 0;
  std::vector<Node> nodes_;
  /// For each compound: the first term that has it as its last argument, which is not in `ids_`, and then its
  /// own arguments.
  std::vector<Term> args_;
  std::deque<std::string> texts_;
  IdTable ids_;
};

}  // namespace musper
