#include <cmath>
#include <iostream>
#include <utility>

#include "cli/fold_table.hpp"
#include "cli/tables.hpp"
#include "io/interrupts.hpp"
#include "io/json_report.hpp"
#include "io/output_file.hpp"
#include "io/standard_streams.hpp"
#include "musper/musper.hpp"

namespace musper::cli {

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
  add_table_flags(flags);
  flags.add_task_flags();
  add_solver_flags(flags.group("SAT"));
  add_idle_flags(flags);
  if (!flags.parse(arguments, 1)) return exit_status::ok;
  if (is_for_tables(flags)) return cross_validate_tables(flags);
  OutputFiles files = open_outputs(flags);
  std::optional<io::DivertedOutput> diverted;
  if (flags.has("ipasir") || flags.has("sat-option")) diverted.emplace();
  const io::Interrupts interrupts(INFINITY);
  LearnOptions learning = learn_options(flags);
  learning.stop = interrupts.on_signal();

  std::string table = fold_heading("size");
  CrossValidationOptions options{flags.get<int>("folds"), {}, {}};
  options.on_warnings = [&](const std::vector<std::string>& warnings) { flags.print_warnings(warnings); };
  options.on_fold = [&](const Fold& fold) {
    const Score& score = fold.held_out;
    table += fold_row(fold.name,
                      {score.accuracy(), score.balanced_accuracy(), score.f1(), fold.learned.score.size,
                       fold.learned.statistics.seconds.total},
                      fold.learned.status);
    for (const std::string& rule : flags.has("verbose") ? fold.learned.program : Rules())
      table += "  " + rule + '\n';
    if (!diverted) std::cout << std::exchange(table, "") << std::flush;
  };
  const CrossValidation all = cross_validate(flags.task_paths(), flags.task_options(), learning, options);
  learning.solver = nullptr;  // unloads the solver while it is still diverted
  diverted.reset();
  std::cout << table << summary_rows({all.accuracy, all.balanced_accuracy, all.f1, all.size, all.seconds})
            << std::flush;
  if (files.contains("json")) files.at("json").stream() << io::json_report(all);
  for (auto& entry : files) entry.second.commit();
  return all.interrupted ? exit_status::interrupted : exit_status::ok;
}

}  // namespace musper::cli
