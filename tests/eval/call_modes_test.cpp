#include <gtest/gtest.h>

#include "api/task_parts.hpp"

namespace musper {
namespace {

/// Of `p(+,-)`, which folds `step` over a list.
eval::Use use_of_fold(const std::string& clauses) {
  const Task task = Task::from_text(
      "fold(_,Acc,[],Acc). fold(P,Acc,[H|T],Out) :- call(P,Acc,H,Next), fold(P,Next,T,Out).\n"
      "push(T,H,[H|T]). guess(T,H,L) :- (var(L) -> L = [H|T] ; L = []).\n" +
          clauses,
      "pos(f([1,2],[2,1])). neg(f([1,2],[1,2])).",
      "head_pred(f,2). body_pred(p,2). direction(f,(in,out)). direction(p,(in,out)).");
  return task.parts().background.relations[0].mode(1).use;
}

TEST(CallModes, FollowAPredicateThatIsHandedOverByName) {
  EXPECT_EQ(use_of_fold("p(A,B) :- call(push,A,0,B)."), eval::Use::exact);
  EXPECT_EQ(use_of_fold("p(A,B) :- fold(push,_,A,B0), B0 = B, fold(push,[],A,B)."), eval::Use::exact);
  EXPECT_EQ(use_of_fold("p(A,B) :- maplist(succ,A,B)."), eval::Use::exact);
}

TEST(CallModes, DoNotTrustItMoreThanADirectCall) {
  EXPECT_EQ(use_of_fold("p(A,B) :- call(guess,A,0,B)."), eval::Use::inexact);
  EXPECT_EQ(use_of_fold("via(P,A,B) :- call(P,A,0,B). p(A,B) :- via(push,A,B) ; via(guess,A,B)."),
            eval::Use::inexact);
  EXPECT_EQ(use_of_fold("p(A,B) :- member(P,[push,guess]), call(P,A,0,B)."), eval::Use::inexact);
}

}  // namespace
}  // namespace musper
