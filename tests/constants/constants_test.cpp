#include <fmt/format.h>
#include <gmock/gmock.h>

#include "eval/threshold.hpp"
#include "musper/musper.hpp"
#include "prolog/writer.hpp"

namespace musper::constants {
namespace {

using eval::Level;
using eval::level_of;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Rules rules_for(const std::string& background, const std::string& examples, const std::string& bias) {
  const Result result = learn(Task::from_text(background, examples, "head_pred(f,1). " + bias));
  EXPECT_EQ(result.status, result.score.fn == 0 ? Status::optimal : Status::incomplete);
  EXPECT_EQ(result.score.fp, 0);
  return result.program;
}

TEST(Constants, ArePrintedAsPrologReadsThem) {
  for (const std::string value : {"'New York'", "'it\\'s'", "\"text\"", "-1", "1.0e-7", "[a,b]", ":-(a,b)",
                                  "-", "'$VAR'(1)", "123456789012345678901234567890"}) {
    EXPECT_THAT(rules_for(fmt::format("has(a,{0}). has(b,{0}). has(c,other).", value),
                          "pos(f(a)). pos(f(b)). neg(f(c)).", "body_pred(has,2). magic_value(has,1)."),
                ElementsAre(fmt::format("f(V0):- has(V0,{}).", value)));
  }
}

TEST(Constants, MayBeComputed) {
  EXPECT_THAT(rules_for("square(X,s(Y)) :- Y is X * X.", "pos(f(70)). pos(f(-70)). neg(f(3)).",
                        "body_pred(square,2). direction(square,(in,out)). magic_value(square,1)."),
              ElementsAre("f(V0):- square(V0,s(4900))."));
}

TEST(Constants, AHeadAloneIsARule) {
  EXPECT_THAT(rules_for("", "pos(f(a)). neg(f(b)).", "magic_value_all."), ElementsAre("f(a)."));
  EXPECT_THAT(rules_for("less_two(X,Y) :- X > 1, Y is X - 2.",
                        "pos(f(0)). pos(f(2)). pos(f(4)). pos(f(6)). pos(f(8)). neg(f(1)). neg(f(5)).",
                        "body_pred(less_two,2). direction(less_two,(in,out)). direction(f,(in,)). "
                        "magic_value(f,0). enable_recursion."),
              ElementsAre("f(0).", "f(V0):- less_two(V0,V1),f(V1)."));
}

TEST(Constants, AreFoundAmongAHundredThousandValues) {
  std::string background;
  std::string examples;
  for (int example = 0; example < 200; ++example) {
    for (int value = 0; value < 500; ++value)
      background += fmt::format("tag({},{}).\n", example, 500 * example + value);
    background += example % 2 == 0 ? fmt::format("tag({},-7).\n", example) : "";
    examples += fmt::format("{}(f({})).\n", example % 2 == 0 ? "pos" : "neg", example);
  }
  EXPECT_THAT(rules_for(background, examples, "body_pred(tag,2). magic_value(tag,1)."),
              ElementsAre("f(V0):- tag(V0,-7)."));
}

constexpr const char* numerical =
    "body_pred(size,2). numerical_pred(geq,2). numerical_pred(leq,2). max_body(3). ";

TEST(Thresholds, LieNearTheMiddleOfTheirGaps) {
  EXPECT_THAT(rules_for("size(a,0.7913). size(b,0.8342). size(c,2). size(d,3). size(e,9).",
                        "neg(f(a)). pos(f(b)). pos(f(c)). pos(f(d)). neg(f(e)).", numerical),
              ElementsAre("f(V0):- size(V0,V1),V1 >= 0.81,V1 =< 6."));
}

TEST(Thresholds, StayWithinTheirBounds) {
  const std::string background = "size(a,1). size(b,50). size(c,60).";
  EXPECT_THAT(rules_for(background, "neg(f(a)). pos(f(b)). pos(f(c)).",
                        std::string(numerical) + "bounds(geq,1,(0,3))."),
              ElementsAre("f(V0):- size(V0,V1),V1 >= 2."));
  EXPECT_THAT(rules_for(background, "neg(f(a)). neg(f(b)). pos(f(c)).",
                        std::string(numerical) + "bounds(geq,1,(0,3))."),
              ElementsAre());
}

TEST(Thresholds, PassOverValuesThatAreNoNumbers) {
  EXPECT_THAT(
      rules_for("size(a,unknown). size(b,-4). size(c,-2).", "neg(f(a)). pos(f(b)). neg(f(c)).", numerical),
      ElementsAre("f(V0):- size(V0,V1),V1 =< -3."));
}

TEST(Thresholds, CompareSums) {
  EXPECT_THAT(
      rules_for("at(a,1,9). at(b,9,1). at(c,5,5). at(d,1,5). at(e,5,1).",
                "pos(f(a)). pos(f(b)). pos(f(c)). neg(f(d)). neg(f(e)).",
                "body_pred(at,3). numerical_pred(geq,2). numerical_pred(add,3). max_body(3). type(f,(id,)). "
                "type(at,(id,int,int)). type(geq,(int,int)). type(add,(int,int,int))."),
      ElementsAre(testing::MatchesRegex("f\\(V0\\):- at\\(V0,V1,V2\\),V3 is V.\\+V.,V3 >= 8.")));
}

TEST(Thresholds, TheMiddleAlwaysSeparatesTheEnds) {
  TermStore terms;
  for (const Opening::Kind kind : {Opening::Kind::at_least, Opening::Kind::at_most}) {
    const Opening threshold{kind};
    const auto level = [&](Term number) { return level_of(terms, threshold, number).value_or(Level()); };
    const std::vector<Term> numbers{terms.real(-1e300),
                                    terms.integer(INT64_MIN),
                                    terms.integer(-1),
                                    terms.real(0),
                                    terms.real(1e-300),
                                    terms.real(0.1),
                                    terms.real(0.10000000000000002),
                                    terms.integer(1),
                                    terms.integer(2),
                                    terms.integer(1'000'000),
                                    terms.integer(INT64_MAX - 1),
                                    terms.integer(INT64_MAX)};
    for (const Term failing : numbers) {
      for (const Term passing : numbers) {
        if (level(failing).key >= level(passing).key) continue;
        const Term middle = middle_of(terms, threshold, level(failing), level(passing));
        EXPECT_GT(level(middle).key, level(failing).key) << prolog::write_term(terms, middle);
        EXPECT_LE(level(middle).key, level(passing).key) << prolog::write_term(terms, middle);
      }
    }
  }
}

TEST(ForkDeclarations, MistakesAreNamedWithTheirLine) {
  const auto load = [](const std::string& bias) {
    return Task::from_text("p(a,1).", "pos(f(a)).", "head_pred(f,1). body_pred(p,2).\n" + bias);
  };
  for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
           {"numerical_pred(divide,3).", "divide/3"},
           {"numerical_pred(geq,2). bounds(geq,1,(5,1)).", "two integers in order"},
           {"numerical_pred(geq,2). bounds(geq,0,(1,5)).", "argument 1"},
           {"numerical_pred(geq,2). :- body_literal(_,geq,_,_).", "numerical_pred geq"},
           {"magic_value(p,last).", "argument's number"},
           {"max_magic(-1).", "max_magic must be"},
           {"enable_nepi. enable_pi.", "enable_nepi is not supported together with"}}) {
    EXPECT_THAT([&] { load(refusal.first); }, ThrowsMessage<InputError>(testing::AllOf(
                                                  HasSubstr("bias.pl:2:"), HasSubstr(refusal.second))));
  }
  for (const auto& [bias, warning] :
       std::vector<std::pair<std::string, std::string>>{{"numerical_pred(mult,3).", "mult is left out"},
                                                        {"magic_value(p,2).", "count from 0"},
                                                        {"magic_value_type(colour).", "the type colour"},
                                                        {"neg_bk((q,)).", "q is no body_pred"},
                                                        {"enable_nep.", "did you mean enable_nepi/0"}})
    EXPECT_THAT(load(bias).warnings(), ElementsAre(HasSubstr(warning)));
}

}  // namespace
}  // namespace musper::constants
