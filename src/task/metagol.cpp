#include "task/metagol.hpp"

#include <fmt/format.h>

#include "prolog/writer.hpp"
#include "task/derived.hpp"
#include "task/examples.hpp"

namespace musper {
namespace {

constexpr std::string_view metagol_prelude = R"(
:- op(950, fx, @), nb_setval('$provided', metagol), dynamic('$learn'/2), dynamic(metagol:type/3).
learn(Pos, Neg) :- must_be(list, Pos), must_be(list, Neg), assertz('$learn'(Pos, Neg)).
learn(Pos, Neg, []) :- learn(Pos, Neg).
learn_seq(_, _) :- assertz('$learn'(learn_seq, [])).
pprint(_).
)";

/// Metagol's test, as the one that --functional-test looks for.
constexpr std::string_view functional_test = R"(
non_functional(Example) :- Example =.. Atom, func_test(Atom, Other, Condition), Goal =.. Other, call(Goal), \+ Condition.
)";

class MetagolReader {
 public:
  MetagolReader(TaskFiles& task, prolog::Consulter& consulter, const LoadOptions& options, Warnings& warnings)
      : task_(task), consulter_(consulter), options_(options), warnings_(warnings) {}

  void run(const Source& source) {
    bias_.text.file = source.name;
    consulter_.consult_prelude("Metagol's predicates", metagol_prelude);
    consulter_.consult(source);
    if (!clauses_of("ibk", 2).empty())
      fail(clauses_of("ibk", 2)[0].place, "Metagol's ibk/2 is not supported");
    read_examples();
    read_settings();
    read_body_predicates();
    read_metarules();
    if (bias_.metarules.empty()) fail({}, "no metarule fits the predicate to learn");
    bias_.recursion = bias_.mutual_recursion = bias_.non_datalog = bias_.allow_singletons = true;
    bias_.max_recursive_calls = limits::body;
    bias_.max_magic = limits::variables;
  }

 private:
  [[noreturn]] void fail(prolog::Place place, const std::string& cause) const {
    throw InputError(place.file == 0 ? bias_.text.file : database_.files[place.file], place.line, cause);
  }

  /// None unless it is a proper list.
  [[nodiscard]] std::vector<Term> items_of(Term list) const {
    std::vector<Term> items;
    for (; terms_.is(list, atoms::cons, 2); list = terms_.arg(list, 1)) items.push_back(terms_.arg(list, 0));
    return list == atoms::nil ? items : std::vector<Term>();
  }

  std::vector<prolog::Clause> clauses_of(std::string_view name, uint32_t arity,
                                         std::string_view module = "user") {
    const prolog::Procedure* procedure = database_.find_defined(prolog::key_of(terms_.atom(name), arity),
                                                                consulter_.module_named(terms_.atom(module)));
    return procedure == nullptr ? std::vector<prolog::Clause>() : procedure->clauses;
  }

  /// The instances of the clause's head for which `condition` and its body hold.
  std::vector<Term> solutions(const prolog::Clause& clause, Term condition = atoms::truth) {
    // The head goes into the query so that the query knows all of its variables.
    const Term same = terms_.compound(atoms::equals, {clause.head, clause.head});
    const Term goal =
        terms_.compound(atoms::comma, {same, terms_.compound(atoms::comma, {condition, clause.body})});
    std::vector<Term> found;
    const prolog::Run run = consulter_.solve(goal, clause.place, [&](prolog::Machine& machine) {
      found.push_back(machine.instance(clause.head));
      return found.size() < limits::predicates;
    });
    if (run.waiting) database_.refuse(*run.waiting);
    if (run.ending != prolog::Ending::exhausted)
      fail(clause.place, run.trouble.empty() ? "this rule does not finish within the limits"
                                             : "this rule stops with " + run.trouble);
    return found;
  }

  void read_examples() {
    const std::vector<prolog::Clause> calls = clauses_of("$learn", 2);
    if (calls.empty())
      fail({}, "loading this file calls no learn/2, so it is no Metagol task; a Popper task is a folder");
    const prolog::Place place = calls[0].place;
    if (terms_.is(terms_.arg(calls[0].head, 0), "learn_seq", 0))
      fail(place, "Metagol's learn_seq/2 is not supported");
    std::vector<prolog::Clause> labelled;
    for (const uint32_t sign : {0U, 1U}) {
      for (const Term atom : items_of(terms_.arg(calls[0].head, sign))) {
        if (labelled.empty() && (sign == 1 || !terms_.callable(atom))) break;
        if (labelled.empty()) declare_target(atom, place);
        if (prolog::key_of(terms_, atom) != task_.head_keys[0])
          fail(place,
               fmt::format("examples of {} are not supported beside those of {}",
                           prolog::write_indicator(terms_, atom), database_.indicator(task_.head_keys[0])));
        labelled.push_back(
            {terms_.compound(terms_.atom(sign == 0 ? "pos" : "neg"), {atom}), atoms::truth, 0, place});
      }
    }
    if (labelled.empty()) fail(place, "learn needs a positive example, which names the predicate to learn");
    musper::read_examples(task_, labelled, consulter_, warnings_);
  }

  void declare_target(Term example, prolog::Place place) {
    const auto arity = static_cast<int>(terms_.arity(example));
    if (arity > limits::arity) fail(place, fmt::format("the limit on arity is {}", limits::arity));
    bias_.heads.push_back(
        {terms_.text(terms_.name(example)), arity, std::vector<TypeId>(arity, any_type), {}, place.line});
    task_.head_keys.push_back(prolog::key_of(terms_, example));
    task_.examples.resize(1);
  }

  int setting(std::string_view name, int otherwise, int least) {
    const std::vector<prolog::Clause> facts = clauses_of(name, 1, "metagol");
    if (facts.empty()) return otherwise;
    const Term value = terms_.arg(facts.back().head, 0);
    if (terms_.kind(value) != TermKind::integer || terms_.integer_value(value) < least ||
        terms_.integer_value(value) > limits::rules)
      fail(facts.back().place,
           fmt::format("{} must be a number from {} to the limit of {}", name, least, limits::rules));
    return static_cast<int>(terms_.integer_value(value));
  }

  void read_settings() {
    constexpr int usual_clauses = 10;
    bias_.max_clauses = options_.bounds.max_clauses.value_or(setting("max_clauses", usual_clauses, 1));
    inventions_ = std::min(bias_.max_clauses - 1, setting("max_inv_preds", limits::rules, 0));
    for (int number = 1; number < bias_.max_clauses; ++number) {
      std::string name = fmt::format("{}_{}", bias_.heads[0].name, number);
      for (uint32_t arity = 0; arity <= limits::arity; ++arity) {
        if (database_.find(prolog::key_of(terms_.atom(name), arity)) != nullptr) name += '_';
      }
      bias_.invented_names.push_back(name);
    }
    const std::vector<prolog::Clause> functional = clauses_of("functional", 0, "metagol");
    if (functional.empty()) return;
    if (clauses_of("func_test", 3).empty())
      fail(functional[0].place, "metagol:functional needs a func_test/3");
    bias_.functional = true;
    consulter_.consult({"Metagol's functional test", std::string(functional_test)});
  }

  /// Gives whether it is new.
  bool declare(prolog::Key key, prolog::Place place) {
    if (key == task_.head_keys[0] || std::ranges::count(task_.body_keys, key) > 0) return false;
    const auto arity = static_cast<int>(prolog::arity_of(key));
    if (arity > limits::arity) fail(place, fmt::format("the limit on arity is {}", limits::arity));
    add_body_goal(task_, {"", arity, std::vector<TypeId>(arity, any_type), {}, place.line},
                  prolog::general_goal(terms_, key));
    return true;
  }

  void add_type(Term name, uint32_t arity, std::string_view kind) {
    const prolog::ModuleId module = consulter_.module_named(terms_.atom("metagol"));
    const Term fact = terms_.compound(terms_.atom("type"), {name, terms_.integer(arity), terms_.atom(kind)});
    database_.modules[module].procedures[prolog::key_of(terms_, fact)].clauses.push_back(
        {fact, atoms::truth, 0, {}});
  }

  void read_body_predicates() {
    for (const prolog::Clause& clause : clauses_of("body_pred", 1)) {
      for (const Term declared : solutions(clause)) {
        const std::optional<prolog::Key> key = prolog::read_indicator(terms_, terms_.arg(declared, 0));
        if (!key) fail(clause.place, "expected a name and an arity, as in body_pred(parent/2)");
        if (declare(*key, clause.place)) add_type(prolog::name_of(*key), prolog::arity_of(*key), "body_pred");
      }
    }
    bias_.body_preds = bias_.body.size();
  }

  /// Each metarule is tried with each learned predicate as its head, since its guard may look at that.
  void read_metarules() {
    std::vector<std::string> learned{bias_.heads[0].name};
    learned.insert(learned.end(), bias_.invented_names.begin(), bias_.invented_names.begin() + inventions_);
    add_type(terms_.atom(learned[0]), static_cast<uint32_t>(bias_.heads[0].arity), "head_pred");
    for (size_t at = 1; at < learned.size(); ++at) {
      for (uint32_t arity = 1; arity <= limits::arity; ++arity)
        add_type(terms_.atom(learned[at]), arity, "head_pred");
    }
    bias_.max_vars = std::max(1, bias_.heads[0].arity);
    bias_.max_body = 1;
    for (const uint32_t arity : {3U, 4U}) {
      for (const prolog::Clause& clause : clauses_of("metarule", arity)) {
        for (const std::string& name : learned) {
          const Term head = terms_.list(std::array{terms_.atom(name)}, terms_.variable(clause.variables));
          for (const Term solution :
               solutions(clause, terms_.compound(atoms::equals, {terms_.arg(clause.head, arity - 2), head})))
            read_metarule(solution, clause.place, learned);
        }
      }
    }
  }

  /// Numbers the variables of an atom such as [Q,A,C] in order of appearance.
  std::vector<Var> arguments_of(const std::vector<Term>& atom, std::vector<Term>& variables,
                                prolog::Place place) const {
    std::vector<Var> args;
    for (const Term arg : std::span(atom).subspan(1)) {
      const auto number = static_cast<size_t>(std::ranges::find(variables, arg) - variables.begin());
      if (number == variables.size()) variables.push_back(arg);
      if (!terms_.is_variable(arg) || std::ranges::count(args, number) > 0)
        fail(place, "a metarule is supported only with distinct variables as the arguments of each atom");
      args.push_back(static_cast<Var>(number));
    }
    if (std::ssize(variables) > limits::variables || std::ssize(args) > limits::arity)
      fail(place, fmt::format("the limits are {} variables in a metarule and {} in an atom",
                              limits::variables, limits::arity));
    return args;
  }

  void read_metarule(Term solution, prolog::Place place, const std::vector<std::string>& learned) {
    const std::vector<Term> parts = terms_.args(solution);
    const std::vector<Term> head = items_of(parts[parts.size() - 2]);
    if (head.empty() || (parts.back() != atoms::nil && items_of(parts.back()).empty()))
      fail(place, "expected lists as the head and the body, as in metarule([P,Q],[P,A,B],[[Q,B,A]])");
    std::vector<Term> variables;
    bias::NamedMetarule metarule{
        terms_.text(head[0]), static_cast<int>(arguments_of(head, variables, place).size()), {}};
    for (const Term literal : items_of(parts.back())) {
      // A test such as @term_gt(A,B) only makes Metagol's own proofs end, and is no part of the rule.
      if (terms_.is(literal, "@", 1)) continue;
      const std::vector<Term> atom = items_of(literal);
      if (atom.empty() || !(terms_.is_variable(atom[0]) || terms_.kind(atom[0]) == TermKind::atom))
        fail(place, "expected a list of atoms as the body, as in [[Q,A,C],[R,C,B]]");
      bias::NamedMetarule::Atom& named =
          metarule.body.emplace_back(bias::NamedMetarule::Atom{{}, 0, arguments_of(atom, variables, place)});
      if (terms_.is_variable(atom[0])) {
        named.variable = terms_.variable_number(atom[0]);
        continue;
      }
      named.name = terms_.text(atom[0]);
      if (std::ranges::count(learned, *named.name) == 0)
        declare(prolog::key_of(atom[0], static_cast<uint32_t>(named.args.size())), place);
    }
    for (const Term filled : items_of(parts[parts.size() - 3])) {
      if (const auto found = std::ranges::find(variables, filled); found != variables.end())
        metarule.constants |= bit(static_cast<int>(found - variables.begin()));
    }
    if (std::ssize(metarule.body) > limits::body)
      fail(place, fmt::format("a body can have at most {} literals", limits::body));
    if (std::ssize(metarule.body) > options_.bounds.max_body.value_or(limits::body) ||
        std::ssize(variables) > options_.bounds.max_vars.value_or(limits::variables))
      return;
    bias_.max_vars = std::max(bias_.max_vars, static_cast<int>(variables.size()));
    bias_.max_body = std::max(bias_.max_body, static_cast<int>(metarule.body.size()));
    if (metarule.head != learned[0] || metarule.arity == bias_.heads[0].arity)
      bias_.metarules.push_back(std::move(metarule));
  }

  TaskFiles& task_;
  prolog::Consulter& consulter_;
  const LoadOptions& options_;
  Warnings& warnings_;
  prolog::Database& database_ = task_.database;
  TermStore& terms_ = database_.terms;
  bias::Bias& bias_ = task_.bias;
  int inventions_ = 0;
};

}  // namespace

void consult_metagol(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                     const LoadOptions& options, Warnings& warnings) {
  MetagolReader(task, consulter, options, warnings).run(source);
}

}  // namespace musper
