% Control, lambdas and errors.
%
% In all of this folder, a goal from the caller goes through call/N, which looks it up in the caller's module.
% '$own'(Goal) passes a goal of the library itself to a predicate such as findall/3. Names that start with $
% are helpers. The files whose names start with module_ are loaded only by use_module/1.

otherwise.
not(G) :- \+ call(G).
once(G) :- call(G), !.
ignore(G) :- ( call(G) -> true ; true ).
forall(C, A) :- \+ ( call(C), \+ call(A) ).
apply(G, Args) :- '$list'(Args), Call =.. [call, G|Args], Call.
repeat.
repeat :- repeat.
_ ^ G :- call(G).
time(G) :- call(G).
notrace(G) :- once(G).
catch_with_backtrace(G, E, R) :- catch(call(G), E, call(R)).
assertion(G) :- ( \+ \+ catch(call(G), _, fail) -> true ; throw(error(assertion_failed(user:G), _)) ).
strip_module(T, M, G) :- '$context'(Outer), '$strip_module'(T, Outer, M, G).
'$strip_module'(T, M0, M, G) :- ( nonvar(T), T = M1:T1, atom(M1) -> '$strip_module'(T1, M1, M, G) ; M = M0, G = T ).

phrase(G, L) :- phrase(G, L, []).
phrase(G, S0, S) :- '$list_start'(S0), '$list_start'(S), call_dcg(G, S0, S).
call_dcg(G, _, _) :- var(G), !, '$instantiation_error'.
call_dcg(G, S0, S) :- dcg_translate_rule(('$phrase' --> G), ('$phrase'(A, B) :- Body)), A = S0, B = S, call(Body).
'$list_start'(L) :- ( var(L) -> true ; L = [_|_] -> true ; L == [] -> true ; '$type_error'(list, L) ).

'$tabled'(Module, G) :-
    '$table_enter'(Module:G, T, Solve),
    ( Solve == true -> repeat, \+ ( '$untabled'(G), '$table_add'(T, G), fail ), '$table_leave'(T), ! ; true ),
    '$table_answers'(T, Answers), member(G, Answers).
abolish_all_tables.

% The body of a predicate that SWI-Prolog answers.
'$foreign'(G) :- '$swipl'(G, Outcomes), member(Outcome, Outcomes), '$outcome'(Outcome, G).
'$outcome'(answer(G), G).
'$outcome'(error(Ball), _) :- throw(Ball).
'$outcome'(undecided(Reason), _) :- '$undecided'(Reason).

% Lambdas: a copy is called, so only the variables in {Free}/ are shared with the clause.
'>>'(P, B) :- '$lambda'(P, B, []).
'>>'(P, B, A1) :- '$lambda'(P, B, [A1]).
'>>'(P, B, A1, A2) :- '$lambda'(P, B, [A1, A2]).
'>>'(P, B, A1, A2, A3) :- '$lambda'(P, B, [A1, A2, A3]).
'>>'(P, B, A1, A2, A3, A4) :- '$lambda'(P, B, [A1, A2, A3, A4]).
'>>'(P, B, A1, A2, A3, A4, A5) :- '$lambda'(P, B, [A1, A2, A3, A4, A5]).
'$lambda'(P0, B0, Args) :-
    copy_term(P0-B0, P1-B), ( nonvar(P0), P0 = Free/_ -> '$free'(Free), P1 = Free/P ; P = P1 ), '$list'(P),
    length(P, Wanted), length(Args, Given),
    ( Wanted > Given -> '$domain_error'(lambda_parameters, P0>>B0) ; append(P, Rest, Args), apply(B, Rest) ).
'$free'(Free) :- ( var(Free) -> '$instantiation_error' ; ( Free = {} ; Free = {_} ) -> true ; '$type_error'(lambda_free, Free) ).

% Errors

'$instantiation_error' :- throw(error(instantiation_error, _)).
'$type_error'(_, X) :- var(X), !, '$instantiation_error'.
'$type_error'(Type, X) :- throw(error(type_error(Type, X), _)).
'$domain_error'(Domain, X) :- throw(error(domain_error(Domain, X), _)).
'$integer'(X) :- ( integer(X) -> true ; '$type_error'(integer, X) ).
'$nonneg'(X) :- ( integer(X), X >= 0 -> true ; '$type_error'(nonneg, X) ).
'$optional_integer'(X) :- ( var(X) -> true ; '$integer'(X) ).
'$optional_size'(X) :- '$optional_integer'(X), ( nonvar(X), X < 0 -> '$domain_error'(not_less_than_zero, X) ; true ).
% Where SWI-Prolog's own definition is by rules with =>, an argument that fits none of them is an error.
'$no_rule'(X) :- existence_error(matching_rule, X).
'$cell'(L, H, T) :- ( nonvar(L), L = [H|T] -> true ; '$no_rule'(L) ).
'$list'(L) :- '$skip_list'(_, L, Tail), ( Tail == [] -> true ; var(Tail) -> '$instantiation_error' ; '$type_error'(list, L) ).
type_error(Type, X) :- throw(error(type_error(Type, X), _)).
domain_error(Domain, X) :- '$domain_error'(Domain, X).
existence_error(Type, X) :- throw(error(existence_error(Type, X), _)).
instantiation_error(_) :- '$instantiation_error'.
must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$is_not'(Type, X) ).
'$is_not'(var, X) :- !, throw(error(uninstantiation_error(X), _)).
'$is_not'(ground, _) :- !, '$instantiation_error'.
'$is_not'(_, X) :- var(X), !, '$instantiation_error'.
'$is_not'(list, X) :- !, '$list'(X).
'$is_not'(list(Type), X) :- !, '$list'(X), forall('$own'(member(Item, X)), '$own'(must_be(Type, Item))).
'$is_not'(oneof(_), X) :- \+ ground(X), !, '$instantiation_error'.
'$is_not'(between(L, H), X) :- !, ( integer(L), integer(H) -> '$integer'(X) ; must_be(number, X) ), '$domain_error'(between(L, H), X).
'$is_not'(Type, X) :- '$type_error'(Type, X).
is_of_type(Type, _) :- var(Type), !, '$instantiation_error'.
is_of_type(Type, X) :- '$type_test'(Type, X, Test), !, \+ \+ '$own'(Test).
is_of_type(_, _) :- '$refuse'('this type is not supported by must_be/2 and is_of_type/2').
'$type_test'(Type, X, Test) :- memberchk(Type, [atom, atomic, callable, compound, float, ground, integer, nonvar, number, string, var]), Test =.. [Type, X].
'$type_test'(any, _, true).
'$type_test'(boolean, X, (X == true ; X == false)).
'$type_test'(nonneg, X, (integer(X), X >= 0)).
'$type_test'(positive_integer, X, (integer(X), X > 0)).
'$type_test'(list, X, is_list(X)).
'$type_test'(list(Type), X, (is_list(X), \+ ( member(Item, X), \+ is_of_type(Type, Item) ))).
'$type_test'(oneof(L), X, (ground(X), memberchk(X, L))).
'$type_test'(between(L, H), X, (( integer(L), integer(H) -> integer(X) ; number(X) ), L =< X, X =< H)).

% What only steers the debugger, the garbage collector or messages.
garbage_collect.
trace.
notrace.
nodebug.
debug(_).
nodebug(_).
debug(_, _, _).
style_check(_).
print_message(_, _).
set_prolog_stack(_, _).
