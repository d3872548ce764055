#include "logic/terms.hpp"

#include <new>

namespace musper {

TermStore::TermStore() {
  // As in SWI-Prolog, the empty list is not the atom '[]', so no text leads to it.
  texts_.emplace_back(atoms::names[atoms::nil]);
  nodes_.push_back({TermKind::atom, true, 1, 0, 0});
  for (const std::string_view name : std::span(atoms::names).subspan(1)) atom(name);
}

template <class Equal>
Term TermStore::find(uint64_t hash, Equal equal) const {
  const Term found = base_ != nullptr ? base_->ids_.find(hash, equal) : no_term;
  return found != no_term ? found : ids_.find(hash, equal);
}

Term TermStore::add(Node node) {
  constexpr Term most = 1U << 30U;  // the Prolog machine keeps two tag bits
  if (size() >= most) throw std::bad_alloc();
  nodes_.push_back(node);
  return size() - 1;
}

Term TermStore::add(uint64_t hash, Node node) {
  const Term term = add(node);
  ids_.insert(hash, term);
  return term;
}

Term TermStore::intern_text(TermKind kind, std::string_view text) {
  const uint64_t hash = hash_text(text, static_cast<uint64_t>(kind));
  const Term found =
      find(hash, [&](Term term) { return this->kind(term) == kind && this->text(term) == text; });
  if (found != no_term) return found;
  texts_.emplace_back(text);
  return add(hash, {kind, true, 1, 0, texts_.size() - 1});
}

Term TermStore::intern_scalar(TermKind kind, uint64_t payload) {
  const uint64_t hash = mix(mix(1, payload), static_cast<uint64_t>(kind));
  const Term found =
      find(hash, [&](Term term) { return node(term).kind == kind && node(term).payload == payload; });
  return found != no_term ? found : add(hash, {kind, kind != TermKind::variable, 1, 0, payload});
}

Term TermStore::compound(Term name, std::span<const Term> args) {
  if (args.empty()) return name;
  const auto count = static_cast<uint32_t>(args.size());
  const auto is_it = [&](Term term) {
    if (!is(term, name, count)) return false;
    for (uint32_t i = 0; i < count; ++i) {
      if (arg(term, i) != args[i]) return false;
    }
    return true;
  };
  // Most tails of lists have one parent, so a new list is built without the hash table and its cache misses.
  if (const Term last = args.back(); kind(last) == TermKind::compound) {
    const uint32_t place = static_cast<uint32_t>(node(last).payload) - 1;
    const Term parent = owner(last).args_[place];
    if (parent != no_term && is_it(parent)) return parent;
    if (parent == no_term && last >= first_) {
      const Term term = add(new_compound(name, args));
      return args_[place] = term;
    }
  }
  const uint64_t hash = hash_words(args, mix(2, name));
  const Term found = find(hash, is_it);
  return found != no_term ? found : add(hash, new_compound(name, args));
}

TermStore::Node TermStore::new_compound(Term name, std::span<const Term> args) {
  args_.push_back(no_term);
  const uint64_t payload = uint64_t{name} << 32U | args_.size();
  bool all_ground = true;
  uint32_t size = 1;
  for (const Term argument : args) {
    all_ground = all_ground && ground(argument);
    size = std::min(most_nodes, size + nodes(argument));
    args_.push_back(argument);
  }
  return {TermKind::compound, all_ground, static_cast<uint16_t>(size), static_cast<uint32_t>(args.size()),
          payload};
}

Term TermStore::list(std::span<const Term> items, Term tail) {
  for (size_t i = items.size(); i-- > 0;) tail = compound(atoms::cons, {items[i], tail});
  return tail;
}

std::vector<Term> TermStore::args(Term term) const {
  std::vector<Term> result(arity(term));
  for (uint32_t i = 0; i < result.size(); ++i) result[i] = arg(term, i);
  return result;
}

std::vector<uint32_t> TermStore::variables(Term term) const {
  std::vector<uint32_t> numbers;
  walk(term, [&](Term part) {
    if (is_variable(part)) numbers.push_back(variable_number(part));
    return !ground(part);
  });
  return numbers;
}

uint32_t TermStore::variable_count(Term term) const {
  uint32_t count = 0;
  walk(term, [&](Term part) {
    if (is_variable(part)) count = std::max(count, variable_number(part) + 1);
    return !ground(part);
  });
  return count;
}

bool TermStore::contains(Term term, Term wanted) const {
  bool found = false;
  walk(term, [&](Term part) { return !(found = found || part == wanted); });
  return found;
}

std::vector<Term> TermStore::flatten(Term term, Term functor) const {
  std::vector<Term> operands;
  walk(term, [&](Term part) {
    if (is(part, functor, 2)) return true;
    operands.push_back(part);
    return false;
  });
  return operands;
}

}  // namespace musper
