#include <fmt/format.h>

#include <unordered_set>

#include "api/task_parts.hpp"
#include "constants/skeleton.hpp"
#include "encode/generator.hpp"
#include "logic/canonical.hpp"
#include "musper/stages.hpp"
#include "search/describe.hpp"
#include "search/shape_bias.hpp"

namespace musper {
namespace {

/// The program with the arguments of one invention in another order.
Program with_arguments_moved(Program program, PredicateId invention, const Renaming& order) {
  for (Rule& rule : program) {
    for (Literal& literal : rule.body) {
      if (literal.predicate() != invention) continue;
      std::vector<Var> args(static_cast<size_t>(literal.arity()));
      for (int at = 0; at < literal.arity(); ++at) args[order[at]] = literal.arg(at);
      literal = Literal(invention, args);
    }
    if (rule.head.predicate() == invention) rule = rule.renamed(order);
  }
  return program;
}

/// The least form under all orders of these inventions' arguments.
Program least_over_arguments(const Program& program, std::span<const Literal> inventions) {
  if (inventions.empty()) return canonical(program);
  Renaming order = identity_renaming;
  Program least = least_over_arguments(program, inventions.subspan(1));
  while (std::next_permutation(order.begin(), order.begin() + inventions[0].arity()))
    least =
        std::min(least, least_over_arguments(with_arguments_moved(program, inventions[0].predicate(), order),
                                             inventions.subspan(1)));
  return least;
}

/// One form for the programs that differ only in their inventions' names and in the order of their arguments.
Program form_of(const Space& space, const Program& program) {
  std::vector<Literal> inventions;
  for (const Rule& rule : program) {
    if (rule.head.predicate() > space.last_target() && std::ranges::count(inventions, rule.head) == 0)
      inventions.push_back(rule.head);
  }
  // A metarule fixes the order of the arguments, and a predicate that is passed on is known by its name.
  if (!space.metarules.empty()) return canonical(program);
  std::ranges::sort(inventions);
  std::optional<Program> least;
  do {
    std::vector<Literal> heads;
    heads.reserve(inventions.size());
    for (const Literal head : inventions)
      heads.push_back(head.with_predicate(space.invented(static_cast<int>(heads.size()), head.arity())));
    const auto rename = [&](Literal& literal) {
      const auto found = std::ranges::find(inventions, literal.predicate(), &Literal::predicate);
      if (found != inventions.end())
        literal = literal.with_predicate(heads[static_cast<size_t>(found - inventions.begin())].predicate());
    };
    Program renamed = program;
    for (Rule& rule : renamed) {
      rename(rule.head);
      std::ranges::for_each(rule.body, rename);
    }
    Program form = least_over_arguments(renamed, heads);
    if (!least || form < *least) least = std::move(form);
  } while (std::ranges::next_permutation(inventions).found);
  return *least;
}

/// With `_` for each constant that it must have. Nothing if no rules have this skeleton.
std::optional<Program> with_open_places(const Space& space, Program program) {
  for (Rule& rule : program) {
    if (!space.has_open_places()) break;
    const std::vector<constants::Skeleton> skeletons = constants::Skeleton::of(space, rule);
    if (skeletons.empty()) return std::nullopt;
    for_each_bit(skeletons[0].required, [&](int variable) {
      rule.constants.push_back({static_cast<Var>(variable), "_"});
    });
  }
  return program;
}

/// False if the caller wants no more.
bool list_for(const eval::Problem& problem, int size, const std::function<bool(const Rules&)>& visit,
              const std::stop_token& stop) {
  const Space space = problem.space.unfolded();
  const Space skeletons = space.of_skeletons();
  search::ShapeBiases biases(problem, stop);
  std::unordered_set<Program, ProgramHash> seen;
  for (const Shape& shape :
       size > space.largest() ? std::vector<Shape>() : search::shapes_of_size(problem, size)) {
    const prune::ShapeBias& bias = biases.of(shape);
    encode::Generator generator(cadical_solver(), skeletons, shape, bias.constraints, bias.droppable, stop);
    while (const std::optional<Program> generated = generator.next(generator.longest())) {
      const std::optional<Program> program = with_open_places(space, *generated);
      if (!program || size_of(canonical(*program)) != size || !seen.insert(form_of(space, *program)).second)
        continue;
      if (!visit(search::describe_program(problem, *program))) return false;
    }
  }
  return true;
}

}  // namespace

void list_hypotheses(const Task& task, int size, const std::function<bool(const Rules&)>& visit,
                     const std::stop_token& stop) {
  if (size < 1) throw InputError(fmt::format("the size must be at least 1, not {}", size));
  const Task::Parts& parts = task.parts();
  for (const eval::Problem& problem : parts.problems) {
    if (!list_for(problem, size, visit, stop)) return;
  }
  if (parts.together) list_for(*parts.together, size, visit, stop);
}

}  // namespace musper
