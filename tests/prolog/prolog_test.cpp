#include <gmock/gmock.h>

#include "musper/error.hpp"
#include "prolog/consult.hpp"
#include "prolog/machine.hpp"
#include "prolog/writer.hpp"
#include "support/shell.hpp"

namespace musper::prolog {
namespace {

using testing::HasSubstr;
using testing_support::source_folder;

class Engine : public testing::Test {
 protected:
  void consult(const std::string& text) { Consulter(database_, warnings_).consult({"bk.pl", text}); }

  /// The values of the goal's first variable, and how the query ended.
  std::pair<std::vector<std::string>, Ending> solve(const std::string& goal, uint64_t budget = 10'000'000) {
    const std::string sentence = goal + ".";
    const Term query = Reader("goal", sentence, database_.terms, database_.operators).next()->term;
    Machine machine(database_, database_.terms);
    std::vector<std::string> answers;
    const prolog::Run run = machine.solve({query, budget}, [&] {
      answers.push_back(write_term(database_.terms, machine.instance(database_.terms.variable(0))));
      return true;
    });
    return {answers, run.ending};
  }

  std::string error_in(const std::string& text) {
    try {
      consult(text);
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  Database database_;
  Warnings warnings_;
};

TEST_F(Engine, KeepsOnlyCompletedTablesForTheNextQuery) {
  consult(
      ":- table path/2. path(A,B):- path(A,C),edge(C,B). path(A,B):- edge(A,B). edge(A,B):- between(1,30,A), "
      "B is A + 1.");
  Machine machine(database_, database_.terms);
  const auto prove = [&](const std::string& goal, uint64_t budget, bool keeps_tables) {
    const Term term = Reader("goal", goal, database_.terms, database_.operators).next()->term;
    return machine.prove({.goal = term, .budget = budget, .keeps_tables = keeps_tables});
  };
  EXPECT_EQ(prove("path(1,31).", 500, false).ending, Ending::undecided);
  EXPECT_EQ(prove("path(1,31).", 1'000'000, true).ending, Ending::satisfied);
  EXPECT_EQ(prove("path(1,30).", 5000, true).ending, Ending::satisfied);
  EXPECT_EQ(prove("path(1,30).", 5000, false).ending, Ending::undecided);
}

TEST_F(Engine, AQueryThatIsGivenUpCountsForItsBudgetAtMost) {
  const Term goal =
      Reader("goal", "length(L,1000000000).", database_.terms, database_.operators).next()->term;
  const prolog::Run run = Machine(database_, database_.terms).prove({goal, 1000});
  EXPECT_EQ(run.ending, Ending::undecided);
  EXPECT_EQ(run.steps, 1000);
}

TEST_F(Engine, GivesTheAnswersOfSwiProlog) {
  Consulter consulter(database_, warnings_);
  for (const char* file : {"program.pl", "answers.pl"})
    consulter.consult(read_source(source_folder() / "tests/prolog" / file, warnings_));
  EXPECT_GT(solve("answers(Line,_,_,_)").first.size(), 100);
  EXPECT_THAT(solve("disagrees(Line)"), testing::Pair(testing::IsEmpty(), Ending::exhausted));
}

TEST(RecordedAnswers, AreThoseOfSwiProlog) {
  const testing_support::Scratch scratch;
  if (!scratch.has_program("swipl")) GTEST_SKIP() << "swipl is not installed";
  const auto run = scratch.run(
      "cd \"$DATA/../tests/prolog\" && LC_ALL=C.UTF-8 swipl -q -g "
      "'consult(program), consult(answers), findall(L, disagrees(L), Ls), print(Ls)' -t halt");
  EXPECT_EQ(run.out, "[]") << run.err;
}

TEST_F(Engine, EndlessWorkIsUndecided) {
  consult("loop(X) :- loop(X). grow(X) :- grow(f(X)), true.");
  for (const char* goal : {"loop(X)", "grow(X)", "X is 7**100000", "catch(loop(X), _, true)",
                           "X = f(X), ground(X)", "length(X, 100000000000)"}) {
    EXPECT_EQ(solve(goal, 100'000).second, Ending::undecided) << goal;
  }
}

TEST_F(Engine, LongListsNeedNoDeepStack) {
  EXPECT_THAT(
      solve("Sum = _, numlist(1, 100000, L), reverse(L, R), msort(R, L), foldl(plus, L, 0, Sum)").first,
      testing::ElementsAre("5000050000"));
}

TEST_F(Engine, SyntaxErrorsNameTheLine) {
  EXPECT_THAT(error_in("p(a).\np(b.\n"), HasSubstr("bk.pl:2"));
  EXPECT_THAT(error_in("p(a).\n\np('b).\n"), HasSubstr("bk.pl:3"));
  EXPECT_THAT(error_in("/* open\np(a)."), HasSubstr("bk.pl:1"));
  EXPECT_THAT(error_in("p(" + std::string(100'000, '(') + ")."), HasSubstr("nest"));
}

}  // namespace
}  // namespace musper::prolog
