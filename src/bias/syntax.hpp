#pragma once

#include <optional>
#include <string>
#include <vector>

#include "logic/source.hpp"
#include "logic/terms.hpp"

/// The stratified fragment of clingo's language in which bias files are written.
namespace musper::bias {

/// A term as written, such as `f(X+1,a;b)`.
struct Expression {
  enum class Kind : uint8_t { constant, variable, anonymous, function, arithmetic, range, pool };
  Kind kind = Kind::constant;
  /// A constant's term, a variable's number, a function's name, or an operator's character.
  /// A tuple is a function whose name is empty.
  uint32_t value = 0;
  std::vector<Expression> operands;
};

enum class Relation : uint8_t { equal, unequal, less, at_most, greater, at_least };

struct Condition;

/// `terms : conditions` within an aggregate.
struct Element {
  std::vector<Expression> terms;
  std::vector<Condition> conditions;
};

/// Reads as "the aggregate, or the comparison's left side, `relation` `bound`".
struct Guard {
  Relation relation = Relation::equal;
  Expression bound;
};

/// One literal of a body: `p(X)`, `not p(X)`, `X < 3` or `#count{V : p(V)} > 1`.
struct Condition {
  enum class Kind : uint8_t { atom, comparison, count, sum, positive_sum, min, max };
  Kind kind = Kind::atom;
  bool negated = false;
  Expression subject;  // the atom, or the left side of the comparison
  std::vector<Guard> guards;
  std::vector<Element> elements;
};

/// A fact, a rule or, without a head, a constraint.
struct Statement {
  std::optional<Expression> head;
  std::vector<Condition> body;
  std::vector<std::string> variables;
  int line = 0;
};

/// A parsed bias file.
struct Text {
  std::string file;
  TermStore terms;
  std::vector<Statement> statements;
};

/// Adds the statements of `source` to `text`. Throws InputError at anything outside the fragment.
void parse(const Source& source, Text& text);
/// Adds statements that musper itself wrote, as if they stood on `line`.
void add_statements(Text& text, const std::string& statements, int line);

/// A ground term as a bias spells it.
std::string write_term(const TermStore& terms, Term term);

}  // namespace musper::bias
