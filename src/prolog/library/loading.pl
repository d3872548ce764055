% What only directives may call: declarations, changes to the program, and loading and reading files.

dynamic(Spec) :- '$declare'(dynamic, Spec).
thread_local(Spec) :- '$declare'(dynamic, Spec).
discontiguous(Spec) :- '$declare'(discontiguous, Spec).
multifile(Spec) :- '$declare'(multifile, Spec).
table(Spec) :- '$declare'(table, Spec).
meta_predicate(Spec) :- '$declare'(meta_predicate, Spec).
module_transparent(Spec) :- '$declare'(module_transparent, Spec).
export(Spec) :- '$declare'(export, Spec).
public(_).
volatile(_).
set_random(_).
license(_).
set_stream(_, Property) :- ( Property = alias(_) -> '$refuse'('aliases of streams are not supported') ; true ).

retract(Clause) :-
    strip_module(Clause, M, C), ( nonvar(C), C = (Head :- Body) -> true ; Head = C, Body = true ),
    '$defined'(M:Head, _), '$make_dynamic'(M:Head), '$clause'(M:Head, Body, N), '$erase'(M:Head, N).
retractall(Head) :- '$make_dynamic'(Head), '$erase_all'(Head).
abolish(Spec) :- strip_module(Spec, M, Name/Arity), functor(Head, Name, Arity), '$erase_all'(M:Head).
abolish(Name, Arity) :- abolish(Name/Arity).
'$erase_all'(Head) :- \+ ( '$clause'(Head, _, N), '$erase'(Head, N), fail ).

nb_setval(Key, Value) :- must_be(atom, Key), '$store'(global(Key), Value).
flag(Key, Old, New) :- ( '$stored'(counter(Key), V) -> Old = V ; Old = 0 ), ( atom(New) -> N = New ; N is New ), '$store'(counter(Key), N).
gensym(Base, Atom) :- flag(gensym(Base), N, N + 1), M is N + 1, atom_concat(Base, M, Atom).
create_prolog_flag(Flag, Value, Options) :- ( memberchk(keep(true), Options), '$stored'(flag(Flag), _) -> true ; set_prolog_flag(Flag, Value) ).
set_prolog_flag(Spec, Value) :-
    strip_module(Spec, _, Flag), must_be(atom, Flag), must_be(nonvar, Value),
    (   '$flag'(Flag, Default, Others)
    ->  (   memberchk(Value, [Default|Others]) -> ( Others == [] -> true ; '$apply_flag'(Flag, Value) )
        ;   format(atom(Why), 'the value ~q of the Prolog flag ~q is not supported', [Value, Flag]), '$refuse'(Why)
        )
    ;   true
    ),
    '$store'(flag(Flag), Value).

initialization(G) :- '$after_load'(G).
initialization(G, When) :- ( When == now -> once(G) ; When == after_load -> '$after_load'(G) ; true ).

% A goal's cleanup runs after its first answer, so a second answer cannot be had.
call_cleanup(G, Cleanup) :- setup_call_cleanup(true, G, Cleanup).
setup_call_cleanup(Setup, G, Cleanup) :-
    once(Setup), '$counter'(C),
    (   catch(call(G), Ball, ( ignore(Cleanup), throw(Ball) ))
    *-> ( '$count'(C, 1) -> ignore(Cleanup) ; '$refuse'('backtracking into setup_call_cleanup/3 is not supported') )
    ;   ignore(Cleanup), fail
    ).

% Loading

[File|Files] :- consult([File|Files]).
consult(Spec) :- '$load_each'(Spec, again, all).
ensure_loaded(Spec) :- '$load_each'(Spec, once, all).
use_module(Spec) :- '$load_each'(Spec, once, all).
use_module(Spec, Imports) :- '$load_each'(Spec, once, Imports).
autoload(Spec) :- use_module(Spec).
autoload(Spec, Imports) :- use_module(Spec, Imports).
reexport(Spec) :- '$load_each'(Spec, reexport, all).
reexport(Spec, Imports) :- '$load_each'(Spec, reexport, Imports).
load_files(Spec) :- consult(Spec).
load_files(Spec, Options) :-
    (   member(Option, Options), \+ memberchk(Option, [if(_), imports(_), silent(_), encoding(_), must_be_module(_), qcompile(_), optimise(_)])
    ->  '$refuse'('this option of load_files/2 is not supported')
    ;   ( memberchk(if(When), Options), memberchk(When, [changed, not_loaded]) -> How = once ; How = again ),
        ( memberchk(imports(Imports), Options) -> true ; Imports = all ),
        ( memberchk(if(exists), Options), \+ exists_source(Spec) -> true ; '$load_each'(Spec, How, Imports) )
    ).
'$load_each'(Spec, _, _) :- var(Spec), !, '$instantiation_error'.
'$load_each'(Specs, How, Imports) :- is_list(Specs), !, forall('$own'(member(Spec, Specs)), '$load_each'(Spec, How, Imports)).
'$load_each'(M:Spec, How, Imports) :- !, '$declare'(discontiguous, M:[]), M:'$load_each'(Spec, How, Imports).
'$load_each'(Spec, _, _) :- nb_current('$provided', Name), '$file_stem'(Spec, Name), !.
'$load_each'(Spec, How, Imports) :- ( '$aliased'(Spec, Path), '$find_source'(Path, _) -> '$load'(Path, How, Imports) ; '$load'(Spec, How, Imports) ).
% Where file_search_path/2 and library_directory/1 say that Alias(Name) may be.
'$aliased'(Spec, Path) :-
    compound(Spec), Spec =.. [Alias, Name], member(Hook, [file_search_path(Alias, Folder), library_directory(Folder)]),
    ( Hook = library_directory(_) -> Alias == library ; true ), '$defined'(user:Hook, How), How \== system, call(user:Hook),
    ( compound(Folder), Folder =.. [Outer, Inner] -> Next =.. [Outer, Inner/Name], '$aliased'(Next, Path) ; Path = Folder/Name ).
exists_source(Spec) :- '$find_source'(Spec, _).
source_location(File, Line) :- '$load_context'(_, File, Line, _).
prolog_load_context(Key, Value) :-
    '$load_context'(Source, File, _, Module), file_directory_name(File, Folder),
    (   atom(Key), memberchk(Key-V, [source-Source, file-File, directory-Folder, module-Module, dialect-swi]) -> Value = V
    ;   '$refuse'('this key of prolog_load_context/2 is not supported')
    ).
source_file(Spec, File) :-
    strip_module(Spec, M, Head),
    ( callable(Head), '$file_of'(M:Head, Own) -> File = Own ; '$refuse'('source_file/2 is supported only for a predicate that the task defines') ).

% File names

working_directory(Old, New) :-
    absolute_file_name('.', Here), atom_concat(Here, /, Old),
    ( New == Old -> true ; '$refuse'('changing the working directory is not supported') ).
is_absolute_file_name(Path) :- sub_atom(Path, 0, _, _, /).
directory_file_path(Folder, Name, Path) :-
    (   var(Name) -> file_directory_name(Path, Folder), file_base_name(Path, Name)
    ;   ( is_absolute_file_name(Name) ; Folder == '.' ) -> Path = Name
    ;   sub_atom(Folder, _, _, 0, /) -> atom_concat(Folder, Name, Path)
    ;   atomic_list_concat([Folder, /, Name], Path)
    ).
'$path_parts'(Path, Front, Last) :-
    atomic_list_concat(All, /, Path), ( append(Parts, [''], All), Parts = [_, _|_] -> true ; Parts = All ), once(append(Front, [Last], Parts)).
file_base_name(Path, Name) :- '$path_parts'(Path, _, Name).
file_directory_name(Path, Folder) :- '$path_parts'(Path, Front, _), ( Front == [] -> Folder = '.' ; Front == [''] -> Folder = (/) ; atomic_list_concat(Front, /, Folder) ).
file_name_extension(Base, Extension, Name) :-
    (   var(Name)
    ->  ( atom_concat('.', Bare, Extension) -> true ; atom_string(Bare, Extension) ),
        ( ( Bare == '' ; file_name_extension(_, Bare, Base) ) -> atom_string(Name, Base) ; atomic_list_concat([Base, '.', Bare], Name) )
    ;   atomic_list_concat(Parts, '.', Name), append(Front, [Last], Parts), Front \== [], \+ sub_atom(Last, _, _, _, /)
    ->  atomic_list_concat(Front, '.', Base), ( Extension = Last -> true ; atom_concat('.', Last, Extension) )
    ;   Base = Name, Extension = ''
    ).
absolute_file_name(Spec, Path, Options) :-
    (   member(Option, Options), \+ memberchk(Option, [relative_to(_), file_type(prolog), access(read), access(exist), file_errors(_)])
    ->  '$refuse'('this option of absolute_file_name/3 is not supported')
    ;   memberchk(relative_to(Base), Options), \+ is_absolute_file_name(Spec)
    ->  ( exists_directory(Base) -> Folder = Base ; file_directory_name(Base, Folder) ), Full = Folder/Spec
    ;   Full = Spec
    ),
    (   memberchk(file_type(prolog), Options) -> '$find_source'(Full, Found)
    ;   ( atomic(Full), \+ is_absolute_file_name(Full), prolog_load_context(directory, Own), exists_file(Own/Full) -> Best = Own/Full ; Best = Full ),
        absolute_file_name(Best, Found), ( memberchk(access(_), Options) -> exists_file(Found) ; true )
    ), !, Path = Found.
absolute_file_name(Spec, _, Options) :- \+ memberchk(file_errors(fail), Options), existence_error(source_sink, Spec).

% Reading

open(File, Mode, Stream) :- open(File, Mode, Stream, []).
open(File, Mode, '$stream'(N), Options) :-
    ( Mode == read, \+ ( member(Option, Options), Option \= encoding(_) ) -> '$open'(File, N) ; '$refuse'('open/3 is supported only for reading text') ).
'$input'(Stream, N) :- ( nonvar(Stream), Stream = '$stream'(N), integer(N) -> true ; '$refuse'('reading is supported only from a file that was opened') ).
close(Stream) :- '$input'(Stream, N), '$close'(N).
see(File) :- open(File, read, Stream), '$store'(input, Stream).
seen :- ( '$stored'(input, Stream), Stream \== user -> close(Stream), '$store'(input, user) ; true ).
read(Term) :- ignore('$stored'(input, Stream)), read(Stream, Term).
read(Stream, Term) :- '$input'(Stream, N), '$read'(N, Term).
read_term(Stream, Term, Options) :- ( Options == [] -> read(Stream, Term) ; '$refuse'('options of read_term/3 are not supported') ).
at_end_of_stream(Stream) :- '$input'(Stream, N), '$at_end'(N).
read_line_to_string(Stream, Line) :- '$input'(Stream, N), '$read_line'(N, string, Line).
read_line_to_codes(Stream, Line) :- '$input'(Stream, N), '$read_line'(N, codes, Line).
read_file_to_terms(Spec, Terms, _) :- absolute_file_name(Spec, File, [access(read)]), open(File, read, Stream), '$read_all'(Stream, All), close(Stream), Terms = All.
'$read_all'(Stream, Terms) :- read(Stream, T), ( T == end_of_file -> Terms = [] ; Terms = [T|Ts], '$read_all'(Stream, Ts) ).
% A front end may stand in for a file, such as Metagol's own.
'$file_stem'(Spec, Stem) :- ( Spec = library(Last) ; Spec = _/Last ), !, '$file_stem'(Last, Stem).
'$file_stem'(Spec, Stem) :- atomic(Spec), file_base_name(Spec, Base), ( Base == Stem -> true ; atom_concat(Stem, '.pl', Base) ).
