#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include "bias/bias.hpp"
#include "logic/source.hpp"
#include "prolog/database.hpp"

namespace musper {

struct Example {
  Term atom = no_term;
  prolog::Place place;
};

/// The examples of one predicate, in the order written. Repeats count each time, as in Popper.
struct Examples {
  std::vector<Example> positive;
  std::vector<Example> negative;
};

/// The three files of a task, read and checked against each other.
struct TaskFiles {
  /// Throws InputError.
  TaskFiles(const Source& background, const Source& example_source, const Source& bias_source,
            Warnings& warnings, const std::stop_token& stop);

  bias::Bias bias;
  prolog::Database database;
  /// The key in the database of each head_pred and of each body_pred.
  std::vector<prolog::Key> head_keys;
  std::vector<prolog::Key> body_keys;
  /// For each head_pred.
  std::vector<Examples> examples;
  std::string examples_file;
};

}  // namespace musper
