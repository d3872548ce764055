// A task means what it means in SWI-Prolog and clingo, or is refused by name, or runs on SWI-Prolog.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "musper/musper.hpp"
#include "support/shell.hpp"

namespace musper {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string refusal_of(const std::string& background, const std::string& bias = "") {
  try {
    learn(Task::from_text(background, "pos(f(1)). neg(f(2)).", "head_pred(f,1). body_pred(p,1).\n" + bias));
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

TEST(Refusal, NamesWhatIsMissingWhereItIsReachable) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"q(X) :- sumlist([X], _), nb_setval(k, X).", "nb_setval/2"},
      {"q(X) :- foldl([A,B,C]>>rb_insert(B,A,A,C), [X], _, _).", "rb_insert/4"},
      {"q(X) :- phrase(({sleep(1)}, [a]), X).", "sleep/1"},
      {"q(X) :- atom_concat(rand, om, Name), call(Name, X).", "random/1"},
      {"q(X) :- X > random(5).", "random/1"},
      {"q(X) :- X = 1r3.", "rational"},
      {"q(X) :- X = _{a:1}.a.", "dicts"},
      {"q(X), X > 0 => true.", "=>"},
      {":- table r(_, max). r(1, 1). q(X) :- r(X, _).", "mode-directed"},
      {":- use_module(library(dcg/high_order)). q(X) :- sequence(X, _, _, _).", "sequence/4"},
      {":- use_module(library(some_pack)). q(X) :- from_the_pack(X).", "some_pack"},
      {"q(X) :- dif(X, Y), Y = 2.", "dif/2"}};
  for (const auto& [text, name] : cases) {
    EXPECT_THAT(refusal_of("p(X) :- q(X).\n" + text),
                AllOf(HasSubstr("bk.pl:2"), HasSubstr(name), HasSubstr("--swipl")));
    EXPECT_EQ(refusal_of("p(1).\n" + text), "no error");
  }
}

TEST(Refusal, CoversLoadingAndTheBias) {
  for (const std::string name :
       {"goal_expansion(a, b)", ":- set_prolog_flag(prefer_rationals, true)", ":- shell(ls)", ":- halt"})
    EXPECT_THAT(refusal_of("p(1).\n" + name + "."), AllOf(HasSubstr("bk.pl:2"), HasSubstr("--swipl")))
        << name;
  EXPECT_THAT(refusal_of("p(1).", "body_pred(random,1)."),
              AllOf(HasSubstr("bias.pl:2"), HasSubstr("random/1")));
  EXPECT_THAT(refusal_of("p(1).", ":- singleton(P)."),
              AllOf(HasSubstr("bias.pl:2"), HasSubstr("singleton/1")));
  EXPECT_THAT(refusal_of("p(1).\np(X) :- f(X)."), AllOf(HasSubstr("bk.pl:2"), HasSubstr("f/1")));
}

TEST(Alternatives, AHeadKeepsToOneOfItsTypes) {
  const auto size_with = [](const std::string& types) {
    return learn(Task::from_text("mixed(a,b). left(a). right(b). left(c). right(d).",
                                 "pos(f(a,b)). neg(f(b,a)).",
                                 "head_pred(f,2). body_pred(mixed,2). body_pred(left,1). body_pred(right,1). "
                                 "type(mixed,(s,t)). type(left,(t,)). type(right,(t,)). max_vars(2). " +
                                     types))
        .score.size;
  };
  EXPECT_EQ(size_with("type(f,(s,s)). type(f,(t,t))."), 3);
  EXPECT_EQ(size_with("type(f,(s,t)). type(f,(t,t))."), 2);
}

TEST(Alternatives, AHeadKeepsToOneOfItsDirections) {
  const Result result =
      learn(Task::from_text("both(a,b). next(a,c). next(c,b).", "pos(f(a,b)). neg(f(b,a)). neg(f(a,c)).",
                            "head_pred(f,2). body_pred(both,2). body_pred(next,2). direction(both,(in,in)). "
                            "direction(next,(out,in)). "
                            "direction(f,(in,out)). direction(f,(out,in)). max_vars(3)."));
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.score.size, 3);
}

TEST(ExamplesWithVariables, AreCoveredWhenTheirCallSucceeds) {
  const std::string bias = "head_pred(f,2). body_pred(edge,2). body_pred(red,1). max_vars(3). ";
  const std::string graph = "edge(a,b). edge(b,c). edge(c,c). edge(d,a). red(b). red(a).";
  EXPECT_EQ(
      learn(Task::from_text(graph, "pos(f(a,_)). pos(f(d,a)). neg(f(X,X)). neg(f(_,d)). neg(f(a,c)).", bias))
          .score,
      (Score{3, 2, 0, 3, 0}));
  EXPECT_EQ(learn(Task::from_text(graph,
                                  "pos(f(d,c)). pos(f(a,b)). pos(f(d,b)). neg(f(_,d)). neg(f(c,b)). "
                                  "neg(f(b,a)). neg(f(b,b)). neg(f(a,a)).",
                                  bias + "enable_recursion."))
                .status,
            Status::optimal);
  // With B unbound, the comparison must wait for the edge.
  const Result result =
      learn(Task::from_text("edge(a,1). edge(b,7). red(N) :- N > 5.", "pos(f(b,_)). neg(f(a,_)).", bias));
  EXPECT_EQ(result.score, (Score{3, 1, 0, 1, 0}));
  EXPECT_EQ(result.status, Status::optimal);
}

TEST(Errors, EndAQueryAsInProlog) {
  const Task task = Task::from_text(
      "big(X) :- X > 10. long(X) :- atom_chars(X, L), (number(X) -> throw(no_word) ; L = [_,_,_|_]). word(X) "
      ":- atom(X).",
      "pos(f(20)). pos(f(plum)). neg(f(3)). neg(f(ox)).",
      "head_pred(f,1). body_pred(big,1). body_pred(long,1). body_pred(word,1).");
  EXPECT_EQ(test(task, {"f(A) :- big(A). f(A) :- long(A)."}).score, (Score{4, 1, 1, 2, 0}));
  const Result result = learn(task);
  EXPECT_EQ(result.program, (Rules{"f(V0):- word(V0),long(V0).", "f(V0):- big(V0)."}));
  EXPECT_EQ(result.score, (Score{5, 2, 0, 2, 0}));
  EXPECT_EQ(result.status, Status::unproved);
}

TEST(Guards, ThatRejectALateAnswerAreNotTrusted) {
  std::string background =
      "pick(A,B) :- (nonvar(B) -> B \\== bad ; true), has(A,B).\nhas(last,bad). good(bad).\n";
  std::string examples;
  for (int i = 0; i < 40; ++i) {
    background += fmt::format("has(e{0},v{0}). {1}(v{0}).\n", i, i % 2 == 0 ? "good" : "poor");
    examples += fmt::format("{}(f(e{})).\n", i % 2 == 0 ? "pos" : "neg", i);
  }
  const Task task =
      Task::from_text(background, examples + "pos(f(last)).",
                      "head_pred(f,1). body_pred(pick,2). body_pred(good,1). direction(pick,(in,out)).");
  const Result result = learn(task);
  EXPECT_EQ(result.score, test(task, {fmt::format("{}", fmt::join(result.program, "\n"))}).score);
  EXPECT_EQ(result.score, (Score{3, 21, 0, 20, 0}));
}

TEST(Cuts, DoNotKeepARecursionFromItsInput) {
  const Result result = learn(Task::from_text(
      "rest([_|T],T) :- !. rest(end,end). first([H|_],H). zero(0).",
      "pos(f([1,2,0])). pos(f([0])). pos(f([3,4,5,0,1])). pos(f([2,0,1])). neg(f([1,2])). neg(f([3])).",
      "head_pred(f,1). body_pred(rest,2). body_pred(first,2). body_pred(zero,1). enable_recursion. "
      "max_vars(3). "
      "direction(f,(in,)). direction(rest,(in,out)). direction(first,(in,out)). direction(zero,(in,))."));
  EXPECT_EQ(result.program, (Rules{"f(V0):- first(V0,V1),zero(V1).", "f(V0):- rest(V0,V1),f(V1)."}));
  EXPECT_EQ(result.status, Status::optimal);
}

class WithSwipl : public testing::Test, public testing_support::Scratch {
 protected:
  void SetUp() override {
    if (!has_program("swipl")) GTEST_SKIP() << "swipl is not installed";
  }
  void write_background(const std::string& text) const {
    write_task("task", text + "\nq(1). q(2). q(4).\n",
               "pos(f(2)). pos(f(4)).\nneg(f(X)) :- member(X, [1,6]).",
               "head_pred(f,1). body_pred(p,1). body_pred(q,1).");
  }
};

TEST_F(WithSwipl, LoadsWhatTheEngineCannot) {
  write_background("goal_expansion(even(X), 0 is X mod 2). p(X) :- writeln(chatter), read(_), even(X).");
  const Scratch::Run result = run("musper task --swipl");
  EXPECT_THAT(result.out, AllOf(testing::StartsWith("*****"), HasSubstr("TP:2 FN:0 TN:2 FP:0 Size:3")))
      << result.err;
}

TEST_F(WithSwipl, TheTimeoutStopsACallThatHangs) {
  write_background(
      "p(_) :- current_prolog_flag(pid, P), open(pid, write, S), write(S, P), close(S), sleep(600).");
  EXPECT_EQ(run("musper task --swipl --timeout 3 --json report.json").status, 0);
  EXPECT_EQ(nlohmann::json::parse(read("report.json"))["status"], "timeout");
  EXPECT_NE(run("kill -0 $(cat pid)").status, 0);
}

TEST_F(WithSwipl, TheChildEndsWithAKilledParent) {
  write_background(
      "p(_) :- current_prolog_flag(pid, P), open(pid, write, S), write(S, P), close(S), sleep(600).");
  EXPECT_EQ(
      run("musper task --swipl & until [ -s pid ]; do sleep 0.1; done; kill -9 $!; "
          "timeout 60 sh -c 'while grep -qs \"State:.[RS]\" /proc/$(cat pid)/status; do sleep 0.1; done'")
          .status,
      0);
}

TEST_F(WithSwipl, ADeadOrMissingChildIsAnError) {
  write_background("p(_) :- halt.");
  for (const char* command :
       {"musper task --swipl",
        "M=$(command -v musper); mkdir bin; ln -s $(command -v env) bin; PATH=$PWD/bin $M task --swipl"}) {
    const Scratch::Run result = run(command);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("SWI-Prolog ended"));
  }
}

}  // namespace
}  // namespace musper
