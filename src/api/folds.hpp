#pragma once

#include "api/task_parts.hpp"

namespace musper {

/// The examples to learn from and to test on in one round of cross-validation.
struct Split {
  std::string name;
  LoadOptions training;
  LoadOptions held_out;
};

/// One for each file in the folder `folds` beside the examples: `*.f` for Aleph's, else `*.pl`. None without
/// that folder. Throws InputError.
std::vector<Split> given_splits(const TaskPaths& paths, Warnings& warnings);

/// For classes of these sizes, the fold of each member. Each class is dealt out in a random order, so that
/// all folds get nearly the same share of it. Throws InputError if a fold would be empty.
std::vector<std::vector<int>> stratified_folds(const std::vector<size_t>& sizes, int folds, uint32_t seed);

/// The same for the positives and the negatives of each target. The repeats of an example share its fold.
std::vector<Split> stratified_splits(const std::vector<Examples>& examples, int folds, uint32_t seed);

}  // namespace musper
