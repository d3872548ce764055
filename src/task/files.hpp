#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <variant>
#include <vector>

#include "bias/bias.hpp"
#include "logic/source.hpp"
#include "logic/term_set.hpp"
#include "musper/task.hpp"
#include "prolog/database.hpp"

namespace musper {

/// The atom within `pos(...)` or `neg(...)`, and where it was written.
struct Example {
  Term atom = no_term;
  prolog::Place place;
};

/// The examples of one predicate, in the order written. Repeats count each time, as in Popper.
struct Examples {
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Example& example : positive) visit(example.atom);
    for (const Example& example : negative) visit(example.atom);
    for (const Example& example : unlabelled) visit(example.atom);
  }

  std::vector<Example> positive;
  std::vector<Example> negative;
  /// Random atoms that the search takes for negatives, under Bias::sampled_negatives.
  std::vector<Example> unlabelled = {};
};

/// A file that holds nothing but examples, as facts.
struct ExampleFile {
  /// Bare atoms of one sign, as in Aleph's files, or `pos(...)` and `neg(...)`.
  enum class Holds : uint8_t { positives, negatives, labelled };

  Source source;
  Holds holds = Holds::labelled;
};

/// What the flags add to the three files.
struct LoadOptions {
  bias::Bounds bounds = {};
  /// If set, it does what the engine cannot.
  std::shared_ptr<prolog::SwiplProcess> swipl = {};
  /// Aleph's and Metagol's background holds the bias too.
  enum class Format : uint8_t { popper, aleph, metagol };
  Format format = Format::popper;
  /// If there are any, their examples take the place of the task's.
  std::vector<ExampleFile> example_files = {};
  /// If set, it may leave examples out once all are read.
  std::function<void(std::vector<Examples>&)> select = {};
  /// Rules that every hypothesis holds.
  std::optional<Source> given = {};
  /// Of a Metagol file: the goal that calls `learn`.
  std::string goal = {};
  /// Of Metagol's `learn_seq`: one of its tasks, and the rules that the earlier ones have given.
  struct Stage {
    size_t number = 0;
    std::string earlier_rules;
  };
  std::optional<Stage> stage = {};
  Disk disk = Disk();
};

/// All that it takes to load a task again, in a process that has none of its files.
struct TaskCopy {
  Source background;
  Source examples;
  Source bias;
  TaskOptions options;
  /// As in LoadOptions.
  LoadOptions::Format format = LoadOptions::Format::popper;
  std::vector<ExampleFile> example_files;
  std::optional<LoadOptions::Stage> stage;
  Disk::Record disk;
};

/// The rules that every hypothesis holds for one target.
struct Given {
  /// Over hidden body predicates. An atom without a name calls the target.
  std::vector<bias::NamedMetarule> lowered;
  /// Those of --given as they are printed, the predicates that they define besides, and the literals of both.
  std::vector<std::string> rules;
  std::vector<std::string> helpers;
  int size = 0;
  /// Those in Aleph's background knowledge, which are neither printed nor counted.
  std::vector<prolog::Clause> in_background;
};

/// All the facts of a body predicate.
using GivenFacts = std::variant<TupleSet, TermSet>;

/// The three files of a task, read and checked against each other.
struct TaskFiles {
  /// For a front end that has no Prolog text, and fills in the members itself.
  TaskFiles() = default;
  /// Throws InputError.
  TaskFiles(const Source& background, const Source& example_source, const Source& bias_source,
            Warnings& warnings, const std::stop_token& stop, const LoadOptions& options = {});

  bias::Bias bias;
  prolog::Database database;
  /// The key in the database of each head_pred and of each body_pred.
  std::vector<prolog::Key> head_keys;
  std::vector<prolog::Key> body_keys;
  /// Of such a front end: one for each body_pred, until the evaluator takes them.
  std::vector<GivenFacts> given_facts;
  /// For each head_pred.
  std::vector<Examples> examples;
  /// Likewise, or else empty.
  std::vector<Given> given;
  /// The head_preds are the tasks of Metagol's `learn_seq`, each of which is loaded again when its turn
  /// comes.
  bool is_sequence = false;
  std::string examples_file;
  /// Some example holds a variable.
  bool has_open_examples = false;
  /// pos/1 and neg/1, where their clauses in the database are the examples and no background knowledge.
  std::vector<prolog::Key> label_keys;
};

}  // namespace musper
