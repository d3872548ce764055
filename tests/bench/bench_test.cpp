#include <gmock/gmock.h>

#include "bench/results.hpp"
#include "bench/summary.hpp"
#include "io/solution_block.hpp"
#include "musper/error.hpp"
#include "support/shell.hpp"

namespace musper::bench {
namespace {

using testing::HasSubstr;
using testing_support::Scratch;

class Bench : public testing::Test, public Scratch {
 protected:
  void SetUp() override {
    ASSERT_EQ(
        run(R"(mkdir 'my suite' && cp -r "$DATA/family" 'my suite/007' && musper-generate graph "my suite/it's" 20)")
            .status,
        0);
  }
  [[nodiscard]] Records results() const { return read_records(path() / "results/results.jsonl"); }
};

TEST_F(Bench, RecordsEachTrialAndReports) {
  ASSERT_EQ(run("musper bench 'my suite' --trials 2").status, 0);
  const Records records = results();
  ASSERT_EQ(records.size(), 4);
  EXPECT_EQ(records[0].status, "optimal");
  EXPECT_EQ(records[0].measure("size"), 4);
  EXPECT_EQ(records[3].measures.size(), measure_names().size());
  EXPECT_THAT(read("results/results.csv"), HasSubstr(R"(,"=""007""","musper",2,"optimal",)"));
  EXPECT_THAT(read("results/report.md"),
              testing::AllOf(HasSubstr("| 007 | 4.0 ± 0.0 |"), HasSubstr("## MUSP overhead")));
  EXPECT_THAT(read("results/cactus.svg"), HasSubstr("<title>007</title>"));
}

TEST_F(Bench, ResumesAfterACrashInMidLine) {
  ASSERT_EQ(run("musper bench 'my suite' && truncate -s -40 results/results.jsonl").status, 0);
  const Scratch::Run resumed = run("musper bench 'my suite'");
  EXPECT_THAT(resumed.err, testing::AllOf(HasSubstr("[2/2]"), testing::Not(HasSubstr("[1/2]"))));
  EXPECT_EQ(results().size(), 2);
  EXPECT_THAT(run("musper bench 'my suite' --timeout 5").err, HasSubstr("other settings"));
}

TEST_F(Bench, RunsAPeerSideBySide) {
  write("peer", "musper \"$1\" | sed 's/^/1.2s /' >&2");
  ASSERT_EQ(run("musper bench 'my suite' --peer 'sh peer {task}'").status, 0);
  EXPECT_EQ(results()[1].status, "finished");
  EXPECT_EQ(results()[1].program, results()[0].program);
  EXPECT_EQ(results()[3].measure("test_accuracy"), results()[2].measure("test_accuracy"));
  EXPECT_THAT(read("results/scatter.svg"), HasSubstr("peer (seconds)"));
}

TEST_F(Bench, APeerThatFailsOrOverrunsIsRecorded) {
  ASSERT_EQ(run("musper bench 'my suite' --timeout 0 --peer 'test -d {task}/test && sleep 600'").status, 0);
  EXPECT_EQ(results()[1].status, "crashed");
  EXPECT_EQ(results()[3].status, "killed");
}

TEST_F(Bench, ComparesWithRecordedTimesAndPruningChoices) {
  write("times.tsv", "suite\ttask\tseconds\nother\t007\t1\nmy suite\t007\t50\n");
  ASSERT_EQ(run("musper bench 'my suite' --only 007 --compare-pruning --max-body 3").status, 2);
  ASSERT_EQ(
      run("musper bench 'my suite' --only 007 --compare-pruning --flags='--max-body 3' --baseline times.tsv")
          .status,
      0);
  EXPECT_THAT(read("results/report.md"),
              testing::AllOf(HasSubstr("| task | musp | bk | none | baseline |"), HasSubstr("| 50.000 |")));
}

TEST_F(Bench, JobsRunUnderGnuParallelAndMerge) {
  if (!has_program("parallel")) GTEST_SKIP() << "GNU Parallel is not installed";
  const Scratch::Run sweep =
      run("musper bench 'my suite' --trials 2 --jobs parallel | HOME=$PWD parallel && musper bench --merge");
  ASSERT_EQ(sweep.status, 0) << sweep.err;
  EXPECT_EQ(results().size(), 4);
  EXPECT_EQ(run("musper bench 'my suite' --trials 2 --jobs parallel").out, "");
}

TEST_F(Bench, TheSlurmScriptRunsOneTrialForEachIndex) {
  ASSERT_EQ(run("musper bench 'my suite' --out far --jobs slurm >array && SLURM_ARRAY_TASK_ID=1 bash array "
                "&& musper bench --merge far")
                .status,
            0);
  EXPECT_THAT(read("array"), HasSubstr("#SBATCH --array=0-1"));
  ASSERT_EQ(results().size(), 1);
  EXPECT_EQ(results()[0].task, "it's");
}

TEST_F(Bench, TheSlurmScriptKeepsEachRunToItsCores) {
  const Scratch::Run result =
      run("musper bench 'my suite' --jobs slurm >array && SLURM_CPUS_PER_TASK=1 SLURM_ARRAY_TASK_ID=0 bash "
          "-x array");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, HasSubstr("--threads 1 --job 0"));
}

TEST_F(Bench, ALargeSweepFitsSlurmsArrayLimit) {
  ASSERT_EQ(run("musper bench 'my suite' --trials 1200 --memory-limit 1G --jobs slurm >array && "
                "SLURM_ARRAY_TASK_ID=799 bash array && musper bench --merge")
                .status,
            0);
  EXPECT_THAT(read("array"), testing::AllOf(HasSubstr("--array=0-799\n"), HasSubstr("--time=10\n"),
                                            HasSubstr("--mem=1536M\n")));
  ASSERT_EQ(results().size(), 3);
  EXPECT_EQ(results()[2].trial, 1200);
}

TEST_F(Bench, AKilledSweepTakesItsChildWithIt) {
  EXPECT_EQ(
      run("musper bench 'my suite' --peer 'sleep 600 & echo $! >pid; wait; : {task}' & "
          "until [ -s pid ]; do sleep 0.1; done; sleep 0.2; kill -9 $!; "
          "timeout 60 sh -c 'while grep -qs \"State:.[RS]\" /proc/$(cat pid)/status; do sleep 0.1; done'")
          .status,
      0);
}

TEST_F(Bench, AnEditedTaskRunsAgain) {
  ASSERT_EQ(run("musper bench 'my suite' && echo 'max_body(1).' >>'my suite/007/bias.pl'").status, 0);
  EXPECT_THAT(
      run("musper bench 'my suite'").err,
      testing::AllOf(HasSubstr("007 was edited"), HasSubstr("[1/2]"), testing::Not(HasSubstr("[2/2]"))));
  ASSERT_EQ(results().size(), 2);
  EXPECT_EQ(results()[1].status, "incomplete");
  EXPECT_EQ(read_records(path() / "results/outdated.jsonl").at(0).status, "optimal");
}

TEST_F(Bench, NamesStayText) {
  ASSERT_EQ(run("mkdir odd && cp -r \"$DATA/family\" 'odd/caf\xE9' && cp -r \"$DATA/family\" "
                "'odd/<b>*x*|[y]\n_z_' && musper bench odd")
                .status,
            0);
  EXPECT_THAT(read("results/report.md"), HasSubstr(R"(| \<b\>\*x\*\|\[y\]\\x0A_z\_ |)"));
  EXPECT_THAT(read("results/cactus.svg"),
              testing::AllOf(HasSubstr(R"(<title>caf\xE9</title>)"), HasSubstr("<title>&lt;b&gt;")));
  EXPECT_EQ(run("musper bench odd").err, "");
  EXPECT_EQ(results().size(), 2);
}

TEST(StoredResults, FormatOneOpensWhole) {
  const auto path = testing_support::source_folder() / "tests/formats/results-1.jsonl";
  const Scratch scratch;
  EXPECT_EQ(json_line(read_records(path).at(0)), scratch.run("cat '" + path.string() + "'").out);
  scratch.write("later.jsonl", "{\"format\":2}\n");
  EXPECT_THROW(read_records(scratch.path() / "later.jsonl"), InputError);
}

TEST(PeerOutput, TheLastBlockCountsInBothForms) {
  const auto four = io::read_solution(
      "12:00:01 Generating\n********** SOLUTION **********\nPrecision:1.00 Recall:0.50 TP:1 FN:1 TN:2 FP:0 "
      "Size:2\n"
      "f(V0):- p(V0).\n******************************\n");
  EXPECT_EQ(four->score, (Score{2, 1, 1, 2, 0}));
  EXPECT_THAT(four->program, testing::EndsWith("\nf(V0):- p(V0).\n"));
  EXPECT_FALSE(io::read_solution("0.1s Loading\n10.2s NO SOLUTION\n")->score);
  EXPECT_FALSE(io::read_solution("Traceback"));
}

TEST(Statistics, TheErrorIsThatOfTheMean) {
  EXPECT_DOUBLE_EQ(estimate({1, 3})->mean, 2);
  EXPECT_DOUBLE_EQ(*estimate({1, 3})->error, 1);
}

}  // namespace
}  // namespace musper::bench
