#include "eval/open_facts.hpp"

#include <algorithm>
#include <map>

#include <utility>

namespace musper::eval {
namespace {

constexpr int deepest = 24;
constexpr size_t most_terms = 200'000;

/// Unwinds the attempt once a universe turns out to be infinite or large.
struct TooLarge {};

using Functor = std::pair<Term, uint32_t>;

/// Calls `visit` with each way of taking one term from every list.
template <class Visit>
void for_each_choice(const std::vector<const std::vector<Term>*>& lists, Visit visit) {
  std::vector<size_t> at(lists.size());
  std::vector<Term> choice(lists.size());
  for (size_t i = 1; i > 0;) {
    for (i = 0; i < lists.size(); ++i) choice[i] = (*lists[i])[at[i]];
    visit(choice);
    for (; i > 0 && ++at[i - 1] == lists[i - 1]->size(); --i) at[i - 1] = 0;
  }
}

class Grounder {
 public:
  Grounder(TermStore& terms, const std::vector<TypedTuples>& all) : terms_(terms), all_(all) {
    for (const TypedTuples& typed : all) {
      untyped_ = untyped_ || std::count(typed.types->begin(), typed.types->end(), any_type) > 0;
    }
  }

  void run() {
    // The facts with variables go first: they alone usually show a class that holds itself.
    for (const bool open : {true, false}) {
      for (const TypedTuples& typed : all_) {
        for (size_t row = 0; row < typed.tuples->size(); ++row) {
          if (is_open(typed, row) == open) classify(typed, row);
        }
      }
      for (const auto& root : roots_) check_depth(root.second, 0);
    }
    std::vector<TupleSet> results;
    results.reserve(all_.size());
    for (const TypedTuples& typed : all_) results.push_back(expand(typed));
    for (size_t i = 0; i < all_.size(); ++i) *all_[i].tuples = std::move(results[i]);
  }

 private:
  struct Class {
    size_t parent = 0;
    std::map<Functor, std::vector<size_t>> functors;
  };

  size_t fresh() {
    classes_.push_back({classes_.size(), {}});
    return classes_.size() - 1;
  }

  size_t find(size_t id) {
    while (classes_[id].parent != id) id = classes_[id].parent;
    return id;
  }

  void unite(size_t a, size_t b) {
    if ((a = find(a)) == (b = find(b))) return;
    classes_[b].parent = a;
    for (const auto& [functor, children] : std::exchange(classes_[b].functors, {})) {
      const std::vector<size_t> twins =
          classes_[find(a)].functors.try_emplace(functor, children).first->second;
      for (size_t i = 0; i < children.size(); ++i) unite(twins[i], children[i]);
    }
  }

  [[nodiscard]] bool is_open(const TypedTuples& typed, size_t row) const {
    const Term* tuple = (*typed.tuples)[row];
    return !std::all_of(tuple, tuple + typed.tuples->width(), [&](Term term) { return terms_.ground(term); });
  }

  /// Leaves the class of each of the fact's variables in `variables_`.
  void classify(const TypedTuples& typed, size_t row) {
    variables_.clear();
    for (size_t i = 0; i < typed.tuples->width(); ++i) {
      const auto [root, added] = roots_.try_emplace(untyped_ ? any_type : (*typed.types)[i]);
      if (added) root->second = fresh();
      insert((*typed.tuples)[row][i], root->second, 0);
    }
  }

  void insert(Term term, size_t id, int depth) {
    if (depth > deepest) throw TooLarge{};
    if (terms_.is_variable(term)) return unite(variables_.try_emplace(term, id).first->second, id);
    const Functor functor{terms_.name(term), terms_.arity(term)};
    if (!classes_[find(id)].functors.contains(functor)) {
      std::vector<size_t> children(functor.second);
      std::generate(children.begin(), children.end(), [&] { return fresh(); });
      classes_[find(id)].functors[functor] = children;
    }
    for (uint32_t i = 0; i < functor.second; ++i)
      insert(terms_.arg(term, i), classes_[find(id)].functors[functor][i], depth + 1);
  }

  void check_depth(size_t id, int depth) {
    if (depth > deepest) throw TooLarge{};
    spend();
    for (const auto& entry : classes_[find(id)].functors) {
      for (const size_t child : entry.second) check_depth(child, depth + 1);
    }
  }

  void spend() {
    if (++spent_ > most_terms) throw TooLarge{};
  }

  const std::vector<Term>& universe(size_t id) {
    std::vector<Term>& members = universes_[find(id)];
    if (!members.empty()) return members;
    for (const auto& entry : classes_[find(id)].functors) {
      std::vector<const std::vector<Term>*> parts;
      for (const size_t child : entry.second) parts.push_back(&universe(child));
      for_each_choice(parts, [&](const std::vector<Term>& args) {
        spend();
        members.push_back(terms_.compound(entry.first.first, args));
      });
    }
    if (members.empty()) members.push_back(atoms::nil);
    return members;
  }

  Term substitute(Term term, const std::vector<Term>& values) {
    if (terms_.ground(term)) return term;
    if (terms_.is_variable(term))
      return values[static_cast<size_t>(std::distance(variables_.begin(), variables_.find(term)))];
    std::vector<Term> args = terms_.args(term);
    for (Term& arg : args) arg = substitute(arg, values);
    return terms_.compound(terms_.name(term), args);
  }

  TupleSet expand(const TypedTuples& typed) {
    TupleSet ground(typed.tuples->width());
    std::vector<Term> tuple(ground.width());
    for (size_t row = 0; row < typed.tuples->size(); ++row) {
      if (!is_open(typed, row)) {
        ground.insert((*typed.tuples)[row]);
        continue;
      }
      classify(typed, row);
      std::vector<const std::vector<Term>*> ranges;
      for (const auto& entry : variables_) ranges.push_back(&universe(entry.second));
      for_each_choice(ranges, [&](const std::vector<Term>& values) {
        spend();
        for (size_t i = 0; i < tuple.size(); ++i) tuple[i] = substitute((*typed.tuples)[row][i], values);
        ground.insert(tuple.data());
      });
    }
    return ground;
  }

  TermStore& terms_;
  const std::vector<TypedTuples>& all_;
  bool untyped_ = false;
  std::vector<Class> classes_;
  std::map<TypeId, size_t> roots_;
  std::map<Term, size_t> variables_;
  std::map<size_t, std::vector<Term>> universes_;
  size_t spent_ = 0;
};

}  // namespace

bool ground_open_facts(TermStore& terms, const std::vector<TypedTuples>& all) {
  try {
    Grounder(terms, all).run();
    return true;
  } catch (const TooLarge&) {
    return false;
  }
}

}  // namespace musper::eval
