// The built-ins that look at the loaded program, and those with which directives change it.
#include <algorithm>

#include "logic/text.hpp"
#include "prolog/builtins.hpp"
#include "prolog/consult.hpp"
#include "prolog/grammar.hpp"
#include "prolog/support.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/swipl_process.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

Term indicator_term(TermStore& terms, Key key) {
  return terms.compound(atoms::slash, {name_of(key), terms.integer(arity_of(key))});
}

[[noreturn]] void static_procedure(Machine& m, Key key) {
  TermStore& terms = m.terms();
  m.raise("permission_error",
          {terms.atom("modify"), terms.atom("static_procedure"), indicator_term(terms, key)});
}

/// Takes any `Module:` off the term, and gives the module that it then belongs to.
ModuleId owner_of(Machine& m, Term& term, ModuleId module) {
  const TermStore& terms = m.terms();
  for (; terms.is(term, atoms::colon, 2); term = terms.arg(term, 1)) {
    if (terms.kind(terms.arg(term, 0)) != TermKind::atom)
      m.type_error("module", m.heap().build(terms.arg(term, 0)));
    module = m.consulter().module_named(terms.arg(term, 0));
  }
  return module;
}

/// The dynamic predicate that assert/1 and retract/1 change. One that is not defined yet becomes dynamic.
Procedure& dynamic_procedure(Machine& m, Key key, ModuleId module) {
  const auto& imports = m.consulter().database().modules[module].imports;
  const auto imported = imports.find(key);
  Procedure* procedure = imported != imports.end() && !imported->second.procedure->library
                             ? imported->second.procedure
                             : m.consulter().define(key, module);
  if (procedure == nullptr || (!procedure->dynamic && procedure->first_left() < procedure->clauses.size()))
    static_procedure(m, key);
  procedure->dynamic = true;
  return *procedure;
}

template <bool InFront>
bool assert_clause(Machine& m, const Cell* args) {
  TermStore& terms = m.terms();
  Term sentence = m.heap().store(args[0]);
  const ModuleId body_module = owner_of(m, sentence, m.scope().context);
  Clause clause = make_clause(terms, sentence, m.scope().place);
  const ModuleId module = owner_of(m, clause.head, body_module);
  if (!terms.callable(clause.head)) m.type_error("callable", m.heap().build(clause.head));
  if (has_uncallable_goal(terms, clause.body)) m.type_error("callable", m.heap().build(clause.body));
  if (terms.is(clause.head, "goal_expansion", 2)) m.refuse("goal_expansion/2 is not supported");
  if (m.consulter().intercepted(clause, module)) return true;
  Procedure& procedure = dynamic_procedure(m, key_of(terms, clause.head), module);
  if (procedure.module != body_module && clause.body != atoms::truth)
    clause.body = terms.compound(atoms::colon, {m.database().modules[body_module].name, clause.body});
  m.heap().charge(InFront ? procedure.clauses.size() / 256 : 0);
  InFront ? procedure.prepend(clause) : procedure.clauses.push_back(clause);
  return true;
}

/// '$make_dynamic'(+Head)
bool make_dynamic(Machine& m, const Cell* args) {
  Cell bare = args[0];
  if (const Procedure* seen = m.procedure_of(bare); seen != nullptr && seen->dynamic) return true;
  Term head = m.heap().store(args[0]);
  const ModuleId module = owner_of(m, head, m.scope().context);
  dynamic_procedure(m, key_of(m.terms(), head), module);
  return true;
}

/// '$erase'(+Head, +Number), with a number from '$clause'/3. Fails if the clause is gone already.
bool erase_clause(Machine& m, const Cell* args) {
  Cell head = args[0];
  const Procedure* seen = m.procedure_of(head);
  if (seen == nullptr || seen->library) return false;
  Database& database = m.consulter().database();
  Procedure& procedure =
      database.modules[seen->module].procedures.at(key_of(m.heap().name(head), m.heap().arity(head)));
  const auto position = static_cast<size_t>(m.integer(args[1]) + procedure.shift());
  if (position >= procedure.clauses.size()) return false;
  procedure.erase(static_cast<uint32_t>(position), ++database.generation);
  return true;
}

void declare_meta_arguments(Machine& m, Term head, ModuleId module) {
  const TermStore& terms = m.terms();
  if (!terms.callable(head)) m.type_error("callable", m.heap().build(head));
  Procedure* procedure = m.consulter().define(key_of(terms, head), module);
  if (procedure == nullptr) static_procedure(m, key_of(terms, head));
  procedure->meta.clear();
  for (const Term spec : terms.args(head)) {
    const std::string text = write_term(terms, spec);
    procedure->meta += has_word("0 1 2 3 4 5 6 7 8 9 ^ : //", text) ? text[0] : '-';
  }
}

void declare_one(Machine& m, const std::string& property, Term item, ModuleId module) {
  const TermStore& terms = m.terms();
  if (property == "meta_predicate") return declare_meta_arguments(m, item, module);
  const std::optional<Key> named = read_indicator(terms, item);
  const bool moded =
      !named && property == "table" && terms.callable(item) && terms.name(item) != atoms::slash;
  if (!named && !moded) m.consulter().fail("expected name/arity, but found " + write_term(terms, item));
  const Key key = named.value_or(key_of(terms, item));
  if (property == "export") return m.consulter().export_predicate(key);
  Procedure* procedure = m.consulter().define(key, module);
  if (procedure == nullptr) static_procedure(m, key);
  procedure->tabled |= property == "table";
  procedure->multifile |= property == "multifile";
  procedure->dynamic |= property == "dynamic";
  if (property == "dynamic" && procedure->source == 0) procedure->source = m.consulter().source();
  if (moded && !std::ranges::all_of(terms.args(item), [&](Term mode) { return terms.is_variable(mode); }))
    procedure->gap = {"mode-directed tabling is not supported", m.scope().place};
  if (property == "module_transparent" && module != user_module)
    procedure->gap = {"module_transparent/1 is not supported", m.scope().place};
}

/// '$declare'(+Property, +Predicates)
bool declare(Machine& m, const Cell* args) {
  const TermStore& terms = m.terms();
  std::vector<std::pair<Term, ModuleId>> todo{{m.heap().store(args[1]), m.scope().context}};
  for (size_t at = 0; at < todo.size(); ++at) {
    Term item = todo[at].first;
    const ModuleId module = owner_of(m, item, todo[at].second);
    if (terms.is(item, "as", 2)) {
      todo.emplace_back(terms.arg(item, 0), module);
      if (std::ranges::any_of(elements(terms, terms.arg(item, 1)),
                              [&](Term option) { return terms.is(option, "dynamic", 0); }))
        declare_one(m, "dynamic", terms.arg(item, 0), module);
    } else if (item == atoms::nil || terms.is(item, atoms::cons, 2) || terms.is(item, atoms::comma, 2)) {
      for (const Term part : elements(terms, item)) todo.emplace_back(part, module);
    } else {
      declare_one(m, m.atom_text(args[0]), item, module);
    }
  }
  return true;
}

bool define_operators(Machine& m, const Cell* args) {
  constexpr int64_t highest = 1200;
  const TermStore& terms = m.terms();
  Term names = m.heap().store(args[2]);
  const ModuleId outer = owner_of(m, names, m.scope().context);
  for (Term name : elements(terms, names)) {
    const ModuleId module = owner_of(m, name, outer);
    const bool typed = m.heap().kind(args[0]) == TermKind::integer &&
                       m.heap().kind(args[1]) == TermKind::atom && terms.kind(name) == TermKind::atom;
    if (!typed || m.integer(args[0]) < 0 || m.integer(args[0]) > highest || name == atoms::comma ||
        !m.consulter().database().operators.define(static_cast<int>(m.integer(args[0])), m.atom_text(args[1]),
                                                   name))
      m.consulter().fail(
          "expected op(Priority, Type, Name) with a priority from 0 to 1200 and a type such as xfx");
    if (module == user_module)
      m.consulter().define_global_operator(static_cast<int>(m.integer(args[0])), m.atom_text(args[1]), name);
  }
  return true;
}

/// '$operators'(-List), of op(Priority, Type, Name).
bool list_operators(Machine& m, const Cell* args) {
  TermStore& terms = m.terms();
  std::vector<Term> all;
  for (const auto& entry : m.database().operators.all()) {
    const auto add = [&](Operator op, bool left, bool right) {
      const auto side = [&](bool has, int most) { return !has ? "" : most == op.priority ? "y" : "x"; };
      const Term type = terms.atom(std::string(side(left, op.left)) + "f" + side(right, op.right));
      if (op.priority > 0)
        all.push_back(terms.compound(terms.atom("op"), {terms.integer(op.priority), type, entry.first}));
    };
    add(entry.second.prefix, false, true);
    add(entry.second.infix, true, true);
    add(entry.second.postfix, true, false);
  }
  return m.unify_term(args[0], terms.list(all));
}

/// '$apply_flag'(+Flag, +Value), for the flags that the engine itself follows.
bool apply_flag(Machine& m, const Cell* args) {
  Database& database = m.consulter().database();
  Module& module = database.modules[m.consulter().module()];
  const std::string& flag = m.atom_text(args[0]);
  const std::string& value = m.atom_text(args[1]);
  using enum DoubleQuotes;
  if (flag == "double_quotes")
    module.double_quotes = value == "codes"   ? codes
                           : value == "chars" ? chars
                           : value == "atom"  ? atom
                                              : string;
  if (flag == "unknown") module.unknown_fails = value != "error";
  if (flag == "occurs_check") database.occurs_check = value == "true";
  return true;
}

/// '$defined'(+Head, -How): `dynamic` or `static` for the task's predicates, `system` for SWI-Prolog's.
bool defined(Machine& m, const Cell* args) {
  Cell head = args[0];
  const Procedure* procedure = m.procedure_of(head);
  if (procedure == nullptr || procedure->library) {
    return (procedure != nullptr ||
            swi::predicate(m.terms().text(m.heap().name(head)), m.heap().arity(head))) &&
           m.unify_atom(args[1], "system");
  }
  return (procedure->dynamic || procedure->first_left() < procedure->clauses.size()) &&
         m.unify_atom(args[1], procedure->dynamic ? "dynamic" : "static");
}

/// '$predicates'(?Name, -Indicators): the task's predicates, in any module.
bool list_predicates(Machine& m, const Cell* args) {
  std::set<Key> keys;
  m.database().for_each_defined([&](Key key, const Procedure&) {
    m.heap().charge();
    if (Heap::is_variable(args[0]) || args[0] == Heap::stored(name_of(key))) keys.insert(key);
  });
  std::vector<Term> indicators;
  indicators.reserve(keys.size());
  for (const Key key : keys) indicators.push_back(indicator_term(m.terms(), key));
  return m.unify_term(args[1], m.terms().list(indicators));
}

bool translate_rule(Machine& m, const Cell* args) {
  const Term rule = m.heap().store(args[0]);
  if (!m.terms().is(rule, "-->", 2)) return false;
  const Term clause = translate_grammar_rule(m.terms(), rule);
  if (clause == no_term) m.type_error("callable", m.heap().arg(args[0], 1));
  const Cell both = m.heap().build(m.terms().compound(atoms::minus, {rule, clause}));
  return m.heap().unify(args[0], m.heap().arg(both, 0)) && m.heap().unify(args[1], m.heap().arg(both, 1));
}

/// '$swipl'(+Goal, -Outcomes)
bool ask_swipl(Machine& m, const Cell* args) {
  if (!m.database().swipl) return false;
  const Term outcomes =
      m.database().swipl->solve(m.terms(), m.heap().store(args[0]), m.heap().steps_left(), m.stop());
  m.heap().charge(m.terms().nodes(outcomes));
  return m.heap().unify(args[1], m.heap().build(outcomes));
}

}  // namespace

void define_program_builtins(BuiltinTable& table) {
  table.add("$operators", 1, list_operators);
  table.add("$defined", 2, defined);
  table.add("$predicates", 2, list_predicates);
  table.add("dcg_translate_rule", 2, translate_rule);
  table.add("$swipl", 2, ask_swipl);
  table.add("$context", 1, [](Machine& m, const Cell* args) {
    return m.unify_term(args[0], m.database().modules[m.scope().context].name);
  });
  table.add("$stored", 2, [](Machine& m, const Cell* args) {
    const auto found = m.database().stored_values.find(m.heap().store(args[0]));
    return found != m.database().stored_values.end() &&
           m.heap().unify(args[1], m.heap().build(found->second));
  });
  table.add_for_loading("$store", 2, [](Machine& m, const Cell* args) {
    m.consulter().database().stored_values[m.heap().store(args[0])] = m.heap().store(args[1]);
    return true;
  });
  table.add_for_loading("assert", 1, assert_clause<false>);
  table.add_for_loading("assertz", 1, assert_clause<false>);
  table.add_for_loading("asserta", 1, assert_clause<true>);
  table.add_for_loading("$make_dynamic", 1, make_dynamic);
  table.add_for_loading("$erase", 2, erase_clause);
  table.add_for_loading("$declare", 2, declare);
  table.add_for_loading("op", 3, define_operators);
  table.add_for_loading("$apply_flag", 2, apply_flag);
}

}  // namespace musper::prolog
