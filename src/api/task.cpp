#include <fmt/format.h>

#include <cmath>

#include "api/task_parts.hpp"
#include "logic/stopwatch.hpp"
#include "prolog/writer.hpp"
#include "search/watchdog.hpp"
#include "task/aleph.hpp"
#include "task/examples.hpp"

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

/// Loads a task under the memory limit. `read(warnings)` gives the bias, the examples and the background.
template <class Read>
std::shared_ptr<Task::Parts> load_parts(const TaskOptions& options, LoadOptions& loading,
                                        const std::stop_token& stop, Read read) {
  check(options);
  const Stopwatch watch;
  const search::Watchdog watchdog(INFINITY, options.memory_limit_bytes, stop, loading.swipl);
  try {
    Warnings warnings;
    const auto [bias, examples, background] = read(warnings);
    loading.bounds = {options.max_vars, options.max_body, options.max_rules};
    loading.goal = options.goal;
    if (options.given) loading.given = decode_source(options.given->name, options.given->content, warnings);
    if (!options.goal.empty() && loading.format != LoadOptions::Format::metagol)
      throw InputError("--goal is for Metagol's files");
    if (options.given && options.swipl) throw InputError("--given is not supported together with --swipl");
    std::shared_ptr<TaskCopy> copy;
    if (options.keeps_copy && !options.swipl && !loading.select) {
      copy = std::make_shared<TaskCopy>(TaskCopy{
          background, examples, bias, options, loading.format, loading.example_files, loading.stage, {}});
      loading.disk = Disk(&copy->disk);
    }
    auto parts = std::make_shared<Task::Parts>(background, examples, bias, std::move(warnings), options,
                                               loading, watchdog.token());
    for (eval::Problem& problem : parts->problems) problem.copy = copy;
    if (parts->together) parts->together->copy = copy;
    parts->load_seconds = watch.seconds();
    return parts;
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
  if (std::error_code ignored; folder.extension() == ".b" && !is_directory(folder, ignored))
    return {folder, std::filesystem::path(folder).replace_extension(".f"), folder};
  if (std::error_code ignored; folder.extension() == ".pl" && !is_directory(folder, ignored))
    return {folder, folder, folder};
  return {folder / "bk.pl", folder / "exs.pl", folder / "bias.pl"};
}

TaskPaths TaskPaths::held_out(const std::filesystem::path& folder) {
  TaskPaths paths = in(folder);
  if (paths.is_aleph()) return {folder, folder.parent_path() / "test" / paths.examples.filename(), folder};
  paths.examples = folder / "test" / "exs.pl";
  if (std::error_code ignored; exists(folder / "test" / "bk.pl", ignored))
    paths.background = folder / "test" / "bk.pl";
  return paths;
}

Task::Parts::Parts(const Source& background_source, const Source& examples, const Source& bias,
                   Warnings earlier, const TaskOptions& options, const LoadOptions& loading,
                   const std::stop_token& stop)
    : flags(options),
      warnings(std::move(earlier)),
      files(background_source, examples, bias, warnings, stop, loading),
      background(files, options.evaluation_scale, stop) {
  const SpaceOverrides overrides{options.max_literals, options.no_singletons};
  for (size_t head = 0; head < files.head_keys.size(); ++head) {
    eval::Problem& problem = problems.emplace_back(files, background, head, overrides);
    warn_of_contradictions(problem, warnings);
    problem.settle_given(stop);
    if (problem.settled.fp > 0 && !problem.given.in_background.empty())
      warnings.push_back(fmt::format("{}: the target's own clauses entail {} of the negative examples",
                                     files.database.describe(problem.given.in_background[0].place),
                                     problem.settled.fp));
  }
  const auto is_callable = [&](prolog::Key key) { return std::ranges::count(files.body_keys, key) > 0; };
  if (files.is_sequence && (loading.select || loading.given))
    throw InputError("cv and --given are not supported together with learn_seq");
  if (problems.size() < 2 || files.is_sequence ||
      !(files.bias.mutual_recursion || std::ranges::any_of(files.head_keys, is_callable)))
    return;
  if (std::ssize(problems) > limits::rules || files.has_open_examples || files.bias.negated_invention) {
    throw InputError(files.bias.text.file, files.bias.heads[0].line,
                     fmt::format("head_preds that call each other are not supported together with "
                                 "enable_nepi or examples with variables, or if there are more than {}",
                                 limits::rules));
  }
  together.emplace(files, background, 0, overrides, problems.size());
}

Task Task::Parts::load(const TaskPaths& paths, const TaskOptions& options, LoadOptions choice,
                       const std::stop_token& stop) {
  using enum LoadOptions::Format;
  choice.format = paths.is_aleph() ? aleph : paths.is_metagol() ? metagol : popper;
  if (options.swipl && choice.format != popper)
    throw InputError("--swipl is not supported together with Aleph's or Metagol's files");
  if (options.swipl)
    choice.swipl = std::make_shared<prolog::SwiplProcess>(
        std::vector{absolute(paths.examples).string(), absolute(paths.background).string()});
  const std::shared_ptr<Parts> parts = load_parts(options, choice, stop, [&](Warnings& found) {
    if (choice.format == popper)
      return std::array{read_source(paths.bias, found), read_source(paths.examples, found),
                        read_source(paths.background, found)};
    Source source = read_source(paths.background, found);
    if (choice.format == metagol && is_aleph_text(source.text)) choice.format = aleph;
    // The task itself says where its usual examples are.
    if (choice.format == aleph && choice.example_files.empty() &&
        paths.examples != TaskPaths::in(paths.bias).examples)
      choice.example_files = example_files_at(paths.examples, true, found);
    return std::array{Source(), Source{paths.examples.string(), ""}, std::move(source)};
  });
  if (parts->files.is_sequence)
    parts->load_stage = [paths, options](const LoadOptions::Stage& stage, const std::stop_token& token) {
      return load(paths, options, {.stage = stage}, token);
    };
  return Task(parts);
}

Task Task::Parts::load(const TaskCopy& copy, const std::stop_token& stop) {
  TaskOptions options = copy.options;
  options.keeps_copy = false;
  LoadOptions choice{.format = copy.format,
                     .example_files = copy.example_files,
                     .stage = copy.stage,
                     .disk = Disk::replaying(copy.disk)};
  return Task(load_parts(options, choice, stop, [&](Warnings&) {
    return std::array{copy.bias, copy.examples, copy.background};
  }));
}

Task Task::load(const TaskPaths& paths, const TaskOptions& options, const std::stop_token& stop) {
  return Parts::load(paths, options, {}, stop);
}

Task Task::from_text(std::string background, std::string examples, std::string bias,
                     const TaskOptions& options, const std::stop_token& stop) {
  return from_inputs(Text{std::move(background), "bk.pl"}, Text{std::move(examples), "exs.pl"},
                     Text{std::move(bias), "bias.pl"}, options, stop);
}

Task Task::from_inputs(TaskInput background, TaskInput examples, TaskInput bias, const TaskOptions& options,
                       const std::stop_token& stop) {
  return Parts::load(std::move(background), std::move(examples), std::move(bias), options, {}, stop);
}

Task Task::Parts::load(TaskInput background, TaskInput examples, TaskInput bias, const TaskOptions& options,
                       LoadOptions choice, const std::stop_token& stop) {
  if (options.swipl) throw InputError("SWI-Prolog can load only a task that is in files");
  return Task(load_parts(options, choice, stop, [&](Warnings& found) {
    const auto read = [&](TaskInput& input) {
      Text* const text = std::get_if<Text>(&input);
      return text != nullptr ? decode_source(std::move(text->name), std::move(text->content), found)
                             : read_source(std::get<std::filesystem::path>(input), found);
    };
    return std::array{read(bias), read(examples), read(background)};
  }));
}

bool Task::noisy() const { return parts_->files.bias.noisy; }

const std::vector<std::string>& Task::warnings() const { return parts_->warnings; }

}  // namespace musper
