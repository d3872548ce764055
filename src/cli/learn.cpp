#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <iostream>

#include "cli/learn_flags.hpp"
#include "cli/progress.hpp"
#include "cli/tables.hpp"
#include "io/checkpoints.hpp"
#include "io/interrupts.hpp"
#include "io/json_report.hpp"
#include "io/output_file.hpp"
#include "io/solution_block.hpp"
#include "io/standard_streams.hpp"
#include "io/start_up.hpp"
#include "musper/musper.hpp"

namespace musper::cli {
namespace {

Result nothing_learned(Status status, double seconds) {
  Result nothing;
  nothing.status = status;
  nothing.notes = {fmt::format("the run {} while the task was still being read",
                               status == Status::memory ? "ran out of memory" : "stopped")};
  nothing.statistics.seconds.total = nothing.statistics.seconds.load = seconds;
  return nothing;
}

void write_program(std::ostream& out, const Result& result, bool noisy, bool once) {
  out << "% " << (result.program.empty() ? "NO SOLUTION" : io::score_line(result.score, noisy)) << '\n';
  for (const std::string& predicate : result.tabled) out << ":- table " << predicate << ".\n";
  for (const std::string& rule : once ? with_parts_proved_once(result.program) : result.program)
    out << rule << '\n';
}

/// Sets `noisy` if the task asks for that.
Result load_and_learn(const Flags& flags, LearnOptions options, bool& noisy, int verbosity,
                      const io::Interrupts& interrupts, OutputFiles& files) {
  const Stopwatch watch;
  try {
    const Task task = flags.load_task(false, interrupts.on_signal_or_timeout(), options.cluster != nullptr);
    noisy = options.noisy || task.noisy();
    const bool live = !flags.has("quiet") && isatty(STDERR_FILENO) != 0;
    ProgressDisplay display(live, verbosity, noisy);
    if (live || verbosity > 0)
      options.on_progress = [&](const Progress& progress) { display.show(progress); };
    if (flags.has("showcons") || verbosity >= 3)
      options.on_musp = [&](const Musp& musp) { display.show(musp); };
    std::optional<io::Checkpoints> checkpoints;
    if (files.contains("output") && files.at("output").is_replaceable()) {
      checkpoints.emplace(files.at("output"), [&](std::ostream& out, const Result& best) {
        write_program(out, best, noisy, flags.has("once"));
      });
      options.on_best = [&](const Result& best) { checkpoints->post(best); };
    }
    options.stop = interrupts.on_signal();
    options.timeout_seconds -= watch.seconds();
    return learn(task, options);
  } catch (const OutOfMemory&) {
    return nothing_learned(Status::memory, watch.seconds());
  } catch (const Cancelled&) {
    return nothing_learned(interrupts.on_signal().stop_requested() ? Status::interrupted : Status::timeout,
                           watch.seconds());
  }
}

/// The first two run a program or write a file on each rank, and most of the work on tables is the anytime
/// search's.
void refuse_on_ranks(const Flags& flags) {
  for (const char* name : {"swipl", "trace-icnf"}) {
    if (flags.has(name))
      throw InputError(fmt::format("--{} is not supported by musper-mpi; run musper", name));
  }
  if (is_for_tables(flags)) throw InputError("tables are not supported by musper-mpi; run musper");
}

void print_result(const Flags& flags, const LearnOptions& options, const Result& result) {
  if (result.status == Status::timeout)
    std::cerr << fmt::format("TIMEOUT OF {} SECONDS EXCEEDED\n", options.timeout_seconds);
  if (!flags.has("quiet") || result.program.empty()) {
    for (const std::string& note : result.notes) std::cerr << "note: " << note << '\n';
  }
  if (!result.proof.empty() && result.proof != "written")
    std::cerr << "note: the proof was " << result.proof << '\n';
  if (!result.tabled.empty()) {
    std::cerr << fmt::format("note: to terminate in Prolog this program needs `:- table {}.`\n",
                             fmt::join(result.tabled, ", "));
  }
  std::cout << io::solution_block(result.program, result.score, options.noisy);
  for (const Rules& other : result.alternatives) {
    if (!other.empty()) std::cout << io::solution_block(other, result.score, options.noisy);
  }
  if (flags.has("stats")) std::cout << io::statistics_text(result.status, result.statistics);
  std::cout.flush();
}

}  // namespace

int run_learn(const Arguments& arguments, const Ranks& ranks) {
  Arguments rest = ranks.defaults;
  rest.insert(rest.end(), arguments.begin(), arguments.end());
  const int verbosity = take_verbosity(rest);
  Flags flags = learn_flags();
  if (!flags.parse(rest, 1)) return exit_status::ok;
  if (flags.has("version")) {
    std::cout << "musper " << version() << '\n';
    return exit_status::ok;
  }
  if (ranks.cluster != nullptr) refuse_on_ranks(flags);
  if (is_for_tables(flags)) return learn_from_tables(flags);
  OutputFiles files = open_outputs(flags);
  std::ostream* trace = files.contains("trace-icnf") ? &files.at("trace-icnf").stream() : nullptr;
  std::ostream* wcnf = files.contains("dump-wcnf") ? &files.at("dump-wcnf").stream() : nullptr;
  for (const std::string& name : flags.has("quiet") ? Arguments() : idle_flags(flags))
    std::cerr << "note: --" << name << " has no effect in musper\n";

  std::optional<io::DivertedOutput> diverted;
  if (flags.has("ipasir") || flags.has("sat-option")) diverted.emplace();
  LearnOptions options = learn_options(flags);
  if (trace != nullptr) options.solver = traced_solver(options.solver, *trace);
  options.wcnf = wcnf;
  options.cluster = ranks.cluster;
  if (files.contains("trace")) {
    options.observer = [&out = files.at("trace").stream()](const LoopStep& step) {
      out << io::json_line(step);
      return std::vector<Exclusion>();
    };
  }
  const io::Interrupts interrupts(options.timeout_seconds);
  const std::jthread preparing = io::prepare_tbb();
  const Result result = load_and_learn(flags, options, options.noisy, verbosity, interrupts, files);
  options.solver = nullptr;  // ends the trace, and unloads the solver while it is still diverted
  diverted.reset();
  print_result(flags, options, result);
  if (files.contains("json")) files.at("json").stream() << io::json_report(result, options.noisy);
  if (files.contains("output"))
    write_program(files.at("output").stream(), result, options.noisy, flags.has("once"));
  for (auto& entry : files) entry.second.commit();
  return result.status == Status::interrupted ? exit_status::interrupted : exit_status::ok;
}

}  // namespace musper::cli
