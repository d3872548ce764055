#include "task/metagol_metarules.hpp"

#include <fmt/format.h>

#include "task/derived.hpp"

namespace musper {
namespace {

/// A metarule is held as the term `metarule(Subs, Head, Body)`.
enum Part : uint8_t { subs_part, head_part, body_part };

class MetaruleReader {
 public:
  MetaruleReader(const MetagolFile& file, const std::vector<std::string>& learned,
                 const std::map<prolog::Key, Interpreted>& interpreted, const bias::Bounds& bounds)
      : file_(file),
        learned_(learned),
        interpreted_(interpreted),
        bounds_(bounds),
        body_preds_(file.task.body_keys) {}

  /// Each metarule is tried with each learned predicate as its head, since its guard may look at that.
  void read(prolog::Clause clause) {
    place_ = clause.place;
    clause.head = in_usual_form(clause.head);
    for (head_ = 0; head_ < learned_.size(); ++head_) {
      const Term head =
          terms_.list(std::array{terms_.atom(learned_[head_])}, terms_.variable(clause.variables));
      for (const Term solution : file_.solutions(
               clause, terms_.compound(atoms::equals, {terms_.arg(clause.head, head_part), head}))) {
        check_form(solution);
        expand(solution, 0);
      }
    }
  }

 private:
  /// Up to version 2.2 the head and the body were one term. Any version may have a name first.
  Term in_usual_form(Term written) {
    std::vector<Term> parts = terms_.args(written);
    const auto rule = std::ranges::find_if(parts.begin() + 1, parts.end(),
                                           [&](Term part) { return terms_.is(part, atoms::neck, 2); });
    if (rule != parts.end()) parts = {rule[-1], terms_.arg(*rule, 0), terms_.arg(*rule, 1)};
    if (parts.size() < 3) file_.fail(place_, "expected a metarule such as metarule([P,Q],[P,A,B],[[Q,B,A]])");
    return terms_.compound(terms_.name(written), std::span(parts).last(3));
  }

  [[nodiscard]] std::vector<Term> items(Term metarule, Part part) const {
    return file_.items_of(terms_.arg(metarule, part));
  }
  [[nodiscard]] bool is_test(Term literal) const { return terms_.is(literal, "@", 1); }

  void check_form(Term metarule) const {
    if (items(metarule, head_part).empty() ||
        (terms_.arg(metarule, body_part) != atoms::nil && items(metarule, body_part).empty()))
      file_.fail(place_, "expected lists as the head and the body, as in metarule([P,Q],[P,A,B],[[Q,B,A]])");
    for (const Term literal : items(metarule, body_part)) {
      const std::vector<Term> atom = file_.items_of(literal);
      if (!is_test(literal) &&
          (atom.empty() || !(terms_.is_variable(atom[0]) || terms_.kind(atom[0]) == TermKind::atom)))
        file_.fail(place_, "expected a list of atoms as the body, as in [[Q,A,C],[R,C,B]]");
    }
  }

  [[nodiscard]] bool are_plain(std::span<const Term> args) const {
    return std::ranges::all_of(
        args, [&](Term arg) { return terms_.is_variable(arg) && std::ranges::count(args, arg) == 1; });
  }

  [[nodiscard]] bool is_learned(Term name) const {
    return terms_.kind(name) == TermKind::atom && std::ranges::count(learned_, terms_.text(name)) > 0;
  }

  [[nodiscard]] bool is_tested(Term metarule, Term variable) const {
    return std::ranges::any_of(items(metarule, body_part), [&](Term literal) {
      return is_test(literal) &&
             std::ranges::count(terms_.variables(literal), terms_.variable_number(variable)) > 0;
    });
  }

  /// What a predicate variable may take: a body_pred, or an invention that is later than the head.
  [[nodiscard]] std::vector<Term> names_of_arity(size_t arity) const {
    std::vector<Term> names;
    for (const prolog::Key key : body_preds_) {
      if (prolog::arity_of(key) == arity) names.push_back(prolog::name_of(key));
    }
    for (const std::string& name : std::span(learned_).subspan(head_ + 1)) names.push_back(terms_.atom(name));
    return names;
  }

  void expand_with(Term metarule, Term variable, const std::vector<Term>& names, size_t at) {
    std::vector<Term> values;
    for (uint32_t number = 0; number <= terms_.variable_number(variable); ++number)
      values.push_back(terms_.variable(number));
    for (const Term name : names) {
      values.back() = name;
      expand(with_values(terms_, metarule, values), at);
    }
  }

  /// Puts names for the predicate variables that the search cannot choose, from this body atom on.
  void expand(Term metarule, size_t at) {
    const std::vector<Term> body = items(metarule, body_part);
    if (at == body.size()) return add_with_and_without_tests(metarule);
    if (is_test(body[at])) return expand(metarule, at + 1);
    const std::vector<Term> atom = file_.items_of(body[at]);
    const std::span args = std::span(atom).subspan(1);
    if (terms_.is_variable(atom[0])) {
      for (const auto& [key, own] : interpreted_) {
        if (prolog::arity_of(key) == args.size() && !own.calls.empty())
          expand_with(metarule, atom[0], {prolog::name_of(key)}, at);
      }
      if (!are_plain(args) || is_tested(metarule, atom[0]))
        return expand_with(metarule, atom[0], names_of_arity(args.size()), at);
    }
    for (const auto& [argument, arity] : calls_of(atom)) {
      if (!terms_.is_variable(args[argument])) continue;
      if (std::ranges::count(items(metarule, subs_part), args[argument]) > 0)
        expand_with(metarule, args[argument], names_of_arity(arity), at);
      return;
    }
    expand(metarule, at + 1);
  }

  [[nodiscard]] std::map<uint32_t, uint32_t> calls_of(const std::vector<Term>& atom) const {
    const auto found = interpreted_.find(prolog::key_of(atom[0], static_cast<uint32_t>(atom.size() - 1)));
    return found == interpreted_.end() ? std::map<uint32_t, uint32_t>() : found->second.calls;
  }

  /// A test without variables is about the choice of predicates, and is settled here.
  void add_with_and_without_tests(Term metarule) {
    constexpr size_t most_combined = 4;
    std::vector<Term> tests;
    for (const Term literal : items(metarule, body_part)) {
      if (!is_test(literal)) continue;
      const Term goal = terms_.arg(literal, 0);
      if (terms_.ground(goal) && file_.solutions({atoms::truth, goal, 0, place_}).empty()) return;
      if (!terms_.ground(goal) && terms_.callable(goal)) tests.push_back(goal);
    }
    const uint32_t choices = tests.size() <= most_combined ? bit(static_cast<int>(tests.size())) : 2;
    for (uint32_t choice = 0; choice < choices; ++choice) {
      std::vector<Term> chosen;
      for (size_t at = 0; at < tests.size(); ++at) {
        if (has_bit(choice, tests.size() <= most_combined ? static_cast<int>(at) : 0))
          chosen.push_back(tests[at]);
      }
      add(metarule, chosen);
    }
  }

  void add_atom(RuleLowering& rule, const std::vector<Term>& atom) {
    const std::vector args(atom.begin() + 1, atom.end());
    if (terms_.is_variable(atom[0])) return rule.add_call({{}, terms_.variable_number(atom[0]), {}}, args);
    if (is_learned(atom[0]) || are_plain(args)) {
      if (!is_learned(atom[0]))
        file_.declare(prolog::key_of(atom[0], static_cast<uint32_t>(args.size())), place_);
      return rule.add_call({terms_.text(atom[0]), 0, {}}, args);
    }
    std::vector<std::pair<std::string, int>> passed;
    for (const auto& [argument, arity] : calls_of(atom)) {
      if (is_learned(args[argument])) passed.emplace_back(terms_.text(args[argument]), arity);
    }
    rule.add_goal(terms_.compound(atom[0], args), std::move(passed));
  }

  void add(Term metarule, const std::vector<Term>& tests) {
    bias::Bias& bias = file_.task.bias;
    const std::vector<Term> head = items(metarule, head_part);
    if (head_ == 0 && std::ssize(head) - 1 != bias.heads[0].arity) return;
    RuleLowering rule(file_.task, known_, {}, place_, {head.begin() + 1, head.end()});
    for (const Term literal : items(metarule, body_part)) {
      if (!is_test(literal)) add_atom(rule, file_.items_of(literal));
    }
    for (const Term test : tests) rule.add_goal(test);
    bias::NamedMetarule named = rule.rule();
    named.head = learned_[head_];
    const std::vector<Term>& variables = rule.variables();
    for (const Term filled : items(metarule, subs_part)) {
      if (const auto found = std::ranges::find(variables, filled); found != variables.end())
        named.constants |= bit(static_cast<int>(found - variables.begin()));
    }
    if (std::ssize(named.body) > limits::body)
      file_.fail(place_, fmt::format("a body can have at most {} literals", limits::body));
    if (std::ssize(named.body) > bounds_.max_body.value_or(limits::body) ||
        std::ssize(variables) > bounds_.max_vars.value_or(limits::variables))
      return;
    if (std::ssize(bias.metarules) == limits::predicates)
      file_.fail(
          place_,
          fmt::format("with a predicate in each place that needs one, there are more than {} metarules",
                      limits::predicates));
    bias.max_vars = std::max(bias.max_vars, static_cast<int>(variables.size()));
    bias.max_body = std::max(bias.max_body, static_cast<int>(named.body.size()));
    bias.metarules.push_back(std::move(named));
  }

  const MetagolFile& file_;
  TermStore& terms_ = file_.terms;
  const std::vector<std::string>& learned_;
  const std::map<prolog::Key, Interpreted>& interpreted_;
  const bias::Bounds& bounds_;
  std::vector<prolog::Key> body_preds_;
  RuleLowering::Known known_;
  /// Of the metarule in hand.
  prolog::Place place_;
  size_t head_ = 0;
};

}  // namespace

void read_metarules(const MetagolFile& file, const std::vector<std::string>& learned,
                    const std::map<prolog::Key, Interpreted>& interpreted, const bias::Bounds& bounds) {
  file.task.bias.max_vars =
      std::max(1, std::ranges::max(file.task.bias.heads, {}, &bias::Declaration::arity).arity);
  file.task.bias.max_body = 1;
  MetaruleReader reader(file, learned, interpreted, bounds);
  for (const uint32_t arity : {2U, 3U, 4U}) {
    for (const prolog::Clause& clause : file.clauses_of("metarule", arity)) reader.read(clause);
  }
}

}  // namespace musper
