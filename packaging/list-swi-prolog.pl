% Prints what the installed SWI-Prolog knows, as src/prolog/swi_prolog.txt holds it:
%   swipl packaging/list-swi-prolog.pl > src/prolog/swi_prolog.txt
% The lines are sorted, and their fields are separated by spaces:
%   c LAST CLASSES               a run of characters beyond ASCII, up to the code LAST in hexadecimal. Each may
%                                start a variable (v) or an atom (a), continue either (i), be part of a symbol
%                                atom (s), be an atom alone (o), or none of these (-)
%   f NAME/ARITY                 an arithmetic function
%   l LIBRARY EXPORT...          a library, with NAME/ARITY for what is not autoloaded and op,PRIORITY,TYPE,NAME
%   o NAME PRIORITY TYPE         an operator
%   p NAME/ARITY KIND [META]     a predicate that needs no import; KIND is iso, system or autoload. META has
%                                a digit or ^ for each argument that is a goal, / for a grammar body,
%                                : for another module-sensitive one, and - for the others
:- module(list_swi_prolog, []).
:- initialization(main, main).

main :- findall(Line, line(Line), Lines), sort(Lines, Sorted), forall(member(Line, Sorted), writeln(Line)).

line(Line) :- current_op(Priority, Type, user:Name), format(string(Line), "o ~w ~w ~w", [Name, Priority, Type]).
line(Line) :-
    between(128, 0x10FFFF, Last), classes(Last, Classes), Next is Last + 1, \+ classes(Next, Classes),
    format(string(Line), "c ~|~`0t~16r~6+ ~w", [Last, Classes]).
line(Line) :- function(Name, Arity), format(string(Line), "f ~w/~w", [Name, Arity]).
line(Line) :-
    predicate_property(system:Head, defined), functor(Head, Name, Arity), \+ sub_atom(Name, 0, _, _, '$'),
    ( predicate_property(system:Head, iso) -> Kind = iso ; Kind = system ),
    ( predicate_property(system:Head, meta_predicate(Spec)) -> true ; Spec = none ),
    predicate_line(Name, Arity, Kind, Spec, Line).
line(Line) :-
    autoloaded(Name, Arity, File), functor(Spec, Name, Arity),
    (   directive(File, meta_predicate(Specs)), comma_list(Specs, List), memberchk(Spec, List)
    ->  predicate_line(Name, Arity, autoload, Spec, Line)
    ;   predicate_line(Name, Arity, autoload, none, Line)
    ).
line(Line) :-
    library(Library, File), findall(Word, (export(File, Export), export_word(Export, File, Word)), Words),
    atomics_to_string([l, Library|Words], Line).

% Surrogates, and the planes that have no characters.
classes(Code, -) :- ( between(0xD800, 0xDFFF, Code) ; between(0x40000, 0xDFFFF, Code) ; between(0xF0000, 0x10FFFF, Code) ), !.
classes(Code, Classes) :-
    Code =< 0x10FFFF, findall(Class, class(Code, Class), All), ( All == [] -> Classes = (-) ; atomic_list_concat(All, Classes) ).

% The reader is asked too, since it does not always agree with code_type/2.
class(Code, v) :- code_type(Code, prolog_var_start), code_type(Code, prolog_identifier_continue).
class(Code, a) :- code_type(Code, prolog_atom_start).
class(Code, i) :- code_type(Code, prolog_identifier_continue).
class(Code, s) :- code_type(Code, prolog_symbol), is_an_atom(Code).
class(Code, o) :- \+ code_type(Code, prolog_atom_start), \+ code_type(Code, prolog_symbol), is_an_atom(Code).

is_an_atom(Code) :- char_code(Atom, Code), catch(term_to_atom(Term, Atom), _, fail), Term == Atom.

atomics_to_string(Words, Line) :- atomic_list_concat(Words, ' ', Atom), atom_string(Atom, Line).

% current_arithmetic_function/1 leaves some out, so every known functor is tried.
function(Name, Arity) :-
    current_functor(Name, Arity), atom(Name), Arity =< 3, Name \== '[|]', length(Ones, Arity),
    maplist(=(1), Ones), Call =.. [Name|Ones], catch(ignore(_ is Call), error(Error, _), true),
    Error \=@= type_error(evaluable, Name/Arity).
function(Name, Arity) :- current_arithmetic_function(Head), functor(Head, Name, Arity).

predicate_line(Name, Arity, Kind, Spec, Line) :-
    Spec =.. [_|Arguments], maplist(meta_letter, Arguments, Letters), atomic_list_concat(Letters, Meta),
    (   Meta == '' -> format(string(Line), "p ~w/~w ~w", [Name, Arity, Kind])
    ;   format(string(Line), "p ~w/~w ~w ~w", [Name, Arity, Kind, Meta])
    ).

meta_letter(Spec, Letter) :-
    ( ( integer(Spec) ; Spec == (^) ; Spec == (:) ) -> Letter = Spec ; Spec == (//) -> Letter = (/) ; Letter = (-) ).

autoloaded(Name, Arity, File) :-
    '$in_library'(Name, Arity, Base), file_name_extension(Base, pl, File), functor(Head, Name, Arity),
    \+ '$c_current_predicate'(_, system:Head).

library(Library, File) :-
    absolute_file_name(library(.), Folder, [file_type(directory), solutions(all)]),
    directory_member(Folder, File, [recursive(true), extensions([pl])]),
    atom_concat(Folder, Relative, File), atom_concat(/, Named, Relative), file_name_extension(Library, pl, Named),
    once(directive(File, module(_, _))).

export(File, Export) :- directive(File, module(_, Exports)), member(Export, Exports).
export(File, Export) :- directive(File, reexport(_, Exports)), is_list(Exports), member(Export, Exports).
export(File, Export) :-
    directive(File, reexport(Specs)), ( is_list(Specs) -> member(Spec, Specs) ; Spec = Specs ),
    absolute_file_name(Spec, Other, [file_type(prolog), access(read), relative_to(File), file_errors(fail)]),
    export(Other, Export).

export_word(op(Priority, Type, Names), _, Word) :-
    ( is_list(Names) -> member(Name, Names) ; Name = Names ), atom(Name),
    atomic_list_concat([op, Priority, Type, Name], ',', Word).
export_word(Name//Arity, File, Word) :- Full is Arity + 2, export_word(Name/Full, File, Word).
export_word(Name/Arity, File, Word) :- \+ autoloaded(Name, Arity, File), atomic_list_concat([Name, Arity], /, Word).

:- table directives/2.
directive(File, Goal) :- directives(File, Goals), member(Goal, Goals).
directives(File, Goals) :-
    setup_call_cleanup(open(File, read, In, [encoding(iso_latin_1)]),
        findall(Goal, ( repeat, catch(read_term(In, Term, []), _, fail),
                        ( Term == end_of_file -> !, fail ; subsumes_term((:- _), Term), Term = (:- Goal) ) ), Goals),
        close(In)).
