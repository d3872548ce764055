% Sets as sorted lists without repeats. Each operation is one merge, so that lists which are not sorted get the
% answers that they get in SWI-Prolog.

is_ordset(L) :- is_list(L), sort(L, S), L == S.
list_to_ord_set(L, S) :- sort(L, S).
ord_empty([]).
ord_seteq(A, B) :- A == B.
ord_union(A, B, U) :- '$ord_merge'(A, B, keep(yes, yes, yes), U).
ord_subtract(A, B, D) :- '$ord_merge'(A, B, keep(yes, no, no), D).
ord_intersection(A, B, I) :- '$ord_merge'(A, B, keep(no, yes, no), I).
ord_symdiff(A, B, D) :- '$ord_merge'(A, B, keep(yes, no, yes), D).
ord_union(A, B, U, New) :- ord_union(A, B, U), ord_subtract(B, A, New).
ord_intersection(A, B, I, D) :- ord_intersection(A, B, I), ord_subtract(B, A, D).
ord_intersect(A, B, I) :- ord_intersection(A, B, I).
ord_intersect(A, B) :- ord_intersection(A, B, [_|_]).
ord_disjoint(A, B) :- ord_intersection(A, B, []).
ord_subset(A, B) :- ord_subtract(A, B, []).
ord_add_element(S, X, T) :- ord_union(S, [X], T).
ord_del_element(S, X, T) :- ord_subtract(S, [X], T).
ord_union([], []).
ord_union([S|Sets], U) :- length([S|Sets], N), '$ord_union_of'(N, [S|Sets], [], U).
'$ord_union_of'(1, [S|Rest], Rest, U) :- !, U = S.
'$ord_union_of'(N, Sets, Rest, U) :-
    Half is N // 2, Other is N - Half, '$ord_union_of'(Half, Sets, Mid, A), '$ord_union_of'(Other, Mid, Rest, B), ord_union(A, B, U).

% keep(Left, Both, Right) says whether the result has the items that are only in the first list, in both, and
% only in the second.
'$ord_merge'([], B, keep(_, _, Right), R) :- ( Right == yes -> R = B ; R = [] ).
'$ord_merge'([X|Xs], B, Keep, R) :- '$ord_merge_item'(B, X, Xs, Keep, R).
'$ord_merge_item'([], X, Xs, keep(Left, _, _), R) :- ( Left == yes -> R = [X|Xs] ; R = [] ).
'$ord_merge_item'([Y|Ys], X, Xs, Keep, R) :-
    Keep = keep(Left, Both, Right),
    (   X @< Y -> '$ord_item'(Left, X, R, R1), '$ord_merge'(Xs, [Y|Ys], Keep, R1)
    ;   X == Y -> '$ord_item'(Both, X, R, R1), '$ord_merge'(Xs, Ys, Keep, R1)
    ;   '$ord_item'(Right, Y, R, R1), '$ord_merge_item'(Ys, X, Xs, Keep, R1)
    ).
'$ord_item'(yes, X, [X|R], R).
'$ord_item'(no, _, R, R).

% Strides over four items at a time, and then two.
ord_memberchk(X, S) :-
    (   S = [A, B, C, D|Rest] -> ( X @> D -> ord_memberchk(X, Rest) ; X == D -> true ; X @> B -> X == C ; X == B -> true ; X == A )
    ;   S = [A, B|Rest] -> ( X @> B -> ord_memberchk(X, Rest) ; X == B -> true ; X == A )
    ;   S = [A], X == A
    ).
