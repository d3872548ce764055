#include "api/folds.hpp"

#include <fmt/format.h>

#include <random>
#include <set>
#include <unordered_map>
#include "task/examples.hpp"

namespace musper {

std::vector<Split> given_splits(const TaskPaths& paths, Warnings& warnings) {
  namespace fs = std::filesystem;
  const fs::path folder = paths.examples.parent_path() / "folds";
  std::error_code ignored;
  if (!is_directory(folder, ignored)) return {};
  const std::string extension = paths.is_aleph() ? ".f" : ".pl";
  std::set<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == extension) files.insert(entry.path());
  }
  // Several of Aleph's tasks may share the folder.
  const auto is_own = [&](const fs::path& file) {
    return file.filename().string().starts_with(paths.bias.stem().string());
  };
  if (paths.is_aleph() && std::ranges::any_of(files, is_own)) std::erase_if(files, std::not_fn(is_own));
  if (files.size() < 2)
    throw InputError(
        folder.string(), 0,
        fmt::format(
            "expected a file ending in {} for each of two or more folds; --folds K draws folds instead",
            extension));
  std::vector<Split> splits;
  splits.reserve(files.size());
  for (const fs::path& file : files)
    splits.push_back(
        {file.stem().string(), {}, {.example_files = example_files_at(file, paths.is_aleph(), warnings)}});
  for (Split& split : splits) {
    for (const Split& other : splits) {
      if (&other != &split)
        std::ranges::copy(other.held_out.example_files, std::back_inserter(split.training.example_files));
    }
  }
  std::ranges::stable_sort(splits, {}, [](const Split& split) { return split.name.size(); });  // 2 before 10
  return splits;
}

std::vector<std::vector<int>> stratified_folds(const std::vector<size_t>& sizes, int folds, uint32_t seed) {
  if (folds < 2) throw InputError("cross-validation needs at least 2 folds");
  std::mt19937 random(seed);
  std::vector<std::vector<int>> classes;
  int dealt = 0;
  for (const size_t count : sizes) {
    std::vector<int>& fold_of = classes.emplace_back(count);
    for (int& fold : fold_of) fold = dealt++ % folds;
    // Spelled out, because std::shuffle differs between libraries.
    for (size_t left = count; left > 1; --left) std::swap(fold_of[left - 1], fold_of[random() % left]);
  }
  if (dealt < folds)
    throw InputError(
        fmt::format("{} folds need at least as many examples, and the task has {}", folds, dealt));
  return classes;
}

namespace {

/// For the positives and the negatives of each target, the fold of each. An atom is dealt once, with the
/// class in which it first occurs, and its repeats follow it.
std::vector<std::vector<int>> folds_by_atom(const std::vector<Examples>& examples, int folds, uint32_t seed) {
  std::unordered_map<Term, std::pair<size_t, size_t>> first_seen;
  std::vector<const std::vector<Example>*> groups;
  std::vector<size_t> sizes;
  for (const Examples& target : examples) groups.insert(groups.end(), {&target.positive, &target.negative});
  for (const std::vector<Example>* group : groups) {
    size_t count = 0;
    for (const Example& example : *group)
      count += first_seen.try_emplace(example.atom, sizes.size(), count).second ? 1 : 0;
    sizes.push_back(count);
  }
  const std::vector<std::vector<int>> dealt = stratified_folds(sizes, folds, seed);
  std::vector<std::vector<int>> classes;
  for (const std::vector<Example>* group : groups) {
    std::vector<int>& fold_of = classes.emplace_back();
    for (const Example& example : *group) {
      const auto [own_class, position] = first_seen.at(example.atom);
      fold_of.push_back(dealt[own_class][position]);
    }
  }
  return classes;
}

}  // namespace

std::vector<Split> stratified_splits(const std::vector<Examples>& examples, int folds, uint32_t seed) {
  const auto classes = std::make_shared<std::vector<std::vector<int>>>(folds_by_atom(examples, folds, seed));
  const auto select = [&](int fold, bool held_out) {
    return LoadOptions{.select = [=](std::vector<Examples>& all) {
      if (2 * all.size() != classes->size())
        throw InputError("the task's bias changed during the cross-validation");
      auto fold_of = classes->begin();
      for (Examples& target : all) {
        for (std::vector<Example>* group : {&target.positive, &target.negative}) {
          if (group->size() != fold_of->size())
            throw InputError("the task's examples changed during the cross-validation");
          std::vector<Example> kept;
          for (size_t i = 0; i < group->size(); ++i) {
            if (((*fold_of)[i] == fold) == held_out) kept.push_back((*group)[i]);
          }
          *group = std::move(kept);
          ++fold_of;
        }
      }
    }};
  };
  std::vector<Split> splits;
  splits.reserve(static_cast<size_t>(folds));
  for (int fold = 0; fold < folds; ++fold)
    splits.push_back({std::to_string(fold + 1), select(fold, false), select(fold, true)});
  return splits;
}

}  // namespace musper
