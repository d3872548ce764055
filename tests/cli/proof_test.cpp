#include <gmock/gmock.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sstream>

#include "support/shell.hpp"

// --proof, musper-check, --trace and --wcnf-format.
namespace testing_support {
namespace {

using testing::EndsWith;
using testing::HasSubstr;

class Proofs : public testing::Test, public Scratch {
 protected:
  void expect_rejected(const std::string& damage, const std::string& cause) const {
    const Scratch::Run ran = run("rm -rf bad && cp -r proof bad && (cd bad && " + damage +
                                 ") && musper-check \"$DATA\"/trains bad");
    EXPECT_EQ(ran.status, 1) << damage;
    EXPECT_THAT(ran.out, testing::AllOf(HasSubstr(cause), EndsWith("s NOT VERIFIED\n"))) << damage;
  }
};

TEST_F(Proofs, AreWrittenAndVerified) {
  for (const std::string task : {"family", "flights", "graph", "invention", "last", "trains"}) {
    for (const std::string flags : {"", " --noisy --max-body 2"}) {
      const std::string command = fmt::format("musper \"$DATA\"/{}{}", task, flags);
      EXPECT_EQ(run(command + " --proof proof --json report.json").status, 0);
      EXPECT_EQ(nlohmann::json::parse(read("report.json"))["proof"], "written") << command;
      const Scratch::Run checked = run("musper-check \"$DATA\"/" + task + " proof");
      EXPECT_EQ(checked.status, 0) << command;
      EXPECT_THAT(checked.out, EndsWith("s VERIFIED\n"));
    }
  }
}

TEST_F(Proofs, EachDamageIsNamed) {
  ASSERT_EQ(run("musper \"$DATA\"/trains --proof proof").status, 0);
  expect_rejected("rm claim.json", "claim.json is missing");
  expect_rejected("sed -i 's/\"size\": 14/\"size\": 13/' claim.json", "not what is claimed");
  expect_rejected("sed -i 1d program.pl", "not what is claimed");
  expect_rejected("echo 'east(A):- east(A).' >>program.pl", "not in the space");
  expect_rejected(": >counted.pl", "the combine stage");
  expect_rejected("rm size05-1.drat", "size05-1.drat is missing");
  expect_rejected("echo 0 >size06-1.drat", "size06-1.drat:1: this lemma does not follow");
  expect_rejected("sed -i '/^0$/d' size06-1.drat", "ends before the empty clause");
  expect_rejected("echo '99999999 0' >size06-1.drat", "no clause over the formula's variables");
  expect_rejected("echo '1 0' >>size06-1.cnf", "has no witness");
  expect_rejected("sed -i '$s/.*/1 0/' size06-1.cnf", "not the clause");
  expect_rejected("sed -i 1d size03-1.pl", "size03-1.cnf");
  expect_rejected("echo 'weak([[has_car(0,1)]]).' >>size08-1.pl", "size08-1.cnf");
  expect_rejected("echo 'weak([[nothing(0)]]).' >size04-1.pl", "size04-1.pl: line 1");
  expect_rejected("echo 'wrong([step(0,[nobody])]).' >size04-1.pl", "derives no negative");
}

TEST_F(Proofs, TheirFormulasAreUnsatisfiableForCadicalToo) {
  if (!has_program("cadical")) GTEST_SKIP() << "cadical is not installed";
  EXPECT_EQ(run("musper \"$DATA\"/graph --proof proof >/dev/null && for f in proof/*.cnf; do cadical -q $f; "
                "done | sort -u")
                .out,
            "s UNSATISFIABLE\n");
}

TEST_F(Proofs, CoverRulesAndStratifiedNegationInTheBackground) {
  write_task("t",
             "e(a,b). e(b,c). e(d,d). n(a). n(b). n(c). n(d).\n:- table r/2.\nr(X,Y):- e(X,Y).\nr(X,Y):- "
             "r(X,Z), e(Z,Y).\nfree(X):- n(X), \\+ r(X,X).\n",
             "pos(f(a)). pos(f(b)). neg(f(c)). neg(f(d)).",
             "head_pred(f,1). body_pred(r,2). body_pred(free,1). max_vars(2).");
  EXPECT_THAT(run("musper t --proof proof && musper-check t proof").out,
              testing::AllOf(HasSubstr("Size:3"), EndsWith("s VERIFIED\n")));
  EXPECT_EQ(run("echo 'e(c,c).' >>t/bk.pl && musper-check t proof").status, 1);
}

TEST_F(Proofs, WhatCannotBeCertifiedIsRefusedByName) {
  write_task("open", "same([X,_],[X,_]).", "pos(f([1,2])).",
             "head_pred(f,1). body_pred(same,2). direction(f,(in,)). direction(same,(in,out)).");
  write("mine/notes.txt", "");
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"\"$DATA\"/constants --proof p", "constants"},
           {"\"$DATA\"/negation --proof p", "enable_nepi"},
           {"\"$DATA\"/family --join --proof p", "--join"},
           {"\"$DATA\"/metagol/ancestor.pl --proof p", "metarules"},
           {"\"$DATA\"/parcels.csv --target outcome --proof p", "tables"},
           {"open --proof p", "same/2, which leaves variables"},
           {"\"$DATA\"/family --proof mine", "a folder of its own"}}) {
    const Scratch::Run ran = run("musper " + arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_THAT(ran.err, HasSubstr(cause));
  }
}

TEST_F(Proofs, TheTraceHasALineForEachStep) {
  ASSERT_EQ(
      run("musper \"$DATA\"/graph --trace steps.jsonl --pruning musp --threads 1 --json report.json").status,
      0);
  std::istringstream lines(read("steps.jsonl"));
  size_t steps = 0;
  std::set<std::string> seen;
  for (std::string line; std::getline(lines, line); ++steps) {
    const nlohmann::json step = nlohmann::json::parse(line);
    EXPECT_FALSE(step.at("hypothesis").empty());
    EXPECT_EQ(step.contains("tp"), step.at("outcome") == "candidate");
    for (const nlohmann::json& constraint : step.at("constraints"))
      seen.insert(constraint.at("kind").get<std::string>());
  }
  EXPECT_EQ(nlohmann::json::parse(read("report.json"))["programs_tested"], steps);
  EXPECT_THAT(seen, testing::IsSupersetOf({"specialisation", "generalisation"}));
}

TEST_F(Proofs, TheTwoFormatsOfWcnfHoldTheSameClauses) {
  ASSERT_EQ(run("musper \"$DATA\"/trains --dump-wcnf old && musper \"$DATA\"/trains --dump-wcnf new "
                "--wcnf-format 2022")
                .status,
            0);
  EXPECT_EQ(run("awk '$1 == \"p\" { top = $5; next } $1 == top { $1 = \"h\" } 1' old").out, read("new"));
  EXPECT_THAT(read("new"), HasSubstr("\nh "));
  EXPECT_EQ(run("musper \"$DATA\"/trains --wcnf-format 2023").status, 2);
}

}  // namespace
}  // namespace testing_support
