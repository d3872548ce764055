#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "logic/terms.hpp"

namespace musper::prolog {

/// A term while a query runs: a variable or a structure on the heap, or a ground term of the store.
/// Ground terms are never copied, so passing or comparing a long list takes one step.
using Cell = uint32_t;

/// The query can be neither proved nor refuted here. An empty reason means that its steps ran out.
struct Undecided {
  std::string reason;
};

/// Variables, structures and the trail. Every traversal is iterative and paid for in steps, so deep
/// and cyclic terms exhaust the budget, never the stack.
class Heap {
 public:
  struct Mark {
    uint32_t cells = 0;
    uint32_t trail = 0;
  };
  /// The cell of each variable of a stored term; `no_cell` until it is first met.
  using Bindings = std::vector<Cell>;
  static constexpr Cell no_cell = UINT32_MAX;

  explicit Heap(TermStore& terms) : terms_(terms) {}

  void reset(uint64_t budget, bool occurs_check);
  [[nodiscard]] uint64_t steps() const { return steps_; }
  [[nodiscard]] uint64_t steps_left() const { return budget_ - steps_; }
  void charge(uint64_t steps = 1) {
    if ((steps_ += steps) > budget_) throw Undecided{};
  }
  [[nodiscard]] Mark mark() const {
    return {static_cast<uint32_t>(cells_.size()), static_cast<uint32_t>(trail_.size())};
  }
  void undo(Mark mark);

  static Cell stored(Term ground) { return ground << 2U | stored_tag; }
  static bool is_stored(Cell cell) { return (cell & 3U) == stored_tag; }
  static bool is_variable(Cell cell) { return (cell & 3U) == variable_tag; }
  static Term term_of(Cell stored) { return stored >> 2U; }

  /// Follows bindings. The accessors below take, and `arg` gives, cells resolved in this way.
  [[nodiscard]] Cell resolve(Cell cell) const {
    while (is_variable(cell) && cells_[cell >> 2U] != cell) cell = cells_[cell >> 2U];
    return cell;
  }
  [[nodiscard]] TermKind kind(Cell cell) const {
    return is_stored(cell)     ? terms_.kind(term_of(cell))
           : is_variable(cell) ? TermKind::variable
                               : TermKind::compound;
  }
  [[nodiscard]] Term name(Cell cell) const {
    return is_stored(cell) ? terms_.name(term_of(cell)) : is_variable(cell) ? no_term : cells_[cell >> 2U];
  }
  [[nodiscard]] uint32_t arity(Cell cell) const {
    return is_stored(cell) ? terms_.arity(term_of(cell)) : is_variable(cell) ? 0 : cells_[(cell >> 2U) + 1];
  }
  [[nodiscard]] Cell arg(Cell cell, uint32_t index) const {
    return is_stored(cell) ? stored(terms_.arg(term_of(cell), index))
                           : resolve(cells_[(cell >> 2U) + 2 + index]);
  }
  [[nodiscard]] bool is(Cell cell, Term functor, uint32_t count) const {
    return name(cell) == functor && arity(cell) == count;
  }

  Cell variable();
  Cell compound(Term name, std::span<const Cell> args);
  Cell list(std::span<const Cell> items);
  /// Builds a stored term on the heap.
  Cell build(Term term, Bindings& bindings);
  Cell build(Term term);
  /// The same for a term that is built again and again, such as a clause's body.
  Cell build_often(Term term, Bindings& bindings);
  /// Interns a cell. Its unbound variables are numbered in order of appearance.
  Term store(Cell cell);

  bool unify(Cell a, Cell b);
  bool unify_with_occurs_check(Cell a, Cell b);
  /// Unifies with a stored term, building only the parts that bind a variable.
  bool match(Term pattern, Cell cell, Bindings& bindings);
  /// The standard order of terms: negative, zero or positive.
  int compare(Cell a, Cell b);
  /// The unbound variables of `cell`, each once, in order of appearance.
  std::vector<Cell> variables(Cell cell);

 private:
  static constexpr uint32_t variable_tag = 0;
  static constexpr uint32_t structure_tag = 1;
  static constexpr uint32_t stored_tag = 2;

  /// A compound as it will lie on the heap. Positions count from its start.
  struct Image {
    Term term = no_term;
    std::vector<Cell> cells;
    /// The positions that point to its structures; and those of its variables, whose cells hold their
    /// numbers.
    std::vector<uint32_t> links;
    std::vector<uint32_t> variables;
  };

  void draw(Term term, Image& image) const;
  void check_room(size_t cells) const;
  uint32_t allocate(Term name, uint32_t arity);
  void bind(Cell variable, Cell value);
  bool bind_checked(Cell variable, Cell value);
  [[nodiscard]] int compare_tops(Cell a, Cell b) const;

  TermStore& terms_;
  std::vector<Cell> cells_;
  std::vector<uint32_t> trail_;
  std::vector<std::pair<Cell, Cell>> pairs_;
  std::vector<Term> finished_;
  /// Of the terms built lately, by their hashes.
  std::vector<Image> images_;
  uint64_t steps_ = 0;
  uint64_t budget_ = 0;
  bool occurs_check_ = false;
};

/// The term with its variables numbered from 0 in order of appearance.
Term renumbered(TermStore& terms, Term term);

}  // namespace musper::prolog
