#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "support/shell.hpp"

namespace testing_support {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class CrossValidation : public testing::Test, public Scratch {
 protected:
  json report_of(const std::string& arguments) {
    EXPECT_EQ(run("musper cv --json report.json " + arguments).status, 0);
    return json::parse(read("report.json"));
  }
  static json counts_of(const json& report) {
    json counts;
    for (const json& fold : report["folds"])
      counts.push_back({fold["tp"], fold["fn"], fold["tn"], fold["fp"]});
    return counts;
  }
};

TEST_F(CrossValidation, FoldsAreStratifiedAndSeeded) {
  const json report = report_of("\"$DATA\"/parcels --noisy");
  ASSERT_EQ(report["folds"].size(), 10);
  int positives = 0;
  double sum = 0;
  double squares = 0;
  for (const json& fold : report["folds"]) {
    const int own = fold["tp"].get<int>() + fold["fn"].get<int>();
    EXPECT_THAT(own, testing::AnyOf(4, 5));
    EXPECT_EQ(own + fold["tn"].get<int>() + fold["fp"].get<int>(), 12);
    positives += own;
    sum += fold["accuracy"].get<double>();
    squares += std::pow(fold["accuracy"].get<double>(), 2);
  }
  EXPECT_EQ(positives, 47);
  EXPECT_NEAR(report["accuracy"]["mean"].get<double>(), sum / 10, 1e-9);
  EXPECT_NEAR(report["accuracy"]["standard_error"].get<double>(), std::sqrt((squares - sum * sum / 10) / 90),
              1e-9);
  EXPECT_EQ(counts_of(report), counts_of(report_of("\"$DATA\"/parcels --noisy")));
  EXPECT_NE(counts_of(report), counts_of(report_of("\"$DATA\"/parcels --noisy --seed 1")));
}

TEST_F(CrossValidation, NoHeldOutExampleReachesTheSearch) {
  write_task("ids", "", "pos(f(a)). pos(f(b)). pos(f(c)). neg(f(d)). neg(f(e)). neg(f(g)).",
             "head_pred(f,1). magic_value_all.");
  EXPECT_EQ(counts_of(report_of("ids --folds 3")), json::parse("[[0,1,1,0],[0,1,1,0],[0,1,1,0]]"));
  EXPECT_THAT(run("musper cv ids --folds 7").err, HasSubstr("7 folds need at least as many examples"));
  EXPECT_THAT(run("musper cv ids --folds 1").err, HasSubstr("at least 2 folds"));
}

TEST_F(CrossValidation, TakesTheFoldsOfAFolder) {
  const std::string facts = "red(a). red(b). red(c). red(e).";
  write_task("popper", facts, "pos(f(a)).", "head_pred(f,1). body_pred(red,1).");
  write("popper/folds/2.pl", "pos(f(a)). neg(f(d)).");
  write("popper/folds/10.pl", "pos(f(b)). pos(f(c)). neg(f(e)). neg(f(g)).");
  write("aleph/t.b", ":- modeh(1,f(+x)), modeb(1,red(+x)), determination(f/1,red/1).\n" + facts);
  for (const auto& [name, examples] :
       {std::pair("t2.f", "f(a)."), {"t2.n", "f(d)."}, {"t10.f", "f(b). f(c)."}, {"t10.n", "f(e). f(g)."}})
    write(fs::path("aleph/folds") / name, examples);
  for (const char* task : {"popper", "aleph/t.b"}) {
    const json report = report_of(task);
    EXPECT_EQ(counts_of(report), json::parse("[[0,1,1,0],[2,0,1,1]]"));
    EXPECT_EQ(report["folds"][1]["balanced_accuracy"], 0.75);
    EXPECT_EQ(report["folds"][1]["f1"], 0.8);
  }
  EXPECT_THAT(run("musper cv popper").out, testing::ContainsRegex("\nmean +0.6250 +0.6250 +0.4000 +1.0 "));
}

TEST_F(CrossValidation, TestPrintsBalancedAccuracyAndF1) {
  write_task("skewed", "red(a). red(c).", "pos(f(a)). neg(f(b)). neg(f(c)). neg(f(d)). neg(f(e)).",
             "head_pred(f,1). body_pred(red,1).");
  EXPECT_THAT(run("echo 'f(A) :- red(A).' | musper test skewed -").out,
              HasSubstr("Accuracy:0.8000\nBalanced:0.8750\nF1:0.6667\n"));
}

TEST_F(CrossValidation, TheTutorialPrintsWhatItShows) {
  const std::string tutorial = run("cat \"$DATA\"/../docs/tutorial.md").out;
  for (const char* flags : {"--noisy", "--noisy --rule-limit 1"})
    EXPECT_THAT(tutorial,
                HasSubstr(run(fmt::format("musper \"$DATA\"/parcels {} | grep -v '^[*]'", flags)).out));
  EXPECT_THAT(
      tutorial,
      HasSubstr(
          run("musper cv \"$DATA\"/parcels --noisy --folds 5 | grep ^mean | cut -c1-56 | tr -d '\\n'").out));
  EXPECT_THAT(tutorial, HasSubstr(run("cat \"$DATA\"/parcels/bias.pl").out));
}

TEST_F(CrossValidation, TheSampleTasksHaveTheirAnswers) {
  EXPECT_THAT(run("musper \"$DATA\"/constants").out, HasSubstr("\nloses(V0):- card(V0,queen,spades).\n"));
  EXPECT_THAT(run("musper \"$DATA\"/negation").out,
              HasSubstr("\nready(V0):- \\+ inv1(V0).\ninv1(V0):- member_of(V0,V1),\\+ trained(V1).\n"));
  EXPECT_THAT(run("musper \"$DATA\"/molecules/active.b").out,
              HasSubstr("not(aromatic(V0)),atom(V0,V1,c,V2),gteq(V2,0.62)."));
}

}  // namespace
}  // namespace testing_support
