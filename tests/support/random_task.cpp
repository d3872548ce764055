#include <fmt/format.h>

#include <algorithm>

#include "support/exhaustive.hpp"

namespace reference {
namespace {

class TaskMaker {
 public:
  TaskMaker(uint32_t seed, Flavour flavour, bool noisy)
      : random_(seed),
        closed_(flavour == Flavour::closed_world),
        inverses_(flavour == Flavour::inverses),
        flavour_(closed_ || (inverses_ && seed % 2 == 0) ? Flavour::recursion
                 : inverses_                             ? Flavour::rules
                                                         : flavour),
        noisy_(noisy) {}

  SmallTask make() {
    choose_bounds();
    const int count = flavour_ == Flavour::rules ? 3 + below(2) : task_.max_clauses == 3 ? 2 : 3;
    for (int i = 0; i < count; ++i)
      add_facts(i < 2 ? 2 : flavour_ == Flavour::rules && i == 3 && chance(15) ? 3 : 1 + below(3) / 2);
    if (inverses_) make_inverses();
    // Without directions, a recursive call could leave a guarded predicate's inputs unbound.
    if (inverses_ || ((flavour_ == Flavour::rules || (directed_ && task_.max_clauses == 2)) && chance(40)))
      add_guarded();
    task_.target = task_.predicates.size();
    Predicate& target = declare("f", flavour_ == Flavour::rules && chance(25) ? 1 : 2);
    if (target.declares_direction) target.inputs[0] = true;
    if (chance(35)) add_constraint();
    if (chance(10)) add_constraint();
    add_examples();
    return task_;
  }

 private:
  int below(size_t limit) { return static_cast<int>(random_() % limit); }
  bool chance(int percent) { return below(100) < percent; }

  void choose_bounds() {
    task_.recursion = flavour_ == Flavour::recursion || (flavour_ == Flavour::invention && chance(30));
    task_.invention = flavour_ == Flavour::invention;
    task_.max_clauses = flavour_ != Flavour::rules && chance(35) ? 3 : 2;
    task_.max_vars = flavour_ == Flavour::rules && chance(50) ? 4 : 3;
    task_.max_body = task_.max_clauses == 3 || task_.invention || chance(20) ? 2 : 3;
    if (flavour_ == Flavour::rules && task_.max_vars == 3 && chance(50)) task_.max_body = 4;
    task_.datalog = flavour_ != Flavour::rules || chance(80);
    task_.singletons = chance(70);
    const bool two_inventions = task_.invention && task_.max_clauses == 3;
    typed_ = !two_inventions && chance(40);
    directed_ = !two_inventions && chance(40);
    if (inverses_) std::tie(directed_, task_.max_clauses, task_.max_body) = std::tuple(true, 2, 3);
    if (two_inventions) task_.max_literals = 7;
    if (!two_inventions && chance(10)) task_.max_literals = 4 + below(4);
  }

  Predicate& declare(std::string name, int arity) {
    Predicate predicate{
        std::move(name), arity, Tuple(arity, untyped), std::vector<bool>(arity), false, {}, {}};
    const bool has_types = typed_ && chance(85);
    predicate.declares_direction = directed_ && (flavour_ != Flavour::rules || chance(85));
    for (int i = 0; i < arity; ++i) {
      if (has_types) predicate.types[i] = below(4) / 3;
      if (predicate.declares_direction) predicate.inputs[i] = chance(i == 0 ? 75 : 20);
    }
    return task_.predicates.emplace_back(std::move(predicate));
  }

  void add_facts(int arity) {
    Predicate& predicate = declare(fmt::format("p{}", task_.predicates.size()), arity);
    if (arity == 2 && chance(40)) {
      for (int key = 0; key < constants; ++key) {
        if (chance(85)) predicate.facts.insert({key, below(constants)});
      }
      return;
    }
    const int density = arity == 1 ? 50 : 15 + below(35);
    for (const Tuple& tuple : tuples(arity)) {
      if (chance(density)) predicate.facts.insert(tuple);
    }
  }

  /// The first relation becomes one to one, and the second gets its converse. That may have a fact more.
  void make_inverses() {
    Tuple images{0, 1, 2, 3};
    std::ranges::shuffle(images, random_);
    std::set<Tuple>& forth = task_.predicates[0].facts = {};
    std::set<Tuple>& back = task_.predicates[1].facts = {};
    for (int key = below(2); key < constants; ++key) {
      forth.insert({key, images[key]});
      back.insert({images[key], key});
    }
    if (chance(40)) back.insert({below(constants), below(constants)});
  }

  void add_guarded() {
    Predicate& predicate = declare("g", 2);
    const std::vector<std::pair<std::string, std::function<bool(int, int)>>> menu = {
        {"g(A,B) :- nonvar(A), A < 3, B is A + 1.\n", [](int a, int b) { return b == a + 1; }},
        {"g(A,A).\n", std::equal_to<>()},
        {"g(A,B) :- nonvar(A), nonvar(B), A < B.\n", std::less<>()},
        {"g(A,B) :- ground(A-B), \\+ A = B.\n", std::not_equal_to<>()}};
    const int kind = below(menu.size());
    predicate.inputs = {true, kind > 1};
    predicate.declares_direction = predicate.declares_direction || kind == 1;
    predicate.procedure = menu[kind].first;
    for (const Tuple& tuple : tuples(2)) {
      if (menu[kind].second(tuple[0], tuple[1])) predicate.facts.insert(tuple);
    }
  }

  static bool any_atom(const Clause& clause, size_t predicate,
                       const std::function<bool(const Tuple&)>& test) {
    return std::any_of(clause.body.begin(), clause.body.end(),
                       [&](const Atom& atom) { return atom.predicate == predicate && test(atom.vars); });
  }

  void add_constraint() {
    const auto of_type_0 = [predicates = task_.predicates](const Clause& clause) {
      std::set<int> vars;
      for (int v = 0; v < predicates[clause.head].arity; ++v) {
        if (predicates[clause.head].types[v] == 0) vars.insert(v);
      }
      for (const Atom& atom : clause.body) {
        for (size_t i = 0; i < atom.vars.size(); ++i) {
          if (predicates[atom.predicate].types[i] == 0) vars.insert(atom.vars[i]);
        }
      }
      return vars.size();
    };
    std::vector<BiasConstraint> menu = {
        {":- clause(C), #count{Vs : body_literal(C,p0,_,Vs)} > 1.",
         [](const Clause& c, int) { return c.calls(0) > 1; }},
        {":- body_literal(C,p0,_,_), body_literal(C,p1,_,_).",
         [](const Clause& c, int) { return c.calls(0) > 0 && c.calls(1) > 0; }},
        {"bad_body(p1,(A,B)) :- vars(2,(A,B)), A != 0.",
         [](const Clause& c, int) { return any_atom(c, 1, [](const Tuple& v) { return v[0] != 0; }); }},
    };
    if (!task_.invention) {
      menu.insert(
          menu.end(),
          {{":- clause(C), not body_literal(C,p1,_,_).",
            [](const Clause& c, int) { return c.calls(1) == 0; }},
           {":- body_literal(_,p0,2,(A,B)), A > B.",
            [](const Clause& c, int) { return any_atom(c, 0, [](const Tuple& v) { return v[0] > v[1]; }); }},
           {":- body_size(_,2).", [](const Clause& c, int) { return c.body.size() == 2; }},
           {":- body_literal(0,p0,_,_).",
            [](const Clause& c, int number) { return number == 0 && c.calls(0) > 0; }},
           {":- body_literal(1,p1,_,_).",
            [](const Clause& c, int number) { return number == 1 && c.calls(1) > 0; }},
           {":- clause(C), not body_var(C,0).", [](const Clause& c, int) {
              return std::none_of(c.body.begin(), c.body.end(), [](const Atom& a) {
                return std::count(a.vars.begin(), a.vars.end(), 0) > 0;
              });
            }}});
    }
    if (!task_.invention && typed_) {
      menu.push_back({":- clause(C), #count{V : var_type(C,V,t0)} != 2.",
                      [=](const Clause& c, int) { return of_type_0(c) != 2; }});
      menu.push_back({":- clause(C), #count{V : var_type(C,V,t0)} > 2.",
                      [=](const Clause& c, int) { return of_type_0(c) > 2; }});
    }
    task_.constraints.push_back(menu[below(menu.size())]);
  }

  std::set<Tuple> hidden_concept() {
    SmallTask wider = task_;
    wider.constraints.clear();
    Clauses program;
    const auto add_rule = [&](size_t head, bool recursive) {
      const Clauses rules = all_rules(wider, head, recursive, 0);
      for (int tries = 0; !rules.empty() && tries < 20; ++tries) {
        const Clause& rule = rules[below(rules.size())];
        if (!task_.invention || head > task_.target || rule.calls(task_.target + 1) > 0)
          return program.push_back(rule);
      }
    };
    if (task_.invention)
      wider.predicates.push_back({"inv", 2, {untyped, untyped}, {false, false}, false, {}, {}});
    add_rule(task_.target, false);
    if (task_.invention || flavour_ == Flavour::recursion)
      add_rule(task_.target + (task_.invention ? 1 : 0), !task_.invention);
    for (int more = flavour_ == Flavour::rules ? below(3) : task_.max_clauses - 2; more > 0; --more)
      add_rule(wider.predicates.size() - 1, false);
    return least_model(wider, program);
  }

  void add_examples() {
    const std::vector<Tuple> all = tuples(task_.predicates[task_.target].arity);
    std::set<Tuple> holding;
    for (int tries = 0;
         tries < 4 && (holding.size() * 4 < all.size() * (noisy_ ? 2 : 1) || holding.size() == all.size());
         ++tries)
      holding = hidden_concept();
    const int flips = !closed_ && (noisy_ || chance(25)) ? 10 : 0;
    for (const Tuple& tuple : all) {
      if (!noisy_ && !closed_ && chance(15)) continue;
      (holding.contains(tuple) != chance(flips) ? task_.positives : task_.negatives).push_back(tuple);
    }
    if (!task_.positives.empty() && chance(4)) task_.negatives.push_back(task_.positives[0]);
  }

  std::mt19937 random_;
  bool closed_;
  bool inverses_;
  Flavour flavour_;
  bool noisy_;
  bool typed_ = false;
  bool directed_ = false;
  SmallTask task_;
};

}  // namespace

SmallTask random_task(uint32_t seed, Flavour flavour, bool noisy) {
  return TaskMaker(seed, flavour, noisy).make();
}

}  // namespace reference
