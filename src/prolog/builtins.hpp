#pragma once

#include <string_view>

#include "prolog/database.hpp"

namespace musper::prolog {

class BuiltinTable {
 public:
  explicit BuiltinTable(Database& database) : database_(database) {}

  void add(std::string_view name, uint32_t arity, Builtin builtin) { entry(name, arity).builtin = builtin; }
  void add(std::string_view name, uint32_t arity, Control control) { entry(name, arity).control = control; }
  void add(std::string_view name, uint32_t arity, Shortcut shortcut) {
    entry(name, arity).shortcut = shortcut;
  }

 private:
  Procedure& entry(std::string_view name, uint32_t arity) {
    return database_.system[key_of(database_.terms.atom(name), arity)];
  }

  Database& database_;
};

void define_control(BuiltinTable& table);
void define_term_builtins(BuiltinTable& table);
void define_arithmetic(BuiltinTable& table);
void define_text_builtins(BuiltinTable& table);
void define_memory_builtins(BuiltinTable& table);

}  // namespace musper::prolog
