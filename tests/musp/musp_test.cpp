#include <gmock/gmock.h>

#include "musper/musper.hpp"

namespace musper {
namespace {

using testing::UnorderedElementsAre;

std::vector<std::string> musps_of(const std::string& examples, const std::string& program) {
  const Task task = Task::from_text(
      "head([H|_],H). tail([_|T],T). empty([]). zero(0). one(1). differ(A,B) :- A \\= B.", examples,
      "head_pred(f,2). body_pred(head,2). body_pred(tail,2). body_pred(empty,1). body_pred(zero,1). "
      "body_pred(one,1). body_pred(differ,2).");
  std::vector<std::string> found;
  for (const Musp& musp : find_musps(task, {program})) {
    EXPECT_EQ(musp.refuted_by_background, musp.rules[0].starts_with(":-"));
    std::string& text = found.emplace_back();
    for (const std::string& rule : musp.rules) text += rule;
  }
  return found;
}

// The first three are the paper's worked examples.
TEST(Musps, OfARuleForTheLengthOfAList) {
  EXPECT_THAT(
      musps_of("pos(f([],0)). pos(f([i,j,c,a,i],5)).", "f(A,B):- empty(A),head(A,B),tail(A,C),head(C,B)."),
      testing::IsSupersetOf(
          {":- empty(V0),head(V0,V1).", ":- empty(V0),tail(V0,V1).", "f(V0,V1):- head(V0,V1)."}));
}

TEST(Musps, ACycleOfTailsIsRefutedByTheOccursCheck) {
  EXPECT_THAT(musps_of("pos(f([x],y)).", "f(A,B):- tail(A,C),tail(C,A),head(C,B)."),
              testing::Contains(":- tail(V0,V1),tail(V1,V0)."));
}

TEST(Musps, TheExamplesRefuteTwoTails) {
  EXPECT_THAT(musps_of("pos(f([x],y)).", "f(A,B):- tail(A,C),tail(C,D),head(D,B)."),
              UnorderedElementsAre("f(V0,V1):- tail(V0,V2),tail(V2,V3)."));
}

TEST(Musps, OfARecursiveProgram) {
  EXPECT_THAT(
      musps_of("pos(f([a,b],c)).", "f(A,B):- head(A,B),tail(A,C). f(A,B):- tail(A,C),head(A,D),f(C,B)."),
      testing::Contains("f(V0,V1):- head(V0,V1).f(V0,V1):- tail(V0,V2),f(V2,V1)."));
}

TEST(Musps, ASatisfiableProgramHasNone) {
  EXPECT_THAT(musps_of("pos(f([x],x)).", "f(A,B):- head(A,B),tail(A,C),empty(C)."), testing::IsEmpty());
}

TEST(Musps, FailureWithUnboundArgumentsProvesNothing) {
  EXPECT_THAT(musps_of("pos(f([1],0)).", "f(A,B):- head(A,C),differ(C,B),one(B)."),
              UnorderedElementsAre("f(V0,V1):- one(V1)."));
}

TEST(Musps, AProgramOutsideTheLanguageIsRefused) {
  EXPECT_THROW(musps_of("pos(f([x],x)).", "f(A,B):- head(A,x)."), InputError);
  EXPECT_THROW(musps_of("pos(f([x],x)).", "f(A,B):- unknown(A,B)."), InputError);
}

}  // namespace
}  // namespace musper
