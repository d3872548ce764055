#pragma once

// The predicates that are written in C++. The rest are in library/.

#include <string_view>

#include "prolog/database.hpp"

namespace musper::prolog {

/// Enters built-ins in a database, as in `table.add("atom_length", 2, text_length)`.
class BuiltinTable {
 public:
  explicit BuiltinTable(Database& database) : database_(database) {}

  void add(std::string_view name, uint32_t arity, Builtin builtin) { entry(name, arity).builtin = builtin; }
  void add(std::string_view name, uint32_t arity, Control control) { entry(name, arity).control = control; }
  void add(std::string_view name, uint32_t arity, Shortcut shortcut) {
    entry(name, arity).shortcut = shortcut;
  }
  /// One that only directives may call.
  void add_for_loading(std::string_view name, uint32_t arity, Builtin builtin) {
    add(name, arity, builtin);
    entry(name, arity).loading_only = true;
  }

 private:
  Procedure& entry(std::string_view name, uint32_t arity) {
    Procedure& procedure = database_.system[key_of(database_.terms.atom(name), arity)];
    procedure.module = system_module;
    procedure.library = true;
    return procedure;
  }

  Database& database_;
};

void define_control(BuiltinTable& table);
void define_term_builtins(BuiltinTable& table);
void define_arithmetic(BuiltinTable& table);
void define_text_builtins(BuiltinTable& table);
void define_character_types(BuiltinTable& table);
void define_output_builtins(BuiltinTable& table);
void define_memory_builtins(BuiltinTable& table);
void define_program_builtins(BuiltinTable& table);
void define_file_builtins(BuiltinTable& table);

}  // namespace musper::prolog
