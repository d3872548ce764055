#include "task/metagol.hpp"

#include <fmt/format.h>

#include <set>

#include "prolog/call_graph.hpp"
#include "prolog/writer.hpp"
#include "task/examples.hpp"
#include "task/metagol_metarules.hpp"

namespace musper {
namespace {

constexpr std::string_view metagol_prelude = R"(
:- op(950, fx, @), nb_setval('$provided', metagol), dynamic('$learn'/1), dynamic(metagol:type/3).
learn(Pos, Neg) :- learn_seq([Pos/Neg], _).
learn(Pos, Neg, []) :- learn(Pos, Neg).
learn_seq(Tasks, []) :-
    must_be(list, Tasks), forall(member(Task, Tasks), ( Task = Pos/Neg, must_be(list, Pos), must_be(list, Neg) )),
    assertz('$learn'(Tasks)).
pprint(_).
)";

/// Metagol's test, as the one that --functional-test looks for.
constexpr std::string_view functional_test = R"(
non_functional(Example) :- Example =.. Atom, func_test(Atom, Other, Condition), Goal =.. Other, call(Goal), \+ Condition.
)";

class MetagolReader {
 public:
  MetagolReader(TaskFiles& task, prolog::Consulter& consulter, const LoadOptions& options, Warnings& warnings)
      : file_(task, consulter), options_(options), warnings_(warnings) {}

  void run(const Source& source) {
    bias_.text.file = source.name;
    file_.consulter.consult_prelude("Metagol's predicates", metagol_prelude);
    file_.consulter.consult(source);
    read_tasks(call_of_learn());
    const std::vector<prolog::Key> earlier = consult_earlier_rules();
    const std::vector<std::string> learned = read_settings();
    const std::map<prolog::Key, Interpreted> interpreted = read_interpreted(file_);
    read_body_predicates(earlier, interpreted);
    add_type(terms_.atom(learned[0]), static_cast<uint32_t>(bias_.heads[0].arity), "head_pred");
    for (const std::string& name : std::span(learned).subspan(1)) {
      for (uint32_t arity = 1; arity <= limits::arity; ++arity)
        add_type(terms_.atom(name), arity, "head_pred");
    }
    read_metarules(file_, learned, interpreted, options_.bounds);
    if (bias_.metarules.empty()) file_.fail({}, "no metarule fits the predicate to learn");
    bias_.recursion = bias_.mutual_recursion = bias_.non_datalog = bias_.allow_singletons = true;
    bias_.max_recursive_calls = limits::body;
    bias_.max_magic = limits::variables;
  }

 private:
  /// The predicates without arguments that lead to `learn`, less those that one of them calls.
  [[nodiscard]] std::set<std::string> goals_that_learn() const {
    std::set<std::string> goals;
    std::set<std::string> called;
    for (const auto& [key, procedure] : database_.user) {
      if (prolog::arity_of(key) > 0) continue;
      std::set<std::string> reached;
      bool learns = false;
      prolog::for_each_call(
          database_, procedure.clauses, prolog::user_module, [&, own = key](const prolog::Call& call) {
            learns = learns || call.key == prolog::key_of(terms_.atom("learn_seq"), 2);
            if (terms_.callable(call.goal) && prolog::arity_of(call.key) == 0 && call.key != own)
              reached.insert(prolog::write_term(terms_, prolog::name_of(call.key)));
          });
      if (!learns) continue;
      goals.insert(prolog::write_term(terms_, prolog::name_of(key)));
      called.merge(reached);
    }
    std::erase_if(goals, [&](const std::string& goal) { return called.contains(goal); });
    return goals;
  }

  void run_goal(const std::string& text) {
    const std::string sentence = text + " .";
    const Term goal = prolog::Reader("--goal", sentence, terms_, database_.operators)
                          .next()
                          .value_or(prolog::Sentence{atoms::fail})
                          .term;
    const prolog::Procedure* procedure =
        terms_.callable(goal) ? database_.find_defined(prolog::key_of(terms_, goal)) : nullptr;
    if (procedure == nullptr || procedure->clauses.empty())
      file_.fail({}, fmt::format("--goal names {}, which this file does not define", text));
    const prolog::Place place = procedure->clauses[0].place;
    const size_t before = file_.clauses_of("$learn", 1).size();
    const prolog::Run run = file_.consulter.solve(goal, place, [](prolog::Machine&) { return false; });
    if (file_.clauses_of("$learn", 1).size() == before)
      file_.fail(place, fmt::format("{} {} before it calls learn/2", text,
                                    run.trouble.empty() ? "ends" : "stops with " + run.trouble));
  }

  prolog::Clause call_of_learn() {
    const size_t while_loading = file_.clauses_of("$learn", 1).size();
    std::set<std::string> goals{options_.goal};
    if (options_.goal.empty()) goals = while_loading == 0 ? goals_that_learn() : std::set<std::string>();
    if (goals.size() > 1)
      file_.fail({}, fmt::format("loading this file calls no learn/2; choose one of {} with --goal",
                                 fmt::join(goals, ", ")));
    if (!goals.empty()) run_goal(*goals.begin());
    const std::vector<prolog::Clause> calls = file_.clauses_of("$learn", 1);
    if (calls.empty())
      file_.fail({},
                 "nothing in this file calls learn/2 or modeh/2, so it is no task of Metagol's or Aleph's; a "
                 "Popper task is a folder");
    const size_t first = goals.empty() ? 0 : while_loading;
    if (first + 1 < calls.size())
      warnings_.push_back(
          fmt::format("{}: only the first call of learn is learned, so this one is left out; learn_seq/2 "
                      "takes several tasks",
                      database_.describe(calls[first + 1].place)));
    return calls[first];
  }

  void read_tasks(const prolog::Clause& call) {
    std::vector<Term> tasks = file_.items_of(terms_.arg(call.head, 0));
    if (tasks.empty()) file_.fail(call.place, "learn_seq needs a task");
    if (options_.stage) tasks = {tasks.at(options_.stage->number)};
    task_.is_sequence = tasks.size() > 1;
    for (const Term own : tasks) read_task(own, call.place);
  }

  void read_task(Term task, prolog::Place place) {
    const std::vector<Term> positives = file_.items_of(terms_.arg(task, 0));
    if (positives.empty() || !terms_.callable(positives[0]))
      file_.fail(place, "learn needs a positive example, which names the predicate to learn");
    declare_target(positives[0], place);
    std::vector<prolog::Clause> labelled;
    for (const uint32_t sign : {0U, 1U}) {
      for (const Term atom : file_.items_of(terms_.arg(task, sign))) {
        if (prolog::key_of(terms_, atom) != task_.head_keys.back())
          file_.fail(place, fmt::format("examples of {} are not supported beside those of {}",
                                        prolog::write_indicator(terms_, atom),
                                        database_.indicator(task_.head_keys.back())));
        labelled.push_back(
            {terms_.compound(terms_.atom(sign == 0 ? "pos" : "neg"), {atom}), atoms::truth, 0, place});
      }
    }
    read_examples(task_, labelled, file_.consulter, warnings_);
  }

  void declare_target(Term example, prolog::Place place) {
    const auto arity = static_cast<int>(terms_.arity(example));
    if (arity > limits::arity) file_.fail(place, fmt::format("the limit on arity is {}", limits::arity));
    if (std::ranges::count(task_.head_keys, prolog::key_of(terms_, example)) > 0)
      file_.fail(place, fmt::format("two tasks of learn_seq for {} are not supported",
                                    prolog::write_indicator(terms_, example)));
    bias_.heads.push_back(
        {terms_.text(terms_.name(example)), arity, std::vector<TypeId>(arity, any_type), {}, place.line});
    task_.head_keys.push_back(prolog::key_of(terms_, example));
    task_.examples.emplace_back();
  }

  /// Gives the predicates that they define.
  std::vector<prolog::Key> consult_earlier_rules() {
    std::vector<prolog::Key> defined;
    if (!options_.stage) return defined;
    file_.consulter.consult({"the earlier tasks' rules", options_.stage->earlier_rules},
                            [&](const prolog::Clause& clause) {
                              defined.push_back(prolog::key_of(terms_, clause.head));
                              return false;
                            });
    return defined;
  }

  int setting(std::string_view name, int otherwise, int least) {
    const std::vector<prolog::Clause> facts = file_.clauses_of(name, 1, "metagol");
    if (facts.empty()) return otherwise;
    const Term value = terms_.arg(facts.back().head, 0);
    if (terms_.kind(value) != TermKind::integer || terms_.integer_value(value) < least ||
        terms_.integer_value(value) > limits::rules)
      file_.fail(facts.back().place,
                 fmt::format("{} must be a number from {} to the limit of {}", name, least, limits::rules));
    return static_cast<int>(terms_.integer_value(value));
  }

  /// Gives the names of the target and of the predicates that may be invented.
  std::vector<std::string> read_settings() {
    constexpr int usual_clauses = 10;
    bias_.max_clauses = options_.bounds.max_clauses.value_or(setting("max_clauses", usual_clauses, 1));
    std::vector<std::string> learned{bias_.heads[0].name};
    const int inventions = setting("max_inv_preds", limits::rules, 0);
    for (int number = 1; number < bias_.max_clauses; ++number) {
      std::string name = fmt::format("{}_{}", bias_.heads[0].name, number);
      for (uint32_t arity = 0; arity <= limits::arity; ++arity) {
        if (database_.find(prolog::key_of(terms_.atom(name), arity)) != nullptr) name += '_';
      }
      bias_.invented_names.push_back(name);
      if (number <= inventions) learned.push_back(name);
    }
    if (const std::vector<prolog::Clause> functional = file_.clauses_of("functional", 0, "metagol");
        !functional.empty()) {
      if (file_.clauses_of("func_test", 3).empty())
        file_.fail(functional[0].place, "metagol:functional needs a func_test/3");
      bias_.functional = true;
      file_.consulter.consult({"Metagol's functional test", std::string(functional_test)});
    }
    return learned;
  }

  void add_type(Term name, uint32_t arity, std::string_view kind) {
    const prolog::ModuleId module = file_.consulter.module_named(terms_.atom("metagol"));
    const Term fact = terms_.compound(terms_.atom("type"), {name, terms_.integer(arity), terms_.atom(kind)});
    database_.modules[module].procedures[prolog::key_of(terms_, fact)].clauses.push_back(
        {fact, atoms::truth, 0, {}});
  }

  void read_body_predicates(const std::vector<prolog::Key>& earlier,
                            const std::map<prolog::Key, Interpreted>& interpreted) {
    const auto add = [&](prolog::Key key, prolog::Place place) {
      if (file_.declare(key, place)) add_type(prolog::name_of(key), prolog::arity_of(key), "body_pred");
    };
    // Up to version 2.2 they were called prim.
    for (const auto& [key, place] :
         file_.listed(file_.clauses_of("body_pred", 1).empty() ? "prim" : "body_pred"))
      add(key, place);
    for (const prolog::Key key : earlier) add(key, {});
    for (const auto& [key, own] : interpreted) {
      if (own.calls.empty()) add(key, own.place);
    }
    bias_.body_preds = bias_.body.size();
  }

  MetagolFile file_;
  const LoadOptions& options_;
  Warnings& warnings_;
  TaskFiles& task_ = file_.task;
  prolog::Database& database_ = task_.database;
  TermStore& terms_ = database_.terms;
  bias::Bias& bias_ = task_.bias;
};

}  // namespace

void consult_metagol(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                     const LoadOptions& options, Warnings& warnings) {
  MetagolReader(task, consulter, options, warnings).run(source);
}

}  // namespace musper
