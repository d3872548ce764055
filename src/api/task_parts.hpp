#pragma once

#include <deque>

#include "eval/problem.hpp"
#include "musper/task.hpp"

namespace musper {

/// What a Task holds behind the public API: the files as read, and what has been worked out from them.
struct Task::Parts {
  Parts(const Source& background_source, const Source& examples, const Source& bias, Warnings earlier,
        const TaskOptions& options, const LoadOptions& loading, const std::stop_token& stop);

  /// Task::load, with the examples that `choice` has or selects.
  static Task load(const TaskPaths& paths, const TaskOptions& options, LoadOptions choice,
                   const std::stop_token& stop);
  /// The same for Task::from_inputs.
  static Task load(TaskInput background, TaskInput examples, TaskInput bias, const TaskOptions& options,
                   LoadOptions choice, const std::stop_token& stop);

  /// As it was first loaded.
  static Task load(const TaskCopy& copy, const std::stop_token& stop);

  TaskOptions flags;
  Warnings warnings;
  TaskFiles files;
  eval::Background background;
  /// One for each head predicate.
  std::deque<eval::Problem> problems;
  /// All of them together, if some may call others.
  std::optional<eval::Problem> together;
  /// Of a sequence: loads one of its tasks.
  std::function<Task(const LoadOptions::Stage&, const std::stop_token&)> load_stage;
  double load_seconds = 0;
};

}  // namespace musper
