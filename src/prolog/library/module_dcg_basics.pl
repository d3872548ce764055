% library(dcg/basics), written as plain clauses: the last two arguments are the codes before and after.

eos([], []).
remainder(Rest, Rest, []).
eol(S0, S) :- ( S0 = [0'\n|S] -> true ; S0 = [0'\r, 0'\n|S] -> true ; eos(S0, S) ).
string([], S, S).
string([C|Cs], [C|S0], S) :- string(Cs, S0, S).
string_without(Ends, Cs, S0, S) :- ( string(Ends) -> string_codes(Ends, Stops) ; Stops = Ends ), '$up_to'(Stops, Cs, S0, S).
'$up_to'(Stops, [C|Cs], [C|S0], S) :- \+ memberchk(C, Stops), !, '$up_to'(Stops, Cs, S0, S).
'$up_to'(_, [], S, S).

white([C|S], S) :- nonvar(C), code_type(C, white).
whites(S0, S) :- ( white(S0, S1) -> whites(S1, S) ; S = S0 ).
blank([C|S], S) :- nonvar(C), code_type(C, space).
blanks(S0, S) :- ( blank(S0, S1) -> blanks(S1, S) ; S = S0 ).
blanks_to_nl(S0, S) :- ( S0 = [0'\n|S1] -> S = S1 ; blank(S0, S1) -> blanks_to_nl(S1, S) ; eos(S0, S) ).
nonblank(C, [C|S], S) :- code_type(C, graph).
nonblanks([C|Cs], S0, S) :- nonblank(C, S0, S1), !, nonblanks(Cs, S1, S).
nonblanks([], S, S).
alpha_to_lower(L, [C|S], S) :- ( nonvar(C) -> code_type(C, alpha), '$cases'(C, L, _) ; C = L ).
prolog_var_name(Name, [C|S0], S) :- code_type(C, prolog_var_start), '$name_rest'(Cs, S0, S), atom_codes(Name, [C|Cs]).
'$name_rest'(Cs, S0, S) :- ( S0 = [C|S1], code_type(C, prolog_identifier_continue) -> Cs = [C|More], '$name_rest'(More, S1, S) ; Cs = [], S = S0 ).
atom(A, S0, S) :- nonvar(A), format(codes(S0, S), '~w', [A]).

digit(C, [C|S], S) :- code_type(C, digit).
digits([C|Cs], S0, S) :- digit(C, S0, S1), !, digits(Cs, S1, S).
digits([], S, S).
xdigit(W, [C|S], S) :- code_type(C, xdigit(W)).
xdigits([W|Ws], S0, S) :- xdigit(W, S0, S1), !, xdigits(Ws, S1, S).
xdigits([], S, S).
xinteger(N, S0, S) :- integer(N), !, format(codes(S0, S), '~16r', [N]).
xinteger(N, S0, S) :-
    ( S0 = [0'-|S1] -> Sign = -1 ; S0 = [0'+|S1] -> Sign = 1 ; S1 = S0, Sign = 1 ),
    xdigit(W, S1, S2), xdigits(Ws, S2, S), '$hexadecimal'(Ws, W, Size), N is Sign * Size.
'$hexadecimal'([], N, N).
'$hexadecimal'([W|Ws], N0, N) :- N1 is 16 * N0 + W, '$hexadecimal'(Ws, N1, N).
integer(N, S0, S) :- nonvar(N), !, format(codes(S0, S), '~d', [N]).
integer(N, S0, S) :- '$signed_digits'(Cs, S0, S), number_codes(N, Cs).
float(F, S0, S) :- float(F), !, atom(F, S0, S).
float(F, S0, S) :- number(F, S0, S), float(F).
number(N, S0, S) :- nonvar(N), !, atom(N, S0, S).
number(N, S0, S) :-
    '$signed_digits'(Whole, S0, S1),
    ( S1 = [0'.|S2], digit(D, S2, S3) -> digits(Ds, S3, S4), Fraction = [0'., D|Ds] ; S4 = S1, Fraction = [] ),
    ( S4 = [E|S5], memberchk(E, `eE`) -> '$signed_digits'(Power, S5, S), Exponent = [0'e|Power] ; S = S4, Exponent = [] ),
    append([Whole, Fraction, Exponent], Cs), number_codes(N, Cs).
'$signed_digits'(Cs, S0, S) :-
    ( S0 = [Sign|S1], memberchk(Sign, `-+`) -> Cs = [Sign, D|Ds] ; S1 = S0, Cs = [D|Ds] ), digit(D, S1, S2), digits(Ds, S2, S).
