% Random goals for every predicate that the engine has. SWI-Prolog runs
%     write_cases(Seed, GoalsForEach)
% which prints case(Indicator, Goal, Outcome) facts, and the engine must come to the same outcomes.
% An argument is mostly of the kind that its signature names. It may instead be unbound, partly bound, of a
% wrong type, or the value that the goal would have given it.
:- encoding(utf8).
:- ensure_loaded(outcome).

write_cases(Seed, Count) :-
    set_random(seed(Seed)), set_stream(user_output, encoding(utf8)),
    forall(( signature(Signature), weight(Signature, Weight), Total is Count * Weight, between(1, Total, _) ), write_case(Signature)).

weight(is(_, _), 40) :- !.
weight(formatted(_, _), 25) :- !.
weight(term_to_atom(_, _), 15) :- !.
weight(with_output_to(_, _), 15) :- !.
weight(char_type(_, _), 10) :- !.
weight(_, 1).

write_case(Signature) :-
    Signature =.. [Name|Kinds], length(Kinds, Arity), nb_setval(shared, _), b_setval(shared, _),
    maplist(argument, Kinds, Arguments), Fresh =.. [Name|Arguments], with_outputs(Kinds, Fresh, Goal),
    (   limited(outcome(Goal, Outcome)), acyclic_term(Outcome), term_attvars(Outcome, []), \+ ( member(raised(Class), Outcome), memberchk(Class, [resource_error, inference_limit_exceeded]) )
    ->  write_term(case(Name/Arity, Goal, Outcome), [quoted(true), ignore_ops(true), fullstop(true), nl(true)])
    ;   true
    ).

limited(Goal) :- with_output_to(string(_), call_with_inference_limit(Goal, 50000, Result)), Result \== inference_limit_exceeded.

% Now and then, some unbound arguments get the values of the first answer.
with_outputs(Kinds, Fresh, Goal) :-
    maybe(0.3), copy_term(Fresh, Solved), catch(limited(once(Solved)), _, fail), acyclic_term(Solved), term_attvars(Solved, []), !,
    Fresh =.. [Name|Before], Solved =.. [_|After], maplist(either, Kinds, Before, After, Arguments), Goal =.. [Name|Arguments].
with_outputs(_, Goal, Goal).
either(only(_), Argument, _, Argument) :- !.
either(_, Before, After, Argument) :- ( var(Before) -> random_member(Argument, [After, After, Before]) ; maybe(0.25) -> true ; Argument = Before ).

argument(only(Kind), X) :- !, once(value(Kind, X)).
argument(out, X) :- !, ( maybe(0.85) -> true ; once(value(term, X)) ).
argument(Kind, X) :- random(R), ( R < 0.8 -> once(value(Kind, X)) ; R < 0.9 -> true ; once(value(term, X)) ).

% Goals have one variable in their data, because the standard order of two is an accident.
pick(X, Choices) :- random_member(X, Choices).
one_value(Kind, X) :- once(value(Kind, X)).
put_key(K, A, B) :- put_assoc(K, A, v(K), B).
value(out, _).
value(one(Choices), X) :- pick(X, Choices).
value(any(Kinds), X) :- pick(Kind, Kinds), value(Kind, X).
value(variable, X) :- b_getval(shared, X).
value(small, X) :- random_between(0, 4, X).
value(int, X) :- pick(X, [-7, -2, -1, 0, 0, 1, 1, 2, 2, 3, 5, 12]).
value(big, X) :- pick(X, [9223372036854775807, -9223372036854775807, 18446744073709551616, -100000000000000000000, 4294967296]).
value(float, X) :- pick(X, [0.0, -0.0, 1.0, -1.0, 0.5, 2.0, -2.5, 3.75, 1.0e10, 1.0e15, 1.0e-5, 1.0e308, 123456.789]).
value(number, X) :- value(any([int, int, float]), X).
value(atom, X) :- pick(X, [a, b, c, ab, abc, aa, '', 'A b', 'é', 'Ünï', '12', '-3.5', '0x1F', ' 7', 'a,b', [], '[]', {}, +, -, mod, 'it''s', 'a\nb']).
value(string, X) :- pick(X, ["", "a", "ab", "abc", "a b,c", " x  y ", "12", "+4", "1e3", "1 ", "É", "a\"b"]).
value(codes, X) :- value(string, S), string_codes(S, X).
value(chars, X) :- value(string, S), string_chars(S, X).
value(atomic, X) :- value(any([atom, atom, string, number]), X).
value(text, X) :- value(any([atom, atom, string, string, number, codes, chars]), X).
value(char, X) :- pick(X, [a, z, f, 'A', 'F', '0', '7', '_', ' ', '\t', '\n', '.', '(', '"', +, 'é', 'É', '→', 97, 65, 48]).
value(item, X) :- value(any([small, small, one([a, b, c]), one([a, b, c]), one([1.0, "a", f(a), [a], []])]), X).
value(open_item, X) :- value(any([item, item, item, variable]), X).
value(term, X) :- value(any([atomic, atomic, list(open_item), compound, compound, variable]), X).
value(compound, X) :- value(open_item, A), value(open_item, B), pick(X, [f(A), g(A, B), A-B, A+B, [A|B], f(g(B), A)]).
value(list(Kind), X) :- random_between(0, 4, N), length(X, N), maplist(one_value(Kind), X).
value(list, X) :- value(list(open_item), L), ( maybe(0.1) -> append(L, _, X) ; X = L ).
value(set, X) :- value(list(item), L), ( maybe(0.9) -> sort(L, X) ; X = L ).
value(pair, K-V) :- value(item, K), value(item, V).
value(assoc, X) :- random_between(0, 12, N), findall(K, ( between(1, N, _), random_between(0, 12, K) ), Ks), foldl(put_key, Ks, t, X).
value(key, X) :- random_between(0, 12, X).
value(goal, X) :- value(variable, V), value(list(item), L), pick(X, [true, fail, member(V, L), member(V, L), ( member(V, L), ! ), V = 1, throw(oops), ( V = 1 ; V = 2 ), _ is foo]).
value(generator, member(V, L)) :- value(variable, V), value(list(small), L).
value(order, X) :- value(variable, V), pick(X, [[asc(V)], [desc(V)], [desc(1), asc(V)], [], [V]]).
value(grouped, X) :- value(variable, V), value(list(pair), L), pick(X, [member(V-_, L), K^member(V-K, L), member(_-V, L)]).
value(template, X) :- value(variable, V), pick(X, [count, sum(V), max(V), min(V), bag(V), set(V), max(V, w(V)), min(V, w(V)), sum(V * 2), max(V + 1), r(count, sum(V)), count-max(V)]).
value(expression, X) :- expression(2, X).
value(tree, X) :- tree(3, X).
value(source, X) :-
    (   maybe -> tree(3, T), format(atom(X), '~q', [T])
    ;   random_between(1, 5, N), length(Tokens, N),
        maplist(one_value(one([a, 'X', '1', '-', '- ', ' ', '\\+', '(', ')', '[', ']', '{', '}', ',', '|', =, ' is ', :, *, '0''a', '1_0', '2.5', e1, '"s"', '\'q\'', 'f(', '0x', '2\'1', '`c`', '\'\\x41\\\''])), Tokens),
        atomic_list_concat(Tokens, X)
    ).
value(output, X) :- value(tree, T), pick(X, [write(T), print(T), writeq(T), writeln(T), write_canonical(T), write_term(T, [quoted(true)]), write_term(T, [ignore_ops(true)]), ( tab(2), put_char(a), nl ), format('~w', [T]), format(hello)]).
value(sink, X) :- pick(X, [atom(_), string(_), codes(_), chars(_), codes(_, _)]).
value(format, F-Args) :-
    random_between(1, 3, N), length(Parts, N), maplist(directive, Parts), pairs_keys_values(Parts, Texts, Lists),
    atomic_list_concat(Texts, F), append(Lists, All), ( maybe(0.05) -> value(list(item), Args) ; Args = All ).
value(type, X) :-
    value(any([out, out, char]), A), value(any([out, small]), W),
    pick(X, [alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, graph, print, punct, upper, lower, end_of_line, newline, period, quote,
             digit(W), xdigit(W), upper(A), lower(A), to_lower(A), to_upper(A), nonsense]).
value(body, X) :- pick(X, [[a], [], "ab", ( [a], [_] ), ( [a] ; [b] ), ( [a] | [] ), \+ [a], ( [a] -> [b] ; [] ), { true }, ( [_], !, [b] ), call(pass), pass, 1, ( [a], \+ "z" )]).
value(input, X) :- pick(S, ["", "12 a", "-3.5e2x", "+7", "1e", "2.", "  \n b", "\r\n", "fF0g", "Ab_1 c", "a,b"]), string_codes(S, X).

directive(Text-Args) :-
    pick(Text-Kinds, ['~w'-[tree], '~q'-[tree], '~p'-[tree], '~a'-[atomic], '~d'-[any([int, big, float, atom])], '~2d'-[any([int, big])], '~D'-[any([int, big])],
        '~2f'-[number], '~0f'-[number], '~f'-[any([number, atom])], '~3e'-[number], '~g'-[number], '~s'-[any([codes, string, atom])], '~c'-[one([97, 233, a])], '~3c'-[one([97])],
        '~8r'-[int], '~16R'-[any([int, big])], '~i'-[item], '~*c'-[small, one([120])], '~n'-[], '~N'-[], '~~'-[], 'ab'-[], '~t'-[], '~`*t'-[], '~8|'-[], '~4+'-[],
        '~t~w~6|'-[item], '~w~t~w~10+'-[item, item], '~t~w~t~7|'-[item], '~z'-[]]),
    maplist(one_value, Kinds, Args).

expression(0, X) :- !, value(any([int, int, int, int, float, float, big, one([pi, e, inf, nan, epsilon, foo, "a", [97]])]), X).
expression(Depth, X) :-
    random_between(1, Depth, Step), Less is Depth - Step, expression(Less, A), expression(0, B), value(int, N),
    pick(X, [A + B, A - B, A * B, A / B, A // B, A mod B, A rem B, A div B, min(A, B), max(A, B), A ** N, A ^ N, N ** 0.5, 2.0 ^ N, A >> N, A << N, A /\ B, A \/ B, A xor B,
             gcd(A, B), lcm(A, B), atan2(A, B), atan(A, B), copysign(A, B), nexttoward(A, B), getbit(A, N), - A, + A, \ A, abs(A), sign(A), sqrt(A), sin(A), cos(A), tan(A), asin(A),
             acos(A), atan(A), sinh(A), cosh(A), tanh(A), asinh(A), acosh(A), atanh(A), exp(A), log(A), log10(A), erf(A), erfc(A), lgamma(A), float(A), integer(A), round(A),
             truncate(A), floor(A), ceiling(A), ceil(A), float_integer_part(A), float_fractional_part(A), msb(A), lsb(A), popcount(A), numerator(A), denominator(A), eval(A)]).

tree(0, X) :- !, value(any([atom, number, string, one([a, 1, -1, (:-), \+, (','), '|', '$VAR'(1)])]), X).
tree(Depth, X) :-
    random_between(1, Depth, Step), Less is Depth - Step, tree(Less, A), tree(Less, B),
    pick(X, [A + B, A - B, A * B, A ^ B, A ** B, A = B, A : B, (A, B), (A ; B), (A -> B), (A :- B), A mod B, A is B, - A, + A, \+ A, \ A, dynamic(A), f(A), f(A, B), [A], [A, B], [A|B], {A}, 'a b'(A), A]).

signature(S) :- signatures(All), member(S, All).
% Control
signatures([true, fail, false, otherwise, !, repeat, ','(only(goal), only(goal)), ;(only(goal), only(goal)), '|'(only(goal), only(goal)), ->(only(goal), only(goal)), *->(only(goal), only(goal)), \+(goal), not(goal),
    once(goal), ignore(goal), forall(only(goal), only(goal)), call(goal), call(one([atom, =(1), user:integer]), item), call(one([=, succ]), small, out), apply(one([atom_length, =]), only(list(open_item))),
    catch(goal, only(one([oops, other, error(type_error(_, _), context(system:(is)/2, _))])), only(one([true, fail]))), throw(one([a, f(1)])), :(only(one([user, lists])), only(goal)), strip_module(one([a, m:a, m:n:f(x)]), out, out),
    >>(only(one([[], [_], [X, X]])), only(one([true, fail, =(1)])), item), >>(only(one([[], [_], [X, X], X/[X], {X}/[X]])), only(one([true, =, =(1)])), item, item),
    phrase(only(body), one([[], [a], [a, b], `ab`])), phrase(only(body), one([[], [a], [a, b], `ab`]), out),
    must_be(only(one([integer, atom, list, nonneg, positive_integer, boolean, callable, var, nonvar, ground, number, list(integer), oneof([a]), between(1, 3)])), term),
    is_of_type(only(one([integer, atom, list, nonneg, boolean, list(integer), oneof([a]), between(1, 3)])), term), type_error(atom, item), domain_error(atom, item), existence_error(atom, item), instantiation_error(item)]).
% All solutions
signatures([findall(term, goal, out), findall(only(variable), goal, out, list), bagof(only(variable), only(grouped), out), setof(only(variable), only(grouped), out), aggregate_all(only(template), only(generator), only(out)),
    aggregate(only(template), only(generator), only(out)), aggregate_all(only(template), only(variable), only(generator), only(out)), aggregate(only(template), only(variable), only(generator), only(out)),
    foreach(only(generator), only(goal)), limit(int, goal), offset(int, goal), call_nth(goal, int), distinct(only(generator)), distinct(only(variable), goal), order_by(only(order), only(generator))]).
% Terms
signatures(All) :- findall(S, ( member(Name, [var, nonvar, atom, number, integer, float, rational, string, atomic, compound, callable, ground, is_list, attvar, is_dict]), S =.. [Name, term] ), All).
signatures(All) :- findall(S, ( member(Name, [=, \=, ==, \==, @<, @>, @=<, @>=, =@=, \=@=, ?=, dif, subsumes_term, subsumes_chk, unify_with_occurs_check, contains_term, free_of_term]), S =.. [Name, only(term), only(term)] ), All).
signatures([compare(any([out, out, one([<, =, >])]), only(term), only(term)), functor(term, out, out), functor(out, atomic, int), arg(int, compound, out), =..(term, out), =..(out, list), copy_term(term, out), duplicate_term(term, out),
    term_variables(term, out), term_variables(term, only(out), only(out)), compound_name_arity(compound, out, out), compound_name_arity(only(out), atom, small), compound_name_arguments(compound, out, out),
    compound_name_arguments(only(out), atom, list), numbervars(term, int, out), numbervars(term), sub_term(out, term)]).
% Numbers
signatures(All) :- findall(S, ( member(Name, [<, >, =<, >=, =:=, =\=]), S =.. [Name, any([number, big, expression]), any([number, big])] ), All).
signatures([is(out, expression), succ(int, out), succ(out, int), plus(int, int, out), plus(out, number, int), between(int, any([int, int, one([inf])]), out), abs(number, out), divmod(int, int, out, out)]).
% Text
signatures(All) :- findall(S, ( member(Name, [atom_codes, atom_chars, string_codes, string_chars, number_codes, number_chars, name, atom_number, number_string, atom_string, string_to_atom, string_to_list,
    atom_length, string_length, upcase_atom, downcase_atom, string_upper, string_lower, text_to_string]), member(Kinds, [[text, out], [out, text], [text, text]]), S =.. [Name|Kinds] ), All).
signatures(All) :- findall(S, ( member(Name, [atom_concat, string_concat]), member(Kinds, [[atomic, atomic, out], [out, atomic, atomic], [atomic, out, atomic], [out, out, atomic], [only(variable), only(variable), atomic]]), S =.. [Name|Kinds] ), All).
signatures(All) :- findall(S, ( member(Name, [sub_atom, sub_string]), member(Kinds, [[atomic, out, out, out, atomic], [atomic, small, small, out, out], [atomic, out, int, int, out], [atomic, int, out, out, out]]), S =.. [Name|Kinds] ), All).
signatures([char_code(char, out), char_code(out, one([97, 233, -1])), string_code(int, text, out), atomic_concat(atomic, atomic, out), atomic_list_concat(list(atomic), out), atomic_list_concat(list(atomic), atomic, out),
    atomic_list_concat(any([out, list]), one([a, ',', ' ', '']), atomic), concat_atom(list(atomic), out), concat_atom(list(atomic), atom, out), atomics_to_string(list(atomic), out), split_string(text, one(["", " ", ",", "b "]), one(["", " ", "a"]), out),
    normalize_space(only(sink), text), term_to_atom(only(tree), only(out)), term_to_atom(only(out), only(source)), term_string(only(tree), only(out)), term_string(only(out), only(source)), atom_to_term(source, only(out), only(out)),
    char_type(char, only(type)), code_type(char, only(type)), with_output_to(only(sink), only(output)), formatted(only(format), only(out)), format(only(sink), one(['~w', "a", [], '~a~a']), only(any([item, list(item)])))]).
% Lists
signatures([length(list, any([out, int])), proper_length(list, out), member(open_item, list), memberchk(open_item, list), append(list, list, out), append(out, out, list), append(list(list), out), prefix(out, list), select(open_item, list, out),
    selectchk(open_item, list, out), select(open_item, list, item, out), selectchk(open_item, list, item, out), nextto(open_item, out, list), last(list, out), same_length(list, out), reverse(list, out), permutation(list, out),
    nth0(int, list, out), nth1(int, list, out), nth0(int, list, out, out), nth1(int, list, out, out), delete(list, open_item, out), subtract(list, list, out), intersection(list, list, out), union(list, list, out), subset(list, list),
    is_set(list), list_to_set(list, out), flatten(list(term), out), numlist(int, int, out), sum_list(list(number), out), sumlist(list(number), out), max_list(list(number), out), min_list(list(number), out),
    max_member(out, only(list(term))), min_member(out, only(list(term))), max_member(only(one([@=<, =<])), out, only(list(small))), min_member(only(one([@=<, =<])), out, only(list(small))), clumped(list, out), sort(list(term), out), msort(list(term), out),
    sort(small, one([@<, @=<, @>, @>=]), list(pair), out), keysort(list(pair), out), predsort(only(one([compare, by_parity])), only(list(small)), out), pairs_keys_values(list(pair), out, out), pairs_keys_values(out, list, list),
    pairs_keys(list(pair), out), pairs_values(list(pair), out), transpose_pairs(list(pair), out), map_list_to_pairs(one([succ, =]), list(small), out), group_pairs_by_key(list(pair), out)]).
% Apply
signatures([maplist(one([integer, =(1)]), list), maplist(one([succ, =]), list(small), out), maplist(one([plus]), list(small), list(small), out), maplist(one([call(plus)]), list(small), list(small), out), maplist(one([add3]), list(small), list(small), list(small), out),
    include(one([integer, =(1)]), list, out), exclude(one([integer, =(1)]), list, out), partition(one([integer]), list, out, out), partition(only(one([against_two])), list(small), out, out, out), convlist(one([succ, halved]), list(small), out),
    foldl(one([plus]), list(small), int, out), foldl(one([add3]), list(small), list(small), int, out), foldl(one([add4]), list(small), list(small), list(small), int, out), scanl(one([plus]), list(small), int, out)]).
% Ordered sets
signatures(All) :- findall(S, ( member(Name, [ord_union, ord_subtract, ord_intersection, ord_intersect, ord_symdiff]), S =.. [Name, only(set), only(set), out] ), All).
signatures([is_ordset(set), list_to_ord_set(list, out), ord_empty(set), ord_seteq(set, set), ord_memberchk(only(item), only(set)), ord_union(only(list(set)), out), ord_union(only(set), only(set), out, out), ord_intersection(only(set), only(set), out, out),
    ord_intersect(only(set), only(set)), ord_disjoint(only(set), only(set)), ord_subset(only(set), only(set)), ord_add_element(only(set), only(item), out), ord_del_element(only(set), only(item), out)]).
% Association lists
signatures([empty_assoc(out), is_assoc(assoc), get_assoc(key, assoc, out), gen_assoc(key, assoc, out), put_assoc(key, assoc, item, out), del_assoc(key, assoc, out, out), del_min_assoc(assoc, out, out, out), del_max_assoc(assoc, out, out, out),
    assoc_to_list(assoc, out), assoc_to_keys(assoc, out), assoc_to_values(assoc, out), min_assoc(assoc, out, out), max_assoc(assoc, out, out), map_assoc(only(one([compound, atom])), assoc), map_assoc(only(one([arg(1)])), assoc, out),
    list_to_assoc(list(pair), out), ord_list_to_assoc(only(list(pair)), out)]).
% library(dcg/basics) and library(clpfd)
signatures(All) :- findall(S, ( member(Name, [eos, eol, white, whites, blank, blanks, blanks_to_nl]), S =.. [Name, only(input), only(out)] ), All).
signatures(All) :- findall(S, ( member(Name, [remainder, string, nonblank, nonblanks, alpha_to_lower, prolog_var_name, digit, digits, xdigit, xdigits, xinteger, integer, float, number]), S =.. [Name, only(out), only(input), only(out)] ), All).
signatures([string_without(only(one([",", ` `, []])), only(out), only(input), only(out)), atom(only(atomic), only(out), only(out)), integer(only(int), only(any([out, input])), only(out)), number(only(number), only(out), only(out))]).
signatures(All) :- findall(S, ( member(Name, [#=, #\=, #<, #>, #=<, #>=]), S =.. [Name, one([1, 4, 2 * X + 1, X - 3, 7 // 2, -7 mod 2, 1 // 0, abs(-2), 2 ^ 3]), only(any([int, int, int, out]))] ), All).
