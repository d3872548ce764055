#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <random>
#include <regex>

#include "logic/machine_limits.hpp"
#include "support/shell.hpp"

namespace testing_support {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Cli : public testing::Test, public Scratch {
 protected:
  /// Random labels on a dense graph: a search that does not end, but soon has something to show.
  void write_endless_task() {
    std::mt19937 random(1);
    std::string background = "lucky(0).\n";
    std::string examples = "pos(f(0)).\n";
    for (int node = 1; node < 400; ++node) {
      for (const char* edge : {"a", "a", "b", "b", "c", "c"})
        background += fmt::format("{}({},{}).\n", edge, node, 1 + random() % 399);
      examples += fmt::format("{}(f({})).\n", random() % 2 == 0 ? "pos" : "neg", node);
    }
    write_task("endless", background, examples,
               "head_pred(f,1). body_pred(a,2). body_pred(b,2). body_pred(c,2). body_pred(lucky,1). "
               "max_vars(10). max_body(20).");
  }
  [[nodiscard]] json report() const { return json::parse(read("report.json")); }
};

TEST_F(Cli, PrintsPoppersBlock) {
  const Scratch::Run result = run("musper \"$DATA\"/last");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "");
  EXPECT_EQ(result.out,
            "********** SOLUTION **********\nPrecision:1.00 Recall:1.00 TP:4 FN:0 TN:4 FP:0 Size:7\n"
            "final(V0,V1):- head(V0,V1),tail(V0,V2),empty(V2).\nfinal(V0,V1):- "
            "tail(V0,V2),final(V2,V1).\n******************************\n");
}

TEST_F(Cli, TheReportHasEveryPromisedMember) {
  EXPECT_THAT(run("musper --stats --noisy \"$DATA\"/trains --json report.json").out,
              testing::AllOf(HasSubstr("Size:14 MDL:14"), HasSubstr("Num. programs:")));
  for (const char* member : {"format", "status", "program", "size", "tp", "fn", "tn", "fp", "programs_tested",
                             "musps", "sat_calls", "cut_off"}) {
    EXPECT_TRUE(report().contains(member)) << member;
  }
  EXPECT_GT(report()["seconds"]["total"], 0);
}

TEST_F(Cli, PoppersFlagsAreAccepted) {
  const Scratch::Run result =
      run("musper \"$DATA\"/family --solver rc2 --anytime-solver nuwls --anytime-timeout 5 --nuwls "
          "--batch-size 9 --bkcons "
          "--datalog --eval-timeout 0.01 --max-rules 3 --timeout 1 --timeout 600 -vv");
  EXPECT_THAT(result.out, HasSubstr("Size:4"));
  EXPECT_THAT(result.err, testing::AllOf(HasSubstr("--bkcons has no effect"), HasSubstr("new best")));
}

TEST_F(Cli, FlagsOverrideTheBiasAndTheFiles) {
  const Scratch::Run tight = run("musper \"$DATA\"/family --max-body 2");
  EXPECT_EQ(tight.out, "NO SOLUTION\n");
  EXPECT_THAT(tight.err, testing::AllOf(HasSubstr("max_body 2"), HasSubstr("grandmother(ada,dev)")));
  write("my examples.pl", "pos(grandmother(ada,ben)).");
  EXPECT_THAT(run("musper \"$DATA\"/family --ex-file 'my examples.pl'").out,
              HasSubstr("TP:1 FN:0 TN:0 FP:0 Size:2"));
}

TEST_F(Cli, BadUsageExitsWithTwo) {
  for (const char* arguments :
       {"", "missing", "\"$DATA\"/family --wat", "\"$DATA\"/family --timeout soon",
        "\"$DATA\"/family --timeout=-1", "\"$DATA\"/family --max-vars 0", "\"$DATA\"/family --pruning hard",
        "\"$DATA\"/family --threads 0", "\"$DATA\"/family --memory-limit lots",
        "\"$DATA\"/family \"$DATA\"/last", "\"$DATA\"/family --json no/such/folder.json",
        "\"$DATA\"/family --output .", "\"$DATA\"/family --json x --output x",
        "\"$DATA\"/family --sat-option wat=1", "\"$DATA\"/family --ipasir missing.so", "cnf \"$DATA\"/family",
        "explain \"$DATA\"/family"}) {
    const Scratch::Run result = run(std::string("musper ") + arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_THAT(result.err, testing::StartsWith("error: ")) << arguments;
    EXPECT_EQ(result.out, "") << arguments;
  }
}

TEST_F(Cli, ATimeoutPrintsTheBestSoFar) {
  write_endless_task();
  const Scratch::Run result = run("musper endless --timeout 3 --json report.json");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, HasSubstr("TIMEOUT OF 3 SECONDS EXCEEDED"));
  EXPECT_THAT(result.out, HasSubstr("* SOLUTION *"));
  EXPECT_EQ(report()["status"], "timeout");
}

TEST_F(Cli, CtrlCPrintsTheBestSoFar) {
  write_endless_task();
  const Scratch::Run result =
      run("musper endless -v --json report.json 2>log &\nuntil grep -q 'new best' log; do sleep 0.05; done; "
          "kill -INT $!; wait $!");
  EXPECT_EQ(result.status, 130);
  EXPECT_THAT(result.out, HasSubstr("* SOLUTION *"));
  EXPECT_EQ(report()["status"], "interrupted");
}

TEST_F(Cli, AHangUpStopsTheRunAndAStrayUsr2ChangesNothing) {
  write_endless_task();
  const Scratch::Run result =
      run("musper endless -v --json report.json 2>log &\nuntil grep -q 'new best' log; do sleep 0.05; done; "
          "kill -USR2 $!; sleep 0.1; kill -0 $! && kill -HUP $!; wait $!");
  EXPECT_EQ(result.status, 130);
  EXPECT_EQ(report()["status"], "interrupted");
}

TEST_F(Cli, UnderNohupAHangUpChangesNothing) {
  write_endless_task();
  EXPECT_EQ(run("nohup musper endless -v --timeout 2 --json report.json 2>log &\n"
                "until grep -q 'new best\\|TIMEOUT' log; do sleep 0.05; done; kill -HUP $!; wait $!")
                .status,
            0);
  EXPECT_EQ(report()["status"], "timeout");
}

TEST_F(Cli, AKilledRunLeavesItsBestProgram) {
  write_endless_task();
  const Scratch::Run result = run(
      "musper endless --output best.pl &\nuntil test -e best.pl; do sleep 0.05; done; kill -KILL $!; wait; "
      "musper test endless best.pl");
  EXPECT_THAT(result.out, HasSubstr(read("best.pl").substr(2, read("best.pl").find('\n') - 2)));
  EXPECT_THAT(read("best.pl"), HasSubstr(":-"));
}

TEST_F(Cli, ALongAnswerIsScoredAsAShortOneIs) {
  std::string facts = "odd(X) :- X mod 2 =:= 1.\n";
  std::string examples = "pos(f(_)).\n";
  std::string program = "f(A):- code(A,c1),!,fail.\nf(A):- odd(A),code(A,c3).\nf(A):- rare(A).\n";
  for (int row = 0; row < 400; ++row) {
    facts += fmt::format("code({},c{}).\n", row, row % 200);
    examples += fmt::format("{}(f({})).\n", row < 300 ? "pos" : "neg", row);
    program += row < 200 && row % 2 == 0 ? fmt::format("f(A):- code(A,c{}).\n", row) : "";
  }
  write_task("long", facts + "rare(1). rare(5).", examples, "head_pred(f,1). body_pred(code,2).");
  write("program.pl", program);
  // The even rows, both with c3, and row 5. The cut hides row 1, and the example with a variable.
  EXPECT_THAT(run("musper test long program.pl").out, HasSubstr("TP:153 FN:148 TN:50 FP:50"));
}

TEST_F(Cli, TheMemoryLimitEndsTheSearch) {
  write_endless_task();
  EXPECT_EQ(run("musper endless --memory-limit 1M --json report.json").status, 0);
  EXPECT_EQ(report()["status"], "memory");
}

TEST_F(Cli, ATerminalGetsAProgressLine) {
  if (!has_program("script")) GTEST_SKIP() << "script is not installed";
  write_endless_task();
  EXPECT_THAT(run("script -qec 'musper endless --timeout 3' /dev/null").out,
              testing::ContainsRegex("size [0-9]+  tested [0-9]+  best: [^\r]*  bound [0-9]"));
}

TEST_F(Cli, TestScoresALearnersOutputOnHeldOutExamples) {
  EXPECT_THAT(run("musper \"$DATA\"/trains | musper test \"$DATA\"/trains - --held-out").out,
              HasSubstr("Accuracy:1.0000"));
  write("mine.pl", "grandmother(ada,B) :- parent(ada,C), parent(C,B), B \\== eve.");
  EXPECT_THAT(run("musper test \"$DATA\"/family mine.pl").out, HasSubstr("TP:1 FN:1 TN:5 FP:0 Size:4"));
}

TEST_F(Cli, ExplainNamesCausesAndExamples) {
  write("mine.pl",
        "grandmother(A,B) :- parent(A,C), parent(C,A), parent(B,C).\ngrandmother(A,B) :- parent(A,B).");
  EXPECT_THAT(
      run("musper explain \"$DATA\"/family mine.pl").out,
      testing::AllOf(
          HasSubstr(":- parent(V0,V1),parent(V1,V0).\n    size 2, smallest: the background knowledge alone"),
          HasSubstr("grandmother(V0,V1):- parent(V0,V1).\n    size 2, smallest: the examples"),
          HasSubstr("missed (2):\n  grandmother(ada,dev)"),
          HasSubstr("covered (1):\n  grandmother(ada,ben)")));
  EXPECT_THAT(run("musper \"$DATA\"/family --showcons").err, HasSubstr("MUSP grandmother(V0,V1):- "));
}

TEST_F(Cli, AnIpasirSolverFindsTheSameSize) {
  EXPECT_THAT(run("musper \"$DATA\"/last --ipasir '" MUSPER_BINARY_DIR "/libipasir_cadical.so'").out,
              HasSubstr("Size:7"));
  EXPECT_THAT(run("musper \"$DATA\"/last --sat-option phase=true --sat-option restart=0").out,
              HasSubstr("Size:7"));
}

TEST_F(Cli, WhatASolverPrintsStaysOutOfTheResult) {
  const Scratch::Run result =
      run("musper \"$DATA\"/last --ipasir '" MUSPER_BINARY_DIR "/libipasir_cadical.so'");
  EXPECT_EQ(result.out, run("musper \"$DATA\"/last").out);
  EXPECT_THAT(result.err, HasSubstr("c solver loaded"));
}

TEST_F(Cli, AClosedStandardOutputDoesNotBecomeTheTraceFile) {
  EXPECT_EQ(run("musper \"$DATA\"/last --trace-icnf trace --json report.json >&-").status, 1);
  EXPECT_THAT(read("trace"), testing::AllOf(HasSubstr("p inccnf"), testing::Not(HasSubstr("SOLUTION"))));
  EXPECT_EQ(report()["size"], 7);
}

TEST_F(Cli, TheProgressLineFitsANarrowTerminal) {
  if (!has_program("script")) GTEST_SKIP() << "script is not installed";
  write_endless_task();
  const std::string screen = run("script -qc 'stty cols 20; musper endless --timeout 3' /dev/null").out;
  const std::regex drawn("\\[K([0-9][^\r]*)\r");
  ASSERT_TRUE(std::regex_search(screen, drawn));
  for (auto line = std::sregex_iterator(screen.begin(), screen.end(), drawn); line != std::sregex_iterator();
       ++line)
    EXPECT_LT(line->length(1), 20);
}

TEST_F(Cli, CompletionExpandsATilde) {
  const std::string complete =
      R"sh(ln -sf "$(command -v musper)" m; HOME=$PWD bash -c '. "$0"; COMP_WORDS=("$@"); )sh"
      R"sh(COMP_CWORD=1; _musper; echo ${COMPREPLY[@]}' "$DATA"/../packaging/completion.bash )sh";
  EXPECT_EQ(run(complete + "'~/m' --time").out, "--timeout\n");
  // No choices of its own, so that bash completes the path.
  EXPECT_EQ(run(complete + "musper '~/'").out, "\n");
}

TEST_F(Cli, ThousandsOfUndefinedPredicatesGetAFewSuggestions) {
  std::string background;
  for (int i = 0; i < 5000; ++i) background += fmt::format("defined_{}(a).\n", i);
  std::string bias = "head_pred(f,1). max_vars(1).\n";
  for (int i = 0; i < 5000; ++i) bias += fmt::format("body_pred(definet_{},1).\n", i);
  write_task("many", background, "pos(f(a)).", bias);
  EXPECT_EQ(run("musper many --timeout 5 2>&1 | grep -c 'did you mean'").out, "20\n");
  EXPECT_EQ(run("musper many --timeout 0 --json report.json").status, 0);
  EXPECT_EQ(report()["status"], "timeout");
}

TEST_F(Cli, TheMemoryLimitHoldsDuringLoading) {
  std::string background = "path(A,B) :- edge(A,B).\npath(A,B) :- edge(A,C), path(C,B).\n";
  for (int i = 0; i < 6000; ++i) background += fmt::format("edge({},{}).\n", i, i + 1);
  write_task("chain", background, "pos(f(1,5)).", "head_pred(f,2). body_pred(path,2).");
  const Scratch::Run result = run("musper chain --memory-limit 40 --json report.json");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, HasSubstr("ran out of memory while the task was still being read"));
  EXPECT_EQ(report()["status"], "memory");
}

TEST_F(Cli, TheLimitOfEveryEnclosingControlGroupCounts) {
  write("two/proc/self/cgroup", "0::/slurm/job/step\n");
  write("two/sys/fs/cgroup/slurm/memory.max", "9000\n");
  write("two/sys/fs/cgroup/slurm/job/memory.max", "5000\n");
  write("two/sys/fs/cgroup/slurm/job/step/memory.max", "max\n");
  EXPECT_EQ(musper::available_bytes(path() / "two"), 5000);
  write("one/proc/self/cgroup", "5:cpu:/other\n4:cpuset,memory:/job\n");
  write("one/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000\n");
  EXPECT_EQ(musper::available_bytes(path() / "one"), 7000);
}

TEST_F(Cli, AControlGroupsQuotaLimitsTheCores) {
  write("free/proc/self/cgroup", "0::/job\n");
  write("free/sys/fs/cgroup/job/cpu.max", "max 100000\n");
  EXPECT_EQ(std::to_string(musper::available_cores(path() / "free")) + "\n",
            run("OMP_NUM_THREADS= nproc").out);
  write("two/proc/self/cgroup", "0::/job/step\n");
  write("two/sys/fs/cgroup/job/cpu.max", "50000 100000\n");
  EXPECT_EQ(musper::available_cores(path() / "two"), 1);
  write("one/proc/self/cgroup", "5:cpu,cpuacct:/job\n");
  write("one/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  write("one/sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "100000\n");
  write("one/sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(musper::available_cores(path() / "one"), 1);
}

TEST_F(Cli, InstancesMakeTheRoundTripThroughCadical) {
  if (!has_program("cadical")) GTEST_SKIP() << "cadical is not installed";
  const Scratch::Run decoded =
      run("musper cnf \"$DATA\"/last --size 7 >space.cnf; cadical space.cnf | musper decode \"$DATA\"/last "
          "--size 7 | musper test \"$DATA\"/last -");
  EXPECT_THAT(decoded.out, HasSubstr("Size:7")) << decoded.err;
  EXPECT_THAT(read("space.cnf"), HasSubstr("c var 1 shape final(V0,V1):"));
  EXPECT_EQ(run("cadical space.cnf | musper decode \"$DATA\"/last --size 3").status, 2);
  // With only the calls that had no model, the solver must refute them all too.
  EXPECT_THAT(run(R"(musper "$DATA/last" --trace-icnf all.icnf >/dev/null
                     (grep -v '^[ac]' all.icnf; sed -n 's/^c unsat //p' all.icnf) >refuted.icnf; cadical refuted.icnf)")
                  .out,
              HasSubstr("s UNSATISFIABLE"));
  EXPECT_THAT(run("cadical all.icnf").out, HasSubstr("s SATISFIABLE"));
}

TEST_F(Cli, TheCombineProblemIsWrittenAsWcnf) {
  EXPECT_EQ(run("musper \"$DATA\"/trains --dump-wcnf combine.wcnf").status, 0);
  EXPECT_THAT(read("combine.wcnf"),
              testing::AllOf(HasSubstr("c rule 1 east(V0):- "), HasSubstr("\np wcnf ")));
}

TEST_F(Cli, EveryFlagIsInTheManualTheManPageAndTheCompletion) {
  const std::string help = run("musper --help").out;
  const std::string manual = run("cat \"$DATA\"/../docs/command-line.md").out;
  const std::string page = run("tr -d '\\\\' <\"$DATA\"/../packaging/musper.1.in").out;
  const std::string offered = run("bash -c '. \"$0\"; COMP_WORDS=(musper --); COMP_CWORD=1; _musper; echo "
                                  "${COMPREPLY[@]}' \"$DATA\"/../packaging/completion.bash")
                                  .out;
  const std::regex flag("--[a-z-]+");
  ASSERT_THAT(help, HasSubstr("Examples:"));
  for (auto match = std::sregex_iterator(help.begin(), help.end(), flag); match != std::sregex_iterator();
       ++match) {
    for (const std::string& text : {manual, page, offered}) EXPECT_THAT(text, HasSubstr(match->str()));
  }
}

}  // namespace
}  // namespace testing_support
