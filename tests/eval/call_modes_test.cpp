#include <gtest/gtest.h>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "eval/prolog_form.hpp"
#include "musper/musper.hpp"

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

TEST(CallModes, ATypeTestThatSparesVariablesIsAGuard) {
  EXPECT_EQ(use_of_fold("p(A,B) :- (var(B) ; integer(B)), length(A,B)."), eval::Use::exact);
  EXPECT_EQ(use_of_fold("p(A,B) :- (atomic(B) ; var(B)), length(A,B)."), eval::Use::exact);
  // A partial list is neither a variable nor a list, though its instances may be lists.
  EXPECT_NE(use_of_fold("p(A,B) :- B = [_|_], (var(B) ; is_list(B)), B = A."), eval::Use::exact);
}

TEST(CallModes, AGuardMustMeetAnUnboundVariable) {
  const std::string guard = "listed(L) :- (nonvar(L) -> is_list(L) ; true). ";
  EXPECT_EQ(use_of_fold(guard + "p(A,B) :- listed(B), B = [0|T], T = A."), eval::Use::exact);
  // With its output unbound, each of these fails on a partial list, where the ground call would hold.
  EXPECT_NE(use_of_fold("p(A,B) :- B = [0|T], (nonvar(B) -> is_list(B) ; true), T = A."), eval::Use::exact);
  EXPECT_NE(use_of_fold(guard + "p(A,B) :- B = [0|T], listed(B), T = A."), eval::Use::exact);
  EXPECT_NE(use_of_fold(guard + "p(A,[0|T]) :- listed([0|T]), T = A."), eval::Use::exact);
}

TEST(CallModes, DoNotTrustItMoreThanADirectCall) {
  EXPECT_EQ(use_of_fold("p(A,B) :- call(guess,A,0,B)."), eval::Use::inexact);
  EXPECT_EQ(use_of_fold("via(P,A,B) :- call(P,A,0,B). p(A,B) :- via(push,A,B) ; via(guess,A,B)."),
            eval::Use::inexact);
  EXPECT_EQ(use_of_fold("p(A,B) :- member(P,[push,guess]), call(P,A,0,B)."), eval::Use::inexact);
}

// With all of the head bound, the invention could run first and backwards. But the recursion leaves C open.
TEST(CallModes, AnInventionIsOrderedForTheModeThatTheRecursionLeaves) {
  const Task task = Task::from_text(
      "zero(0). less(N,M):- N > 0, M is N-1. next(X,Y):- Y is X+1. same(X,X). nil([]). split([H|T],H,T). "
      "build([H|T],H,T).",
      "pos(f(2,[1,5],[3,7])).",
      "head_pred(f,3). body_pred((zero;nil),1). body_pred((less;next;same),2). body_pred((split;build),3). "
      "enable_pi. enable_recursion. "
      "direction(f,(in,in,out)). direction((zero;nil),(out,)). direction((less;next;same),(in,out)). "
      "direction(split,(in,out,out)). direction(build,(out,in,in)).");
  eval::Problem problem = task.parts().problems[0];
  const Text text{
      "f(A,B,C):- zero(A),same(B,C). f(A,B,C):- less(A,D),f(D,B,E),inv1(E,C). "
      "inv1(A,B):- nil(A),nil(B). inv1(A,B):- split(A,C,D),next(C,E),inv1(D,F),build(B,E,F)."};
  const Program ordered =
      eval::order_for_prolog(problem, ProgramText(task.parts().files, text).to_rules(problem.space));
  EXPECT_EQ(problem.space.predicates[ordered.back().body[0].predicate()].name, "split");
}

// `drop` is logical, but endless without its list, which only the inexact `take` gives.
TEST(CallModes, CallsThatJoinsCannotMakeFollowTheirDirections) {
  const Task task = Task::from_text(
      "one(1). three(3). drop(0,L,L). drop(N,[_|T],L):- integer(N), M is N-1, drop(M,T,L).\n"
      "take(N,L,F):- var(F), length(F,N), append(F,_,L).",
      "pos(f([1,2,3,4],[2,3])). pos(f([5,6,7,8,9],[6,7])). neg(f([1,2,3,4],[1,2])). neg(f([1,2,3,4],[3,4])).",
      "head_pred(f,2). body_pred((one;three),1). body_pred((take;drop),3). max_vars(5). max_body(4). "
      "type(f,(list,list))."
      "direction(f,(in,out)). type((one;three),(int,)). direction((one;three),(out,))."
      "type((take;drop),(int,list,list)). direction((take;drop),(in,in,out)).");
  EXPECT_EQ(learn(task, {}).score, (Score{5, 2, 0, 2, 0}));
}

}  // namespace
}  // namespace musper
