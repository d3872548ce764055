// Under noise a literal must keep out more negatives than it costs. Say that `tail(C,D)` holds all through
// the proofs of every negative but one from
//
//     f(A,B,C):- tail(A,C).        f(A,B,C):- tail(A,D),f(D,B,C).
//
// Then it does not pay in the first rule, whatever else the two rules have, unless something uses D.
//
// Sound because a proof from a specialisation is one from these rules too. So without the literal such a
// program entails one more negative at most and no fewer positives, and it is smaller. It is in the space on
// the conditions of indiscriminate_literal.cpp.
//
// Nor may it run away. These rules have few goals and answers on every example, and a specialisation has
// fewer, unless it makes its recursive call with more arguments bound. So the constraint on a recursive rule
// marks the variables that are unbound at the call, and holds where nothing else binds them. With one
// recursive call, a base rule's literal has no bearing on the goals.
#include "prune/indiscriminate_literal.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// The least of a program that joins can evaluate in the same way.
struct Core {
  Program rules;
  /// The recursive rule's variables that may be unbound at its call.
  VarSet late = 0;
};

/// Nothing unless joins can evaluate the rules, and the last one is recursive.
std::optional<Core> as_core(const eval::Tester& tester, Program rules) {
  const Literal head = rules.back().head;
  if (!rules.back().recursive()) return std::nullopt;
  const eval::Plan plan = tester.planner().plan(rules, head, first_bits(head.arity()));
  if (!plan[0].complete) return std::nullopt;
  VarSet late = 0;
  for (const eval::Routine& routine : plan) {
    for (const eval::RulePlan& rule : routine.rules) {
      bool called = false;
      for (const eval::Step& step : rule.steps) {
        called = called || step.routine >= 0;
        late |= called ? step.outputs : 0;
      }
    }
  }
  return Core{std::move(rules), late};
}

/// Whether a literal of the recursive rule that is not in the core may bind one of its late variables.
bool is_bound_sooner(const Space& space, const Rule& recursion, const Core& core) {
  return std::ranges::any_of(recursion.body, [&](Literal literal) {
    const auto binds_late = [&](ArgSet inputs) { return (literal.vars(~inputs) & core.late) != 0; };
    return std::ranges::count(core.rules.back().body, literal) == 0 &&
           std::ranges::any_of(space.predicates[literal.predicate()].modes, binds_late);
  });
}

std::optional<Core> core_of(const eval::Tester& tester, const Program& hypothesis) {
  std::optional<Core> core = as_core(tester, hypothesis);
  // A literal may have to wait until another, which takes its output, has gone.
  for (int before = INT32_MAX; core && size_of(core->rules) < before;) {
    before = size_of(core->rules);
    for (size_t rule = hypothesis.size(); rule-- > 0;) {
      for (size_t at = core->rules[rule].body.size(); at-- > 0;) {
        Program fewer = core->rules;
        fewer[rule] = fewer[rule].without(at);
        std::optional<Core> smaller = as_core(tester, std::move(fewer));
        if (smaller && !is_bound_sooner(tester.problem().space, hypothesis.back(), *smaller))
          core = std::move(smaller);
      }
    }
  }
  return core;
}

/// Those of the rule's literals that are not among these.
Rule without_all(Rule rule, const Body& gone) {
  const auto is_gone = [&](Literal literal) { return std::ranges::count(gone, literal) > 0; };
  rule.body.erase(std::remove_if(rule.body.begin(), rule.body.end(), is_gone), rule.body.end());
  return rule;
}

/// The sets of literals outside the core that could go together, smallest first: each one, and all those of
/// one, two or three variables that the core does not have.
std::vector<Body> suspects_in(const Rule& rule, const Rule& core) {
  const Body others = without_all(rule, core.body).body;
  const VarSet inner = rule.vars() & ~core.vars();
  std::vector<Body> suspects;
  for (const Literal literal : others) suspects.push_back({literal});
  const auto add = [&](VarSet vars) {
    Body holders;
    std::ranges::copy_if(others, std::back_inserter(holders),
                         [&](Literal literal) { return (literal.vars() & vars) != 0; });
    if (std::ranges::count(suspects, holders) == 0) suspects.push_back(std::move(holders));
  };
  for_each_bit(inner, [&](int u) {
    for_each_bit(inner & ~first_bits(u), [&](int v) {
      for_each_bit(inner & ~first_bits(v), [&](int w) { add(bit(u) | bit(v) | bit(w)); });
    });
  });
  std::ranges::stable_sort(suspects, {}, &Body::size);
  return suspects;
}

/// Judges the literals of one rule by its instances in the core's proofs.
class UnpaidSearch {
 public:
  UnpaidSearch(const Context& context, const Rule& core, const eval::UsedInstances::Table& instances)
      : context_(context), core_(core), instances_(instances) {}

  /// The least of the rule's other literals that shows these not to pay.
  [[nodiscard]] std::optional<Rule> find(const Rule& rule, const Body& suspects) const {
    const Space& space = context_.problem.space;
    const Rule rest = without_all(rule, suspects);
    const VarSet held = Rule{.body = suspects}.body_vars();
    const VarSet shared = held & rest.vars();
    const auto legal = [&](const Rule& part) {
      const Rule beyond = without_all(part, core_.body);
      return !part.body.empty() && beyond.body.size() + core_.body.size() == part.body.size() &&
             is_subset(shared, part.body_vars()) && (space.lacking(part) & shared) == 0 &&
             tester_.planner().plan(beyond, core_.vars()).residue.empty();
    };
    const auto may_go = [&](Literal literal) { return context_.may_always_drop(literal, held & ~shared); };
    if (!std::ranges::all_of(suspects, may_go) || !legal(rest)) return std::nullopt;
    // The bare path to the suspects is most often enough.
    Rule path = shrink(rest, legal);
    if (!may_pay(path, suspects)) return path;
    if (path == rest || may_pay(rest, suspects)) return std::nullopt;
    return shrink(rest, [&](const Rule& part) { return legal(part) && !may_pay(part, suspects); });
  }

 private:
  /// Whether, beside this part, the literals may keep out more negatives than they cost.
  [[nodiscard]] bool may_pay(const Rule& part, const Body& literals) const {
    const VarSet vars = core_.vars();
    const eval::Steps steps = tester_.planner().plan(without_all(part, core_.body), vars).steps;
    const Rule checked{.body = literals};
    const eval::RulePlan check = tester_.planner().plan(checked, part.vars());
    if (!check.residue.empty()) return true;
    const VarSet shared = checked.body_vars() & part.vars();
    const int price = price_in_negatives(static_cast<int>(literals.size()));
    const std::vector<uint32_t>& negatives = instances_.negatives;
    eval::Join& join = tester_.join();
    join.start(context_.problem.background.budgets.example / 4 +
               tuning::check_steps_per_goal * negatives.size());
    eval::Bindings bindings{};
    int kept_out = 0;
    for (size_t at = 0; at < negatives.size() && kept_out <= price; ++at) {
      const Term* values = instances_.values.data() + at * static_cast<size_t>(std::popcount(vars));
      for_each_bit(vars, [&](int v) { bindings[v] = *values++; });
      bool holds = true;
      join.run(steps.data(), steps.data() + steps.size(), bindings, [&] {
        holds = join.exists(check.steps, bindings);
        return holds ? shared : 0;
      });
      if (join.status() != eval::CallStatus::complete) return true;
      if (holds) continue;
      ++kept_out;
      while (at + 1 < negatives.size() && negatives[at + 1] == negatives[at]) ++at;
    }
    return kept_out > price;
  }

  /// Under a bound on a rule's errors, one more may be too many.
  [[nodiscard]] int price_in_negatives(int literals) const {
    if (!objective_.noisy || context_.problem.space.rule_bounds.limits_errors()) return 0;
    return afforded(literals * objective_.per_literal - objective_.margin(), objective_.per_negative);
  }

  const Context& context_;
  eval::Tester& tester_ = context_.checker.tester();
  Objective objective_ = objective_of(context_.problem, context_.options);
  const Rule& core_;
  const eval::UsedInstances::Table& instances_;
};

}  // namespace

bool unpaid_literal(const Context& context, const Program& hypothesis, Constraints& out) {
  const eval::Problem& problem = context.problem;
  if (!context.options.noisy || !problem.space.is_linear(context.job.shape) ||
      !context.may_drop_literals(hypothesis) || !problem.space.datalog || problem.space.has_open_places() ||
      context.options.functional_test || problem.files.has_open_examples || context.space.parts)
    return false;
  eval::Tester& tester = context.checker.tester();
  const std::optional<Core> core = core_of(tester, hypothesis);
  if (!core || size_of(core->rules) == size_of(hypothesis)) return false;
  const eval::UsedInstances::Tables* const instances = tester.used_instances().of(core->rules);
  const size_t known = out.size();
  for (size_t rule = 0; instances != nullptr && rule < hypothesis.size(); ++rule) {
    const UnpaidSearch search(context, core->rules[rule], (*instances)[rule]);
    Body unpaid;
    for (const Body& suspects : suspects_in(hypothesis[rule], core->rules[rule])) {
      if (std::ranges::find_first_of(suspects, unpaid) != suspects.end()) continue;
      const std::optional<Rule> path = search.find(hypothesis[rule], suspects);
      if (!path) continue;
      unpaid.insert(unpaid.end(), suspects.begin(), suspects.end());
      Program pattern = core->rules;
      pattern.erase(pattern.begin() + static_cast<ptrdiff_t>(rule));
      pattern.insert(pattern.begin(), 2, *path);
      pattern[0].body.insert(pattern[0].body.end(), suspects.begin(), suspects.end());
      out.push_back(
          {{Kind::unpaid_literal, std::move(pattern), rule + 1 == hypothesis.size() ? core->late : 0},
           Scope::programs});
    }
  }
  return out.size() > known;
}

}  // namespace musper::prune
