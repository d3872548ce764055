#include "io/json_report.hpp"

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

void add_rates(Json& json, const Score& score) {
  json["accuracy"] = or_null(score.accuracy());
  json["balanced_accuracy"] = or_null(score.balanced_accuracy());
  json["f1"] = or_null(score.f1());
}

/// A path in a note need not be UTF-8.
std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string json_report(const Result& result, bool noisy) {
  const Statistics& statistics = result.statistics;
  const Seconds& seconds = statistics.seconds;
  Json json = start(result.score);
  if (noisy) json["mdl"] = result.score.mdl();
  json["status"] = to_string(result.status);
  json["max_vars"] = result.max_vars;
  json["max_body"] = result.max_body;
  json["program"] = result.program;
  json["tabled"] = result.tabled;
  json["alternatives"] = result.alternatives;
  json["notes"] = result.notes;
  json["programs_tested"] = statistics.programs_tested;
  json["musps"] = statistics.musps;
  json["sat_calls"] = statistics.sat_calls;
  json["cut_off"] = statistics.cut_off;
  json["seconds"] = {{"total", seconds.total},    {"load", seconds.load}, {"generate", seconds.generate},
                     {"test", seconds.test},      {"musp", seconds.musp}, {"constrain", seconds.constrain},
                     {"combine", seconds.combine}};
  return text_of(json);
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
  for (const auto& [name, estimate] : {std::pair("accuracy", all.accuracy),
                                       {"balanced_accuracy", all.balanced_accuracy},
                                       {"f1", all.f1},
                                       {"size", all.size},
                                       {"seconds", all.seconds}})
    json[name] = {{"mean", or_null(estimate.mean)}, {"standard_error", or_null(estimate.standard_error)}};
  return text_of(json);
}

}  // namespace musper::io
