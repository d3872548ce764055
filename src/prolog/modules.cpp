// The part of Consulter that keeps modules apart: who defines, exports and imports what.
#include <fmt/format.h>

#include "logic/text.hpp"
#include "prolog/consult.hpp"
#include "prolog/embedded.hpp"
#include "prolog/library.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {

ModuleId Consulter::module_named(Term name) {
  const std::optional<ModuleId> found = database_.find_module(name);
  if (found == system_module) return user_module;  // what is added to `system` is seen everywhere
  if (found && !database_.modules[*found].library) return *found;
  if (found) database_.refuse({"adding to the library " + terms_.text(name) + " is not supported", place()});
  return database_.add_module(name, false);
}

Procedure* Consulter::define(Key key, ModuleId module) {
  Module& owner = database_.modules[module];
  if (const auto found = owner.procedures.find(key); found != owner.procedures.end()) return &found->second;
  const auto builtin = database_.system.find(key);
  const std::optional<swi::Predicate> known = swi::predicate(terms_.text(name_of(key)), arity_of(key));
  if ((known && known->iso) ||
      (builtin != database_.system.end() && builtin->second.control != Control::none))
    return nullptr;
  if (const auto imported = owner.imports.find(key); imported != owner.imports.end()) {
    if (imported->second.procedure->multifile) return imported->second.procedure;
    if (imported->second.strong) return nullptr;
    owner.imports.erase(imported);
  }
  Procedure& procedure = owner.procedures[key];
  procedure.module = module;
  if (const std::string indicator = database_.indicator(key); has_word("string/1 rational/1", indicator)) {
    procedure.gap = {
        fmt::format("SWI-Prolog compiles calls of {} to its built-in test, whatever clauses it has: "
                    "rename it",
                    indicator),
        place()};
  }
  return &procedure;
}

void Consulter::begin_module(Term name, Term exports) {
  Load& load = loads_.back();
  if (terms_.is_variable(name))
    name = terms_.atom(std::filesystem::path(database_.files[load.source]).stem().string());
  if (terms_.kind(name) != TermKind::atom || load.interface)
    fail("expected one module(Name, Exports) in a file");
  if (!load.defined.empty()) {
    return warn("module/2 is ignored, as in SWI-Prolog, because it is not the first term of the file",
                key_of(terms_.atom("module"), 2));
  }
  load.module = module_named(name);
  load.outer_operators = database_.operators;
  Interface& interface = load.interface.emplace(Interface{load.module});
  for (const Term item : elements(terms_, exports)) {
    if (const std::optional<Key> key = read_indicator(terms_, item)) {
      interface.predicates.push_back(*key);
      continue;
    }
    if (!terms_.is(item, "op", 3) || !run(query_for(item)))
      fail("expected name/arity or op(Priority, Type, Name), but found " + write_term(terms_, item));
    for (const Term op : elements(terms_, terms_.arg(item, 2))) {
      interface.operators.push_back({static_cast<int>(terms_.integer_value(terms_.arg(item, 0))),
                                     terms_.text(terms_.arg(item, 1)), op});
    }
  }
}

void Consulter::export_predicate(Key key) {
  if (std::optional<Interface>& interface = loads_.back().interface) interface->predicates.push_back(key);
}

void Consulter::define_global_operator(int priority, std::string_view type, Term name) {
  for (Load& load : loads_) {
    if (load.outer_operators) load.outer_operators->define(priority, type, name);
  }
}

void Consulter::import_predicate(const Interface& interface, Key key, Term alias, bool strong,
                                 const Request& request) {
  Module& from = database_.modules[interface.module];
  Procedure* procedure = nullptr;
  if (const auto passed_on = from.imports.find(key); passed_on != from.imports.end()) {
    procedure = passed_on->second.procedure;
  } else if (!from.library) {
    procedure = define(key, interface.module);
  } else {
    Procedures& holder =
        from.procedures.contains(key) || !database_.system.contains(key) ? from.procedures : database_.system;
    const auto [entry, missing] = holder.try_emplace(key);
    procedure = &entry->second;
    procedure->library = true;
    if (missing)
      procedure->gap = {
          fmt::format("{} of {} is not supported", database_.indicator(key), terms_.text(from.name)), {}};
  }
  const Key local = key_of(alias, arity_of(key));
  Module& into = database_.modules[request.into];
  if (procedure == nullptr || into.procedures.contains(local)) return;
  if (alias != name_of(key)) {
    const Term body = terms_.compound(atoms::colon, {from.name, general_goal(terms_, key)});
    if (Procedure* wrapper = define(local, request.into))
      wrapper->clauses.push_back({general_goal(terms_, local), body, arity_of(key), place()});
  } else if (request.into != interface.module) {
    into.imports.try_emplace(local, Module::Import{procedure, strong});
  }
  if (request.reexport) export_predicate(local);
}

void Consulter::import(const Interface& interface, const Request& request) {
  const bool except = request.imports != no_term && terms_.is(request.imports, "except", 1);
  const bool all = except || request.imports == no_term || terms_.is(request.imports, "all", 0);
  std::set<Key> named;
  bool operators = all;
  for (const Term item : elements(terms_, except ? terms_.arg(request.imports, 0)
                                          : all  ? Term{atoms::nil}
                                                 : request.imports)) {
    if (terms_.is(item, "op", 3)) {
      operators = true;
      continue;
    }
    const bool renamed = terms_.is(item, "as", 2) && terms_.kind(terms_.arg(item, 1)) == TermKind::atom;
    const std::optional<Key> key = read_indicator(terms_, renamed ? terms_.arg(item, 0) : item);
    if (!key) fail("expected name/arity to import, but found " + write_term(terms_, item));
    named.insert(*key);
    if (renamed || !except)
      import_predicate(interface, *key, renamed ? terms_.arg(item, 1) : name_of(*key), true, request);
  }
  for (const Key key : interface.predicates) {
    if (all && !named.contains(key)) import_predicate(interface, key, name_of(key), false, request);
  }
  for (const OperatorDefinition& op : interface.operators) {
    if (!operators) break;
    database_.operators.define(op.priority, op.type, op.name);
    if (!request.reexport) continue;
    if (std::optional<Interface>& own = loads_.back().interface) own->operators.push_back(op);
  }
}

/// A library's exports are those that SWI-Prolog lists. Any that library/ lacks is refused when called.
Consulter::Interface Consulter::library_interface(const std::string& name) {
  Interface interface { database_.add_module(terms_.atom("library(" + name + ")"), true) };
  const std::optional<swi::Library> library = swi::library(name);
  std::string file = "module_" + name.substr(name.starts_with("clp/") ? 4 : 0);
  std::ranges::replace(file, '/', '_');
  const bool implemented = std::ranges::count(library_files(), file, &EmbeddedFile::name) > 0;
  // A library with operators of its own may turn the clauses that use them into anything.
  if ((!library || (!library->operators.empty() && !implemented)) && !database_.unknown_library)
    database_.unknown_library = {"library(" + name + ")", place()};
  if (!library) {
    warn(fmt::format("library({}) does not come with SWI-Prolog, so it is not loaded", name),
         key_of(terms_.atom(name), 0));
    return interface;
  }
  Operators syntax(terms_);
  for (const swi::OperatorDeclaration& op : library->operators) {
    interface.operators.push_back({op.priority, std::string(op.type), terms_.atom(op.name)});
    syntax.define(op.priority, op.type, terms_.atom(op.name));
  }
  for (const auto& [predicate, arity] : library->predicates)
    interface.predicates.push_back(key_of(terms_.atom(predicate), arity));
  if (implemented) database_.add_library(parse_library_file(file, terms_, syntax), interface.module);
  return interface;
}

void Consulter::load_library(const std::string& name, const Request& request) {
  auto found = library_interfaces_.find(name);
  if (found == library_interfaces_.end())
    found = library_interfaces_.emplace(name, library_interface(name)).first;
  import(found->second, request);
}

}  // namespace musper::prolog
