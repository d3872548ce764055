#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <iostream>

#include "cli/learn_flags.hpp"
#include "io/interrupts.hpp"
#include "io/json_report.hpp"
#include "io/output_file.hpp"
#include "io/solution_block.hpp"
#include "io/standard_streams.hpp"
#include "musper/musper.hpp"

namespace musper::cli {
namespace {

std::string table_row(std::string_view name, const std::array<std::string, 5>& cells,
                      std::string_view status = "") {
  return fmt::format("{:<16} {:>9}{}{}\n", name, fmt::join(cells, " "), status.empty() ? "" : "  ", status);
}

std::string fold_row(const Fold& fold) {
  const Score& score = fold.held_out;
  return table_row(
      fold.name,
      {io::figure(score.accuracy()), io::figure(score.balanced_accuracy()), io::figure(score.f1()),
       std::to_string(fold.learned.score.size), io::figure(fold.learned.statistics.seconds.total, 2)},
      to_string(fold.learned.status));
}

std::string summary_row(std::string_view name, const CrossValidation& all,
                        std::optional<double> Estimate::*member) {
  return table_row(name, {io::figure(all.accuracy.*member), io::figure(all.balanced_accuracy.*member),
                          io::figure(all.f1.*member), io::figure(all.size.*member, 1),
                          io::figure(all.seconds.*member, 2)});
}

}  // namespace

int run_cv(const Arguments& arguments) {
  Flags flags(
      "Usage: musper cv TASK [flags]\n\nCross-validates: learns on all folds but one, and tests on that one, "
      "for each in turn. --timeout\nis for each fold.",
      "  musper cv data/trains --folds 5\n  musper cv data/molecules/active.b --noisy --timeout 10 --json "
      "cv.json\n");
  auto add = flags.group("Cross-validation");
  add("folds", value<int>("K"), "stratified folds, drawn with --seed (default: those in TASK/folds, or 10)");
  add("json", value<std::string>("FILE"), "write a report");
  add("verbose,v", "print each fold's program");
  add_search_flags(flags);
  flags.add_task_flags();
  add_solver_flags(flags.group("SAT"));
  add_idle_flags(flags);
  if (!flags.parse(arguments, 1)) return exit_status::ok;
  OutputFiles files = open_outputs(flags);
  std::optional<io::DivertedOutput> diverted;
  if (flags.has("ipasir") || flags.has("sat-option")) diverted.emplace();
  const io::Interrupts interrupts(INFINITY);
  LearnOptions learning = learn_options(flags);
  learning.stop = interrupts.on_signal();

  std::string table = table_row("fold", {"accuracy", "balanced", "F1", "size", "seconds"}, "status");
  CrossValidationOptions options{flags.get<int>("folds"), {}, {}};
  options.on_warnings = [&](const std::vector<std::string>& warnings) { flags.print_warnings(warnings); };
  options.on_fold = [&](const Fold& fold) {
    table += fold_row(fold);
    for (const std::string& rule : flags.has("verbose") ? fold.learned.program : Rules())
      table += "  " + rule + '\n';
    if (!diverted) std::cout << std::exchange(table, "") << std::flush;
  };
  const CrossValidation all = cross_validate(flags.task_paths(), flags.task_options(), learning, options);
  learning.solver = nullptr;  // unloads the solver while it is still diverted
  diverted.reset();
  std::cout << table << summary_row("mean", all, &Estimate::mean)
            << summary_row("standard error", all, &Estimate::standard_error) << std::flush;
  if (files.contains("json")) files.at("json").stream() << io::json_report(all);
  for (auto& entry : files) entry.second.commit();
  return all.interrupted ? exit_status::interrupted : exit_status::ok;
}

}  // namespace musper::cli
