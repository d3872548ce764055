% The predicates that background knowledge may call beyond the C++ built-ins.
% A goal that comes from the caller goes through call/N, which looks it up among the user's predicates.

% Control

otherwise.
not(G) :- \+ call(G).
once(G) :- call(G), !.
ignore(G) :- ( call(G) -> true ; true ).
forall(C, A) :- \+ ( call(C), \+ call(A) ).
apply(G, Args) :- Call =.. [call, G|Args], Call.
repeat.
repeat :- repeat.
_ : G :- call(G).
_ ^ G :- call(G).
phrase(G, L) :- phrase(G, L, []).
phrase(G, _, _) :- var(G), !, '$instantiation_error'.
phrase(G, S0, S) :- '$phrase'(G, S0, S).
'$phrase'((A, B), S0, S) :- !, phrase(A, S0, S1), phrase(B, S1, S).
'$phrase'((A ; B), S0, S) :- !, ( phrase(A, S0, S) ; phrase(B, S0, S) ).
'$phrase'({G}, S, S) :- !, call(G).
'$phrase'(L, S0, S) :- is_list(L), !, append(L, S, S0).
'$phrase'(G, S0, S) :- call(G, S0, S).
'$instantiation_error' :- throw(error(instantiation_error, _)).
'$type_error'(_, X) :- var(X), !, '$instantiation_error'.
'$type_error'(Type, X) :- throw(error(type_error(Type, X), _)).
'$integer'(X) :- ( integer(X) -> true ; '$type_error'(integer, X) ).
'$tabled'(G) :-
    '$table_enter'(G, T, Solve),
    ( Solve == true -> repeat, \+ ( '$untabled'(G), '$table_add'(T, G), fail ), '$table_leave'(T), ! ; true ),
    '$table_answers'(T, Answers), member(G, Answers).

% Lambdas: a copy is called, so only the variables in Free/ are shared with the clause.
'>>'(P, B) :- '$lambda'(P, B, []).
'>>'(P, B, A1) :- '$lambda'(P, B, [A1]).
'>>'(P, B, A1, A2) :- '$lambda'(P, B, [A1, A2]).
'>>'(P, B, A1, A2, A3) :- '$lambda'(P, B, [A1, A2, A3]).
'>>'(P, B, A1, A2, A3, A4) :- '$lambda'(P, B, [A1, A2, A3, A4]).
'$lambda'(P0, B0, Args) :-
    copy_term(P0-B0, P1-B), ( P0 = Free/_ -> P1 = Free/P ; P = P1 ), append(P, Rest, Args), !, apply(B, Rest).

% Printing succeeds and prints nothing, so that debugging lines left in a task do no harm.
write(_).
print(_).
writeln(_).
writeq(_).
nl.
tab(_).
format(_).
format(_, _).

% All solutions

findall(T, G, L) :- '$bag_open'(B), ( call(G), '$bag_add'(B, T), fail ; '$bag_close'(B, L) ).
findall(T, G, L, Tail) :- findall(T, G, L0), append(L0, Tail, L).
bagof(T, G0, L) :-
    '$quantified'(G0, G, T, Bound), term_variables(Bound, BoundVars), term_variables(BoundVars-G, All),
    append(BoundVars, Free, All),
    (   Free == [] -> findall(T, G, L), L \== []
    ;   findall(Free-T, G, Pairs0), '$share_witnesses'(Pairs0, _), keysort(Pairs0, Pairs),
        group_pairs_by_key(Pairs, Groups), member(Free-L, Groups)
    ).
'$quantified'(G0, G, B0, B) :- ( nonvar(G0), G0 = V^G1 -> '$quantified'(G1, G, V-B0, B) ; G = G0, B = B0 ).
'$share_witnesses'([], _).
'$share_witnesses'([W-_|Ps], Shared) :- term_variables(W, Vs), append(Vs, _, Shared), '$share_witnesses'(Ps, Shared).
setof(T, G, S) :- bagof(T, G, L), sort(L, S).
aggregate_all(Spec, G, R) :- '$template'(Spec, T), findall(T, G, L), '$aggregate'(Spec, L, R).
aggregate(Spec, G, R) :- '$template'(Spec, T), bagof(T, G, L), '$aggregate'(Spec, L, R).
'$template'(Spec, _) :- var(Spec), !, '$instantiation_error'.
'$template'(count, x) :- !.
'$template'(max(X, W), X-W) :- !.
'$template'(min(X, W), X-W) :- !.
'$template'(Spec, X) :- memberchk(Spec, [sum(X), max(X), min(X), bag(X), set(X)]), !.
'$template'(_, _) :- '$undecided'("this aggregate is not supported").
'$aggregate'(count, L, N) :- length(L, N).
'$aggregate'(sum(_), L, S) :- sum_list(L, S).
'$aggregate'(bag(_), L, L).
'$aggregate'(set(_), L, S) :- sort(L, S).
'$aggregate'(max(_), L, M) :- ( catch(max_list(L, M0), _, fail) -> M is M0 ; max_member(M, L) ).
'$aggregate'(min(_), L, M) :- ( catch(min_list(L, M0), _, fail) -> M is M0 ; min_member(M, L) ).
'$aggregate'(max(_, _), L, max(X, W)) :- sort(1, @>=, L, [X-W|_]).
'$aggregate'(min(_, _), L, min(X, W)) :- sort(1, @=<, L, [X-W|_]).

% Terms and numbers

A \=@= B :- \+ A =@= B.
dif(A, B) :- ( A \= B -> true ; A \== B, '$undecided'("dif/2 was called before its arguments were bound") ).
subsumes_term(G, S) :- \+ \+ ( term_variables(S, V1), G = S, term_variables(V1, V2), V1 == V2 ).
arg(N, T, A) :- ( var(N), compound(T) -> functor(T, _, Arity), between(1, Arity, N) ; true ), '$arg'(N, T, A).
is_list(L) :- '$skip_list'(_, L, Tail), Tail == [].
between(L, H, X) :-
    '$integer'(L), ( ( H == inf ; H == infinite ) -> true ; '$integer'(H) ),
    ( var(X) -> L =< H, '$count_up'(L, H, X) ; '$integer'(X), L =< X, X =< H ).
'$count_up'(L, _, L).
'$count_up'(L, H, X) :- L < H, M is L + 1, '$count_up'(M, H, X).
plus(A, B, C) :- ( var(C) -> C is A + B ; var(B) -> B is C - A ; A is C - B ).
abs(X, Y) :- Y is abs(X).
truncate(X, Y) :- Y is truncate(X).

% CLP(FD) comparisons, wherever the values known at the call decide them.
A #= B :- term_variables(A-B, Vs), '$clp_equal'(Vs, A, B).
A #\= B :- '$clp_known'(A-B), A =\= B.
A #< B :- '$clp_known'(A-B), A < B.
A #> B :- '$clp_known'(A-B), A > B.
A #=< B :- '$clp_known'(A-B), A =< B.
A #>= B :- '$clp_known'(A-B), A >= B.
'$clp_known'(T) :- ( ground(T) -> true ; '$undecided'("CLP(FD) is supported only where the values at the call decide the constraint") ).
'$clp_equal'([], A, B) :- !, A =:= B.
'$clp_equal'(_, A, B) :- var(A), ground(B), !, A is B.
'$clp_equal'([X], A, B) :- '$linear'(A - B, K, C), K =\= 0, !, C mod K =:= 0, X is -C // K.
'$clp_equal'(Vs, _, _) :- '$clp_known'(Vs).
'$linear'(X, 1, 0) :- var(X), !.
'$linear'(E, 0, C) :- ground(E), !, C is E.
'$linear'(A + B, K, C) :- '$linear'(A, K1, C1), '$linear'(B, K2, C2), K is K1 + K2, C is C1 + C2.
'$linear'(A - B, K, C) :- '$linear'(A + -1 * B, K, C).
'$linear'(-A, K, C) :- '$linear'(-1 * A, K, C).
'$linear'(A * B, K, C) :- '$linear'(A, K1, C1), '$linear'(B, K2, C2), K1 * K2 =:= 0, K is K1 * C2 + K2 * C1, C is C1 * C2.

% Text

atom_length(A, N) :- '$convert'(A, length, N).
string_length(S, N) :- '$convert_text'(S, length, N).
'$convert_text'(T, Kind, R) :- ( is_list(T) -> '$convert_list'(T, Kind, R) ; '$convert'(T, Kind, R) ).
'$spell'(X, Kind, L, ListKind) :- ( var(X) -> '$convert_list'(L, Kind, X) ; '$convert'(X, ListKind, L) ).
atom_codes(A, L) :- '$spell'(A, atom, L, codes).
atom_chars(A, L) :- '$spell'(A, atom, L, chars).
string_codes(S, L) :- '$spell'(S, string, L, codes).
string_chars(S, L) :- '$spell'(S, string, L, chars).
number_codes(N, L) :- '$spell_number'(N, L, codes).
number_chars(N, L) :- '$spell_number'(N, L, chars).
'$spell_number'(N, L, Kind) :-
    (   \+ ground(L) -> '$convert'(N, Kind, L)
    ;   '$convert_list'(L, string, S), number_string(M, S) -> N = M
    ;   throw(error(syntax_error(illegal_number), _))
    ).
name(X, L) :- ( nonvar(X) -> atom_codes(X, L) ; '$convert_list'(L, number, N) -> X = N ; atom_codes(X, L) ).
char_code(C, N) :- atom_codes(C, [N]).
atom_number(A, N) :- ( var(A) -> '$convert'(N, atom, A) ; number(A) -> '$type_error'(atom, A) ; '$convert'(A, number, N) ).
number_string(N, S) :- ( var(S) -> '$convert'(N, string, S) ; split_string(S, "", " \t\n", [T]), '$convert'(T, number, N) ).
atom_string(A, S) :- ( var(A) -> '$convert_text'(S, atom, A) ; var(S) -> '$convert'(A, string, S) ; '$same_text'(A, S) ).
'$same_text'(A, B) :- '$convert'(A, atom, T), '$convert'(B, atom, T).
string_to_atom(S, A) :- ( var(S) -> '$convert'(A, string, S) ; '$convert_text'(S, atom, A) ).
text_to_string(T, S) :- '$convert_text'(T, string, S).
string_code(I, S, C) :- '$convert'(S, codes, L), nth1(I, L, C).
upcase_atom(A, U) :- '$convert'(A, upper, U).
downcase_atom(A, D) :- '$convert'(A, lower, D).
string_upper(S, U) :- upcase_atom(S, A), '$convert'(A, string, U).
string_lower(S, D) :- downcase_atom(S, A), '$convert'(A, string, D).
atom_concat(A, B, C) :- '$text_concat'(A, B, C, atom).
string_concat(A, B, C) :- '$text_concat'(A, B, C, string).
'$text_concat'(A, B, C, Kind) :- var(C), !, '$concat'([A, B], Kind, C).
'$text_concat'(A, B, C, Kind) :-
    '$known_codes'(A, La), '$known_codes'(B, Lb), atom_codes(C, Lc), append(La, Lb, Lc),
    '$fill'(A, Kind, La), '$fill'(B, Kind, Lb).
'$known_codes'(X, L) :- ( var(X) -> true ; '$convert'(X, codes, L) ).
'$fill'(X, Kind, L) :- ( var(X) -> '$convert_list'(L, Kind, X) ; true ).
sub_atom(T, B, N, A, S) :- '$sub_text'(T, B, N, A, S, atom).
sub_string(T, B, N, A, S) :- '$sub_text'(T, B, N, A, S, string).
'$sub_text'(T, B, N, A, S, Kind) :-
    '$convert'(T, codes, L), length(L, Total), '$known_codes'(S, Ls), ( var(S) -> true ; length(Ls, N) ),
    ( integer(N), integer(A) -> B is Total - N - A ; true ), between(0, Total, B),
    Left is Total - B, ( integer(A) -> N is Left - A ; true ), between(0, Left, N), A is Left - N,
    length(Before, B), append(Before, Rest, L), length(Ls, N), append(Ls, _, Rest), '$fill'(S, Kind, Ls).
atomic_list_concat(L, A) :- atomic_list_concat(L, '', A).
atomic_list_concat(L, Sep, A) :- ground(L), !, '$separate'(L, Sep, Parts), '$concat'(Parts, atom, T), ( var(A) -> A = T ; '$same_text'(A, T) ).
atomic_list_concat(L, Sep, A) :-
    '$convert'(Sep, codes, S), ( S == [] -> '$instantiation_error' ; true ), '$convert'(A, codes, Cs), '$split_at'(Cs, S, L).
'$separate'([], _, []).
'$separate'([X|Xs], Sep, [X|Ps]) :- ( Xs == [] -> Ps = [] ; Ps = [Sep|Qs], '$separate'(Xs, Sep, Qs) ).
'$split_at'(Cs, S, [P|Ps]) :-
    ( append(Front, Back, Cs), append(S, Rest, Back) -> atom_codes(P, Front), '$split_at'(Rest, S, Ps) ; atom_codes(P, Cs), Ps = [] ).
char_type(C, Type) :- ( integer(C) -> Code = C ; '$convert'(C, codes, [Code]) ), '$code_type'(Type, Code).
code_type(C, Type) :- char_type(C, Type).
'$code_type'(digit(W), C) :- !, between(0'0, 0'9, C), W is C - 0'0.
'$code_type'(digit, C) :- !, between(0'0, 0'9, C).
'$code_type'(upper, C) :- !, char_code(A, C), \+ downcase_atom(A, A).
'$code_type'(lower, C) :- !, char_code(A, C), \+ upcase_atom(A, A).
'$code_type'(alnum, C) :- !, once(( member(T, [digit, upper, lower]), '$code_type'(T, C) )).
'$code_type'(alpha, C) :- !, once(( member(T, [upper, lower]), '$code_type'(T, C) )).
'$code_type'(csym, C) :- !, ( C == 0'_ -> true ; '$code_type'(alnum, C) ).
'$code_type'(space, C) :- !, ( C == 32 -> true ; between(9, 13, C) ).
'$code_type'(punct, C) :- !, between(33, 126, C), \+ '$code_type'(alnum, C).
'$code_type'(_, _) :- '$undecided'("this character type is not supported").

% Lists

length(L, N) :-
    '$skip_list'(Known, L, Tail), ( var(N) -> true ; '$integer'(N) ),
    (   Tail == [] -> N = Known
    ;   nonvar(Tail) -> '$type_error'(list, L)
    ;   var(N) -> '$grow'(Tail, Known, N)
    ;   N >= Known, Missing is N - Known, functor(T, f, Missing), T =.. [_|Tail]
    ).
'$grow'([], N, N).
'$grow'([_|T], N0, N) :- N1 is N0 + 1, '$grow'(T, N1, N).
member(X, [X|_]).
member(X, [_|T]) :- member(X, T).
memberchk(X, L) :- member(X, L), !.
append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
append([], []).
append([L|Ls], All) :- append(L, Rest, All), append(Ls, Rest).
prefix(P, L) :- append(P, _, L).
select(X, [X|T], T).
select(X, [H|T], [H|R]) :- select(X, T, R).
selectchk(X, L, R) :- select(X, L, R0), !, R = R0.
select(X, [X|T], Y, [Y|T]).
select(X, [H|T], Y, [H|R]) :- select(X, T, Y, R).
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|T]) :- nextto(X, Y, T).
last([X], X).
last([_, H|T], X) :- last([H|T], X).
same_length([], []).
same_length([_|A], [_|B]) :- same_length(A, B).
reverse(L, R) :- same_length(L, R), '$reverse'(L, [], R).
'$reverse'([], R, R).
'$reverse'([H|T], Acc, R) :- '$reverse'(T, [H|Acc], R).
permutation(L, P) :- same_length(L, P), '$permute'(L, P).
'$permute'([], []).
'$permute'(L, [H|T]) :- select(H, L, Rest), '$permute'(Rest, T).
nth0(I, L, X) :- '$nth'(I, 0, L, X, _).
nth1(I, L, X) :- '$nth'(I, 1, L, X, _).
nth0(I, L, X, Rest) :- '$nth'(I, 0, L, X, Rest).
nth1(I, L, X, Rest) :- '$nth'(I, 1, L, X, Rest).
'$nth'(I, Base, L, X, Rest) :- var(I), !, '$nth_any'(L, Base, I, X, Rest).
'$nth'(I, Base, L, X, Rest) :-
    '$integer'(I), ( I < 0 -> '$type_error'(nonneg, I) ; I >= Base ), Skip is I - Base, '$nth_at'(Skip, L, X, Rest).
'$nth_any'([X|T], I, I, X, T).
'$nth_any'([H|T], I0, I, X, [H|R]) :- I1 is I0 + 1, '$nth_any'(T, I1, I, X, R).
'$nth_at'(N, [H|T], X, Rest) :- ( N =:= 0 -> X = H, Rest = T ; M is N - 1, Rest = [H|R], '$nth_at'(M, T, X, R) ).
delete([], _, []).
delete([H|T], X, R) :- ( H \= X -> R = [H|R1] ; R = R1 ), delete(T, X, R1).
subtract([], _, []).
subtract([H|T], L, R) :- ( memberchk(H, L) -> R = R1 ; R = [H|R1] ), subtract(T, L, R1).
intersection([], _, []).
intersection([H|T], L, R) :- ( memberchk(H, L) -> R = [H|R1] ; R = R1 ), intersection(T, L, R1).
union(A, B, U) :- subtract(A, B, Extra), append(Extra, B, U).
subset([], _).
subset([H|T], L) :- memberchk(H, L), subset(T, L).
is_set(L) :- is_list(L), sort(L, S), same_length(L, S).
list_to_set(L, S) :- '$number_items'(L, 0, Ps), sort(1, @<, Ps, Firsts), sort(2, @<, Firsts, Ordered), pairs_keys(Ordered, S).
'$number_items'([], _, []).
'$number_items'([H|T], N, [H-N|Ps]) :- M is N + 1, '$number_items'(T, M, Ps).
flatten(L, Flat) :- '$flatten'(L, [], F), !, Flat = F.
'$flatten'(X, T, [X|T]) :- var(X), !.
'$flatten'([], T, T) :- !.
'$flatten'([H|R], T, F) :- !, '$flatten'(H, F1, F), '$flatten'(R, T, F1).
'$flatten'(X, T, [X|T]).
numlist(L, H, Ns) :- L =< H, findall(N, between(L, H, N), Ns).
sum_list(L, S) :- '$sum'(L, 0, S).
sumlist(L, S) :- sum_list(L, S).
'$sum'([], S, S).
'$sum'([H|T], S0, S) :- S1 is S0 + H, '$sum'(T, S1, S).
max_list([H|T], M) :- '$max'(T, H, M).
'$max'([], M, M).
'$max'([H|T], M0, M) :- M1 is max(M0, H), '$max'(T, M1, M).
min_list([H|T], M) :- '$min'(T, H, M).
'$min'([], M, M).
'$min'([H|T], M0, M) :- M1 is min(M0, H), '$min'(T, M1, M).
max_member(M, L) :- sort(0, @>=, L, [M|_]).
min_member(M, L) :- sort(0, @=<, L, [M|_]).
clumped([], []).
clumped([H|T], [H-N|Cs]) :- '$clump'(T, H, 1, N, Rest), clumped(Rest, Cs).
'$clump'(L, X, N0, N, Rest) :- ( L = [H|T], H == X -> N1 is N0 + 1, '$clump'(T, X, N1, N, Rest) ; N = N0, Rest = L ).

sort(L, S) :- sort(0, @<, L, S).
msort(L, S) :- sort(0, @=<, L, S).
keysort(L, S) :- sort(1, @=<, L, S).
predsort(P, L, S) :-
    length(L, N),
    (   N < 2 -> S = L
    ;   Half is N // 2, length(A, Half), append(A, B, L), predsort(P, A, Sa), predsort(P, B, Sb), '$merge'(Sa, Sb, P, S)
    ).
'$merge'([], L, _, L) :- !.
'$merge'(L, [], _, L) :- !.
'$merge'([A|As], [B|Bs], P, L) :-
    call(P, O, A, B), !,
    (   O == (<) -> L = [A|T], '$merge'(As, [B|Bs], P, T)
    ;   O == (>) -> L = [B|T], '$merge'([A|As], Bs, P, T)
    ;   '$merge'([A|As], Bs, P, L)
    ).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Ps], [K|Ks], [V|Vs]) :- pairs_keys_values(Ps, Ks, Vs).
pairs_keys(Ps, Ks) :- pairs_keys_values(Ps, Ks, _).
pairs_values(Ps, Vs) :- pairs_keys_values(Ps, _, Vs).
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Ps], [K-[V|Vs]|Gs]) :- '$same_key'(Ps, K, Vs, Rest), group_pairs_by_key(Rest, Gs).
'$same_key'(Ps, K, Vs, Rest) :- ( Ps = [K1-V|T], K1 == K -> Vs = [V|Ws], '$same_key'(T, K, Ws, Rest) ; Vs = [], Rest = Ps ).

list_to_ord_set(L, S) :- sort(L, S).
ord_memberchk(X, S) :- member(Y, S), X == Y, !.
ord_union(A, B, U) :- append(A, B, L), sort(L, U).
ord_subtract(A, B, D) :- subtract(A, B, D).
ord_intersection(A, B, I) :- intersection(A, B, I).
ord_subset(A, B) :- subset(A, B).
ord_add_element(S, X, T) :- sort([X|S], T).
ord_del_element(S, X, T) :- subtract(S, [X], T).

% Applying a goal to lists

maplist(G, A) :- '$map'(A, G).
maplist(G, A, B) :- '$map'(A, B, G).
maplist(G, A, B, C) :- '$map'(A, B, C, G).
maplist(G, A, B, C, D) :- '$map'(A, B, C, D, G).
'$map'([], _).
'$map'([A|As], G) :- call(G, A), '$map'(As, G).
'$map'([], [], _).
'$map'([A|As], [B|Bs], G) :- call(G, A, B), '$map'(As, Bs, G).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], G) :- call(G, A, B, C), '$map'(As, Bs, Cs, G).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], G) :- call(G, A, B, C, D), '$map'(As, Bs, Cs, Ds, G).
partition(_, [], [], []).
partition(G, [H|T], In, Out) :- ( call(G, H) -> In = [H|I], Out = O ; In = I, Out = [H|O] ), partition(G, T, I, O).
include(G, L, In) :- partition(G, L, In, _).
exclude(G, L, Out) :- partition(G, L, _, Out).
convlist(_, [], []).
convlist(G, [H|T], L) :- ( call(G, H, X) -> L = [X|R] ; L = R ), convlist(G, T, R).
foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).
