#pragma once

#include "task/files.hpp"

namespace musper {

/// A call of `set/2`.
struct AlephSetting {
  Term name = no_term;
  Term value = no_term;
  prolog::Place place;
};

/// The settings that are no part of the bias.
struct AlephChoices {
  /// `train_pos` and `train_neg`.
  std::optional<AlephSetting> positives;
  std::optional<AlephSetting> negatives;
  std::optional<int> new_variables;
};

/// Sets the bias's bounds and noise, with Aleph's defaults. Of a repeated setting the last counts. Those that
/// have no effect get a warning. Throws InputError at one that asks for what musper does not do.
AlephChoices apply_aleph_settings(TaskFiles& task, const std::vector<AlephSetting>& settings,
                                  Warnings& warnings);

}  // namespace musper
