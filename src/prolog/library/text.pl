% Atoms, strings, characters and output.

string_to_atom(S, A) :- atom_string(A, S).
string_to_list(S, L) :- string_codes(S, L).
string_code(I, S, C) :- text_to_string(S, T), string_codes(T, L), '$optional_size'(I), ( var(I) -> '$optional_integer'(C) ; true ), nth1(I, L, C).
atom_concat(A, B, C) :- '$text_concat'(A, B, C, atom).
string_concat(A, B, C) :- '$text_concat'(A, B, C, string).
'$text_concat'(A, B, C, Type) :-
    '$optional_text'(A), '$optional_text'(B), '$optional_text'(C),
    (   nonvar(A), nonvar(B) -> '$concat'([A, B], Type, T), '$same_text'(C, T)
    ;   nonvar(B) -> '$sub_text'(C, N, _, 0, B, Type), '$slice'(C, 0, N, Type, A)
    ;   '$sub_text'(C, 0, N, Rest, A, Type), '$slice'(C, N, Rest, Type, B)
    ).
'$optional_text'(X) :- ( ( compound(X) ; X == [] ) -> '$type_error'(atomic, X) ; true ).
'$same_text'(X, T) :- ( var(X) -> X = T ; atomic(X), X \== [], '$concat'([X], atom, A), '$concat'([T], atom, A) ).
sub_atom(T, B, N, A, S) :- '$sub_text'(T, B, N, A, S, atom).
sub_string(T, B, N, A, S) :- '$sub_text'(T, B, N, A, S, string).
'$sub_text'(T, B, N, A, S, Type) :-
    '$optional_text'(T), atom_length(T, Total), '$optional_size'(B), '$optional_size'(N), '$optional_size'(A), '$optional_text'(S),
    (   nonvar(S) -> atom_length(S, N0), N = N0, '$occurrences'(T, S, Offsets), member(B, Offsets), A is Total - B - N
    ;   ( integer(N), integer(A) -> B is Total - N - A ; true ), between(0, Total, B),
        Left is Total - B, ( integer(A) -> N is Left - A ; true ), between(0, Left, N), A is Left - N,
        '$slice'(T, B, N, Type, S)
    ).
atomic_concat(A, B, C) :- '$optional_text'(C), atomic_list_concat([A, B], C).
atomic_list_concat(L, A) :- '$concat'(L, atom, T), '$same_text'(A, T).
atomic_list_concat(L, Sep, A) :- '$concat'([Sep], atom, _), is_list(L), \+ ( member(X, L), \+ atomic(X) ), !, '$separate'(L, Sep, Parts), atomic_list_concat(Parts, A).
atomic_list_concat(L, Sep, A) :-
    '$partial_list'(L), \+ ( '$known_item'(L, X), '$optional_text'(X), fail ),
    ( var(A), \+ atom_length(Sep, 0) -> '$concat'(L, atom, _) ; '$split_at'(A, Sep, L) ).
'$known_item'(L, X) :- nonvar(L), L = [H|T], nonvar(H), ( X = H ; '$known_item'(T, X) ).
'$separate'([], _, []).
'$separate'([X|Xs], Sep, [X|Ps]) :- ( Xs == [] -> Ps = [] ; Ps = [Sep|Qs], '$separate'(Xs, Sep, Qs) ).
concat_atom([A, B], C) :- !, atom_concat(A, B, C).
concat_atom(L, A) :- atomic_list_concat(L, A).
concat_atom(L, Sep, A) :- atomic_list_concat(L, Sep, A).
atomics_to_string(L, S) :- atomic_list_concat(L, A), atom_string(A, S).
normalize_space(Out, In) :-
    '$concat'([In], string, Plain), split_string(Plain, " \t\n\r\f\v", "", Parts), delete(Parts, "", Words),
    atomic_list_concat(Words, ' ', Text), format(Out, '~a', [Text]).

term_to_atom(T, A) :- ( var(A) -> '$quoted_text'(atom(A), T) ; '$read_text'(A, T0, _), T = T0 ).
term_string(T, S) :- ( var(S) -> '$quoted_text'(string(S), T) ; '$read_text'(S, T0, _), T = T0 ).
'$quoted_text'(Sink, T) :- with_output_to(Sink, '$own'(write_term(T, [quoted(true), character_escapes(false)]))).
atom_to_term(A, T, Names) :- '$read_text'(A, T0, Names0), T = T0, Names = Names0.

char_type(C, Type) :- '$type_of'(C, Type, char).
code_type(C, Type) :- '$type_of'(C, Type, code).
'$type_of'(C, Type, Form) :-
    (   var(Type) -> '$refuse'('char_type/2 and code_type/2 need a type')
    ;   nonvar(C) -> '$character'(C, Code), '$code_type'(Type, Code, Form)
    ;   compound(Type), ground(Type) -> '$typed_code'(Type, Code), '$in_form'(Form, Code, C)
    ;   '$wait'('char_type/2 and code_type/2 do not list the characters of a type')
    ).
'$in_form'(code, Code, Code).
'$in_form'(char, Code, Char) :- char_code(Char, Code).
'$is_character'(Form, Code, X) :- ( var(X) -> '$in_form'(Form, Code, X) ; '$character'(X, Code) ).
'$code_type'(digit(W), C, _) :- !, between(0'0, 0'9, C), W is C - 0'0.
'$code_type'(xdigit(W), C, _) :- !, '$cases'(C, L, _), ( between(0'0, 0'9, C) -> W is C - 0'0 ; between(0'a, 0'f, L), W is L - 0'a + 10 ).
'$code_type'(upper(X), C, Form) :- !, '$character_class'(C, upper), '$cases'(C, L, _), '$is_character'(Form, L, X).
'$code_type'(lower(X), C, Form) :- !, '$character_class'(C, lower), '$cases'(C, _, U), '$is_character'(Form, U, X).
'$code_type'(to_lower(X), C, Form) :- !, '$cases'(C, _, U), '$is_character'(Form, U, X).
'$code_type'(to_upper(X), C, Form) :- !, '$cases'(C, L, _), '$is_character'(Form, L, X).
'$code_type'(Type, C, _) :- ( atom(Type) -> '$character_class'(C, Type) ; '$refuse'('this type of char_type/2 is not supported') ).
'$typed_code'(digit(W), C) :- !, between(0, 9, W), C is 0'0 + W.
'$typed_code'(xdigit(W), C) :- !, between(0, 15, W), ( W < 10 -> C is 0'0 + W ; C is 0'a + W - 10 ).
'$typed_code'(upper(X), C) :- !, '$character_class'(X, lower), '$cases'(X, _, C).
'$typed_code'(lower(X), C) :- !, '$character_class'(X, upper), '$cases'(X, C, _).
'$typed_code'(to_lower(X), C) :- !, '$cases'(X, C, _).
'$typed_code'(to_upper(X), C) :- !, '$cases'(X, _, C).
'$typed_code'(_, _) :- '$refuse'('this type of char_type/2 is not supported').

write(T) :- write_term(T, [numbervars(true)]).
print(T) :- writeq(T).
writeq(T) :- write_term(T, [quoted(true), numbervars(true)]).
write_canonical(T) :- write_term(T, [quoted(true), ignore_ops(true), '$lettered'(true)]).
writeln(T) :- write(T), nl.
nl :- write('\n').
tab(N) :- Count is N, '$integer'(Count), Spaces is max(Count, 0), format('~*c', [Spaces, 32]).
put_char(C) :- char_code(C, _), write(C).
format(F) :- format(F, []).
flush_output.
flush_output(_).
ttyflush.
current_output('$stream'(current)).
portray_clause(_) :- ( '$capturing' -> '$refuse'('capturing the output of portray_clause/1 is not supported') ; true ).
write(S, T) :- '$to_stream'(S, write(T)).
print(S, T) :- '$to_stream'(S, print(T)).
writeq(S, T) :- '$to_stream'(S, writeq(T)).
writeln(S, T) :- '$to_stream'(S, writeln(T)).
write_term(S, T, Options) :- '$to_stream'(S, write_term(T, Options)).
nl(S) :- '$to_stream'(S, nl).
tab(S, N) :- '$to_stream'(S, tab(N)).
format(Out, F, Args) :- ( compound(Out), Out \= '$stream'(_) -> with_output_to(Out, '$own'(format(F, Args))) ; '$to_stream'(Out, format(F, Args)) ).
'$to_stream'(S, _) :- var(S), !, '$instantiation_error'.
'$to_stream'(S, G) :- memberchk(S, ['$stream'(current), current_output]), !, '$own'(G).
'$to_stream'(S, G) :- memberchk(S, [user_output, user_error, user]), !, with_output_to(string(_), '$own'(G)).
'$to_stream'(S, _) :- ( atom(S) -> existence_error(stream, S) ; '$domain_error'(stream_or_alias, S) ).
with_output_to(Sink, G) :-
    ( var(Sink) -> '$instantiation_error' ; '$sink'(Sink, Type, Text, Then) -> true ; '$domain_error'(output_sink, Sink) ),
    '$begin_capture',
    ( catch(call(G), Ball, ( '$end_capture'(string, _), throw(Ball) )) -> '$end_capture'(Type, Text), '$own'(Then) ; '$end_capture'(string, _), fail ).
'$sink'(atom(A), atom, A, true).
'$sink'(string(S), string, S, true).
'$sink'(codes(L), codes, L, true).
'$sink'(chars(L), chars, L, true).
'$sink'(codes(L, Tail), codes, Front, append(Front, Tail, L)).
'$sink'(chars(L, Tail), chars, Front, append(Front, Tail, L)).
