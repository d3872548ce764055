#include "check/theory.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "bias/admission.hpp"
#include "check/evaluation.hpp"
#include "logic/membership.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"
#include "task/hypothesis_space.hpp"

namespace musper::check {

void refuse_proof_if(bool is_used, std::string_view feature) {
  if (is_used) throw InputError(fmt::format("a proof is not supported together with {}", feature));
}

namespace {

void refuse_features(const TaskFiles& task) {
  const bias::Bias& bias = task.bias;
  const auto has_values = [](const bias::Declaration& declared) {
    return declared.traits.magic != 0 || declared.traits.opening || declared.traits.numerical;
  };
  refuse_proof_if(bias.heads.size() > 1, "several head_preds");
  refuse_proof_if(!bias.metarules.empty(), "metarules");
  refuse_proof_if(std::ranges::any_of(bias.body, has_values) || has_values(bias.heads[0]),
                  "constants or thresholds");
  refuse_proof_if(bias.negated_invention, "enable_nepi");
  refuse_proof_if(!given_of(task, 0).lowered.empty(), "given rules");
  refuse_proof_if(bias.rule_bounds.limits_errors() || bias.rule_bounds.least_positives > 1,
                  "bounds on each rule's examples");
  refuse_proof_if(!bias.prune_with.empty() || !bias.reject_with.empty(), "prune/1 or false/0");
  refuse_proof_if(bias.sampled_negatives > 0, "sampled negatives");
  refuse_proof_if(task.has_open_examples, "examples with variables");
  refuse_proof_if(task.database.swipl != nullptr, "--swipl");
}

/// Of the predicates that are written as this goal, one that fits the types so far if any does.
Literal literal_for(const Theory& theory, Term goal, const Rule& rule, std::vector<uint32_t>& variables) {
  std::vector<Var> args;
  for (const uint32_t variable : theory.terms.variables(goal)) {
    if (std::ranges::count(variables, variable) == 0) variables.push_back(variable);
    const auto number = static_cast<Var>(std::ranges::find(variables, variable) - variables.begin());
    if (std::ranges::count(args, number) == 0) args.push_back(number);
  }
  if (variables.size() > limits::variables || args.size() > limits::arity)
    throw Rejected("a rule of the program has too many variables");
  const Spelling spelling = prolog::spelling_of(theory.terms, goal, UINT32_MAX);
  std::string text = spelling.texts[0];
  for (size_t at = 0; at < spelling.arguments.size(); ++at)
    text += fmt::format("V{}{}", std::ranges::find(variables, spelling.arguments[at]) - variables.begin(),
                        spelling.texts[at + 1]);
  std::optional<Literal> found;
  const VarTypes types =
      rule.headless() ? theory.space.types_of({theory.space.head(), {}}) : theory.space.types_of(rule);
  for (PredicateId id = 0; id < theory.space.predicates.size(); ++id) {
    const Literal literal(id, args);
    const bool is_it = theory.space.predicates[id].arity == literal.arity() &&
                       prolog::write_literal(theory.space, literal) == text;
    if (is_it && (!found || !theory.space.fits(*found, types))) found = literal;
  }
  if (!found) throw Rejected(fmt::format("the program's literal {} is not in the space", text));
  return *found;
}

void check_place(const Theory& theory, const Program& program) {
  const Space& space = theory.space;
  // The search may unite programs into one with more rules than any that it generates.
  const std::optional<Objection> objection = objection_to(space, program);
  if (objection && (objection->cause != Objection::Cause::max_rules || !space.has_programs()))
    throw Rejected(fmt::format("rule {} of the program is not in the space", objection->rule + 1));
  std::vector<Program> parts;
  for (const Rule& rule : program) parts.push_back({rule});
  if (space.interacts(program)) parts = objection ? std::vector<Program>() : std::vector<Program>{program};
  for (const Program& part : parts) {
    const std::optional<int> line = bias::broken_constraint(theory.files.bias, space, part, theory.stop);
    if (line && !bias::is_union_of_admitted(theory.files.bias, space, part, theory.stop))
      throw Rejected(fmt::format("the program breaks the constraint on line {} of the bias", *line));
  }
}

}  // namespace

Theory::Theory(const TaskFiles& task, const Claim& claim, std::stop_token token)
    : files(task), stop(std::move(token)) {
  refuse_features(task);
  std::vector<size_t> order(task.bias.body.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](size_t at) { return std::tie(task.bias.body[at].name, task.bias.body[at].arity); });
  std::vector<Predicate> background;
  for (const size_t at : order) {
    const bias::Declaration& declared = task.bias.body[at];
    const prolog::Key key = task.body_keys[at];
    if (key == task.head_keys[0]) continue;
    const bool is_table = relations.is_table(key);
    refuse_proof_if(
        declared.directions.empty() && !is_table && !relations.is_guarded(key),
        fmt::format("{}, which is not Datalog and has no direction", task.database.indicator(key)));
    refuse_proof_if(!is_table && std::ranges::any_of(
                                     declared.directions,
                                     [&](ArgSet inputs) { return relations.leaves_variables(key, inputs); }),
                    fmt::format("{}, which leaves variables in its answers", task.database.indicator(key)));
    const std::vector<ArgSet> undeclared{is_table ? 0 : first_bits(declared.arity)};
    background.push_back({declared.name, declared.arity, declared.types,
                          declared.directions.empty() ? undeclared : declared.directions, declared.traits});
    keys.push_back(key);
    tabled.push_back(is_table);
  }
  space = make_space(task, std::move(background), 0, 1, {claim.max_literals, claim.no_singletons});
  for (const Example& example : task.examples[0].positive)
    positives.push_back(relations.arguments_of(example.atom));
  for (const Example& example : task.examples[0].negative)
    negatives.push_back(relations.arguments_of(example.atom));
  is_negative = {negatives.begin(), negatives.end()};
  noisy = claim.prices.has_value();
  unreachable =
      those_where(positives.size(), [&](size_t at) { return !noisy && is_negative.contains(positives[at]); });
  prices = claim.prices.value_or(Prices{1, INT32_MAX, 0});
  const double most =
      static_cast<double>(std::max({prices.literal, prices.miss, prices.mistake})) *
      (static_cast<double>(claim.size) + static_cast<double>(positives.size() + negatives.size()));
  refuse_proof_if(most > 1e18 || std::cmp_greater(claim.fn, positives.size()) ||
                      std::cmp_greater(claim.fp, negatives.size()),
                  "costs so large");
  cost = prices.of(claim.size, claim.fn, claim.fp);
  if (!claim.prices) prices.mistake = cost;
}

std::vector<Shape> Theory::shapes() const {
  std::vector<Shape> all;
  for (int size = 2; size <= space.largest() && prices.of(size, 0, 0) < cost; ++size) {
    if (space.has_rules_of(size)) all.push_back(space.rule_shape(size - 1));
    std::ranges::copy(space.program_shapes(size, !files.bias.constraints.empty()), std::back_inserter(all));
  }
  return all;
}

const std::vector<Values>* Theory::answers(Literal literal, const Values& values) {
  VarSet bound = 0;
  for (int at = 0; at < literal.arity(); ++at)
    bound |= values[literal.arg(at)] == no_term ? 0 : bit(literal.arg(at));
  const PredicateId id = literal.predicate();
  return tabled[id] || space.can_call(literal, bound)
             ? relations.answers(keys[id], arguments_of(literal, values))
             : nullptr;
}

Program Theory::read_program(const Source& source, const Claim& claim) {
  Program program;
  prolog::Reader reader(source.name, source.text, terms, files.database.operators);
  while (const std::optional<prolog::Sentence> sentence = reader.next()) {
    if (terms.is(sentence->term, atoms::neck, 1) && terms.is(terms.arg(sentence->term, 0), "table", 1))
      continue;
    const prolog::Clause clause = prolog::make_clause(terms, sentence->term, {});
    std::vector<uint32_t> variables;
    Rule rule;
    rule.head = literal_for(*this, clause.head, rule, variables);
    if (space.background(rule.head.predicate())) throw Rejected("the program defines a body_pred");
    for (const Term goal : terms.flatten(clause.body, atoms::comma))
      rule.body.push_back(literal_for(*this, goal, rule, variables));
    if (rule.body.size() > limits::body) throw Rejected("a rule of the program is too long");
    program.push_back(std::move(rule));
  }
  check_place(*this, program);
  Evaluation evaluation(*this, program);
  const auto entailed = [&](const std::vector<Values>& examples) {
    return std::ranges::count_if(examples,
                                 [&](const Values& example) { return evaluation.may_entail(example); });
  };
  const auto fn = std::ssize(positives) - entailed(positives);
  const auto fp = entailed(negatives);
  if (!evaluation.is_exact()) throw Rejected("the program cannot be evaluated");
  if (musper::size_of(program) != claim.size || fn != claim.fn || fp != claim.fp || (fp > 0 && !claim.prices))
    throw Rejected(fmt::format("the program has size {}, FN {} and FP {}, which is not what is claimed",
                               musper::size_of(program), fn, fp));
  return program;
}

}  // namespace musper::check
