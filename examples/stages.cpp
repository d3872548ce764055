// Builds a task in memory, learns from it, and then uses each stage on its own.
#include <iostream>
#include <musper/musper.hpp>

namespace {

void print(const std::string& title, const musper::Rules& rules) {
  for (const std::string& rule : rules) std::cout << title << ": " << rule << '\n';
}

void generate_one(const musper::Encoding& encoding) {
  const auto solver = musper::cadical_solver()();
  for (const musper::Encoding::Clause& clause : encoding.clauses()) solver->add_clause(clause);
  if (solver->solve({}, {}) != musper::Solver::Answer::satisfiable) return;
  std::vector<int> model;
  for (int variable = 1; variable <= encoding.variables(); ++variable)
    model.push_back(solver->value(variable) ? variable : -variable);
  print("a hypothesis that is left", encoding.decode(model));
}

}  // namespace

int main() try {
  const auto task = musper::Task::from_text(
      "parent(ada,ben). parent(ben,cleo). parent(ben,dev).",
      "pos(grandparent(ada,cleo)). neg(grandparent(ada,ben)). neg(grandparent(ben,dev)).",
      "head_pred(grandparent,2). body_pred(parent,2). max_vars(3).");
  musper::LearnOptions options;
  options.timeout_seconds = 10;
  const musper::Result result = musper::learn(task, options);
  print(std::string(musper::to_string(result.status)), result.program);

  const musper::Text guess{"grandparent(A,B):- parent(A,C), parent(C,A), parent(C,B)."};
  std::cout << "the guess misses " << musper::test(task, guess).score.fn << " positive\n";
  musper::Encoding encoding(task, 3);
  for (const musper::Musp& musp : musper::find_musps(task, guess)) {
    print("MUSP", musp.rules);
    encoding.constrain(musper::ConstraintKind::specialisation, {musp.rules[0]});
  }
  generate_one(encoding);
  return result.status == musper::Status::optimal ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
