% Lists, sorting and pairs.

length(L, N) :-
    '$skip_list'(Known, L, Tail), '$optional_size'(N),
    (   Tail == [] -> N = Known
    ;   nonvar(Tail) -> '$type_error'(list, L)
    ;   Tail == N -> throw(error(resource_error(finite_memory), _))
    ;   var(N) -> '$grow'(Tail, Known, N)
    ;   N >= Known, Missing is N - Known, functor(T, f, Missing), T =.. [_|Tail]
    ).
'$grow'([], N, N).
'$grow'([_|T], N0, N) :- N1 is N0 + 1, '$grow'(T, N1, N).
proper_length(L, N) :- '$skip_list'(Known, L, Tail), Tail == [], N = Known.
member(X, [X|_]).
member(X, [_|T]) :- member(X, T).
memberchk(X, L) :- member(X, L), !.
memberchk(_, L) :- '$skip_list'(_, L, Tail), Tail \== [], '$type_error'(list, Tail).
append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
append(Ls, All) :- '$list'(Ls), '$append_all'(Ls, All).
'$append_all'([], []).
'$append_all'([L|Ls], All) :- append(L, Rest, All), '$append_all'(Ls, Rest).
prefix(P, L) :- append(P, _, L).
select(X, [X|T], T).
select(X, [H|T], [H|R]) :- select(X, T, R).
selectchk(X, L, R) :- select(X, L, R0), !, R = R0.
select(X, [X|T], Y, [Y|T]).
select(X, [H|T], Y, [H|R]) :- select(X, T, Y, R).
selectchk(X, L, Y, R) :- select(X, L, Y, R), !.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|T]) :- nextto(X, Y, T).
last([X], X).
last([_, H|T], X) :- last([H|T], X).
same_length([], []).
same_length([_|A], [_|B]) :- same_length(A, B).
reverse(L, R) :- same_length(L, R), '$reverse'(L, [], R).
'$reverse'([], R, R).
'$reverse'([H|T], Acc, R) :- '$reverse'(T, [H|Acc], R).
permutation(L, P) :-
    ( is_list(L) -> '$partial_list'(P) ; is_list(P) -> '$partial_list'(L) ; '$is_partial'(L), '$is_partial'(P) -> true ; '$list'(L) ),
    same_length(L, P), '$permute'(L, P).
'$is_partial'(L) :- '$skip_list'(_, L, Tail), var(Tail).
'$partial_list'(L) :- ( '$is_partial'(L) -> true ; '$list'(L) ).
'$permute'([], []).
'$permute'(L, [H|T]) :- select(H, L, Rest), '$permute'(Rest, T).
nth0(I, L, X) :- \+ ( integer(I), I < 0 ), '$nth'(I, 0, L, X, _).
nth1(I, L, X) :- \+ ( integer(I), I < 0 ), '$nth'(I, 1, L, X, _).
nth0(I, L, X, Rest) :- '$nth'(I, 0, L, X, Rest).
nth1(I, L, X, Rest) :- ( I == 0 -> '$type_error'(positive_integer, I) ; '$nth'(I, 1, L, X, Rest) ).
'$nth'(I, Base, L, X, Rest) :- var(I), !, '$nth_any'(L, Base, I, X, Rest).
'$nth'(I, Base, L, X, Rest) :- '$nonneg'(I), I >= Base, Skip is I - Base, '$nth_at'(Skip, L, X, Rest).
'$nth_any'([X|T], I, I, X, T).
'$nth_any'([H|T], I0, I, X, [H|R]) :- I1 is I0 + 1, '$nth_any'(T, I1, I, X, R).
'$nth_at'(N, [H|T], X, Rest) :- ( N =:= 0 -> X = H, Rest = T ; M is N - 1, Rest = [H|R], '$nth_at'(M, T, X, R) ).
delete([], _, []).
delete([H|T], X, R) :- ( H \= X -> R = [H|R1] ; R = R1 ), delete(T, X, R1).
subtract(L, _, R) :- L == [], !, R = [].
subtract(L, M, R) :- '$cell'(L, H, T), ( memberchk(H, M) -> R = R1 ; R = [H|R1] ), subtract(T, M, R1).
intersection(L, _, R) :- L == [], !, R = [].
intersection(L, M, R) :- '$cell'(L, H, T), ( memberchk(H, M) -> R = [H|R1] ; R = R1 ), intersection(T, M, R1).
union(L, M, R) :- L == [], !, R = M.
union(L, M, R) :- '$cell'(L, H, T), ( memberchk(H, M) -> R = R1 ; R = [H|R1] ), union(T, M, R1).
subset(L, _) :- L == [], !.
subset(L, M) :- '$cell'(L, H, T), memberchk(H, M), subset(T, M).
is_set(L) :- is_list(L), sort(L, S), same_length(L, S).
list_to_set(L, S) :- '$list'(L), '$number_items'(L, 0, Ps), sort(1, @<, Ps, Firsts), sort(2, @<, Firsts, Ordered), pairs_keys(Ordered, S).
'$number_items'([], _, []).
'$number_items'([H|T], N, [H-N|Ps]) :- M is N + 1, '$number_items'(T, M, Ps).
flatten(L, Flat) :- '$flatten'(L, [], F), !, Flat = F.
'$flatten'(X, T, [X|T]) :- var(X), !.
'$flatten'([], T, T) :- !.
'$flatten'([H|R], T, F) :- !, '$flatten'(H, F1, F), '$flatten'(R, T, F1).
'$flatten'(X, T, [X|T]).
numlist(L, H, Ns) :- '$integer'(L), '$integer'(H), L =< H, findall(N, '$own'(between(L, H, N)), Ns).
sum_list(L, S) :- '$sum'(L, 0, S).
sumlist(L, S) :- sum_list(L, S).
'$sum'(L, S0, S) :- ( L == [] -> S = S0 ; '$cell'(L, H, T), S1 is S0 + H, '$sum'(T, S1, S) ).
max_list(L, M) :- L \== [], '$cell'(L, H, T), '$max'(T, H, M).
'$max'(L, M0, M) :- ( L == [] -> M = M0 ; '$cell'(L, H, T), M1 is max(M0, H), '$max'(T, M1, M) ).
min_list(L, M) :- L \== [], '$cell'(L, H, T), '$min'(T, H, M).
'$min'(L, M0, M) :- ( L == [] -> M = M0 ; '$cell'(L, H, T), M1 is min(M0, H), '$min'(T, M1, M) ).
max_member(M, L) :- max_member('$own_order', M, L).
min_member(M, L) :- min_member('$own_order', M, L).
'$own_order'(A, B) :- A @=< B.
max_member(P, M, L) :- L \== [], '$cell'(L, H, T), '$greatest'(T, P, H, M).
min_member(P, M, L) :- L \== [], '$cell'(L, H, T), '$least'(T, P, H, M).
'$greatest'(L, P, M0, M) :- ( L == [] -> M = M0 ; '$cell'(L, H, T), ( call(P, H, M0) -> M1 = M0 ; M1 = H ), '$greatest'(T, P, M1, M) ).
'$least'(L, P, M0, M) :- ( L == [] -> M = M0 ; '$cell'(L, H, T), ( call(P, M0, H) -> M1 = M0 ; M1 = H ), '$least'(T, P, M1, M) ).
clumped([], []).
clumped([H|T], [H-N|Cs]) :- '$clump'(T, H, 1, N, Rest), clumped(Rest, Cs).
'$clump'(L, X, N0, N, Rest) :- ( L = [H|T], H == X -> N1 is N0 + 1, '$clump'(T, X, N1, N, Rest) ; N = N0, Rest = L ).

sort(L, S) :- sort(0, @<, L, S).
msort(L, S) :- sort(0, @=<, L, S).
keysort(L, S) :- '$list'(L), \+ ( member(P, L), \+ ( nonvar(P), P = _-_ ), '$type_error'(pair, P) ), sort(1, @=<, L, S).
predsort(P, L, S) :- length(L, N), '$predsort'(N, L, P, S0), !, S = S0.
'$predsort'(N, L, P, S) :-
    (   N < 2 -> S = L
    ;   Half is N // 2, Other is N - Half, length(A, Half), append(A, B, L),
        '$predsort'(Half, A, P, Sa), '$predsort'(Other, B, P, Sb), '$merge'(Sa, Sb, P, S)
    ).
'$merge'([], L, _, L) :- !.
'$merge'(L, [], _, L) :- !.
'$merge'([A|As], [B|Bs], P, L) :-
    call(P, O, A, B), !,
    (   O = (<) -> L = [A|T], '$merge'(As, [B|Bs], P, T)
    ;   O = (>) -> L = [B|T], '$merge'([A|As], Bs, P, T)
    ;   O = (=), L = [A|T], '$merge'(As, Bs, P, T)
    ).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Ps], [K|Ks], [V|Vs]) :- pairs_keys_values(Ps, Ks, Vs).
pairs_keys(Ps, Ks) :- pairs_keys_values(Ps, Ks, _).
pairs_values(Ps, Vs) :- pairs_keys_values(Ps, _, Vs).
transpose_pairs(Ps, Transposed) :- pairs_keys_values(Ps, Ks, Vs), pairs_keys_values(Flipped, Vs, Ks), keysort(Flipped, Transposed).
map_list_to_pairs(G, L, Ps) :- '$map_to_pairs'(L, G, Ps).
'$map_to_pairs'([], _, []).
'$map_to_pairs'([H|T], G, [K-H|Ps]) :- call(G, H, K), '$map_to_pairs'(T, G, Ps).
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Ps], [K-[V|Vs]|Gs]) :- '$same_key'(Ps, K, Vs, Rest), group_pairs_by_key(Rest, Gs).
'$same_key'([K1-V|Ps], K, [V|Vs], Rest) :- K1 == K, !, '$same_key'(Ps, K, Vs, Rest).
'$same_key'(Rest, _, [], Rest).
