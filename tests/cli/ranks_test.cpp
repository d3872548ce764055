#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/shell.hpp"

// musper-mpi, with all its ranks on this machine.
namespace ranks_test {
namespace {

using testing::HasSubstr;
using testing_support::Scratch;

constexpr const char* mpirun =
    "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include "
    "lo";

size_t occurrences(const std::string& text, const std::string& part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

class Ranks : public testing::Test {
 protected:
  void SetUp() override {
    if (!exists(std::filesystem::path(MUSPER_BINARY_DIR) / "musper-mpi") || !scratch.has_program("mpirun"))
      GTEST_SKIP() << "needs Open MPI and cereal";
  }

  [[nodiscard]] Scratch::Run on(int ranks, const std::string& arguments) const {
    return scratch.run(
        fmt::format("timeout 300 {} -n {} musper-mpi {} </dev/null", mpirun, ranks, arguments));
  }
  [[nodiscard]] nlohmann::json report(const std::string& name) const {
    return nlohmann::json::parse(scratch.read(name));
  }

  /// Starts a search that would take hours, waits for its first program, and runs `then` with mpirun's
  /// process as $job.
  [[nodiscard]] Scratch::Run during_a_long_search(const std::string& then) const {
    return scratch.run(fmt::format(
        "{}; {} -n 3 musper-mpi {} --timeout 200 --output best.pl --json r.json </dev/null & job=$!; "
        "timeout 100 sh -c 'until grep -qs :- best.pl; do sleep 0.1; done'; {}; wait $job",
        make_long_task, mpirun, long_task, then));
  }

  void compare_with_exhaustive_search(const std::string& tests) const {
    const Scratch::Run run =
        scratch.run(fmt::format("MUSPER_TEST_SCALE=0.1 timeout 2000 {} -n 3 '{}/tests/musper_tests' "
                                "--on-ranks --gtest_filter='{}' </dev/null",
                                mpirun, MUSPER_BINARY_DIR, tests));
    EXPECT_EQ(run.status, 0) << run.out << run.err;
    EXPECT_THAT(run.out, testing::ContainsRegex("pieces on other ranks: [0-9]{3}"));
  }

  static constexpr const char* make_long_task = "musper-generate trains long 400 1 30";
  static constexpr const char* long_task = "long --noisy --max-body 12 --max-vars 8 --threads 1";
  Scratch scratch;
};

TEST_F(Ranks, AgreeWithExhaustiveSearch) { compare_with_exhaustive_search("Optimality.*"); }
TEST_F(Ranks, AgreeWithExhaustiveSearchInRicherSpaces) {
  compare_with_exhaustive_search("Richer*:WideTasks.*:Joining.*:Given.*:Hooks.*:RuleBounds.*:Observer.*");
}

TEST_F(Ranks, GiveTheCostOfOneProcessAndTheSameProgramEachTime) {
  for (const char* task : {"$DATA/last", "$DATA/trains --noisy", "$DATA/graph --join"}) {
    SCOPED_TRACE(task);
    ASSERT_EQ(scratch.run(fmt::format("musper {} --json one.json", task)).status, 0);
    const Scratch::Run run = on(3, fmt::format("{} --json three.json", task));
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(occurrences(run.out, "SOLUTION"), 1U);
    for (const char* member : {"status", "cost"})
      EXPECT_EQ(report("three.json")[member], report("one.json")[member]);
    EXPECT_EQ(on(3, task).out, run.out);
  }
}

TEST_F(Ranks, OnlyTheFirstNeedsTheFiles) {
  const Scratch::Run run = scratch.run(
      fmt::format("mkdir here there && cp -r $DATA/last here/task && mv here/task/bk.pl here/task/more.pl && "
                  "cp here/task/more.pl here/task/read.txt && "
                  "echo \":- prolog_load_context(directory, D), atom_concat(D, '/more', F), consult(F). :- "
                  "exists_file('task/read.txt') -> true ; throw(no).\" > here/task/bk.pl && "
                  "timeout 300 {} -n 1 -wdir \"$PWD/here\" musper-mpi task --json ../r.json : -n 2 -wdir "
                  "\"$PWD/there\" musper-mpi task </dev/null",
                  mpirun));
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(report("r.json")["status"], "optimal");
}

TEST_F(Ranks, AFailureOnAnotherRankIsReportedByTheFirst) {
  const Scratch::Run run = scratch.run(fmt::format(
      "timeout 300 {} -n 1 musper-mpi $DATA/last : -n 1 musper-mpi $DATA/last --ipasir missing.so </dev/null",
      mpirun));
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(occurrences(run.err, "error: "), 1U);
  EXPECT_THAT(run.err, HasSubstr("missing.so"));
}

TEST_F(Ranks, BadInputAndWhatIsNotSupportedAreSaidOnce) {
  for (const auto& [arguments, cause] :
       {std::pair("nowhere", "no such folder"),
        {"cv $DATA/trains", "only learns"},
        {"$DATA/last --swipl", "--swipl is not supported"},
        {"$DATA/parcels.csv --target outcome", "tables are not supported"}}) {
    const Scratch::Run run = on(2, arguments);
    EXPECT_EQ(run.status, 2) << arguments;
    EXPECT_EQ(occurrences(run.err, cause), 1U) << run.err;
  }
}

TEST_F(Ranks, ATimeoutEndsAllOfThem) {
  ASSERT_EQ(scratch.run(make_long_task).status, 0);
  const Scratch::Run run = on(3, fmt::format("{} --timeout 1 --json r.json", long_task));
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(report("r.json")["status"], "timeout");
}

TEST_F(Ranks, AnInterruptGivesTheBestSoFar) {
  const Scratch::Run run = during_a_long_search("kill -TERM $(pgrep -P $job)");
  EXPECT_EQ(occurrences(run.out, "SOLUTION"), 1U) << run.err;
  EXPECT_EQ(report("r.json")["status"], "interrupted");
}

TEST_F(Ranks, AKilledOneLosesNoProgram) {
  EXPECT_NE(during_a_long_search("kill -KILL $(pgrep -P $job | tail -1)").status, 0);
  const Scratch::Run run =
      on(2, fmt::format("{} --start best.pl --timeout 0.5 --json again.json", long_task));
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_GT(report("again.json")["tp"], 0);
}

TEST_F(Ranks, ThePredictionPlansASearchThatFindsTheOptimum) {
  const Scratch::Run run = scratch.run("musper-scaling $DATA/last 1 8 64 | cut -f 2,3 | uniq");
  EXPECT_THAT(run.out, testing::MatchesRegex("status\tcost\noptimal\t[0-9]+\n"));
}

}  // namespace
}  // namespace ranks_test
