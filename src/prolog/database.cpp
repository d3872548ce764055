#include "prolog/database.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "prolog/builtins.hpp"

#include "prolog/swi_prolog.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

const Procedure* visible_in(const Module& module, Key key) {
  if (const auto found = module.procedures.find(key); found != module.procedures.end()) return &found->second;
  if (module.imports.empty()) return nullptr;
  const auto found = module.imports.find(key);
  return found == module.imports.end() ? nullptr : found->second.procedure;
}

}  // namespace

Database::Database()
    : system(modules[add_module(terms.atom("system"), true)].procedures),
      user(modules[add_module(terms.atom("user"), false)].procedures),
      files{"library"} {
  BuiltinTable table(*this);
  for (const auto define :
       {define_control, define_term_builtins, define_arithmetic, define_text_builtins, define_character_types,
        define_output_builtins, define_memory_builtins, define_program_builtins, define_file_builtins})
    define(table);
  add_library(read_image(library_image(), terms), system_module);
}

void Database::add_library(std::span<const LibraryClause> clauses, ModuleId module) {
  for (const auto& [clause, loading_only] : clauses) {
    Procedure& procedure = modules[module].procedures[key_of(terms, clause.head)];
    procedure.module = module;
    procedure.library = true;
    procedure.loading_only = loading_only;
    procedure.clauses.push_back(clause);
  }
}

const Procedure* Database::find(Key key, ModuleId module) const {
  const Module& own = modules[module];
  if (const Procedure* found = visible_in(own, key)) return found;
  if (!own.library && module != user_module) {
    if (const Procedure* found = visible_in(modules[user_module], key)) return found;
  }
  const auto found = system.find(key);
  return found == system.end() ? nullptr : &found->second;
}

const Procedure* Database::find_defined(Key key, ModuleId module) const {
  const Procedure* found = find(key, module);
  return found != nullptr && !found->library ? found : nullptr;
}

std::optional<ModuleId> Database::find_module(Term name) const {
  const auto found = std::ranges::find(modules, name, &Module::name);
  return found == modules.end() ? std::nullopt
                                : std::optional(static_cast<ModuleId>(found - modules.begin()));
}

ModuleId Database::module_for_call(const TermStore& store, Term name) const {
  if (const std::optional<ModuleId> found = find_module(name)) return *found;
  return swi::library(store.text(name)) ? system_module : user_module;
}

ModuleId Database::add_module(Term name, bool library) {
  if (modules.size() == UINT16_MAX) throw InputError("the task has more modules than the limit of 65535");
  modules.push_back({name, library});
  return static_cast<ModuleId>(modules.size() - 1);
}

std::string Database::describe(Place place) const {
  return fmt::format("{}:{}", files[place.file], place.line);
}

std::string Database::indicator(Key key) const { return write_indicator(terms, key); }

void Database::refuse(const Gap& gap) const {
  throw Unsupported(files[gap.place.file], gap.place.line, gap.what);
}

}  // namespace musper::prolog
