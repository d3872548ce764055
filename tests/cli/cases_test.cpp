#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <regex>
#include <set>

#include "support/shell.hpp"

// Each folder of tests/cases is an awkward task, with its right result in expect.json.
namespace testing_support {
namespace {

using nlohmann::json;

std::set<std::string> case_names() {
  std::set<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(source_folder() / "tests/cases"))
    names.insert(entry.path().filename().string());
  return names;
}

class Case : public testing::TestWithParam<std::string> {};

TEST_P(Case, GivesItsRightResult) {
  const fs::path folder = source_folder() / "tests/cases" / GetParam();
  const json expected = json::parse(std::ifstream(folder / "expect.json"));
  std::string command = "musper '" + (folder / expected.value("task", "")).string() +
                        "' --json report.json --output program.pl";
  for (const std::string flag : expected.value("flags", json::array())) command += " " + flag;
  const Scratch scratch;
  Scratch::Run run = scratch.run(command);
  if (run.status == 2 && expected.contains("or_refused")) {
    EXPECT_THAT(run.err, testing::HasSubstr(expected["or_refused"].get<std::string>()));
    if (!expected.contains("unless")) return;
    const std::string way_out = expected["unless"][0];
    EXPECT_THAT(run.err, testing::HasSubstr(way_out));
    if (!scratch.has_program("swipl")) GTEST_SKIP() << "swipl is not installed";
    run = scratch.run(command + " " + way_out);
  }
  EXPECT_EQ(run.status, expected.contains("error") ? 2 : 0) << run.err;
  EXPECT_TRUE(std::regex_search(run.err, std::regex(expected.value("error", expected.value("stderr", "")))))
      << run.err;
  if (expected.contains("error")) return;
  const json report = json::parse(scratch.read("report.json"));
  const bool is_complete = !expected.contains("unsolved") && !expected.contains("errors");
  EXPECT_EQ(report["status"], expected.value("status", is_complete ? "optimal" : "incomplete"));
  EXPECT_TRUE(!expected.contains("unsolved") || report["fn"] > 0);
  EXPECT_LE(report["size"], expected.value("at_most", INT32_MAX));
  if (expected.contains("errors")) {
    EXPECT_EQ(json::array({report["fn"], report["fp"]}), expected["errors"]);
  }
  for (const char* cost : {"size", "mdl"}) {
    if (!expected.contains(cost)) continue;
    EXPECT_EQ(report[cost], expected[cost]);
  }
  EXPECT_EQ(scratch.read("program.pl").find(":- table") != std::string::npos, expected.value("table", false));
}

INSTANTIATE_TEST_SUITE_P(Cases, Case, testing::ValuesIn(case_names()), [](const auto& test) {
  return std::regex_replace(test.param, std::regex("-"), "_");
});

/// The public benchmark tasks are not part of the project.
TEST(PublicTasks, ThoseThatPopperGetsWrongAreSolved) {
  const fs::path suite = source_folder() / "../shared/tasks/paper";
  if (!exists(suite)) GTEST_SKIP() << suite << " is absent";
  const Scratch scratch;
  for (const char* task : {"iggp-buttons", "sql-06"}) {
    EXPECT_THAT(scratch.run("musper '" + (suite / task).string() + "'").out,
                testing::HasSubstr("Precision:1.00 Recall:1.00"));
  }
}

}  // namespace
}  // namespace testing_support
