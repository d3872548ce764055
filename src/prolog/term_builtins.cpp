// Type tests, comparison, and taking terms apart.
#include <algorithm>
#include <functional>

#include "logic/text.hpp"
#include "prolog/builtins.hpp"
#include "prolog/machine.hpp"

namespace musper::prolog {
namespace {

template <TermKind... Kinds>
bool has_kind(Machine& m, const Cell* args) {
  const TermKind kind = m.heap().kind(args[0]);
  return ((kind == Kinds) || ...);
}

template <class Order>
bool in_standard_order(Machine& m, const Cell* args) {
  return Order{}(m.heap().compare(args[0], args[1]), 0);
}

/// '$skip_list'(-Length, +List, -Tail)
bool skip_list(Machine& m, const Cell* args) {
  Heap& heap = m.heap();
  int64_t length = 0;
  Cell tail = args[1];
  for (; heap.is(tail, atoms::cons, 2); tail = heap.arg(tail, 1)) {
    if (++length % 8 == 0) heap.charge();
  }
  return m.unify_integer(args[0], length) && heap.unify(args[2], tail);
}

bool functor(Machine& m, const Cell* args) {
  Heap& heap = m.heap();
  if (!Heap::is_variable(args[0])) {
    return m.unify_term(args[1], heap.name(args[0])) && m.unify_integer(args[2], heap.arity(args[0]));
  }
  if (Heap::is_variable(args[1]) || heap.arity(args[1]) > 0) m.type_error("atomic", args[1]);
  const int64_t arity = m.integer(args[2]);
  if (arity < 0) m.domain_error("not_less_than_zero", args[2]);
  if (arity > 0 && heap.kind(args[1]) != TermKind::atom) m.type_error("callable", args[1]);
  heap.charge(static_cast<uint64_t>(arity));
  std::vector<Cell> fresh(static_cast<size_t>(arity));
  std::generate(fresh.begin(), fresh.end(), [&] { return heap.variable(); });
  return heap.unify(args[0], heap.compound(heap.name(args[1]), fresh));
}

bool argument(Machine& m, const Cell* args) {
  if (m.heap().arity(args[1]) == 0) m.type_error("compound", args[1]);
  const int64_t index = m.integer(args[0]);
  if (index < 0) m.domain_error("not_less_than_zero", args[0]);
  return index >= 1 && index <= m.heap().arity(args[1]) &&
         m.heap().unify(args[2], m.heap().arg(args[1], static_cast<uint32_t>(index - 1)));
}

bool univ(Machine& m, const Cell* args) {
  Heap& heap = m.heap();
  if (!Heap::is_variable(args[0])) {
    std::vector<Cell> parts{Heap::stored(heap.name(args[0]))};
    for (uint32_t i = 0; i < heap.arity(args[0]); ++i) parts.push_back(heap.arg(args[0], i));
    if (!Heap::is_variable(args[1]) && !heap.is(args[1], atoms::cons, 2) &&
        args[1] != Heap::stored(atoms::nil))
      m.type_error("list", args[1]);
    return heap.unify(args[1], heap.list(parts));
  }
  if (heap.is(args[1], atoms::cons, 2) && heap.arg(args[1], 1) != Heap::stored(atoms::nil) &&
      heap.kind(heap.arg(args[1], 0)) != TermKind::atom)
    m.type_error("atom", heap.arg(args[1], 0));
  const std::vector<Cell> parts = m.items(args[1]);
  if (parts.empty()) m.domain_error("non_empty_list", args[1]);
  if (Heap::is_variable(parts[0]) || heap.arity(parts[0]) > 0 ||
      (parts.size() > 1 && heap.kind(parts[0]) != TermKind::atom)) {
    m.type_error("atom", parts[0]);
  }
  return heap.unify(args[0], heap.compound(heap.name(parts[0]), std::span(parts).subspan(1)));
}

/// sort(+Key, +Order, +List, -Sorted)
bool sort(Machine& m, const Cell* args) {
  Heap& heap = m.heap();
  std::vector<Cell> items = m.items(args[2]);
  if (heap.is(args[0], atoms::cons, 2)) m.refuse("sort/4 is not supported with a list of keys");
  const int64_t position = m.integer(args[0]);
  if (position < 0) m.type_error("not_less_than_one", args[0]);
  const std::string& order = m.atom_text(args[1]);
  if (!has_word("@< @=< @> @>= < =< > >=", order)) m.domain_error("order", args[1]);
  for (const Cell item : items) {
    if (position > 0 && heap.arity(item) == 0) m.type_error("compound", item);
    if (position > heap.arity(item))
      m.raise("existence_error", {m.terms().atom("argument"), Heap::term_of(args[0]), heap.store(item)});
  }
  const int direction = order.find('<') != std::string::npos ? 1 : -1;
  const auto key = [&](Cell item) {
    return position == 0 ? item : heap.arg(item, static_cast<uint32_t>(position - 1));
  };
  const auto compare = [&](Cell a, Cell b) { return direction * heap.compare(key(a), key(b)); };
  std::stable_sort(items.begin(), items.end(), [&](Cell a, Cell b) { return compare(a, b) < 0; });
  if (order.find('=') == std::string::npos) {
    items.erase(std::unique(items.begin(), items.end(), [&](Cell a, Cell b) { return compare(a, b) == 0; }),
                items.end());
  }
  return heap.unify(args[3], heap.list(items));
}

/// append/3 where the first list is ground.
std::optional<bool> append_to_ground(Machine& m, const Cell* args) {
  if (!Heap::is_stored(args[0])) return std::nullopt;
  Heap& heap = m.heap();
  Cell front = args[0];
  Cell whole = args[2];
  for (; heap.is(front, atoms::cons, 2) && !Heap::is_variable(whole);
       front = heap.arg(front, 1), whole = heap.arg(whole, 1)) {
    heap.charge();
    if (!heap.is(whole, atoms::cons, 2) || !heap.unify(heap.arg(front, 0), heap.arg(whole, 0))) return false;
  }
  std::vector<Cell> items;
  for (; heap.is(front, atoms::cons, 2); front = heap.arg(front, 1)) items.push_back(heap.arg(front, 0));
  heap.charge(items.size());
  if (front != Heap::stored(atoms::nil)) return false;
  Cell joined = heap.resolve(args[1]);
  for (size_t i = items.size(); i-- > 0;) joined = heap.compound(atoms::cons, std::array{items[i], joined});
  return heap.unify(whole, joined);
}

}  // namespace

void define_term_builtins(BuiltinTable& table) {
  table.add("append", 3, append_to_ground);
  using enum TermKind;
  table.add("var", 1, has_kind<variable>);
  table.add("nonvar", 1, [](Machine&, const Cell* args) { return !Heap::is_variable(args[0]); });
  table.add("atom", 1, [](Machine& m, const Cell* args) {
    return has_kind<atom>(m, args) && args[0] != Heap::stored(atoms::nil);
  });
  table.add("integer", 1, has_kind<integer, big_integer>);
  table.add("float", 1, has_kind<real>);
  table.add("number", 1, has_kind<integer, big_integer, real>);
  table.add("string", 1, has_kind<string>);
  table.add("atomic", 1, has_kind<integer, big_integer, real, atom, string>);
  table.add("compound", 1, has_kind<compound>);
  table.add("callable", 1, [](Machine& m, const Cell* args) {
    return has_kind<atom, compound>(m, args) && args[0] != Heap::stored(atoms::nil);
  });
  table.add("ground", 1, [](Machine& m, const Cell* args) { return m.heap().variables(args[0]).empty(); });
  table.add("$skip_list", 3, skip_list);

  table.add("=", 2, [](Machine& m, const Cell* args) { return m.heap().unify(args[0], args[1]); });
  table.add("unify_with_occurs_check", 2,
            [](Machine& m, const Cell* args) { return m.heap().unify_with_occurs_check(args[0], args[1]); });
  table.add("\\=", 2, [](Machine& m, const Cell* args) {
    const Heap::Mark mark = m.heap().mark();
    const bool unified = m.heap().unify(args[0], args[1]);
    m.heap().undo(mark);
    return !unified;
  });
  table.add("==", 2, in_standard_order<std::equal_to<>>);
  table.add("\\==", 2, in_standard_order<std::not_equal_to<>>);
  table.add("@<", 2, in_standard_order<std::less<>>);
  table.add("@>", 2, in_standard_order<std::greater<>>);
  table.add("@=<", 2, in_standard_order<std::less_equal<>>);
  table.add("@>=", 2, in_standard_order<std::greater_equal<>>);
  table.add("=@=", 2,
            [](Machine& m, const Cell* args) { return m.heap().store(args[0]) == m.heap().store(args[1]); });
  table.add("compare", 3, [](Machine& m, const Cell* args) {
    if (!Heap::is_variable(args[0]) && !has_word("< = >", m.atom_text(args[0])))
      m.domain_error("order", args[0]);
    const int order = m.heap().compare(args[1], args[2]);
    return m.unify_term(args[0], m.terms().atom(order < 0 ? "<" : order > 0 ? ">" : "="));
  });
  table.add("sort", 4, sort);

  table.add("functor", 3, functor);
  table.add("$arg", 3, argument);
  table.add("=..", 2, univ);
  table.add("copy_term", 2, [](Machine& m, const Cell* args) {
    return m.heap().unify(args[1], m.heap().build(m.heap().store(args[0])));
  });
  table.add("term_variables", 2, [](Machine& m, const Cell* args) {
    return m.heap().unify(args[1], m.heap().list(m.heap().variables(args[0])));
  });
}

}  // namespace musper::prolog
