#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <variant>
#include <vector>

#include "musper/error.hpp"

namespace musper {

/// Text with the name under which errors in it are reported.
struct Text {
  std::string content;
  std::string name = "text";
};

/// Reads a file in any of the encodings that task files may have. Throws InputError.
MUSPER_API Text read_text(const std::filesystem::path& path);

/// One of a task's three parts: a file, or text in memory.
using TaskInput = std::variant<std::filesystem::path, Text>;

struct TaskPaths {
  std::filesystem::path background;
  std::filesystem::path examples;
  std::filesystem::path bias;

  /// Whether they are Aleph's: STEM.b as background and bias, and STEM.f as examples. The negatives are in
  /// the file beside that one that ends in .n, if there is one.
  [[nodiscard]] bool is_aleph() const { return bias.extension() == ".b" && bias == background; }

  /// Whether they are all one file, as a task is for Metagol and for Aleph's SWI-Prolog port.
  [[nodiscard]] bool is_metagol() const { return !bias.empty() && bias == background && bias == examples; }

  /// The folder's bk.pl, exs.pl and bias.pl; given STEM.b, Aleph's files; or given FILE.pl, that one file.
  MUSPER_API static TaskPaths in(const std::filesystem::path& folder);
  /// The folder's test/exs.pl, with test/bk.pl if there is one. For STEM.b it is test/STEM.f beside it.
  MUSPER_API static TaskPaths held_out(const std::filesystem::path& folder);
};

/// What shapes the hypothesis space besides the bias. A bound that is set overrides the bias's.
struct TaskOptions {
  std::optional<int> max_vars;
  std::optional<int> max_body;
  std::optional<int> max_rules;
  /// Of the whole program.
  std::optional<int> max_literals;
  /// Forbid variables that occur only once, unless the bias says allow_singletons.
  bool no_singletons = false;
  /// Multiplies the steps that one evaluation may take.
  double evaluation_scale = 1;
  /// Let the installed SWI-Prolog load the files, and answer the calls that musper's own engine cannot.
  /// The task can then do whatever Prolog can. Only for Task::load.
  bool swipl = false;
  /// Of the whole process, while the task loads; 0 for most of the machine's.
  uint64_t memory_limit_bytes = 0;
  /// For a Metagol file whose loading calls no `learn`: the goal to run. It may be empty if just one rule can
  /// reach `learn`.
  std::string goal = {};
  /// Rules for the targets that every hypothesis holds, inside the space or not. They are printed and
  /// counted, and the rest is learned.
  std::optional<Text> given = {};
  /// For musper-mpi's use: keep a copy of all that is read, for the other ranks.
  bool keeps_copy = false;
};

/// Background knowledge, examples and a bias, read and checked. It never changes, copies are cheap, and any
/// number of threads may use it at once.
class MUSPER_API Task {
 public:
  /// Throws InputError, OutOfMemory, or Cancelled if `stop` fires.
  static Task load(const TaskPaths& paths, const TaskOptions& options = {}, const std::stop_token& stop = {});
  /// From what the three files would hold.
  static Task from_text(std::string background, std::string examples, std::string bias,
                        const TaskOptions& options = {}, const std::stop_token& stop = {});
  /// From any mix of Popper's files and texts.
  static Task from_inputs(TaskInput background, TaskInput examples, TaskInput bias,
                          const TaskOptions& options = {}, const std::stop_token& stop = {});

  /// Things that are likely mistakes, each as "file:line: cause".
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// Whether its files allow wrong labels, as Aleph's `noise` does. Then it is learned as with
  /// LearnOptions::noisy, but within its bounds on each rule's errors, which that option lifts.
  [[nodiscard]] bool noisy() const;

  /// For the library's own use.
  struct Parts;
  [[nodiscard]] const Parts& parts() const { return *parts_; }

 private:
  explicit Task(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

  std::shared_ptr<const Parts> parts_;
};

}  // namespace musper
