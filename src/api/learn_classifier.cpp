#include <fmt/format.h>

#include "api/estimate.hpp"
#include "api/folds.hpp"
#include "api/learn.hpp"
#include "api/table_parts.hpp"
#include "logic/stopwatch.hpp"
#include "tables/rule_list.hpp"

namespace musper {
namespace {

void check_table_options(const TableOptions& table_options, const LearnOptions& options) {
  check_options(options);
  if (table_options.max_body < 1 || table_options.max_body > limits::body)
    throw InputError(
        fmt::format("max-body must be from 1 to {}, not {}", limits::body, table_options.max_body));
  for (const auto& [is_set, name] : {std::pair(options.join, "--join"),
                                     {options.grow, "--grow"},
                                     {options.all_optimal, "--all-opt"},
                                     {options.functional_test, "--functional-test"},
                                     {!options.anytime, "--no-anytime"},
                                     {options.weights != Weights(), "a cost of a literal or an error"},
                                     {options.start.has_value(), "--start"},
                                     {options.proof.has_value(), "--proof"},
                                     {options.observer != nullptr, "--trace or an observer"},
                                     {options.wcnf != nullptr, "--dump-wcnf"}}) {
    if (is_set)
      throw InputError(
          fmt::format("{} is not supported for tables; --save-task gives a task that takes it", name));
  }
}

Bitset labelled_rows(const tables::Data& data) {
  return those_where(data.labels.size(), [&](size_t row) { return data.labels[row] != tables::no_class; });
}

LearnedClassifier learn_from(const tables::Data& data, const Bitset& rows, const TableOptions& table_options,
                             LearnOptions options, const Warnings& warnings, tables::Model* model = nullptr) {
  const Stopwatch watch;
  options.solver = solver_of(options);
  tables::LearnedList list = tables::learn_rule_list(data, rows, table_options.max_body, options);
  list.statistics.seconds.total = watch.seconds();
  if (model != nullptr) *model = list.model;
  return {Classifier(std::make_shared<Classifier::Parts>(Classifier::Parts{std::move(list.model)})),
          list.status, warnings, std::move(list.notes), list.statistics};
}

/// The rows of each fold.
std::vector<Bitset> deal_rows(const tables::Data& data, int folds, uint32_t seed) {
  std::vector<std::vector<size_t>> by_class(data.classes.size());
  labelled_rows(data).for_each([&](size_t row) { by_class[data.labels[row]].push_back(row); });
  std::vector<size_t> sizes;
  sizes.reserve(by_class.size());
  for (const std::vector<size_t>& rows : by_class) sizes.push_back(rows.size());
  const std::vector<std::vector<int>> fold_of = stratified_folds(sizes, folds, seed);
  std::vector<Bitset> dealt(static_cast<size_t>(folds), Bitset(data.labels.size()));
  for (size_t label = 0; label < by_class.size(); ++label) {
    for (size_t at = 0; at < sizes[label]; ++at)
      dealt[static_cast<size_t>(fold_of[label][at])].set(by_class[label][at]);
  }
  return dealt;
}

void summarise(TableCrossValidation& all) {
  for (const TableFold& fold : all.folds) {
    if (all.held_out.counts.empty()) {
      all.held_out = fold.held_out;
      continue;
    }
    for (size_t label = 0; label < all.held_out.counts.size(); ++label)
      std::ranges::transform(all.held_out.counts[label], fold.held_out.counts[label],
                             all.held_out.counts[label].begin(), std::plus());
  }
  all.accuracy = estimate(all.folds, [](const TableFold& fold) { return fold.held_out.accuracy(); });
  all.balanced_accuracy =
      estimate(all.folds, [](const TableFold& fold) { return fold.held_out.balanced_accuracy(); });
  all.f1 = estimate(all.folds, [](const TableFold& fold) { return fold.held_out.f1(); });
  all.conditions =
      estimate(all.folds, [](const TableFold& fold) { return fold.learned.classifier.conditions(); });
  all.seconds =
      estimate(all.folds, [](const TableFold& fold) { return fold.learned.statistics.seconds.total; });
}

}  // namespace

LearnedClassifier learn_classifier(const Tables& tables, const TableOptions& table_options,
                                   const LearnOptions& options) {
  check_table_options(table_options, options);
  return arena_for(options).execute([&] {
    const Stopwatch watch;
    Warnings warnings;
    const tables::Data data =
        tables::data_to_learn_from(tables.parts().dataset, table_options, warnings, options.stop);
    const double reading = watch.seconds();
    LearnOptions left = options;
    // However long the columns take, the search gets half of the time.
    left.timeout_seconds = std::max(options.timeout_seconds - reading, options.timeout_seconds / 2);
    LearnedClassifier learned = learn_from(data, labelled_rows(data), table_options, left, warnings);
    learned.statistics.seconds.load = reading;
    learned.statistics.seconds.total = watch.seconds();
    return learned;
  });
}

TableCrossValidation cross_validate_classifier(const Tables& tables, const TableOptions& table_options,
                                               const LearnOptions& options, int folds,
                                               const std::function<void(const TableFold&)>& on_fold) {
  check_table_options(table_options, options);
  TableCrossValidation all;
  try {
    arena_for(options).execute([&] {
      Warnings warnings;
      const tables::Data data =
          tables::data_to_learn_from(tables.parts().dataset, table_options, warnings, options.stop);
      for (const Bitset& held_out : deal_rows(data, folds, options.seed)) {
        tables::Model model;
        LearnedClassifier learned =
            learn_from(data, labelled_rows(data) - held_out, table_options, options, warnings, &model);
        if (learned.status == Status::interrupted) throw Cancelled();
        all.folds.push_back({std::move(learned), confusion_of(model, data, held_out, options.stop)});
        if (on_fold) on_fold(all.folds.back());
      }
    });
  } catch (const Cancelled&) {
    all.interrupted = true;
  }
  summarise(all);
  return all;
}

}  // namespace musper
