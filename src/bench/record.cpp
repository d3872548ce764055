#include "bench/record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/algorithm/string/replace.hpp>
#include <fstream>
#include <nlohmann/json.hpp>
#include <regex>

#include "musper/error.hpp"

namespace musper::bench {
namespace {

using Json = nlohmann::ordered_json;

std::string in_quotes(const std::string& text) {
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

/// A spreadsheet would read 007, 1-2, mar1 or =x as a number, a date or a formula, but not ="007".
std::string text_cell(const std::string& text) {
  const std::regex risky(
      R"(^([^a-z].*|true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ .]?\d.*)$)",
      std::regex::icase);
  return in_quotes(std::regex_match(text, risky) ? "=" + in_quotes(text) : text);
}

void take_measures(const Json& json, Record& record) {
  for (const std::string& name : measure_names()) {
    if (json.contains(name) && json[name].is_number()) record.measures[name] = json[name].get<double>();
  }
}

Record record_of(const Json& json) {
  Record record{json.at("suite"),
                json.at("task"),
                json.at("learner"),
                json.at("trial"),
                json.at("settings"),
                json.at("status"),
                json.at("program"),
                {},
                json.value("fingerprint", "")};
  take_measures(json, record);
  return record;
}

}  // namespace

std::optional<double> Record::measure(const std::string& name) const {
  const auto found = measures.find(name);
  return found == measures.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> measure_names() {
  return {"seconds",
          "peak_mb",
          "size",
          "tp",
          "fn",
          "tn",
          "fp",
          "train_accuracy",
          "test_accuracy",
          "programs_tested",
          "musps",
          "sat_calls",
          "cut_off",
          "load_seconds",
          "generate_seconds",
          "test_seconds",
          "musp_seconds",
          "constrain_seconds",
          "combine_seconds"};
}

std::string json_line(const Record& record) {
  Json json = {{"format", results_format},  {"suite", record.suite}, {"task", record.task},
               {"learner", record.learner}, {"trial", record.trial}, {"settings", record.settings},
               {"status", record.status}};
  for (const std::string& name : measure_names()) {
    const std::optional<double> value = record.measure(name);
    json[name] = !value                         ? Json()
                 : *value == std::floor(*value) ? Json(static_cast<int64_t>(*value))
                                                : Json(*value);
  }
  json["program"] = record.program;
  if (!record.fingerprint.empty()) json["fingerprint"] = record.fingerprint;
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string csv(const Records& records) {
  const std::vector<std::string> names = measure_names();
  std::string text = fmt::format("format,suite,task,learner,trial,status,{}\r\n", fmt::join(names, ","));
  for (const Record& record : records) {
    text += fmt::format("{},{},{},{},{},{}", results_format, text_cell(record.suite), text_cell(record.task),
                        text_cell(record.learner), record.trial, text_cell(record.status));
    for (const std::string& name : names)
      text += record.measure(name) ? fmt::format(",{:.12g}", *record.measure(name)) : ",";
    text += "\r\n";
  }
  return text;
}

Records read_records(const std::filesystem::path& path) {
  std::ifstream file(path);
  if (!file) throw InputError(path.string(), 0, "cannot be read");
  Records records;
  int number = 0;
  for (std::string line; std::getline(file, line);) {
    ++number;
    const Json json = Json::parse(line, nullptr, false);
    if (line.find_first_not_of(" \r") == std::string::npos ||
        (json.is_discarded() && file.eof() && line.starts_with('{')))
      continue;
    try {
      if (json.at("format") > results_format)
        throw InputError(path.string(), number, "these results are from a later version of musper");
      records.push_back(record_of(json));
    } catch (const Json::exception&) {
      throw InputError(path.string(), number, "this is not a result of musper bench");
    }
  }
  return records;
}

bool read_report(const std::string& json, Record& record) {
  const Json report = Json::parse(json, nullptr, false);
  if (!report.is_object()) return false;
  take_measures(report, record);
  if (!report.contains("status")) return true;
  record.status = report["status"];
  for (const Json& rule : report["program"]) record.program += rule.get<std::string>() + '\n';
  for (const auto& phase : report["seconds"].items()) {
    if (phase.key() != "total") record.measures[phase.key() + "_seconds"] = phase.value().get<double>();
  }
  return true;
}

}  // namespace musper::bench
