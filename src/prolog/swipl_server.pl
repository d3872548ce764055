% What SWI-Prolog runs under --swipl. It reads requests from descriptor 4, and replies on 5 with one line each:
%   messages            the errors that loading printed, as a list of message(File, Line, Text)
%   facts(Name, Arity)  facts(Heads) if the predicate has only facts, `undefined`, or else `procedure`
%   examples(Label)     the answers of pos/1 or neg/1, as a list of example(Atom, Line)
%   solve(Goal, Limit)  a list of answer(Goal), which may end in error(Ball) or undecided(Reason)
:- module(musper_server, []).
:- use_module([library(lists), library(solution_sequences)]).
:- dynamic loading/0, message/3, example/3.

serve(Files) :-
    open('/dev/fd/3', read, Lifeline, [bom(false)]), thread_create(end_with_parent(Lifeline), _, [detached(true)]),
    open('/dev/fd/4', read, In, [bom(false), encoding(utf8)]), open('/dev/fd/5', write, Out, [encoding(utf8)]),
    prompt(_, ''), open_null_stream(Null), open_string("", Empty), set_prolog_IO(Empty, Null, Null),
    Files = [Examples, Background], style_check(-discontiguous), style_check(-singleton), assertz(loading),
    load_files(user:Background, []), load_examples(Examples), retract(loading),
    repeat,
    read_term(In, Request, [module(system), double_quotes(string)]),
    (   Request == end_of_file -> !
    ;   once(reply(Request, Reply)),
        write_term(Out, Reply, [quoted(true), ignore_ops(true), cycles(true), blobs(portray), portray_goal(blob_name)]),
        format(Out, " .~n", []), flush_output(Out), fail
    ).

blob_name(Blob, _) :- format(atom(Name), "~w", [Blob]), writeq(Name).

end_with_parent(Lifeline) :- get_char(Lifeline, _), current_prolog_flag(pid, Me), format(atom(Kill), "kill -9 -~d", [Me]), shell(Kill).

:- multifile user:message_hook/3.
user:message_hook(Term, error, _) :-
    musper_server:loading, ( source_location(File, Line) -> true ; File = '', Line = 0 ),
    message_to_string(Term, Text), assertz(musper_server:message(File, Line, Text)).

% The examples get a module of their own, so the background keeps its predicates, even pos/1 and neg/1.
% What else the file defines becomes background knowledge.
load_examples(File) :-
    load_files(musper_examples:File, []),
    forall(( member(Label, [pos, neg]), Head =.. [Label, Atom], own(musper_examples:Head),
             clause(musper_examples:Head, Body, Clause), call(musper_examples:Body) ),
           ( ( clause_property(Clause, line_count(Line)) -> true ; Line = 0 ), assertz(example(Label, Atom, Line)) )),
    forall(( own(musper_examples:Head), \+ own(user:Head), functor(Head, Name, Arity) ),
           catch(user:import(musper_examples:Name/Arity), _, true)).

own(Module:Head) :- current_predicate(_, Module:Head), predicate_property(Module:Head, implementation_module(Module)).

reply(messages, Messages) :- findall(message(File, Line, Text), message(File, Line, Text), Messages).
reply(examples(Label), Examples) :- findall(example(Atom, Line), example(Label, Atom, Line), Examples).
reply(facts(Name, Arity), Reply) :-
    functor(Head, Name, Arity),
    (   \+ predicate_property(user:Head, defined) -> Reply = undefined
    ;   predicate_property(user:Head, number_of_rules(0)), \+ predicate_property(user:Head, foreign)
    ->  findall(Head, user:Head, Heads), Reply = facts(Heads)
    ;   Reply = procedure
    ).
reply(solve(Goal, Limit), Outcomes) :-
    ( ground(Goal) -> Call = once(user:Goal) ; Call = user:Goal ),
    retractall(outcome(_)),
    catch(call_with_inference_limit(record_answers(Call, Goal), Limit, Result), Ball, Result = raised(Ball)),
    findall(Outcome, ( outcome(Outcome) ; ending(Result, Outcome) ), Outcomes).

:- dynamic outcome/1.
record_answers(Call, Goal) :-
    \+ ( limit(100000, Call), \+ record_answer(Goal) ),
    predicate_property(outcome(_), number_of_clauses(Count)), Count < 100000, !.
record_answers(_, _) :- assertz(outcome(undecided(''))).
record_answer(Goal) :- term_attvars(Goal, []), acyclic_term(Goal), assertz(outcome(answer(Goal))).

ending(inference_limit_exceeded, undecided('')).
ending(raised(error(resource_error(_), _)), undecided('SWI-Prolog ran out of memory')) :- !.
ending(raised(error(Formal, _)), error(error(Plain, _))) :- !, copy_term(Formal, Plain, _).
ending(raised(Ball), error(Plain)) :- copy_term(Ball, Plain, _).
