#include "musper/explain.hpp"

#include "api/placement.hpp"
#include "api/program_run.hpp"

namespace musper {
namespace {

void count_proofs(ProgramRun& run, const prolog::Clause& clause, const Examples& examples,
                  RuleCounts& counts) {
  TermStore& terms = run.text().terms;
  const Term alias = terms.atom("$rule");
  prolog::Clause alone = clause;
  alone.head = terms.compound(alias, {clause.head});
  const auto count = [&](const std::vector<Example>& group) {
    int proved = 0;
    for (const Example& example : group) {
      run.solve(alone, terms.compound(alias, {example.atom}), [&](Term) {
        ++proved;
        return false;
      });
    }
    return proved;
  };
  counts.tp = count(examples.positive);
  counts.fp = count(examples.negative);
}

/// The examples that are entailed with the clause, and not without it.
void count_losses(const Task& task, ProgramRun& run, const Text& program, const prolog::Clause& clause,
                  const std::stop_token& stop, RuleCounts& counts) {
  ProgramRun rest(task.parts(), program, stop, static_cast<size_t>(&clause - run.text().clauses.data()));
  rest.ask_examples();
  rest.report();
  const std::vector<std::optional<bool>> with = run.answers();
  const std::vector<std::optional<bool>> without = rest.answers();
  size_t at = 0;
  const auto count = [&](size_t examples) {
    int lost = 0;
    for (const size_t end = at + examples; at < end; ++at)
      lost += with[at] == true && without[at] != true ? 1 : 0;
    return lost;
  };
  for (const Examples& examples : task.parts().files.examples) {
    counts.tp += count(examples.positive.size());
    counts.fp += count(examples.negative.size());
  }
}

/// Each task of a sequence has a space of its own, in which the rules of those before it are background
/// knowledge.
std::optional<Outside> outside_of(const Task::Parts& task, const Text& program, bool join,
                                  const std::stop_token& stop) {
  ProgramText text(task.files, program);
  if (!task.files.is_sequence) {
    const std::optional<Misfit> misfit = place(task, text, join, 0, stop).misfit;
    return misfit ? std::optional(
                        Outside{text.written(*misfit->clause), misfit->clause->place.line, misfit->cause})
                  : std::nullopt;
  }
  // An invention's rules follow those of its target.
  std::vector<std::string> stages(task.problems.size());
  size_t stage = 0;
  for (const prolog::Clause& clause : text.clauses) {
    const std::vector<prolog::Key>& targets = task.files.head_keys;
    if (const auto found = std::ranges::find(targets, prolog::key_of(text.terms, clause.head));
        found != targets.end())
      stage = static_cast<size_t>(found - targets.begin());
    std::string& own = stages[stage];
    own.append(
        static_cast<size_t>(std::max<ptrdiff_t>(0, clause.place.line - 1 - std::ranges::count(own, '\n'))),
        '\n') += text.written(clause) + ' ';
  }
  std::string earlier;
  for (stage = 0; stage < stages.size(); earlier += stages[stage++]) {
    if (std::optional<Outside> outside = outside_of(task.load_stage({stage, earlier}, stop).parts(),
                                                    {stages[stage], program.name}, join, stop))
      return outside;
  }
  return std::nullopt;
}

}  // namespace

Explanation explain(const Task& task, const Text& program, bool join, const std::stop_token& stop) {
  const Task::Parts& parts = task.parts();
  ProgramRun run(parts, program, stop);
  run.ask_examples();
  Explanation explanation{run.report(), {}, {}, {}};
  explanation.report.warnings = run.undefined_predicates();
  ProgramText& text = run.text();
  const std::vector<prolog::Key>& targets = parts.files.head_keys;
  for (const prolog::Clause& clause : text.clauses) {
    const auto target = static_cast<size_t>(
        std::ranges::find(targets, prolog::key_of(text.terms, clause.head)) - targets.begin());
    RuleCounts& counts =
        explanation.rules.emplace_back(RuleCounts{text.written(clause), target < targets.size()});
    counts.is_for_target ? count_proofs(run, clause, parts.files.examples[target], counts)
                         : count_losses(task, run, program, clause, stop, counts);
  }
  explanation.outside = outside_of(parts, program, join, stop);
  try {
    explanation.musps = find_musps(task, program, stop);
  } catch (const InputError&) {
    // The program has been read once, so it is only beyond what has subprograms.
  }
  return explanation;
}

}  // namespace musper
