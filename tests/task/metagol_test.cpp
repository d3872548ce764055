#include <gmock/gmock.h>

#include "support/shell.hpp"

namespace testing_support {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class MetagolFiles : public testing::Test, public Scratch {
 protected:
  Scratch::Run learn(const std::string& text) {
    write("t.pl", text + "\n:- use_module('../metagol').\n");
    return run("musper t.pl --timeout 60");
  }
};

TEST_F(MetagolFiles, TheSampleIsLearnedByEveryCommand) {
  const Scratch::Run result = run("musper \"$DATA\"/metagol/ancestor.pl --output out.pl");
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, HasSubstr("TP:4 FN:0 TN:3 FP:0 Size:9\n"));
  EXPECT_THAT(run("musper test \"$DATA\"/metagol/ancestor.pl out.pl").out, HasSubstr("Accuracy:1.0000"));
  EXPECT_THAT(run("musper cnf \"$DATA\"/metagol/ancestor.pl --size 2").out, HasSubstr("mother(V0,V1)"));
  EXPECT_EQ(run("musper bench \"$DATA\"/metagol --out results").status, 0);
  EXPECT_THAT(read("results/results.jsonl"), AllOf(HasSubstr("\"ancestor.pl\""), HasSubstr("optimal")));
}

TEST_F(MetagolFiles, TheFirstCallOfLearnCountsHoweverDeepItIs) {
  EXPECT_THAT(learn("metarule([P,A],[P,A],[]).\ngo :- findall(f(X), between(1,2,X), Pos), learn(Pos, [], "
                    "Program), pprint(Program).\n"
                    ":- time(go).\n:- learn([g(1)], []).")
                  .out,
              HasSubstr("Size:2\nf(1).\nf(2).\n"));
}

TEST_F(MetagolFiles, AGuardAllowsMutualRecursionAndIdleTestsAreLeftOut) {
  EXPECT_THAT(learn(":- op(950,fx,@).\nmetagol:max_clauses(3). before(X,Y) :- X > 0, Y is X - "
                    "1.\nmetarule([P,A],[P,A],[]).\n"
                    "metarule([P,R],[P,A],[[before,A,B],@(B < A),[R,B]]) :- metagol:type(R,1,head_pred).\n"
                    ":- learn([even(4),even(8),even(10),even(14)],[even(5),even(9)]).")
                  .out,
              AllOf(HasSubstr("FN:0 TN:2 FP:0 Size:7\n"), HasSubstr("even_1(V0):- before(V0,V1),even(V1).")));
}

TEST_F(MetagolFiles, TheFunctionalTestTakesThePlaceOfNegatives) {
  const std::string task =
      "body_pred(any/2). body_pred(tail/2). body_pred(head/2).\nany(L,X) :- member(X,L). head([H|_],H). "
      "tail([_|T],T).\n"
      "metarule([P,Q],[P,A,B],[[Q,A,B]]). metarule([P,Q,R],[P,A,B],[[Q,A,C],[R,C,B]]).\n"
      "func_test([P,A,B],[P,A,Z],Z = B).\n:- learn([f([a,b,c],b), f([d,e,g],e)], []).\n";
  EXPECT_THAT(learn(task).out, HasSubstr("f(V0,V1):- any(V0,V1)."));
  EXPECT_THAT(learn("metagol:functional.\n" + task).out, HasSubstr("f(V0,V1):- tail(V0,V2),head(V2,V1)."));
}

TEST_F(MetagolFiles, WhatIsNotSupportedIsRefusedByNameAndLine) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"ibk(map,[]).", "expected lists"},
           {":- learn_seq([], _).", "learn_seq needs a task"},
           {"metarule([P,Q],[P,A,B],(Q,A,B)).", "expected lists"},
           {"body_pred(p).", "body_pred(parent/2)"},
           {"metagol:max_clauses(0).", "max_clauses must be"},
           {"metagol:functional.", "func_test/3"},
           {":- learn([f(a,b),g(a)],[]).", "g/1 are not supported"}}) {
    const Scratch::Run result = learn(text + "\nmetarule([P,Q],[P,A,B],[[Q,A,B]]).\n:- learn([f(a,b)],[]).");
    EXPECT_EQ(result.status, 2) << text;
    EXPECT_THAT(result.err, AllOf(HasSubstr("t.pl:1: "), HasSubstr(cause)));
  }
  EXPECT_THAT(run("musper \"$DATA\"/family/bk.pl").err, HasSubstr("a Popper task is a folder"));
}

}  // namespace
}  // namespace testing_support
