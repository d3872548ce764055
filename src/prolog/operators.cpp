#include "prolog/operators.hpp"

#include "logic/text.hpp"

namespace musper::prolog {

Operators::Operators(TermStore& terms) {
  define_all(terms, 1200, "xfx", ":- --> =>");
  define_all(terms, 1200, "fx", ":- ?-");
  define_all(terms, 1150, "fx",
             "dynamic discontiguous initialization meta_predicate module_transparent multifile public "
             "volatile thread_local table");
  define_all(terms, 1105, "xfy", "|");
  define_all(terms, 1100, "xfy", ";");
  define_all(terms, 1050, "xfy", "-> *->");
  define_all(terms, 1000, "xfy", ",");
  define_all(terms, 990, "xfx", ":=");
  define_all(terms, 900, "fy", "\\+");
  define_all(terms, 700, "xfx", R"(< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<)");
  define_all(terms, 500, "yfx", R"(+ - /\ \/ xor)");
  define_all(terms, 400, "yfx", "* / // mod rdiv << >> rem div divmod tdiv");
  define_all(terms, 200, "xfx", "**");
  define_all(terms, 200, "xfy", "^ :");
  define_all(terms, 200, "fy", "- + \\");
  define_all(terms, 1, "fx", "$");
}

void Operators::define_clpfd(TermStore& terms) {
  define_all(terms, 760, "yfx", "#<==>");
  define_all(terms, 750, "xfy", "#==>");
  define_all(terms, 750, "yfx", "#<==");
  define_all(terms, 740, "yfx", "#\\/");
  define_all(terms, 720, "yfx", "#/\\");
  define_all(terms, 710, "fy", "#\\");
  define_all(terms, 700, "xfx", "#> #< #>= #=< #= #\\= in ins");
  define_all(terms, 450, "xfx", "..");
}

void Operators::define_all(TermStore& terms, int priority, std::string_view type, std::string_view names) {
  for (const std::string_view name : words(names)) define(priority, type, terms.atom(name));
}

bool Operators::define(int priority, std::string_view type, Term name) {
  const auto operand = [&](char letter) { return letter == 'y' ? priority : priority - 1; };
  if (type == "fy" || type == "fx") {
    table_[name].prefix = {priority, 0, operand(type[1])};
  } else if (type == "yf" || type == "xf") {
    table_[name].postfix = {priority, operand(type[0]), 0};
  } else if (type == "xfx" || type == "xfy" || type == "yfx") {
    table_[name].infix = {priority, operand(type[0]), operand(type[2])};
  } else {
    return false;
  }
  return true;
}

}  // namespace musper::prolog
