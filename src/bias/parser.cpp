#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <utility>

#include "bias/syntax.hpp"
#include "bias/tokens.hpp"
#include "logic/limits.hpp"
#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::bias {
namespace {

using Kind = Expression::Kind;

Relation mirrored(Relation relation) {
  switch (relation) {
    case Relation::less: return Relation::greater;
    case Relation::at_most: return Relation::at_least;
    case Relation::greater: return Relation::less;
    case Relation::at_least: return Relation::at_most;
    default: return relation;
  }
}

Expression pool_of(std::vector<Expression> choices) {
  return choices.size() == 1 ? std::move(choices[0]) : Expression{Kind::pool, 0, std::move(choices)};
}

int weight(const Expression& expression) {
  int total = 1;
  for (const Expression& operand : expression.operands) total += weight(operand);
  return total;
}

class Parser {
 public:
  Parser(const Source& source, Text& text) : source_(source), text_(text), tokens_(tokenise(source)) {}

  void run() {
    // A constant holds in the whole file, also before its definition.
    for (size_t i = 0; i < tokens_.size(); ++i) {
      at_ = i;
      if (accept("#const")) define_constant();
    }
    for (at_ = 0; peek().kind != Token::Kind::end;) statement();
  }

 private:
  /// Counts one level of nesting, and with it the links of an operator chain, for as long as it lives.
  class Level {
   public:
    explicit Level(Parser& parser) : parser_(parser), outer_(parser.depth_) { deepen(); }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { parser_.depth_ = outer_; }
    void deepen() {
      if (++parser_.depth_ > limits::nesting) parser_.fail("this statement is too long or nests too deeply");
    }

   private:
    Parser& parser_;
    int outer_;
  };

  [[nodiscard]] const Token& peek() const { return tokens_[at_]; }
  [[nodiscard]] bool sees(std::string_view text) const {
    return peek().kind != Token::Kind::string && peek().text == text;
  }
  bool accept(std::string_view text) { return sees(text) && ++at_ > 0; }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(source_.name, peek().line, cause);
  }
  [[noreturn]] void unexpected(std::string_view wanted) const {
    const std::string_view hint =
        sees("[")    ? " (a bias writes tuples with round brackets: (a,b), or (a,) for one item)"
        : sees("\\") ? " (a bias writes not for \\+ and != for \\=)"
                     : "";
    fail(fmt::format("syntax error: expected {}, but found '{:.40}'{}", wanted, peek().text, hint));
  }
  void expect(std::string_view text) {
    if (accept(text)) return;
    if (text == "." && at_ > 0 && (peek().line > tokens_[at_ - 1].line || peek().kind == Token::Kind::end)) {
      throw InputError(source_.name, tokens_[at_ - 1].line,
                       "syntax error: a full stop is missing at the end of this line");
    }
    unexpected(fmt::format("'{}'", text));
  }

  void define_constant() {
    if (peek().kind != Token::Kind::name) unexpected("a name");
    const std::string_view name = tokens_[at_++].text;
    expect("=");
    Expression value = expression();
    if (!statement_.variables.empty()) fail("a #const cannot hold a variable");
    if (weight(value) > limits::nesting) fail("this #const is too large");
    constants_[name] = std::move(value);
  }

  void statement() {
    statement_ = {};
    statement_.line = peek().line;
    if (peek().kind == Token::Kind::directive) {
      if (!has_word("#const #show #defined", peek().text))
        fail(fmt::format("{} is not supported in a bias", peek().text));
      while (!sees(".") && peek().kind != Token::Kind::end) ++at_;
      return expect(".");
    }
    if (sees(":~")) fail("weak constraints (:~) are not supported in a bias");
    if (!sees(":-")) {
      if (!sees("{")) statement_.head = expression();
      if (sees("{") || peek().kind == Token::Kind::directive || relation())
        fail("choice rules are not supported in a bias");
      if (sees(";") || sees("|") || sees(":"))
        fail("disjunctive and conditional heads are not supported in a bias");
      require_atom(*statement_.head);
    }
    if (accept(":-") && !sees(".")) {
      Level level(*this);
      do {
        level.deepen();
        statement_.body.push_back(body_condition());
      } while (accept(",") || accept(";"));
    }
    expect(".");
    text_.statements.push_back(std::move(statement_));
  }

  void require_atom(const Expression& atom) const {
    const TermStore& terms = text_.terms;
    if (atom.kind == Kind::pool) {
      for (const Expression& choice : atom.operands) require_atom(choice);
    } else if (atom.kind == Kind::arithmetic && atom.value == '~') {
      fail("classical negation (-p) is not supported in a bias");
    } else if ((atom.kind != Kind::function && atom.kind != Kind::constant) ||
               terms.kind(atom.value) != TermKind::atom || terms.text(atom.value).empty()) {
      throw InputError(source_.name, tokens_[at_ - 1].line,
                       "syntax error: expected an atom such as p(a), whose name starts with a small letter");
    }
  }

  std::optional<Relation> relation() {
    if (accept("=") || accept("==")) return Relation::equal;
    if (accept("!=") || accept("<>")) return Relation::unequal;
    if (accept("<")) return Relation::less;
    if (accept("<=")) return Relation::at_most;
    if (accept(">")) return Relation::greater;
    if (accept(">=")) return Relation::at_least;
    return std::nullopt;
  }

  /// `a : b, c` holds if no instance of `b, c` lacks `a`.
  Condition body_condition() {
    Condition first = condition();
    if (!accept(":")) return first;
    first.negated = !first.negated;
    Element counterexample{{}, conditions()};
    counterexample.conditions.push_back(std::move(first));
    return {Condition::Kind::count,
            false,
            {},
            {{Relation::equal, {Kind::constant, text_.terms.integer(0), {}}}},
            {counterexample}};
  }

  std::vector<Condition> conditions() {
    Level level(*this);
    std::vector<Condition> result;
    do {
      level.deepen();
      result.push_back(condition());
    } while (accept(","));
    return result;
  }

  [[nodiscard]] bool sees_aggregate() const {
    return sees("{") || (peek().kind == Token::Kind::directive && !sees("#inf") && !sees("#sup"));
  }

  Condition condition() {
    Level level(*this);
    Condition result;
    while (accept("not")) result.negated = !result.negated;
    if (!sees_aggregate()) {
      result.subject = expression();
      const std::optional<Relation> between = relation();
      if (sees_aggregate()) {
        result.guards.push_back(
            {mirrored(between.value_or(Relation::at_most)), std::exchange(result.subject, {})});
      } else if (between) {
        result.kind = Condition::Kind::comparison;
        result.guards.push_back({*between, expression()});
        return result;
      } else {
        require_atom(result.subject);
        return result;
      }
    }
    aggregate(result);
    return result;
  }

  void aggregate(Condition& result) {
    const bool counts_atoms = sees("{");
    using enum Condition::Kind;
    result.kind = accept("#sum")   ? (accept("+") ? positive_sum : sum)
                  : accept("#min") ? min
                  : accept("#max") ? max
                                   : count;
    if (result.kind == count && !sees("{") && !accept("#count"))
      fail(fmt::format("{} is not supported in a bias", peek().text));
    expect("{");
    while (!accept("}")) {
      if (!result.elements.empty()) expect(";");
      Element element;
      if (counts_atoms) {
        element.conditions.push_back(condition());
        name_anonymous_variables(element.conditions[0].subject);
        element.terms.push_back(element.conditions[0].subject);
      } else if (!sees(":")) {
        do element.terms.push_back(expression());
        while (accept(","));
      }
      if (accept(":")) {
        for (Condition& part : conditions()) element.conditions.push_back(std::move(part));
      }
      result.elements.push_back(std::move(element));
    }
    const std::optional<Relation> after = relation();
    if (after || peek().kind == Token::Kind::number || peek().kind == Token::Kind::variable) {
      result.guards.push_back({after.value_or(Relation::at_most), expression()});
    }
  }

  void name_anonymous_variables(Expression& expression) {
    if (expression.kind == Kind::anonymous)
      expression = variable(fmt::format("_{}", statement_.variables.size()));
    for (Expression& operand : expression.operands) name_anonymous_variables(operand);
  }

  Expression variable(std::string_view name) {
    std::vector<std::string>& names = statement_.variables;
    const auto number = static_cast<uint32_t>(std::find(names.begin(), names.end(), name) - names.begin());
    if (number >= limits::nesting) fail("this statement has too many variables");
    if (number == names.size()) names.emplace_back(name);
    return {Kind::variable, number, {}};
  }

  static Expression apply(Kind kind, char symbol, Expression left, std::optional<Expression> right = {}) {
    Expression result{kind, static_cast<uint32_t>(symbol), {}};
    result.operands.push_back(std::move(left));
    if (right) result.operands.push_back(std::move(*right));
    return result;
  }

  Expression expression() {
    Expression low = chain(0);
    return accept("..") ? apply(Kind::range, '.', std::move(low), chain(0)) : low;
  }

  Expression chain(size_t tightness) {
    static constexpr std::array<std::string_view, 3> operators = {"+ -", "* / \\", "**"};
    if (tightness == operators.size()) return operand();
    Level level(*this);
    Expression left = chain(tightness + 1);
    while (peek().kind == Token::Kind::symbol && has_word(operators[tightness], peek().text)) {
      level.deepen();
      const bool power = sees("**");
      const char symbol = tokens_[at_++].text[0];
      left = apply(Kind::arithmetic, power ? '^' : symbol, std::move(left),
                   chain(power ? tightness : tightness + 1));
    }
    return left;
  }

  Expression operand() {
    Level level(*this);
    TermStore& terms = text_.terms;
    if (accept("-")) return apply(Kind::arithmetic, '~', operand());
    if (accept("|")) {
      Expression absolute = apply(Kind::arithmetic, '|', expression());
      expect("|");
      return absolute;
    }
    if (accept("(")) return arguments(terms.atom(""));
    if (sees("#inf") || sees("#sup")) return {Kind::constant, terms.atom(tokens_[at_++].text), {}};
    if (sees("@")) fail("calls to scripts (@) are not supported in a bias");
    const Token token = peek();
    if (token.kind == Token::Kind::number) {
      int32_t value = 0;
      const auto [end, error] = std::from_chars(token.text.begin(), token.text.end(), value);
      if (error != std::errc() || end != token.text.end()) unexpected("an integer of at most 32 bits");
      ++at_;
      return {Kind::constant, terms.integer(value), {}};
    }
    if (token.kind != Token::Kind::name && token.kind != Token::Kind::variable &&
        token.kind != Token::Kind::string) {
      unexpected("a term");
    }
    ++at_;
    if (token.kind == Token::Kind::string) return {Kind::constant, terms.string(token.text), {}};
    if (token.kind == Token::Kind::variable)
      return token.text == "_" ? Expression{Kind::anonymous, 0, {}} : variable(token.text);
    if (accept("(")) return arguments(terms.atom(token.text));
    const auto defined = constants_.find(token.text);
    return defined != constants_.end() ? defined->second
                                       : Expression{Kind::constant, terms.atom(token.text), {}};
  }

  /// After an opening bracket: argument lists with semicolons between them. `(a)` is no tuple; `(a,)` is.
  Expression arguments(Term name) {
    std::vector<Expression> choices;
    do {
      Expression function{Kind::function, name, {}};
      bool comma = true;
      while (comma && !sees(")") && !sees(";")) {
        function.operands.push_back(expression());
        comma = accept(",");
      }
      const bool bracketed = function.operands.size() == 1 && !comma && text_.terms.text(name).empty();
      choices.push_back(bracketed ? std::move(function.operands[0]) : std::move(function));
    } while (accept(";"));
    expect(")");
    return pool_of(std::move(choices));
  }

  const Source& source_;
  Text& text_;
  std::vector<Token> tokens_;
  size_t at_ = 0;
  int depth_ = 0;
  Statement statement_;
  std::map<std::string_view, Expression> constants_;
};

}  // namespace

void parse(const Source& source, Text& text) { Parser(source, text).run(); }

void add_statements(Text& text, const std::string& statements, int line) {
  const size_t first = text.statements.size();
  parse({text.file, statements}, text);
  for (size_t at = first; at < text.statements.size(); ++at) text.statements[at].line = line;
}

std::string write_term(const TermStore& terms, Term term) {
  if (terms.kind(term) == TermKind::integer) return std::to_string(terms.integer_value(term));
  if (terms.kind(term) == TermKind::string) return '"' + terms.text(term) + '"';
  const std::string& name = terms.text(terms.name(term));
  if (terms.arity(term) == 0 && !name.empty()) return name;
  if (terms.nodes(term) > limits::nesting) return name + "(...)";
  std::vector<std::string> args;
  for (const Term arg : terms.args(term)) args.push_back(write_term(terms, arg));
  return fmt::format("{}({}{})", name, fmt::join(args, ","), name.empty() && args.size() == 1 ? "," : "");
}

}  // namespace musper::bias
