% library(clpfd): the comparisons, wherever the values known at the call decide them.

A #= B :- var(A), '$plain'(B), !, A is B.
A #= B :- integer(A), '$plain'(B), !, A =:= B.
A #= B + C :- integer(A), var(B), integer(C), !, B is A - C.
A #= B - C :- integer(A), var(B), integer(C), !, B is A + C.
A #= B :- '$integer_expression'(A - B), term_variables(A-B, Vs), '$equal'(Vs, A, B).
A #\= B :- '$compare'(A, B, A =\= B).
A #< B :- '$compare'(A, B, A < B).
A #> B :- '$compare'(A, B, A > B).
A #=< B :- '$compare'(A, B, A =< B).
A #>= B :- '$compare'(A, B, A >= B).
'$compare'(A, B, Test) :- ( integer(A), integer(B) -> '$own'(Test) ; '$known'(A - B), '$defined_and'(Test) ).
% The commonest expressions, which need no further checks.
'$plain'(A + B) :- integer(A), integer(B).
'$plain'(A - B) :- integer(A), integer(B).
'$known'(E) :-
    '$integer_expression'(E),
    ( ground(E) -> true ; '$wait'('library(clpfd) is supported only where the values at the call decide the constraint') ).
% A division by zero fails.
'$defined_and'(Test) :- catch(Test, error(evaluation_error(_), _), fail).
'$integer_expression'(E) :-
    (   ( var(E) ; integer(E) ) -> true
    ;   memberchk(E, [A + B, A - B, A * B, A // B, A div B, A mod B, A rem B, min(A, B), max(A, B)])
    ->  '$integer_expression'(A), '$integer_expression'(B)
    ;   memberchk(E, [-A, abs(A)]) -> '$integer_expression'(A)
    ;   E = A ^ B, integer(B), B >= 0 -> '$integer_expression'(A)
    ;   compound(E), \+ E = [_|_] -> '$wait'('this expression of library(clpfd) is not supported')
    ;   '$domain_error'(clpfd_expression, E)
    ).
'$equal'([], A, B) :- !, '$defined_and'(A =:= B).
'$equal'(_, A, B) :- var(A), ground(B), !, '$defined_and'(A is B).
'$equal'(_, A, B) :- var(B), ground(A), !, '$defined_and'(B is A).
'$equal'([X], A, B) :- '$defined_and'('$linear'(A - B, K, C)), K =\= 0, !, C mod K =:= 0, X is -C // K.
'$equal'(_, A, B) :- '$known'(A - B).
% The expression is K times its one variable, plus C.
'$linear'(X, 1, 0) :- var(X), !.
'$linear'(E, 0, C) :- ground(E), !, C is E.
'$linear'(A + B, K, C) :- '$linear'(A, K1, C1), '$linear'(B, K2, C2), K is K1 + K2, C is C1 + C2.
'$linear'(A - B, K, C) :- '$linear'(A + -1 * B, K, C).
'$linear'(-A, K, C) :- '$linear'(-1 * A, K, C).
'$linear'(A * B, K, C) :- '$linear'(A, K1, C1), '$linear'(B, K2, C2), K1 * K2 =:= 0, K is K1 * C2 + K2 * C1, C is C1 * C2.
