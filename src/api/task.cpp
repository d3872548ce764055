#include <fmt/format.h>

#include <cmath>

#include "api/task_parts.hpp"
#include "learn/watchdog.hpp"
#include "logic/stopwatch.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

void check_bound(std::string_view name, std::optional<int> value, int most) {
  if (value && (*value < 1 || *value > most))
    throw InputError(fmt::format("{} must be from 1 to {}, not {}", name, most, *value));
}

void check(const TaskOptions& options) {
  check_bound("max-vars", options.max_vars, limits::variables);
  check_bound("max-body", options.max_body, limits::body);
  check_bound("max-rules", options.max_rules, limits::rules);
  check_bound("max-literals", options.max_literals, INT32_MAX);
  if (!std::isfinite(options.evaluation_scale) || options.evaluation_scale <= 0)
    throw InputError("the evaluation budget must be above 0");
}

void warn_of_contradictions(const eval::Problem& problem, Warnings& warnings) {
  constexpr int most = 5;
  const prolog::Database& database = problem.files.database;
  int count = 0;
  problem.contradicted.for_each([&](size_t at) {
    if (++count > most) return;
    const Example& example = problem.positives[at];
    warnings.push_back(fmt::format("{}: {} is both a positive and a negative example",
                                   database.describe(example.place),
                                   prolog::write_term(database.terms, example.atom)));
  });
  if (count > most)
    warnings.push_back(fmt::format("{}: {} more examples are both positive and negative",
                                   problem.files.examples_file, count - most));
}

/// Gives what `load(loading, stop)` gives, under the memory limit.
template <class Load>
std::shared_ptr<Task::Parts> load_within_limits(const TaskOptions& options,
                                                std::shared_ptr<prolog::SwiplProcess> swipl,
                                                const std::stop_token& stop, Load load) {
  check(options);
  const learning::Watchdog watchdog(INFINITY, options.memory_limit_bytes, stop, swipl);
  try {
    return load(LoadOptions{{options.max_vars, options.max_body, options.max_rules}, std::move(swipl)},
                watchdog.token());
  } catch (const Cancelled&) {
    if (watchdog.reason() == Status::memory) throw OutOfMemory();
    throw;
  } catch (const std::bad_alloc&) {
    throw OutOfMemory();
  }
}

}  // namespace

Text read_text(const std::filesystem::path& path) {
  Warnings ignored;
  Source source = read_source(path, ignored);
  return {std::move(source.text), std::move(source.name)};
}

TaskPaths TaskPaths::in(const std::filesystem::path& folder) {
  return {folder / "bk.pl", folder / "exs.pl", folder / "bias.pl"};
}

TaskPaths TaskPaths::held_out(const std::filesystem::path& folder) {
  TaskPaths paths = in(folder);
  paths.examples = folder / "test" / "exs.pl";
  if (std::error_code ignored; exists(folder / "test" / "bk.pl", ignored))
    paths.background = folder / "test" / "bk.pl";
  return paths;
}

Task::Parts::Parts(const Source& background_source, const Source& examples, const Source& bias,
                   Warnings earlier, const TaskOptions& options, const LoadOptions& loading,
                   const std::stop_token& stop)
    : warnings(std::move(earlier)),
      files(background_source, examples, bias, warnings, stop, loading),
      background(files, options.evaluation_scale, stop) {
  const eval::SpaceOverrides overrides{options.max_literals, options.no_singletons};
  for (size_t head = 0; head < files.head_keys.size(); ++head) {
    warn_of_contradictions(problems.emplace_back(files, background, head, overrides), warnings);
  }
}

Task Task::load(const TaskPaths& paths, const TaskOptions& options, const std::stop_token& stop) {
  std::shared_ptr<Parts> parts;
  double seconds = 0;
  {
    const Stopwatch timing(seconds);
    Warnings warnings;
    const Source bias = read_source(paths.bias, warnings);
    const Source examples = read_source(paths.examples, warnings);
    const Source background = read_source(paths.background, warnings);
    std::shared_ptr<prolog::SwiplProcess> swipl;
    if (options.swipl)
      swipl = std::make_shared<prolog::SwiplProcess>(
          std::vector{absolute(paths.examples).string(), absolute(paths.background).string()});
    parts =
        load_within_limits(options, swipl, stop, [&](const LoadOptions& loading, const std::stop_token& own) {
          return std::make_shared<Parts>(background, examples, bias, std::move(warnings), options, loading,
                                         own);
        });
  }
  parts->load_seconds = seconds;
  return Task(std::move(parts));
}

Task Task::from_text(std::string background, std::string examples, std::string bias,
                     const TaskOptions& options, const std::stop_token& stop) {
  Warnings warnings;
  const Source bias_source = decode_source("bias.pl", std::move(bias), warnings);
  const Source example_source = decode_source("exs.pl", std::move(examples), warnings);
  const Source background_source = decode_source("bk.pl", std::move(background), warnings);
  if (options.swipl) throw InputError("SWI-Prolog can load only a task that is in files");
  return Task(
      load_within_limits(options, nullptr, stop, [&](const LoadOptions& loading, const std::stop_token& own) {
        return std::make_shared<Parts>(background_source, example_source, bias_source, std::move(warnings),
                                       options, loading, own);
      }));
}

const std::vector<std::string>& Task::warnings() const { return parts_->warnings; }

}  // namespace musper
