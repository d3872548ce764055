#include <fmt/format.h>
#include <gmock/gmock.h>

#include <boost/algorithm/string/replace.hpp>

#include "musper/musper.hpp"

namespace musper {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr const char* facts = "parent(zoé,ben).\nparent(ben,cy).\nparent(cy,di).\n";
constexpr const char* examples = "pos(f(zoé,cy)).\nneg(f(zoé,ben)).\nneg(f(zoé,di)).\n";
std::string bias(const std::string& more = "") { return "head_pred(f,2).\nbody_pred(parent,2).\n" + more; }

std::string error_of(const std::string& background, const std::string& example_text,
                     const std::string& bias_text) {
  try {
    learn(Task::from_text(background, example_text, bias_text));
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

TEST(TaskFiles, EveryWayOfSavingGivesTheCleanResult) {
  const std::string latin1 = boost::replace_all_copy(std::string(facts), "é", "\xE9");
  std::string little_endian = "\xFF\xFE";
  std::string big_endian = "\xFE\xFF";
  for (const char byte : latin1) {
    little_endian += {byte, '\0'};
    big_endian += {'\0', byte};
  }
  const std::string clean = facts;
  for (const std::string& saved :
       {latin1, little_endian, big_endian, "\xEF\xBB\xBF" + clean,
        boost::replace_all_copy(clean, "\n", "\r\n"), boost::replace_all_copy(clean, "\n", "\r"),
        clean.substr(0, clean.size() - 1), clean + clean, "#!swipl\n" + clean}) {
    EXPECT_EQ(learn(Task::from_text(saved, examples, bias())).score, (Score{3, 1, 0, 2, 0})) << saved;
  }
}

TEST(TaskFiles, BadBiasIsRefusedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"{ body_pred(q,1) }.", "choice rules"},
      {"#script (python)\n#end.", "#script"},
      {"max_vars(99).", "limit"},
      {"body_pred(q,50).", "limit"},
      {"direction(parent,(in,up)).", "in or out"},
      {"direction(parent,(in,)).", "arity"},
      {":- modeh(1,f(+a,-a)).", "Aleph"},
      {"metarule([P,Q],[P,A],[[Q,A]]).", "Metagol"},
      {"n(1..2000000000). :- n(X), clause(X).", "limit"}};
  for (const auto& [statement, cause] : cases) {
    EXPECT_THAT(error_of(facts, examples, bias(statement)),
                testing::AllOf(HasSubstr("bias.pl:3"), HasSubstr(cause)));
  }
}

TEST(TaskFiles, AReachableUnsupportedCallIsNamedBeforeTheSearch) {
  for (const std::string call : {"assertz(seen(A))", "shell(A)", "all_different([A])"}) {
    const std::string background = fmt::format(
        ":- use_module(library(clpfd)). {}parent(A,_) :- helper(A).\nhelper(A) :- {}.\n", facts, call);
    EXPECT_THAT(error_of(background, examples, bias()),
                testing::AllOf(HasSubstr("bk.pl:5"), HasSubstr(call.substr(0, call.find('(')))));
    EXPECT_EQ(error_of(fmt::format("{}unused(A) :- {}.\n", facts, call), examples, bias()), "no error");
  }
}

TEST(TaskFiles, SlipsGetWarnings) {
  EXPECT_THAT(Task::from_text(facts, examples, bias("max_clause(6).")).warnings(),
              Contains(HasSubstr("max_clauses")));
  EXPECT_THAT(Task::from_text(facts, examples, bias("body_pred(parnet,2).")).warnings(),
              Contains(HasSubstr("parent/2")));
}

TEST(TaskFiles, RulesMayDeriveDeclarationsAndExamples) {
  const Task task = Task::from_text("red(1). red(2). big(2). big(3). thing(X) :- between(1,3,X).",
                                    "pos(f(2)). neg(f(X)) :- thing(X), \\+ pos(f(X)).",
                                    "head_pred(f,1). trait(red;big). body_pred(P,1) :- trait(P). %* a "
                                    "comment *% type(P,(t,)) :- trait(P).");
  EXPECT_EQ(learn(task).score, (Score{3, 1, 0, 2, 0}));
}

TEST(TaskFiles, AnErrorFailsOneCallAndIsNotedOnce) {
  const Result result =
      learn(Task::from_text("small(X) :- X < 3.", "pos(f(1)). neg(f(a)). neg(f(b)). neg(f(5)).",
                            "head_pred(f,1). body_pred(small,1)."));
  EXPECT_EQ(result.score, (Score{2, 1, 0, 3, 0}));
  EXPECT_THAT(result.notes, testing::ElementsAre(HasSubstr("small/1")));
}

TEST(TaskFiles, AListOfAHundredThousandElementsLoadsAndRuns) {
  std::string items;
  for (int item = 1; item <= 100'000; ++item) items += fmt::format("{},", item);
  const Task task =
      Task::from_text("head([H|_],H). tail([_|T],T). zero(0).",
                      fmt::format("pos(f([{}0])). pos(f([0,1])). neg(f([1,2])).", items),
                      "head_pred(f,1). body_pred(head,2). body_pred(tail,2). body_pred(zero,1). "
                      "enable_recursion. max_vars(2). max_body(2).\n"
                      "direction(f,(in,)). direction(head,(in,out)). direction(tail,(in,out)).");
  EXPECT_EQ(learn(task).score, (Score{6, 2, 0, 1, 0}));
}

}  // namespace
}  // namespace musper
