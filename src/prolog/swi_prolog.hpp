#pragma once

// What SWI-Prolog 9 knows, whether or not this engine has it. With it, `nb_setval/2` is refused by name
// where it would otherwise pass for a user's predicate that has no clauses. The facts come from
// swi_prolog.txt, which packaging/list-swi-prolog.pl writes.

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace musper::prolog::swi {

/// A predicate that needs no import.
struct Predicate {
  /// ISO built-ins are the ones that a program cannot redefine.
  bool iso = false;
  /// One letter for each argument, or none: a digit is a goal that gets so many more arguments, `^` a goal
  /// under `Var^`, `/` a grammar body, `:` something else that belongs to a module, and `-` plain data.
  std::string_view meta;
};

struct OperatorDeclaration {
  int priority = 0;
  std::string_view type;
  std::string_view name;
};

/// What loading a library adds to the predicates that are autoloaded anyway.
struct Library {
  std::vector<std::pair<std::string_view, uint32_t>> predicates;
  std::vector<OperatorDeclaration> operators;
};

std::optional<Predicate> predicate(std::string_view name, uint32_t arity);
/// `name` is as in library(Name), such as "dcg/basics".
std::optional<Library> library(std::string_view name);
std::vector<OperatorDeclaration> operators();

/// What a character can be in Prolog text. The values are the listing's letters.
enum class CharacterClass : char {
  starts_variable = 'v',
  starts_atom = 'a',
  continues_name = 'i',
  symbol = 's',
  solo = 'o',
};
/// For a character beyond ASCII.
bool is_of_class(char32_t code, CharacterClass wanted);

}  // namespace musper::prolog::swi
