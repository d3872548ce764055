#include "eval/datalog.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "eval/table.hpp"
#include "logic/stop.hpp"

namespace musper::eval {
namespace {

using prolog::Clause;
using prolog::Key;

/// A growing relation. Its rows are numbered, so the old and the new ones are two ranges.
struct Growing {
  struct Groups {
    TupleSet keys;
    std::deque<std::vector<uint32_t>> rows;
    size_t indexed = 0;
  };
  TupleSet rows;
  size_t old_end = 0;
  size_t new_end = 0;
  std::map<ArgSet, Groups> indexes;
};

struct FlatAtom {
  Growing* relation = nullptr;
  std::vector<Term> args;
};

struct FlatRule {
  FlatAtom head;
  std::vector<FlatAtom> body;
  uint32_t variables = 0;
};

class Materialiser {
 public:
  Materialiser(const prolog::Database& database, const prolog::Procedures& overlay, const TermStore& terms,
               const std::stop_token& stop)
      : database_(database), overlay_(overlay), terms_(terms), stop_(stop) {}

  std::optional<TupleSet> run(Key key) {
    if (find(key, prolog::user_module) == nullptr) return std::nullopt;
    Growing& wanted = relation(key, prolog::user_module);
    // Loading one predicate reaches more.
    for (size_t loaded = 0; loaded < reached_.size();) {
      if (!load(reached_[loaded++])) return std::nullopt;
    }
    size_t facts = 0;
    for (const auto& entry : relations_) facts += entry.second.rows.size();
    // Recursion may be beyond the resolution engine, so it is worth much more work here.
    budget_ = (recursive_ ? 30'000'000 : 1'000'000) + 20 * facts;
    while (advance()) {
      for (const FlatRule& rule : rules_) {
        for (size_t delta = 0; delta < rule.body.size(); ++delta) fire(rule, delta);
      }
      if (budget_ == 0) return std::nullopt;
    }
    return std::move(wanted.rows);
  }

 private:
  /// Null too if another module calls a predicate of the overlay, which it may or may not see.
  [[nodiscard]] const prolog::Procedure* find(Key key, prolog::ModuleId module) const {
    const auto own = overlay_.find(key);
    if (own == overlay_.end()) return database_.find_defined(key, module);
    return module == prolog::user_module ? &own->second : nullptr;
  }

  /// The predicate must be defined.
  Growing& relation(Key key, prolog::ModuleId module) {
    const prolog::Procedure* procedure = find(key, module);
    const auto [entry, added] = relations_.try_emplace(procedure);
    if (added) {
      entry->second.rows.reset(prolog::arity_of(key));
      reached_.push_back(procedure);
    }
    return entry->second;
  }

  bool load(const prolog::Procedure* procedure) {
    Growing& own = relations_[procedure];
    if (own.rows.width() > limits::variables || !procedure->meta.empty()) return false;
    Tuple tuple{};
    for (const Clause& clause : procedure->clauses) {
      if (clause.body == atoms::truth && clause.variables == 0) {
        for (uint32_t i = 0; i < own.rows.width(); ++i) tuple[i] = terms_.arg(clause.head, i);
        own.rows.insert(tuple.data());
      } else if (!terms_.is(clause.body, "fail", 0) && !terms_.is(clause.body, "false", 0) &&
                 !add_rule(own, clause, procedure->module)) {
        return false;
      }
    }
    return true;
  }

  bool add_rule(Growing& own, const Clause& clause, prolog::ModuleId module) {
    FlatRule rule{{&own, terms_.args(clause.head)}, {}, clause.variables};
    const auto flat = [&](const FlatAtom& atom) {
      return std::all_of(atom.args.begin(), atom.args.end(),
                         [&](Term t) { return terms_.ground(t) || terms_.is_variable(t); });
    };
    for (const Term goal : terms_.flatten(clause.body, atoms::comma)) {
      const Key callee = prolog::key_of(terms_, goal);
      if (find(callee, module) == nullptr) return false;
      rule.body.push_back({&relation(callee, module), terms_.args(goal)});
      recursive_ = recursive_ || reaches(relation(callee, module), own);
    }
    const std::vector<uint32_t> in_body = terms_.variables(clause.body);
    for (const uint32_t variable : terms_.variables(clause.head)) {
      if (std::find(in_body.begin(), in_body.end(), variable) == in_body.end()) return false;
    }
    rules_.push_back(rule);
    return flat(rule.head) && std::all_of(rule.body.begin(), rule.body.end(), flat);
  }

  [[nodiscard]] bool reaches(const Growing& from, const Growing& to) const {
    std::vector<const Growing*> seen{&from};
    for (size_t at = 0; at < seen.size(); ++at) {
      for (const FlatRule& rule : rules_) {
        for (size_t i = 0; rule.head.relation == seen[at] && i < rule.body.size(); ++i) {
          if (std::count(seen.begin(), seen.end(), rule.body[i].relation) == 0)
            seen.push_back(rule.body[i].relation);
        }
      }
    }
    return std::count(seen.begin(), seen.end(), &to) > 0;
  }

  bool advance() {
    bool grew = false;
    for (auto& entry : relations_) {
      Growing& relation = entry.second;
      relation.old_end = std::exchange(relation.new_end, relation.rows.size());
      grew = grew || relation.new_end > relation.old_end;
    }
    return grew;
  }

  /// Joins the new rows of one literal with the old rows of those before it and all rows of those after.
  void fire(const FlatRule& rule, size_t delta) {
    bindings_.assign(rule.variables, no_term);
    const Growing& relation = *rule.body[delta].relation;
    for (size_t row = relation.old_end; row < relation.new_end; ++row) extend(rule, delta, delta, row, 0);
  }

  [[nodiscard]] Term value(Term argument) const {
    return terms_.ground(argument) ? argument : bindings_[terms_.variable_number(argument)];
  }

  void extend(const FlatRule& rule, size_t delta, size_t literal, size_t row, size_t next) {
    if (budget_ == 0) return;
    if (--budget_ % 4096 == 0) throw_if_stopped(stop_);
    const FlatAtom& atom = rule.body[literal];
    boost::container::small_vector<uint32_t, 4> bound;
    bool matches = true;
    for (size_t i = 0; matches && i < atom.args.size(); ++i) {
      if (value(atom.args[i]) == no_term) {
        bound.push_back(terms_.variable_number(atom.args[i]));
        bindings_[bound.back()] = atom.relation->rows[row][i];
      }
      matches = value(atom.args[i]) == atom.relation->rows[row][i];
    }
    if (matches) join(rule, delta, next == delta ? next + 1 : next);
    for (const uint32_t variable : bound) bindings_[variable] = no_term;
  }

  void join(const FlatRule& rule, size_t delta, size_t literal) {
    const FlatAtom& atom = literal == rule.body.size() ? rule.head : rule.body[literal];
    Growing& relation = *atom.relation;
    Tuple key{};
    ArgSet mode = 0;
    for (size_t i = 0, count = 0; i < atom.args.size(); ++i) {
      if (value(atom.args[i]) == no_term) continue;
      key[count++] = value(atom.args[i]);
      mode |= bit(static_cast<int>(i));
    }
    if (literal == rule.body.size()) {
      relation.rows.insert(key.data());
      return;
    }
    const size_t end = literal < delta ? relation.old_end : relation.new_end;
    const Growing::Groups& groups = index(relation, mode);
    const uint32_t group = groups.keys.find(key.data());
    if (group == IdTable::none) return;
    for (const uint32_t row : groups.rows[group]) {
      if (row >= end) break;
      extend(rule, delta, literal, row, literal + 1);
    }
  }

  static const Growing::Groups& index(Growing& relation, ArgSet mode) {
    Growing::Groups& groups = relation.indexes[mode];
    if (groups.indexed == 0) groups.keys.reset(std::popcount(mode));
    for (; groups.indexed < relation.new_end; ++groups.indexed) {
      Tuple key{};
      project(relation.rows[groups.indexed], relation.rows.width(), mode, key.data());
      const auto [group, added] = groups.keys.insert(key.data());
      if (added) groups.rows.emplace_back();
      groups.rows[group].push_back(static_cast<uint32_t>(groups.indexed));
    }
    return groups;
  }

  const prolog::Database& database_;
  const prolog::Procedures& overlay_;
  const TermStore& terms_;
  const std::stop_token& stop_;
  std::map<const prolog::Procedure*, Growing> relations_;
  std::vector<const prolog::Procedure*> reached_;
  std::vector<FlatRule> rules_;
  std::vector<Term> bindings_;
  bool recursive_ = false;
  uint64_t budget_ = 0;
};

}  // namespace

std::optional<TupleSet> materialise(const prolog::Database& database, Key key, const std::stop_token& stop) {
  return materialise(database, {}, database.terms, key, stop);
}

std::optional<TupleSet> materialise(const prolog::Database& database, const prolog::Procedures& overlay,
                                    const TermStore& terms, Key key, const std::stop_token& stop) {
  return Materialiser(database, overlay, terms, stop).run(key);
}

}  // namespace musper::eval
