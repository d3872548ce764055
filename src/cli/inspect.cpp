#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>

#include "cli/tables.hpp"
#include "io/json_report.hpp"
#include "io/output_file.hpp"
#include "io/solution_block.hpp"
#include "musper/explain.hpp"
#include "musper/stages.hpp"

// The commands that look at programs without a search: test, explain and list.
namespace musper::cli {
namespace {

void print_examples(std::string_view title, const std::vector<std::string>& examples, size_t most) {
  if (examples.empty()) return;
  std::cout << fmt::format("\n{} ({}):\n", title, examples.size());
  for (size_t i = 0; i < std::min(most, examples.size()); ++i) std::cout << "  " << examples[i] << '\n';
  if (examples.size() > most)
    std::cout << fmt::format("  and {} more (--all lists them)\n", examples.size() - most);
}

void print_place(const Explanation& explanation, const Text& program) {
  if (const std::optional<Outside>& outside = explanation.outside) {
    std::cout << fmt::format("\nThe program is outside the space. {}:{}:\n  {}\n  {}\n", program.name,
                             outside->line, outside->rule, outside->cause);
  } else {
    std::cout << "\nThe program is inside the space.\n";
  }
}

void print_rules(const std::vector<RuleCounts>& rules) {
  if (!rules.empty()) std::cout << "\nWhat each rule covers:\n";
  for (const RuleCounts& rule : rules)
    std::cout << fmt::format("  {}\n    {}TP:{} FP:{}\n", rule.rule, rule.is_for_target ? "" : "needed for ",
                             rule.tp, rule.fp);
}

void print_reason(const std::string& atom, const Reason& reason) {
  std::cout << fmt::format("{} {}\n", atom,
                           !reason.holds   ? "ran out of steps:"
                           : *reason.holds ? "holds:"
                                           : "does not hold:");
  for (const std::string& line : reason.lines) std::cout << "  " << line << '\n';
}

void print_musps(const std::vector<Musp>& musps) {
  if (musps.empty()) {
    std::cout << "\nNo subprogram is unsatisfiable.\n";
    return;
  }
  std::cout << fmt::format("\nMinimal unsatisfiable subprograms ({}):\n", musps.size());
  for (const Musp& musp : musps) {
    std::cout << fmt::format("  {}\n    size {}{}: {}\n", fmt::join(musp.rules, "\n  "), musp.size,
                             musp.size == musps[0].size ? ", smallest" : "",
                             musp.refuted_by_background
                                 ? "the background knowledge alone makes it fail"
                                 : "the examples make it fail: it entails no positive");
  }
}

}  // namespace

int run_test(const Arguments& arguments) {
  Flags flags(
      "Usage: musper test TASK PROGRAM [flags]\n\nScores a program on a task's examples. PROGRAM is a Prolog "
      "file or a learner's output,\nor - for standard input. For tables, it is a file that --model wrote.",
      "  musper test data/trains mine.pl\n  musper data/trains | musper test data/trains - --held-out\n");
  auto add = flags.group("Scoring");
  add("held-out", "use the examples in TASK/test");
  add("noisy,n", "also print size + FN + FP");
  add("json", value<std::string>("FILE"), "write a report");
  flags.add_task_flags();
  if (!flags.parse(arguments, 2)) return exit_status::ok;
  if (std::ranges::any_of(flags.operands(), Tables::are_at) && !flags.has("bias-file"))
    return test_on_tables(flags);
  const Text program = read_program(flags.operand(1, "the program"));
  const TestReport report = test(flags.load_task(flags.has("held-out")), program);
  flags.print_warnings(report.warnings);
  const Score& score = report.score;
  if (!report.undecided.empty()) {
    std::cerr << fmt::format("note: the program ran out of steps on {} of the examples, such as {}\n",
                             report.undecided.size(), report.undecided[0]);
  }
  std::cout << fmt::format("{}\nAccuracy:{}\nBalanced:{}\nF1:{}", io::score_line(score, flags.has("noisy")),
                           io::figure(score.accuracy()), io::figure(score.balanced_accuracy()),
                           io::figure(score.f1()))
            << std::endl;
  if (const auto path = flags.get<std::string>("json")) io::write_file(*path, io::json_report(report));
  return exit_status::ok;
}

int run_explain(const Arguments& arguments) {
  constexpr size_t usually_shown = 20;
  Flags flags(
      "Usage: musper explain TASK PROGRAM [flags]\n\nShows whether a program is in the space and why not, "
      "what each rule covers, its minimal\nunsatisfiable subprograms, and the examples that it gets wrong. "
      "PROGRAM is a Prolog file or a\nlearner's output, or - for standard input. For tables, it is a file "
      "that --model wrote.",
      "  musper explain data/family mine.pl\n  musper explain data/graph mine.pl --why 'path(a,c)'\n");
  auto add = flags.group("Explaining");
  add("why", value<std::string>("ATOM"),
      "only show its proof, or where each rule fails; for tables, a row's number");
  add("join,j", "judge it by the space that --join searches");
  add("all", "list every example that it gets wrong");
  flags.add_task_flags();
  if (!flags.parse(arguments, 2)) return exit_status::ok;
  if (std::ranges::any_of(flags.operands(), Tables::are_at) && !flags.has("bias-file"))
    return explain_on_tables(flags);

  const Text program = read_program(flags.operand(1, "the program"));
  const Task task = flags.load_task();
  if (const auto atom = flags.get<std::string>("why")) {
    print_reason(*atom, why(task, program, *atom));
    return exit_status::ok;
  }
  const Explanation explanation = explain(task, program, flags.has("join"));
  const TestReport& report = explanation.report;
  const size_t most = flags.has("all") ? SIZE_MAX : usually_shown;
  flags.print_warnings(report.warnings);
  std::cout << io::score_line(report.score, false) << '\n';
  print_place(explanation, program);
  print_rules(explanation.rules);
  if (explanation.musps) print_musps(*explanation.musps);
  print_examples("Positive examples missed", report.missed, most);
  print_examples("Negative examples covered", report.wrongly_covered, most);
  print_examples("Examples on which it ran out of steps", report.undecided, most);
  return exit_status::ok;
}

int run_list(const Arguments& arguments) {
  Flags flags(
      "Usage: musper list TASK --size N [flags]\n\nPrints the hypotheses of one size that are not unions, "
      "one a line, each once.",
      "  musper list data/family --size 3\n");
  flags.group("Listing")("size", value<int>("N"), "literals in a program, heads included");
  flags.add_task_flags();
  if (!flags.parse(arguments, 1)) return exit_status::ok;
  if (!flags.has("size")) throw InputError("--size is missing; see --help");
  list_hypotheses(flags.load_task(), flags.whole_number("size", 1, 1), [](const Rules& program) {
    return static_cast<bool>(std::cout << fmt::format("{}\n", fmt::join(program, " ")));
  });
  return exit_status::ok;
}

}  // namespace musper::cli
