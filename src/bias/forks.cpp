#include "bias/forks.hpp"

#include <fmt/format.h>

#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::bias {
namespace {

/// The name of a numerical predicate, if the expression holds one as a constant.
std::optional<std::string> numerical_name_in(const Bias& bias, const Expression& expression) {
  const TermStore& terms = bias.text.terms;
  for (const Declaration& numerical : bias.numerical) {
    if (expression.kind == Expression::Kind::constant && terms.is(expression.value, numerical.name, 0))
      return numerical.name;
  }
  for (const Expression& operand : expression.operands) {
    if (auto name = numerical_name_in(bias, operand)) return name;
  }
  return std::nullopt;
}

class ForkReader {
 public:
  ForkReader(Bias& bias, const AtomsOf& atoms, Warnings& warnings)
      : bias_(bias), atoms_(atoms), warnings_(warnings) {}

  void run() {
    take_numerical();
    for (const Atom& atom : atoms_("bounds", 3)) read_bounds(atom);
    read_magic();
    for (const Atom& atom : atoms_("neg_bk", 1)) read_negatable(atom);
    for (const Atom& atom : atoms_("enable_nepi", 0)) {
      if (bias_.mutual_recursion || bias_.invention)
        fail(atom.line, "enable_nepi is not supported together with enable_mutual_recursion or enable_pi");
      bias_.negated_invention = bias_.no_singletons = true;
    }
    for (const Statement& statement : bias_.text.statements)
      refuse_reading_numerical(statement.body, statement.line);
  }

 private:
  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError(bias_.text.file, line, cause);
  }
  void warn(int line, const std::string& cause) {
    warnings_.push_back(fmt::format("{}:{}: {}", bias_.text.file, line, cause));
  }
  [[nodiscard]] bool is_integer(Term term) const { return terms_.kind(term) == TermKind::integer; }
  [[nodiscard]] bool names(Term term, const Declaration& declaration) const {
    return (terms_.kind(term) == TermKind::atom || terms_.kind(term) == TermKind::string) &&
           terms_.text(term) == declaration.name;
  }
  [[nodiscard]] std::vector<Term> items(Term tuple) const {
    return terms_.callable(tuple) && terms_.text(terms_.name(tuple)).empty() ? terms_.args(tuple)
                                                                             : std::vector{tuple};
  }

  void take_numerical() {
    for (Declaration& declared : bias_.body) {
      if (!declared.traits.numerical) continue;
      const std::string indicator = fmt::format("{}/{}", declared.name, declared.arity);
      if (indicator == "mult/3") {
        warn(declared.line,
             "numerical_pred(mult,3) is not supported, so mult is left out of the hypothesis space");
        continue;
      }
      if (!has_word("geq/2 leq/2 add/3", indicator))
        fail(declared.line, "a numerical_pred is geq/2, leq/2, add/3 or mult/3, not " + indicator);
      if (declared.arity == 2)
        declared.traits.opening = {declared.name == "geq" ? Opening::Kind::at_least : Opening::Kind::at_most,
                                   0, bit(1)};
      bias_.numerical.push_back(declared);
    }
    std::erase_if(bias_.body, [](const Declaration& declared) { return declared.traits.numerical; });
  }

  void read_bounds(const Atom& atom) {
    constexpr int64_t largest = int64_t{1} << 53U;
    const std::vector<Term> args = terms_.args(atom.term);
    const std::vector<Term> range = items(args[2]);
    const auto is_bound = [&](Term term) {
      return is_integer(term) && terms_.integer_value(term) >= -largest &&
             terms_.integer_value(term) <= largest;
    };
    if (terms_.is(args[0], "mult", 0) || bias_.numerical.empty()) return;
    if (range.size() != 2 || !is_bound(range[0]) || !is_bound(range[1]) ||
        terms_.integer_value(range[0]) > terms_.integer_value(range[1]))
      fail(atom.line, "expected two integers in order, as in bounds(geq,1,(0,10))");
    bool used = false;
    for (Declaration& declared : bias_.numerical) {
      std::optional<Opening>& threshold = declared.traits.opening;
      if (!names(args[0], declared) || !threshold || !is_integer(args[1]) ||
          terms_.integer_value(args[1]) != 1)
        continue;
      threshold->lowest = std::max(threshold->lowest, static_cast<double>(terms_.integer_value(range[0])));
      threshold->highest = std::min(threshold->highest, static_cast<double>(terms_.integer_value(range[1])));
      if (threshold->lowest > threshold->highest)
        fail(atom.line, "no number lies within these bounds and the earlier ones");
      used = true;
    }
    if (!used) fail(atom.line, "bounds are supported only for argument 1 of a numerical_pred geq or leq");
  }

  /// Makes magic the arguments that `chosen(declaration, argument)` accepts, and returns whether there are
  /// any.
  template <class Chosen>
  bool make_magic(Chosen chosen) {
    bool any = false;
    for (std::vector<Declaration>* group : {&bias_.heads, &bias_.body}) {
      for (Declaration& declared : *group) {
        for (int at = 0; at < declared.arity; ++at) {
          if (!chosen(declared, at)) continue;
          declared.traits.magic |= bit(at);
          any = true;
        }
      }
    }
    return any;
  }

  void read_magic() {
    if (!atoms_("magic_value_all", 0).empty()) make_magic([](const Declaration&, int) { return true; });
    for (const Atom& atom : atoms_("magic_value_type", 1)) {
      const Term type = terms_.arg(atom.term, 0);
      if (!make_magic([&](const Declaration& declared, int at) {
            return declared.types[at] != any_type && bias_.type_terms[declared.types[at]] == type;
          }))
        warn(atom.line, fmt::format("no argument has the type {}, so this allows no constant",
                                    write_term(terms_, type)));
    }
    for (const Atom& atom : atoms_("magic_value", 2)) {
      const std::vector<Term> args = terms_.args(atom.term);
      if (!is_integer(args[1]))
        fail(atom.line, "expected a predicate and an argument's number, as in magic_value(colour,1)");
      if (!make_magic([&](const Declaration& declared, int at) {
            return names(args[0], declared) && terms_.integer_value(args[1]) == at;
          }))
        warn(atom.line,
             "no declared predicate has this argument, so this allows no constant; arguments count from 0");
    }
  }

  void read_negatable(const Atom& atom) {
    bias_.no_singletons = true;
    for (const Term name : items(terms_.arg(atom.term, 0))) {
      const auto is_named = [&](const Declaration& declared) { return names(name, declared); };
      if (std::ranges::any_of(bias_.negatable, is_named)) continue;
      if (std::ranges::none_of(bias_.body, is_named))
        warn(atom.line,
             fmt::format("{} is no body_pred, so neg_bk has no effect on it", write_term(terms_, name)));
      std::ranges::copy_if(bias_.body, std::back_inserter(bias_.negatable), is_named);
    }
  }

  /// The generator has no variable for a threshold, so a constraint could not see such a literal as written.
  void refuse_reading_numerical(const std::vector<Condition>& conditions, int line) const {
    for (const Condition& condition : conditions) {
      std::optional<std::string> name = numerical_name_in(bias_, condition.subject);
      for (const Guard& guard : condition.guards) name = name ? name : numerical_name_in(bias_, guard.bound);
      if (name) fail(line, fmt::format("a condition on the numerical_pred {} is not supported", *name));
      for (const Element& element : condition.elements) refuse_reading_numerical(element.conditions, line);
    }
  }

  Bias& bias_;
  const TermStore& terms_ = bias_.text.terms;
  const AtomsOf& atoms_;
  Warnings& warnings_;
};

}  // namespace

void read_fork_declarations(Bias& bias, const AtomsOf& atoms, Warnings& warnings) {
  ForkReader(bias, atoms, warnings).run();
}

}  // namespace musper::bias
