#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "musper/export.hpp"
#include "musper/stages.hpp"

// Why a program was not found, what each of its rules does, and why an atom holds.
namespace musper {

struct RuleCounts {
  std::string rule;
  /// Whether its head is a predicate that the task learns.
  bool is_for_target = true;
  /// The examples with a proof that starts with this rule. For a rule of any other predicate, those that the
  /// program entails only with it.
  int tp = 0;
  int fp = 0;
};

/// What keeps a program out of the hypothesis space.
struct Outside {
  std::string rule;
  int line = 0;
  /// It names the declaration or the bound to blame.
  std::string cause;
};

struct Explanation {
  TestReport report;
  /// In the order of the text.
  std::vector<RuleCounts> rules;
  /// Nothing if the search could have found it.
  std::optional<Outside> outside;
  /// Nothing if find_musps does not take the program.
  std::optional<std::vector<Musp>> musps;
};

/// Takes any Prolog program. `join` is as in LearnOptions. Throws InputError or Cancelled.
MUSPER_API Explanation explain(const Task& task, const Text& program, bool join = false,
                               const std::stop_token& stop = {});

struct Reason {
  /// Nothing if it ran out of steps.
  std::optional<bool> holds;
  /// Indented text: a proof, down to the background knowledge, or else how far each rule gets.
  std::vector<std::string> lines;
};

/// Why the program does or does not entail an atom, such as "path(a,b)". Throws InputError or Cancelled.
MUSPER_API Reason why(const Task& task, const Text& program, const std::string& atom,
                      const std::stop_token& stop = {});

}  // namespace musper
