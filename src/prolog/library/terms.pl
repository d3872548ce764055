% Terms, numbers, and looking at the program.

A \=@= B :- \+ A =@= B.
?=(A, B) :- ( A == B -> true ; A \= B ).
dif(A, B) :- ( A \= B -> true ; A \== B, '$wait'('dif/2 is supported only where the values at the call decide it') ).
subsumes_term(G, S) :- \+ \+ ( term_variables(S, V1), G = S, term_variables(V1, V2), V1 == V2 ).
subsumes_chk(G, S) :- subsumes_term(G, S).
rational(X) :- integer(X).
attvar(_) :- fail.
is_dict(_) :- fail.
is_list(L) :- '$skip_list'(_, L, Tail), Tail == [].
arg(N, T, A) :- ( var(N), compound(T) -> functor(T, _, Arity), between(1, Arity, N) ; true ), '$arg'(N, T, A).
duplicate_term(T, Copy) :- copy_term(T, Copy).
term_variables(T, Vs, Tail) :- term_variables(T, L), append(L, Tail, Vs).
compound_name_arity(T, Name, Arity) :- '$compound_parts'(T, Name, Arity, 0), functor(T, Name, Arity).
compound_name_arguments(T, Name, Args) :- ( var(T) -> true ; '$list_start'(Args) ), '$compound_parts'(T, Name, Args, []), T =.. [Name|Args].
'$compound_parts'(T, _, _, _) :- nonvar(T), !, ( compound(T) -> true ; '$type_error'(compound, T) ).
'$compound_parts'(_, Name, Args, None) :-
    ( atom(Name) -> true ; Name == [] -> true ; '$type_error'(atom, Name) ),
    ( Args == None -> '$refuse'('compound terms without arguments, such as f(), are not supported') ; true ).
numbervars(T, From, To) :- '$integer'(From), term_variables(T, Vs), '$number_variables'(Vs, From, To).
numbervars(T) :- numbervars(T, 0, _).
'$number_variables'([], N, N).
'$number_variables'(['$VAR'(N)|Vs], N, To) :- M is N + 1, '$number_variables'(Vs, M, To).
sub_term(T, T).
sub_term(X, T) :- compound(T), arg(_, T, A), sub_term(X, A).
contains_term(X, T) :- sub_term(X, T), !.
free_of_term(X, T) :- \+ sub_term(X, T).

between(L, H, X) :-
    '$integer'(L), ( ( H == inf ; H == infinite ) -> Top = inf ; '$integer'(H), Top = H ),
    ( var(X) -> L =< Top, '$count_up'(L, Top, X) ; '$integer'(X), L =< X, X =< Top ).
'$count_up'(L, _, L).
'$count_up'(L, H, X) :- L < H, M is L + 1, '$count_up'(M, H, X).
plus(A, B, C) :-
    '$optional_integer'(A), '$optional_integer'(B), '$optional_integer'(C),
    ( var(C) -> C is A + B ; var(B) -> B is C - A ; A is C - B ).
abs(X, Y) :- Y is abs(X).
divmod(A, B, Q, R) :- '$integer'(A), '$integer'(B), Q is A div B, R is A mod B.

clause(Head, Body) :- '$clause'(Head, Body, _).
current_predicate(Spec) :-
    strip_module(Spec, M, Indicator), ( Indicator = Name/Arity -> true ; '$type_error'(predicate_indicator, Spec) ),
    '$own_predicate'(M, Name, Arity).
current_predicate(Name, Spec) :-
    strip_module(Spec, M, Head), ( var(Head) -> true ; functor(Head, Name, Arity) ), '$own_predicate'(M, Name, Arity), functor(Head, Name, Arity).
'$own_predicate'(M, Name, Arity) :-
    ( atom(Name), integer(Arity) -> true ; '$predicates'(Name, All), member(Name/Arity, All) ),
    functor(Head, Name, Arity), '$defined'(M:Head, How),
    (   How \== system -> true
    ;   '$refuse'('current_predicate/1 is not supported for built-in and library predicates')
    ).
predicate_property(Head, Property) :-
    ( callable(Head), nonvar(Property), '$property'(Property, Head, Test) -> '$own'(Test) ; '$refuse'('predicate_property/2 is supported only for defined, dynamic and number_of_clauses') ).
'$property'(defined, Head, '$defined'(Head, _)).
'$property'(dynamic, Head, '$defined'(Head, dynamic)).
'$property'(number_of_clauses(N), Head, ( '$defined'(Head, _), strip_module(Head, M, H), functor(H, Name, Arity), functor(Any, Name, Arity),
                                          aggregate_all(count, '$own'(clause(M:Any, _)), N) )).
current_op(Priority, Type, Name) :- '$operators'(All), member(op(Priority, Type, Name), All).
nb_getval(Key, Value) :- ( '$stored'(global(Key), V) -> Value = V ; existence_error(variable, Key) ).
b_getval(Key, Value) :- nb_getval(Key, Value).
nb_current(Key, Value) :- ( atom(Key) -> '$stored'(global(Key), Value) ; '$refuse'('nb_current/2 needs a key') ).
current_prolog_flag(Flag, Value) :-
    (   atom(Flag), ( '$stored'(flag(Flag), V) ; '$flag'(Flag, V, _) ) -> Value = V
    ;   format(atom(Why), 'the Prolog flag ~w is not supported', [Flag]), '$refuse'(Why)
    ).

% '$flag'(Flag, Default, Others): the flags that change what a program means, and the values that the engine follows.
'$flag'(double_quotes, string, [codes, chars, atom]).
'$flag'(unknown, error, [fail, warning]).
'$flag'(occurs_check, false, [true]).
'$flag'(dialect, swi, []).
'$flag'(version, 90004, []).
'$flag'(bounded, false, []).
'$flag'(max_integer, 9223372036854775807, []).
'$flag'(min_integer, -9223372036854775808, []).
'$flag'(autoload, true, []).
'$flag'(iso, false, []).
'$flag'(back_quotes, codes, []).
'$flag'(character_escapes, true, []).
'$flag'(var_prefix, false, []).
'$flag'(allow_variable_name_as_functor, false, []).
'$flag'(allow_dot_in_atom, false, []).
'$flag'(char_conversion, false, []).
'$flag'(prefer_rationals, false, []).
'$flag'(rational_syntax, compatibility, []).
'$flag'(float_format, '~15|', []).
'$flag'(float_overflow, error, []).
'$flag'(float_zero_div, error, []).
'$flag'(float_undefined, error, []).
'$flag'(float_underflow, ignore, []).
'$flag'(float_rounding, to_nearest, []).
'$flag'(protect_static_code, false, []).
