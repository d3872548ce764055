% What both SWI-Prolog and the engine run for the goals of goals.pl.
:- use_module(library(dcg/basics)).
:- use_module(library(clpfd), [(#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2]).

% The first answers, and the class of the error that ends them, if one does.
outcome(Goal, Outcome) :- findall(Result, limit(6, catch(( Goal, Result = answer(Goal) ), Ball, class(Ball, Result))), Outcome).
class(Ball, raised(Class)) :- ( Ball = error(Formal, _) -> functor(Formal, Class, _) ; Class = Ball ).

formatted(Format-Arguments, Text) :- format(string(Text), Format, Arguments).
pass(S, S).
by_parity(Order, A, B) :- X is A mod 2, Y is B mod 2, compare(Order, X, Y).
against_two(X, Order) :- compare(Order, X, 2).
halved(X, Y) :- 0 is X mod 2, Y is X // 2.
add3(A, B, C, Sum) :- Sum is A + B + C.
add4(A, B, C, D, Sum) :- Sum is A + B + C + D.
