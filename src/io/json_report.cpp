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
  return text_of(json);
}

}  // namespace musper::io
