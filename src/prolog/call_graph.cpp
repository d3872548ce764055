#include "prolog/call_graph.hpp"

#include <unordered_set>

#include "logic/text.hpp"
#include "prolog/swi_prolog.hpp"

namespace musper::prolog {
namespace {

class CallWalk {
 public:
  /// A term in the place of a goal. `role` is a letter of swi::Predicate::meta.
  struct Pending {
    Term term;
    char role;
    ModuleId module;
    Place place;
  };

  CallWalk(const Database& database, const std::function<void(const Call&)>& visit)
      : database_(database), terms_(database.terms), visit_(visit) {}

  void run(const Pending& root) {
    for (pending_.push_back(root); next_ < pending_.size();) {
      const Pending item = pending_[next_++];
      if (!unwrap(item)) call(item);
    }
  }

 private:
  void push(const Pending& outer, Term term, char role) {
    pending_.push_back({term, role, outer.module, outer.place});
  }

  /// Looks through `Module:`, `Var^`, lambdas and the control constructs of a grammar body.
  bool unwrap(const Pending& item) {
    const Term term = item.term;
    const auto arg = [&](uint32_t index) { return terms_.arg(term, index); };
    if (terms_.is(term, atoms::colon, 2) && terms_.kind(arg(0)) == TermKind::atom) {
      pending_.push_back({arg(1), item.role, database_.module_for_call(terms_, arg(0)), item.place});
    } else if (item.role == '^' && terms_.is(term, "^", 2)) {
      push(item, arg(1), '^');
    } else if (item.role == '/') {
      return unwrap_grammar(item);
    } else if (terms_.is(term, ">>", 2) &&
               database_.find_defined(key_of(terms_, term), item.module) == nullptr) {
      char role = item.role == '^' ? '0' : item.role;
      Term parameters = terms_.is(arg(0), atoms::slash, 2) ? terms_.arg(arg(0), 1) : arg(0);
      for (; terms_.is(parameters, atoms::cons, 2) && role > '0'; parameters = terms_.arg(parameters, 1))
        --role;
      push(item, arg(1), role);
    } else {
      return false;
    }
    return true;
  }

  bool unwrap_grammar(const Pending& item) {
    if (!terms_.callable(item.term)) return !terms_.is_variable(item.term);
    const std::string& name = terms_.text(terms_.name(item.term));
    if (has_word(", ; | -> *-> \\+ {}", name)) {
      for (const Term part : terms_.args(item.term)) push(item, part, name == "{}" ? '0' : '/');
    } else if (!has_word("[] [|] !", name)) {
      push(item, item.term, '2');
    }
    return true;
  }

  [[nodiscard]] std::string meta_of(Key key, const Procedure* procedure) const {
    if (procedure != nullptr && !procedure->library) return procedure->meta;
    const std::string& name = terms_.text(name_of(key));
    if (has_word(", ; | -> *-> \\+ $own initialization", name)) return name == "initialization" ? "0" : "00";
    if (name == "call" && arity_of(key) >= 1 && arity_of(key) <= 10) return std::to_string(arity_of(key) - 1);
    if (name == "^") return "-0";
    return std::string(swi::predicate(name, arity_of(key)).value_or(swi::Predicate{}).meta);
  }

  void call(const Pending& item) {
    const bool in_library = database_.modules[item.module].library;
    if (terms_.is_variable(item.term) || terms_.is(item.term, atoms::colon, 2))
      return visit_({terms_.is_variable(item.term) ? item.term : terms_.arg(item.term, 0), 0, nullptr,
                     item.place, in_library});
    if (!terms_.callable(item.term)) return;
    const uint32_t arity = terms_.arity(item.term);
    const Key key = key_of(terms_.name(item.term), arity + (item.role == '^' ? 0 : item.role - '0'));
    const Procedure* procedure = database_.find(key, item.module);
    visit_({item.term, key, procedure, item.place, in_library});
    const std::string meta = meta_of(key, procedure);
    for (uint32_t i = 0; i < meta.size() && i < arity; ++i) {
      if (meta[i] != '-' && meta[i] != ':') push(item, terms_.arg(item.term, i), meta[i]);
    }
    if (procedure == nullptr || !entered_.insert(procedure).second) return;
    for (const Clause& clause : procedure->clauses) {
      if (clause.body != atoms::truth && clause.erased == never)
        pending_.push_back(
            {clause.body, '0', procedure->module, procedure->library ? item.place : clause.place});
    }
  }

  const Database& database_;
  const TermStore& terms_;
  const std::function<void(const Call&)>& visit_;
  std::vector<Pending> pending_;
  size_t next_ = 0;
  std::unordered_set<const Procedure*> entered_;
};

}  // namespace

void for_each_call(const Database& database, const std::vector<Clause>& roots, ModuleId module,
                   const std::function<void(const Call&)>& visit) {
  CallWalk walk(database, visit);
  for (const Clause& root : roots) {
    if (root.body != atoms::truth) walk.run({root.body, '0', module, root.place});
  }
}

}  // namespace musper::prolog
