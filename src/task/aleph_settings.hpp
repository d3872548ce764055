#pragma once

#include "task/files.hpp"

namespace musper {

/// A call of `set/2`.
struct AlephSetting {
  Term name = no_term;
  Term value = no_term;
  prolog::Place place;
};

/// Sets the bias's bounds and noise, with Aleph's defaults. Of a repeated setting the last counts. Those that
/// only steer Aleph's own search share one warning. Throws InputError at any other that is not supported.
void apply_aleph_settings(TaskFiles& task, const std::vector<AlephSetting>& settings, Warnings& warnings);

}  // namespace musper
