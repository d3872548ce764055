#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>

#include "cli/tables.hpp"
#include "io/json_report.hpp"
#include "io/output_file.hpp"
#include "io/solution_block.hpp"
#include "musper/stages.hpp"

// The commands that look at a program that the user brings: test and explain.
namespace musper::cli {
namespace {

void print_examples(std::string_view title, const std::vector<std::string>& examples, size_t most) {
  if (examples.empty()) return;
  std::cout << fmt::format("\n{} ({}):\n", title, examples.size());
  for (size_t i = 0; i < std::min(most, examples.size()); ++i) std::cout << "  " << examples[i] << '\n';
  if (examples.size() > most)
    std::cout << fmt::format("  and {} more (--all lists them)\n", examples.size() - most);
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
      "Usage: musper explain TASK PROGRAM [flags]\n\nShows why a program fails: its minimal unsatisfiable "
      "subprograms, and the examples that it\ngets wrong. PROGRAM is a Prolog file, or - for standard input.",
      "  musper explain data/family mine.pl\n");
  flags.group("Output")("all", "list every example that it gets wrong");
  flags.add_task_flags();
  if (!flags.parse(arguments, 2)) return exit_status::ok;
  const Text program = read_program(flags.operand(1, "the program"));
  const Task task = flags.load_task();
  const std::vector<Musp> musps = find_musps(task, program);
  const TestReport report = test(task, program);
  const size_t most = flags.has("all") ? SIZE_MAX : usually_shown;
  std::cout << io::score_line(report.score, false) << '\n';
  print_musps(musps);
  print_examples("Positive examples missed", report.missed, most);
  print_examples("Negative examples covered", report.wrongly_covered, most);
  print_examples("Examples on which it ran out of steps", report.undecided, most);
  return exit_status::ok;
}

}  // namespace musper::cli
