#include <gmock/gmock.h>

#include "support/shell.hpp"

namespace testing_support {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Aleph : public testing::Test, public Scratch {
 protected:
  Aleph() {
    write("t.f", "bird(owl).\r\nbird(hen).");
    write("t.n", "bird(bat). bird(squid).");
  }
  /// `more` comes first, so its first line is line 1.
  Scratch::Run learn_with(const std::string& more, const std::string& flags = "") {
    write("t.b", more +
                     "\n:- modeh(1,bird(+animal)).\n:- modeb(*,has(+animal,#part)).\n:- "
                     "determination(bird/1,has/2).\n:- [parts].\n");
    write("parts.pl",
          "has(owl,wings). has(owl,beak). has(hen,wings). has(hen,beak). has(bat,wings). has(squid,beak).");
    return run("musper t.b " + flags);
  }
};

TEST_F(Aleph, AModeMayStandTwiceWithDifferentConstants) {
  const Scratch::Run result = learn_with("");
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, AllOf(HasSubstr("TP:2 FN:0 TN:2 FP:0 Size:3\n"), HasSubstr("has(V0,wings)"),
                                HasSubstr("has(V0,beak)")));
}

TEST_F(Aleph, ABodyPredicateNeedsBothAModeAndADetermination) {
  const std::string facts = "feathered(owl). feathered(hen). ";
  EXPECT_THAT(learn_with(facts + ":- modeb(1,feathered(+animal)).").out, HasSubstr("Size:3"));
  EXPECT_THAT(learn_with(facts + ":- determination(bird/1,feathered/1).").out, HasSubstr("Size:3"));
  EXPECT_THAT(learn_with(facts + ":- mode(1,feathered(+animal)), determination(bird/1,feathered/1).").out,
              HasSubstr("bird(V0):- feathered(V0)."));
}

TEST_F(Aleph, MarkersMayStandInsideTerms) {
  EXPECT_THAT(learn_with("lays(owl,[egg,white]). lays(hen,[egg,brown]). lays(squid,[spawn]).\n"
                         ":- modeb(1,lays(+animal,[#thing|-rest])), determination(bird/1,lays/2).")
                  .out,
              HasSubstr("bird(V0):- lays(V0,[egg|V1])."));
}

TEST_F(Aleph, SettingsShapeTheSpaceAndFlagsOverrideThem) {
  EXPECT_THAT(learn_with(":- set(clauselength,2).").out, HasSubstr("NO SOLUTION"));
  EXPECT_THAT(learn_with(":- set(clauselength,2).", "--max-body 2").out, HasSubstr("Size:3"));
  EXPECT_THAT(learn_with(":- set(minpos,2).").out, HasSubstr("Size:3"));
  EXPECT_THAT(learn_with(":- set(minpos,3).").out, HasSubstr("NO SOLUTION"));
  write("t.f", "bird(owl). bird(hen). bird(owl). bird(hen).");
  EXPECT_THAT(learn_with(":- set(noise,5).").out, HasSubstr("MDL:3"));
  EXPECT_THAT(learn_with(":- set(minacc,0.7).").out, HasSubstr("Size:3\n"));
  EXPECT_THAT(learn_with(":- set(noise,5). :- set(noise,0).").out, testing::Not(HasSubstr("MDL")));
  EXPECT_EQ(
      learn_with(":- set(nodes,9).\n:- set(evalfn,laplace).").err,
      "warning: t.b:1: these settings steer only Aleph's own search, and have no effect: nodes, evalfn\n");
}

TEST_F(Aleph, WhatIsNotSupportedIsRefusedByNameAndLine) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {":- set(language,2).", "set(language,2) is not supported"},
           {":- set(abduce,true).", "set(abduce,true) is not supported"},
           {":- set(clauselength,many).", "needs a whole number"},
           {":- induce_tree.", "induce_tree is not supported"},
           {":- lazy_evaluate(has).", "lazy_evaluate(over/2)"},
           {"prune(_) :- atom_length(_,_).", "stops with"},
           {":- modeb(1,has(X,X)).", "expected a predicate"},
           {":- determination(bird,has).", "expected two predicates"}}) {
    const Scratch::Run result = learn_with(text);
    EXPECT_EQ(result.status, 2) << text;
    EXPECT_THAT(result.err, AllOf(HasSubstr("t.b:1: "), HasSubstr(cause)));
  }
  write("t.n", "bird(bat).\nfish(cod).");
  EXPECT_THAT(learn_with("").err, HasSubstr("t.n:2: this example is of fish/1"));
}

TEST_F(Aleph, AHeadMayHaveConstantsAndBeRecursive) {
  write("c.b",
        ":- modeh(1,class(+animal,#class)), modeb(1,flies(+animal)), "
        "determination(class/2,flies/1).\nflies(owl). flies(jay).");
  write("c.f", "class(owl,bird). class(jay,bird).");
  write("c.n", "class(cod,bird). class(owl,fish).");
  EXPECT_THAT(run("musper c.b").out, HasSubstr("class(V0,bird):- flies(V0)."));
  write("m.b",
        ":- modeh(1,mem(+item,+list)), modeb(1,mem(+item,+list)), modeb(1,((+list) = ([-item|-list]))).\n"
        ":- determination(mem/2,mem/2), determination(mem/2,'='/2).");
  write("m.f", "mem(a,[a]). mem(b,[a,b]). mem(c,[a,b,c]). mem(d,[a,b,c,d,e]).");
  write("m.n", "mem(a,[b]). mem(a,[b,c,d]).");
  EXPECT_THAT(run("musper m.b").out, HasSubstr("TP:4 FN:0 TN:2 FP:0 Size:5"));
}

TEST_F(Aleph, NoiseBoundsEachRuleUnlessTheFlagLiftsIt) {
  write("t.f", "bird(owl). bird(hen). bird(owl). bird(hen). bird(owl). bird(hen).");
  write("t.n", "bird(bat). bird(bat). bird(squid). bird(squid).");
  const std::string one_literal = ":- set(clauselength,2). ";
  EXPECT_THAT(learn_with(one_literal + ":- set(noise,1).").out, HasSubstr("NO SOLUTION"));
  EXPECT_THAT(learn_with(one_literal + ":- set(noise,1).", "--noisy").out, HasSubstr("FP:2 Size:2"));
  EXPECT_THAT(learn_with(one_literal + ":- set(noise,2), set(minacc,0.75).").out, HasSubstr("FP:2 Size:2"));
  EXPECT_THAT(learn_with(one_literal + ":- set(noise,2), set(minacc,0.8).").out, HasSubstr("NO SOLUTION"));
}

TEST_F(Aleph, EveryCommandTakesItsFiles) {
  write("right.pl", learn_with("").out);
  write("test/t.f", "bird(bat).");
  EXPECT_THAT(run("musper test t.b right.pl").out, HasSubstr("Accuracy:1.0000"));
  EXPECT_THAT(run("musper test t.b right.pl --held-out").out, HasSubstr("TP:0 FN:1 TN:0 FP:0"));
  EXPECT_THAT(run("echo 'bird(A) :- has(A,B), has(B,C).' | musper explain t.b -").out, HasSubstr("smallest"));
  EXPECT_THAT(run("musper cnf t.b --size 2").out, HasSubstr("has(V0,_)"));
  EXPECT_EQ(run("musper bench . --out results").status, 0);
  EXPECT_THAT(read("results/results.jsonl"),
              AllOf(HasSubstr("\"t.b\""), HasSubstr("optimal"), HasSubstr("test_accuracy")));
  EXPECT_EQ(run("musper t.b --output t.n").status, 2);
}

}  // namespace
}  // namespace testing_support
