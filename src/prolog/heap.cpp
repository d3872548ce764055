#include "prolog/heap.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace musper::prolog {
namespace {

template <class Value>
int sign_of_difference(const Value& a, const Value& b) {
  return a < b ? -1 : b < a ? 1 : 0;
}

int rank(TermKind kind) {
  switch (kind) {
    case TermKind::variable: return 0;
    case TermKind::string: return 2;
    case TermKind::atom: return 3;
    case TermKind::compound: return 4;
    default: return 1;
  }
}

long double numeric_value(const TermStore& terms, Term number) {
  if (terms.kind(number) == TermKind::integer) return static_cast<long double>(terms.integer_value(number));
  if (terms.kind(number) == TermKind::real) return terms.real_value(number);
  return std::strtold(terms.text(number).c_str(), nullptr);
}

int compare_numbers(const TermStore& terms, Term a, Term b) {
  const auto is_nan = [&](Term t) {
    return terms.kind(t) == TermKind::real && std::isnan(terms.real_value(t));
  };
  if (is_nan(a) || is_nan(b)) return sign_of_difference(!is_nan(a), !is_nan(b));
  // Beside a float, an integer is rounded to one.
  const bool rounds = terms.kind(a) == TermKind::real || terms.kind(b) == TermKind::real;
  const auto value = [&](Term t) -> long double {
    return rounds ? static_cast<double>(numeric_value(terms, t)) : numeric_value(terms, t);
  };
  if (const int order = sign_of_difference(value(a), value(b)); order != 0) return order;
  if (terms.kind(a) != terms.kind(b)) return sign_of_difference(terms.kind(a), terms.kind(b));
  if (terms.kind(a) != TermKind::big_integer) {  // 0.0 and -0.0
    return sign_of_difference(terms.integer_value(a), terms.integer_value(b));
  }
  return sign_of_difference(terms.text(a), terms.text(b)) * (terms.text(a)[0] == '-' ? -1 : 1);
}

}  // namespace

void Heap::reset(uint64_t budget, bool occurs_check) {
  cells_.clear();
  trail_.clear();
  steps_ = 0;
  budget_ = budget;
  occurs_check_ = occurs_check;
}

void Heap::undo(Mark mark) {
  for (; trail_.size() > mark.trail; trail_.pop_back()) cells_[trail_.back()] = trail_.back() << 2U;
  cells_.resize(mark.cells);
}

Cell Heap::variable() {
  cells_.push_back(static_cast<uint32_t>(cells_.size()) << 2U);
  return cells_.back();
}

void Heap::check_room(size_t cells) const {
  constexpr size_t most_cells = size_t{1} << 27U;
  if (cells_.size() + cells > most_cells) throw Undecided{};
}

uint32_t Heap::allocate(Term name, uint32_t arity) {
  check_room(arity);
  const auto at = static_cast<uint32_t>(cells_.size());
  cells_.push_back(name);
  cells_.push_back(arity);
  for (uint32_t i = 0; i < arity; ++i) cells_.push_back(0);
  return at;
}

Cell Heap::compound(Term name, std::span<const Cell> args) {
  if (args.empty()) return stored(name);
  const uint32_t at = allocate(name, static_cast<uint32_t>(args.size()));
  std::copy(args.begin(), args.end(), cells_.begin() + at + 2);
  return at << 2U | structure_tag;
}

Cell Heap::list(std::span<const Cell> items) {
  charge(items.size());
  Cell tail = stored(atoms::nil);
  for (size_t i = items.size(); i-- > 0;) tail = compound(atoms::cons, std::array{items[i], tail});
  return tail;
}

Cell Heap::build(Term term, Bindings& bindings) {
  const auto shallow = [&](Term part) {
    if (terms_.ground(part)) return stored(part);
    if (!terms_.is_variable(part))
      return allocate(terms_.name(part), terms_.arity(part)) << 2U | structure_tag;
    Cell& cell = bindings[terms_.variable_number(part)];
    return cell == no_cell ? cell = variable() : cell;
  };
  const auto is_open_compound = [&](Term part) { return !terms_.ground(part) && !terms_.is_variable(part); };
  const Cell root = shallow(term);
  pairs_.clear();
  if (is_open_compound(term)) pairs_.emplace_back(term, root);
  while (!pairs_.empty()) {
    const auto [parent, structure] = pairs_.back();
    pairs_.pop_back();
    for (uint32_t i = 0, count = terms_.arity(parent); i < count; ++i) {
      const Term child = terms_.arg(parent, i);
      const Cell cell = shallow(child);
      cells_[(structure >> 2U) + 2 + i] = cell;
      if (is_open_compound(child)) pairs_.emplace_back(child, cell);
    }
  }
  return root;
}

Cell Heap::build(Term term) {
  Bindings bindings(terms_.variable_count(term), no_cell);
  return build(term, bindings);
}

/// In the order of `build`, which decides the standard order of the variables.
void Heap::draw(Term term, Image& image) const {
  image.term = term;
  image.cells.clear();
  image.links.clear();
  image.variables.clear();
  std::vector<std::pair<Term, uint32_t>> open;
  const auto begin = [&](Term compound) {
    const auto at = static_cast<uint32_t>(image.cells.size());
    image.cells.insert(image.cells.end(), {terms_.name(compound), terms_.arity(compound)});
    image.cells.resize(image.cells.size() + terms_.arity(compound));
    open.emplace_back(compound, at);
    return at << 2U | structure_tag;
  };
  for (begin(term); !open.empty();) {
    const auto [parent, start] = open.back();
    open.pop_back();
    for (uint32_t i = 0; i < terms_.arity(parent); ++i) {
      const Term child = terms_.arg(parent, i);
      const Cell cell = terms_.ground(child)        ? stored(child)
                        : terms_.is_variable(child) ? terms_.variable_number(child)
                                                    : begin(child);
      image.cells[start + 2 + i] = cell;
      if (!terms_.ground(child))
        (terms_.is_variable(child) ? image.variables : image.links).push_back(start + 2 + i);
    }
  }
}

Cell Heap::build_often(Term term, Bindings& bindings) {
  constexpr size_t kept = 512;
  if (terms_.ground(term) || terms_.is_variable(term)) return build(term, bindings);
  images_.resize(kept);
  Image& image = images_[mix(1, term) % kept];
  if (image.term != term) draw(term, image);
  check_room(image.cells.size());
  const auto start = static_cast<uint32_t>(cells_.size());
  cells_.insert(cells_.end(), image.cells.begin(), image.cells.end());
  for (const uint32_t at : image.links) cells_[start + at] += start << 2U;
  for (const uint32_t at : image.variables) {
    Cell& binding = bindings[image.cells[at]];
    if (binding == no_cell) binding = variable();
    cells_[start + at] = binding;
  }
  return start << 2U | structure_tag;
}

Term Heap::store(Cell cell) {
  cell = resolve(cell);
  if (is_stored(cell)) return term_of(cell);
  std::unordered_map<Cell, uint32_t> numbers;
  finished_.clear();
  pairs_.assign(1, {cell, 0});  // a cell, and how many of its arguments are begun
  while (!pairs_.empty()) {
    const Cell top = pairs_.back().first;
    if (is_stored(top)) {
      finished_.push_back(term_of(top));
    } else if (is_variable(top)) {
      finished_.push_back(terms_.variable(numbers.try_emplace(top, numbers.size()).first->second));
    } else if (const uint32_t count = arity(top); pairs_.back().second < count) {
      if (pairs_.back().second == 0) charge();
      const Cell child = arg(top, pairs_.back().second++);
      pairs_.emplace_back(child, 0);
      continue;
    } else {
      const Term term = terms_.compound(name(top), std::span(finished_).last(count));
      finished_.resize(finished_.size() - count);
      finished_.push_back(term);
    }
    pairs_.pop_back();
  }
  return finished_.back();
}

void Heap::bind(Cell variable, Cell value) {
  cells_[variable >> 2U] = value;
  trail_.push_back(variable >> 2U);
}

bool Heap::bind_checked(Cell variable, Cell value) {
  if (occurs_check_ && (value & 3U) == structure_tag) {
    const std::vector<Cell> inside = variables(value);
    if (std::find(inside.begin(), inside.end(), variable) != inside.end()) return false;
  }
  bind(variable, value);
  return true;
}

bool Heap::unify(Cell a, Cell b) {
  pairs_.clear();
  for (;;) {
    a = resolve(a);
    b = resolve(b);
    if (a != b) {
      // The younger variable points to the older, which keeps the standard order stable.
      if (is_variable(b) && (!is_variable(a) || b > a)) std::swap(a, b);
      if (is_variable(a)) {
        if (!bind_checked(a, b)) return false;
      } else {
        if ((is_stored(a) && is_stored(b)) || !is(b, name(a), arity(a))) return false;
        charge();
        for (uint32_t i = arity(a); i-- > 0;) pairs_.emplace_back(arg(a, i), arg(b, i));
      }
    }
    if (pairs_.empty()) return true;
    std::tie(a, b) = pairs_.back();
    pairs_.pop_back();
  }
}

bool Heap::unify_with_occurs_check(Cell a, Cell b) {
  const bool before = std::exchange(occurs_check_, true);
  const bool unified = unify(a, b);
  occurs_check_ = before;
  return unified;
}

// Recursion here follows a clause's head, whose nesting the reader limits, and loops along lists.
bool Heap::match(Term pattern, Cell cell, Bindings& bindings) {
  for (;;) {
    if (terms_.ground(pattern)) return unify(stored(pattern), cell);
    if (terms_.is_variable(pattern)) {
      Cell& binding = bindings[terms_.variable_number(pattern)];
      if (binding != no_cell) return unify(binding, cell);
      binding = cell;
      return true;
    }
    if (is_variable(cell)) return bind_checked(cell, build(pattern, bindings));
    const uint32_t last = terms_.arity(pattern) - 1;
    if (!is(cell, terms_.name(pattern), last + 1)) return false;
    for (uint32_t i = 0; i < last; ++i) {
      if (!match(terms_.arg(pattern, i), arg(cell, i), bindings)) return false;
    }
    pattern = terms_.arg(pattern, last);
    cell = arg(cell, last);
  }
}

int Heap::compare_tops(Cell a, Cell b) const {
  if (rank(kind(a)) != rank(kind(b))) return sign_of_difference(rank(kind(a)), rank(kind(b)));
  if (is_variable(a)) return sign_of_difference(a, b);
  if (rank(kind(a)) == rank(TermKind::integer)) return compare_numbers(terms_, term_of(a), term_of(b));
  if (arity(a) != arity(b)) return sign_of_difference(arity(a), arity(b));
  if (name(a) == atoms::nil || name(b) == atoms::nil) return sign_of_difference(name(a), name(b));
  return name(a) == name(b) ? 0 : sign_of_difference(terms_.text(name(a)), terms_.text(name(b)));
}

int Heap::compare(Cell a, Cell b) {
  pairs_.assign(1, {resolve(a), resolve(b)});
  while (!pairs_.empty()) {
    std::tie(a, b) = pairs_.back();
    pairs_.pop_back();
    if (a == b) continue;
    if (const int order = compare_tops(a, b); order != 0) return order;
    charge();
    for (uint32_t i = arity(a); i-- > 0;) pairs_.emplace_back(arg(a, i), arg(b, i));
  }
  return 0;
}

std::vector<Cell> Heap::variables(Cell cell) {
  if (is_stored(cell)) return {};
  std::vector<Cell> found;
  std::unordered_set<Cell> seen;
  for (std::vector<Cell> todo{resolve(cell)}; !todo.empty();) {
    cell = todo.back();
    todo.pop_back();
    if (is_variable(cell)) {
      if (seen.insert(cell).second) found.push_back(cell);
    } else if (!is_stored(cell)) {
      charge();
      for (uint32_t i = arity(cell); i-- > 0;) todo.push_back(arg(cell, i));
    }
  }
  return found;
}

Term renumbered(TermStore& terms, Term term) {
  Heap heap(terms);
  heap.reset(UINT64_MAX, false);
  return heap.store(heap.build(term));
}

}  // namespace musper::prolog
