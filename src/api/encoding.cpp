#include <fmt/format.h>

#include <algorithm>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "encode/constraint_encoder.hpp"
#include "musper/stages.hpp"
#include "prolog/writer.hpp"
#include "sat/cardinality.hpp"
#include "search/describe.hpp"
#include "search/shape_bias.hpp"

namespace musper {
namespace {

/// One shape's clauses, which bind only where its selector holds.
struct Branch {
  Branch(sat::Formula& formula, sat::Lit selecting, const Space& space, const Shape& shape,
         const prune::ShapeBias& bias)
      : selector(selecting),
        encoding(formula, space, shape, bias.constraints),
        constraints(encoding, bias.droppable) {}

  sat::Lit selector;
  encode::ShapeEncoding encoding;
  encode::ConstraintEncoder constraints;
};

encode::Constraint::Kind kind_of(ConstraintKind kind, const Program& program, const std::string& name) {
  using Kind = encode::Constraint::Kind;
  if (program.empty()) throw InputError(name, 0, "a constraint needs a program with a rule");
  if (kind == ConstraintKind::specialisation)
    return program[0].headless() ? Kind::dead_rule : Kind::specialisation;
  if (program[0].headless())
    throw InputError(name, 0, "a headless rule gives only a specialisation constraint");
  if (kind == ConstraintKind::generalisation) return Kind::generalisation;
  if (program.size() > 1 || program[0].recursive())
    throw InputError(name, 0, "a redundancy constraint needs one rule that is not recursive");
  return Kind::redundancy;
}

}  // namespace

struct Encoding::Parts {
  explicit Parts(Task encoded) : task(std::move(encoded)), problem(task.parts().problems[0]) {}

  Task task;
  const eval::Problem& problem;
  Space space = problem.space.of_skeletons();
  sat::StoredFormula formula;
  std::deque<Branch> branches;
};

Encoding::Encoding(const Task& task, int size) : parts_(std::make_unique<Parts>(task)) {
  const eval::Problem& problem = parts_->problem;
  if (size < 2 || size > problem.space.largest()) {
    throw InputError(
        fmt::format("the size must be from 2 to {} for this task, not {}", problem.space.largest(), size));
  }
  sat::Formula& formula = parts_->formula;
  search::ShapeBiases biases(problem, {});
  const std::vector<Shape> shapes = search::shapes_of_size(problem, size);
  sat::Clause selectors(shapes.size());
  for (sat::Lit& selector : selectors) selector = formula.new_variable();
  formula.add(selectors);
  sat::add_at_most(formula, selectors, 1);
  for (size_t at = 0; at < shapes.size(); ++at) {
    formula.set_guard(selectors[at]);
    Branch& branch = parts_->branches.emplace_back(formula, selectors[at], parts_->space, shapes[at],
                                                   biases.of(shapes[at]));
    for (encode::SlotEncoding& slot : branch.encoding.slots()) slot.add_all_support();
    formula.set_guard(-selectors[at]);
    for (const encode::SlotEncoding& slot : branch.encoding.slots()) {
      for (const Literal literal : slot.literals()) formula.add({-slot.has(literal)});
    }
  }
}

Encoding::Encoding(Encoding&& other) noexcept = default;
Encoding& Encoding::operator=(Encoding&& other) noexcept = default;
Encoding::~Encoding() = default;

int Encoding::variables() const { return parts_->formula.variables(); }

const std::vector<Encoding::Clause>& Encoding::clauses() const { return parts_->formula.clauses; }

std::map<int, std::string> Encoding::variable_names() const {
  const Space& space = parts_->problem.space;
  std::map<int, std::string> names;
  for (const Branch& branch : parts_->branches) {
    std::string& shape = names[branch.selector] = "shape";
    int rule = 0;
    for (const encode::SlotEncoding& slot : branch.encoding.slots()) {
      shape += fmt::format(" {}:{}{}", prolog::write_literal(space, slot.slot().head), slot.slot().body,
                           slot.slot().recursive ? ":recursive" : "");
      for (const Literal literal : slot.literals()) {
        names[slot.has(literal)] =
            fmt::format("literal {} {} {}", branch.selector, rule, prolog::write_literal(space, literal));
      }
      ++rule;
    }
  }
  return names;
}

Rules Encoding::decode(std::span<const int> model) const {
  std::vector<bool> values(static_cast<size_t>(variables()) + 1);
  for (const int literal : model) {
    if (literal < -variables() || literal > variables()) {
      throw InputError(
          fmt::format("the model holds {}, but the encoding has only {} variables", literal, variables()));
    }
    values[static_cast<size_t>(std::abs(literal))] = literal > 0;
  }
  const auto holds = [&](sat::Lit literal) {
    return values[static_cast<size_t>(std::abs(literal))] == (literal > 0);
  };
  const auto satisfied = [&](const Clause& clause) {
    return std::any_of(clause.begin(), clause.end(), holds);
  };
  if (!std::all_of(clauses().begin(), clauses().end(), satisfied)) {
    throw InputError(
        "this is no model of the encoding; give the same task, flags and size that it was made with");
  }
  const auto chosen = std::find_if(parts_->branches.begin(), parts_->branches.end(),
                                   [&](const Branch& branch) { return holds(branch.selector); });
  return search::describe_program(parts_->problem, chosen->encoding.decode(holds));
}

std::vector<Encoding::Clause> Encoding::constrain(ConstraintKind kind, const Text& program) {
  Space space = parts_->problem.space;
  Program pattern = ProgramText(parts_->problem.files, program).to_rules(space);
  if (space.predicates.size() > parts_->problem.space.predicates.size()) {
    throw InputError(program.name, 0,
                     space.predicates.back().name + " is not a predicate of the hypothesis space");
  }
  const encode::Constraint constraint{kind_of(kind, pattern, program.name), std::move(pattern)};
  const auto before = static_cast<ptrdiff_t>(clauses().size());
  for (Branch& branch : parts_->branches) {
    parts_->formula.set_guard(branch.selector);
    branch.constraints.add(constraint);
  }
  return {clauses().begin() + before, clauses().end()};
}

}  // namespace musper
