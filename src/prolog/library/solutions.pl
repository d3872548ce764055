% All solutions, aggregates and sequences of solutions.

findall(T, G, L) :- '$bag_open'(B), ( call(G), '$bag_add'(B, T), fail ; '$bag_close'(B, L) ).
findall(T, G, L, Tail) :- findall(T, G, L0), append(L0, Tail, L).
bagof(T, G0, L) :-
    '$quantified'(G0, G, T, Bound), term_variables(Bound, BoundVars), term_variables(BoundVars-G, All),
    append(BoundVars, Free, All),
    (   Free == [] -> findall(T, G, L), L \== []
    ;   findall(Free-T, G, Pairs0), '$share_witnesses'(Pairs0, _), keysort(Pairs0, Pairs),
        group_pairs_by_key(Pairs, Groups), member(Free-L, Groups)
    ).
'$quantified'(G, G, B, B) :- var(G), !.
'$quantified'(V^G0, G, B0, B) :- !, '$quantified'(G0, G, V-B0, B).
'$quantified'(M:G0, M:G, B0, B) :- !, '$quantified'(G0, G, B0, B).
'$quantified'(G, G, B, B).
'$share_witnesses'([], _).
'$share_witnesses'([W-_|Ps], Shared) :- term_variables(W, Vs), append(Vs, _, Shared), '$share_witnesses'(Ps, Shared).
setof(T, G, S) :- bagof(T, G, L), sort(L, S).

aggregate_all(Spec, G, R) :-
    '$template'(Spec, T), findall(T, G, L),
    ( L == [], ( Spec = max(X) ; Spec = min(X) ) -> R = X, nonvar(R) ; '$aggregate'(Spec, L, R) ).
aggregate_all(Spec, Key, G, R) :- '$template'(Spec, T), findall(Key-T, G, Ps), sort(Ps, S), pairs_values(S, L), '$aggregate'(Spec, L, R).
aggregate(Spec, G, R) :- '$template'(Spec, T), bagof(T, G, L), '$aggregate'(Spec, L, R).
aggregate(Spec, Key, G, R) :- '$template'(Spec, T), setof(Key-T, G, S), pairs_values(S, L), '$aggregate'(Spec, L, R).
'$template'(Spec, _) :- var(Spec), !, '$instantiation_error'.
'$template'(Spec, T) :- '$simple_template'(Spec, T0), !, T = T0.
'$template'(Spec, Ts) :- compound(Spec), Spec =.. [_|Specs], '$simple_templates'(Specs, Ts), !.
'$template'(_, _) :- '$refuse'('this template of aggregate/3 or aggregate_all/3 is not supported').
'$simple_template'(count, x).
'$simple_template'(max(X, W), X-W).
'$simple_template'(min(X, W), X-W).
'$simple_template'(Spec, X) :- memberchk(Spec, [sum(X), max(X), min(X), bag(X), set(X)]).
'$simple_templates'([], []).
'$simple_templates'([S|Ss], [T|Ts]) :- nonvar(S), '$simple_template'(S, T), '$simple_templates'(Ss, Ts).
'$aggregate'(count, L, N) :- !, length(L, N0), N = N0.
'$aggregate'(sum(_), L, S) :- !, sum_list(L, S).
'$aggregate'(bag(_), L, R) :- !, R = L.
'$aggregate'(set(_), L, S) :- !, sort(L, S).
'$aggregate'(max(_), L, M) :- !, L = [H|T], '$numeric'(L), First is H, '$max'(T, First, M).
'$aggregate'(min(_), L, M) :- !, L = [H|T], '$numeric'(L), First is H, '$min'(T, First, M).
'$aggregate'(max(_, _), L, R) :- !, L = [H|T], '$best_pair'(T, >, H, X-W), R = max(X, W).
'$aggregate'(min(_, _), L, R) :- !, L = [H|T], '$best_pair'(T, <, H, X-W), R = min(X, W).
'$aggregate'(Spec, Rows, R) :- Spec =.. [Name|Specs], '$aggregate_columns'(Specs, Rows, Rs), R0 =.. [Name|Rs], R = R0.
'$aggregate_columns'([], _, []).
'$aggregate_columns'([S|Ss], Rows, [R|Rs]) :- '$first_column'(Rows, Column, Rest), '$aggregate'(S, Column, R), '$aggregate_columns'(Ss, Rest, Rs).
'$first_column'([], [], []).
'$first_column'([[X|Xs]|Rows], [X|Column], [Xs|Rest]) :- '$first_column'(Rows, Column, Rest).
'$numeric'(L) :- ( member(X, L), \+ catch(_ is X, _, fail) -> '$refuse'('max and min in aggregates are supported only for numbers') ; true ).
'$best_pair'([], _, Best, Best).
'$best_pair'([X-W|Ps], Order, X0-W0, Best) :-
    ( number(X), number(X0) -> true ; '$refuse'('max and min with a witness are supported only for numbers') ),
    ( ( Order == (>) -> X > X0 ; X < X0 ) -> '$best_pair'(Ps, Order, X-W, Best) ; '$best_pair'(Ps, Order, X0-W0, Best) ).

% The goal is called once for each answer of the generator, in conjunction, sharing its other variables.
foreach(Generator, Goal) :-
    term_variables(Generator, Own), term_variables(Own-Goal, All), append(Own, Shared, All),
    findall(Own, Generator, Answers), '$each'(Answers, Own, Shared, Goal).
'$each'([], _, _, _).
'$each'([Values|Answers], Own, Shared, Goal) :- copy_term(Own-Shared-Goal, Values-Shared-G), call(G), '$each'(Answers, Own, Shared, Goal).

limit(Count, G) :- Count == infinite, !, call(G).
limit(Count, G) :- Count > 0, '$counter'(C), call(G), '$count'(C, N), ( N =:= Count -> ! ; true ).
offset(Count, G) :- Count > 0, !, '$counter'(C), call(G), '$count'(C, N), N > Count.
offset(Count, G) :- Count =:= 0, !, call(G).
offset(Count, _) :- '$domain_error'(not_less_than_zero, Count).
call_nth(G, Nth) :- var(Nth), !, '$counter'(C), call(G), '$count'(C, Nth).
call_nth(G, Nth) :- '$integer'(Nth), ( Nth < 1 -> '$domain_error'(not_less_than_one, Nth) ; '$counter'(C), call(G), '$count'(C, Nth), ! ).
distinct(G) :- distinct(G, G).
distinct(Witness, G) :- '$set'(Seen), call(G), '$is_new'(Seen, Witness).
order_by([], _) :- !, '$domain_error'(non_empty_list, []).
order_by(Specs, G) :- '$list'(Specs), term_variables(G, Vs), findall(Specs-Vs, G, Rows), '$ordered'(Specs, 1, Rows, Sorted), member(Specs-Vs, Sorted).
'$ordered'([], _, Rows, Rows).
'$ordered'([Spec|Specs], N, Rows0, Rows) :-
    ( var(Spec) -> '$instantiation_error' ; Spec = asc(_) -> Order = (@=<) ; Spec = desc(_) -> Order = (@>=) ; '$domain_error'(order_specifier, Spec) ),
    M is N + 1, '$ordered'(Specs, M, Rows0, Rows1), '$keyed_by'(Rows1, N, Keyed), sort(1, Order, Keyed, Sorted), pairs_values(Sorted, Rows).
'$keyed_by'([], _, []).
'$keyed_by'([Keys-Vs|Rows], N, [Key-(Keys-Vs)|Keyed]) :- nth1(N, Keys, Key), '$keyed_by'(Rows, N, Keyed).
