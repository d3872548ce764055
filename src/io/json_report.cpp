#include "io/json_report.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "musper/musper.hpp"

namespace musper::io {
namespace {

using Json = nlohmann::ordered_json;

Json start(const Score& score) {
  return {{"format", report_format}, {"version", version()}, {"size", score.size}, {"tp", score.tp},
          {"fn", score.fn},          {"tn", score.tn},       {"fp", score.fp}};
}

Json or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

/// A whole number is written as one.
Json number(double value) { return value == std::round(value) ? Json(std::llround(value)) : Json(value); }

/// Of a Score or a Confusion.
template <class Counts>
void add_rates(Json& json, const Counts& score) {
  json["accuracy"] = or_null(score.accuracy());
  json["balanced_accuracy"] = or_null(score.balanced_accuracy());
  json["f1"] = or_null(score.f1());
}

void add_statistics(Json& json, const Statistics& statistics) {
  const Seconds& seconds = statistics.seconds;
  json["programs_tested"] = statistics.programs_tested;
  json["musps"] = statistics.musps;
  json["sat_calls"] = statistics.sat_calls;
  json["cut_off"] = statistics.cut_off;
  json["seconds"] = {{"total", seconds.total},    {"load", seconds.load}, {"generate", seconds.generate},
                     {"test", seconds.test},      {"musp", seconds.musp}, {"constrain", seconds.constrain},
                     {"combine", seconds.combine}};
}

template <class Folds>
void add_estimates(Json& json, const Folds& all, std::pair<const char*, Estimate> size) {
  for (const auto& [name, estimate] : {std::pair("accuracy", all.accuracy),
                                       {"balanced_accuracy", all.balanced_accuracy},
                                       {"f1", all.f1},
                                       size,
                                       {"seconds", all.seconds}})
    json[name] = {{"mean", or_null(estimate.mean)}, {"standard_error", or_null(estimate.standard_error)}};
}

void add_classes(Json& json, const Confusion& confusion) {
  json["rows"] = confusion.rows();
  Json& classes = json["classes"] = Json::array();
  for (size_t label = 0; label < confusion.classes.size(); ++label) {
    classes.push_back({{"class", confusion.classes[label]},
                       {"rows", confusion.rows_of(label)},
                       {"precision", or_null(confusion.precision(label))},
                       {"recall", or_null(confusion.recall(label))}});
  }
  json["confusion"] = confusion.counts;
}

void add_rules(Json& json, const LearnedClassifier& learned) {
  json["status"] = to_string(learned.status);
  json["conditions"] = learned.classifier.conditions();
  Json& rules = json["rules"] = Json::array();
  for (const ClassRule& rule : learned.classifier.rules())
    rules.push_back({{"if", rule.conditions},
                     {"then", rule.label},
                     {"support", rule.support},
                     {"precision", or_null(rule.precision())}});
}

/// A path in a note need not be UTF-8.
std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string json_report(const Result& result, bool noisy) {
  Json json = start(result.score);
  if (noisy) json["mdl"] = result.score.mdl();
  json["cost"] = number(result.cost);
  json["lower_bound"] = result.lower_bound ? number(*result.lower_bound) : Json();
  json["status"] = to_string(result.status);
  json["max_vars"] = result.max_vars;
  json["max_body"] = result.max_body;
  json["program"] = result.program;
  json["tabled"] = result.tabled;
  json["alternatives"] = result.alternatives;
  json["notes"] = result.notes;
  if (!result.proof.empty()) json["proof"] = result.proof;
  add_statistics(json, result.statistics);
  return text_of(json);
}

std::string json_line(const LoopStep& step) {
  Json json{{"size", step.size},
            {"role", step.role},
            {"hypothesis", step.hypothesis},
            {"outcome", to_string(step.outcome)}};
  if (const std::optional<Score>& score = step.score)
    json.update({{"tp", score->tp}, {"fn", score->fn}, {"tn", score->tn}, {"fp", score->fp}});
  Json& constraints = json["constraints"] = Json::array();
  for (const auto& [kind, pattern, musp] : step.constraints)
    constraints.push_back({{"kind", kind}, {"pattern", pattern}, {"musp", musp}});
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string json_report(const TestReport& report) {
  Json json = start(report.score);
  json["missed"] = report.missed;
  json["wrongly_covered"] = report.wrongly_covered;
  json["undecided"] = report.undecided;
  json["tabled"] = report.tabled;
  add_rates(json, report.score);
  return text_of(json);
}

std::string json_report(const CrossValidation& all) {
  Json json{{"format", report_format},
            {"version", version()},
            {"interrupted", all.interrupted},
            {"folds", Json::array()}};
  for (const auto& [name, learned, score] : all.folds) {
    Json fold{{"name", name}, {"tp", score.tp}, {"fn", score.fn}, {"tn", score.tn}, {"fp", score.fp}};
    add_rates(fold, score);
    fold["size"] = learned.score.size;
    fold["seconds"] = learned.statistics.seconds.total;
    fold["status"] = to_string(learned.status);
    fold["program"] = learned.program;
    json["folds"].push_back(std::move(fold));
  }
  add_estimates(json, all, {"size", all.size});
  return text_of(json);
}

std::string json_report(const LearnedClassifier& learned) {
  const Classifier& classifier = learned.classifier;
  Json json{{"format", report_format}, {"version", version()}, {"target", classifier.target()}};
  add_rules(json, learned);
  json["program"] = classifier.to_prolog();
  const Confusion confusion = classifier.training_confusion();
  add_rates(json, confusion);
  add_classes(json, confusion);
  Json& columns = json["columns"] = Json::array();
  for (const ColumnReading& column : classifier.columns()) {
    columns.push_back({{"table", column.table},
                       {"column", column.column},
                       {"read_as", column.read_as},
                       {"missing", column.missing},
                       {"categories", column.categories}});
  }
  json["links"] = classifier.links();
  json["warnings"] = learned.warnings;
  json["notes"] = learned.notes;
  add_statistics(json, learned.statistics);
  return text_of(json);
}

std::string json_report(const Confusion& confusion) {
  Json json{{"format", report_format}, {"version", version()}};
  add_rates(json, confusion);
  add_classes(json, confusion);
  return text_of(json);
}

std::string json_report(const TableCrossValidation& all) {
  Json json{{"format", report_format},
            {"version", version()},
            {"interrupted", all.interrupted},
            {"folds", Json::array()}};
  for (const auto& [learned, held_out] : all.folds) {
    Json fold{{"name", std::to_string(json["folds"].size() + 1)}, {"rows", held_out.rows()}};
    add_rates(fold, held_out);
    fold["seconds"] = learned.statistics.seconds.total;
    add_rules(fold, learned);
    json["folds"].push_back(std::move(fold));
  }
  add_estimates(json, all, {"conditions", all.conditions});
  add_classes(json, all.held_out);
  return text_of(json);
}

}  // namespace musper::io
