// What loading leaves in the database, here and in SWI-Prolog.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "prolog/consult.hpp"
#include "prolog/term_text.hpp"
#include "support/shell.hpp"

namespace musper::prolog {
namespace {

struct Loading {
  std::string name;
  /// main.pl, and then a.pl and b.pl.
  std::vector<std::string> files;
  /// The answers of p/1.
  std::string answers;
};

std::vector<Loading> loadings() {
  return {
      {"AssertAndRetract",
       {":- dynamic p/1. p(1). p(2). p(3). :- retract(p(2)), asserta(p(0)), assertz(p(4))."},
       "[0,1,3,4]"},
      {"ACallSeesTheClausesOfItsStart",
       {":- dynamic p/1. p(1). p(2). :- forall(p(X), (Y is X * 10, asserta(p(Y)), assertz(p(Y))))."},
       "[20,10,1,2,10,20]"},
      {"Counter",
       {":- dynamic p/1. p(0). :- forall(between(1, 20000, _), (retract(p(N)), M is N + 1, assertz(p(M))))."},
       "[20000]"},
      {"AnIndexFollowsAsserts",
       {":- dynamic q/1. :- forall((between(1, 50, X), Y is X mod 20, \\+ q(Y)), assertz(q(Y))). p(N) :- "
        "aggregate_all(count, q(_), N)."},
       "[20]"},
      {"AStaticPredicateCannotChange",
       {"p(1). :- assertz(p(2)). :- retract(p(1)). :- fail. :- undefined_goal. p(3)."},
       "[1,3]"},
      {"InitializationWaitsForTheFile",
       {":- dynamic p/1. :- initialization(fill). fill :- q(X), assertz(p(X)). q(1)."},
       "[1]"},
      {"ALaterFileRedefines", {":- [a, b].", "p(1).", "p(2)."}, "[2]"},
      {"Multifile", {":- multifile p/1. :- [a, b].", "p(1).", ":- multifile p/1. p(2)."}, "[1,2]"},
      {"IncludeAddsAndConsultReplaces",
       {":- include(a). :- include(a). :- consult(b), consult(b). p(X) :- q(X).", "p(1).", "q(2)."},
       "[1,1,2]"},
      {"EnsureLoadedLoadsOnce",
       {":- dynamic p/1. :- ensure_loaded(a), ensure_loaded(a).", ":- assertz(p(1)). q."},
       "[1]"},
      {"PrivatePredicates",
       {":- use_module(a), use_module(b). h(0). p(X) :- h(X) ; x(X) ; y(X) ; a:h(X).",
        ":- module(a, [x/1]). h(1). x(X) :- findall(Y, h(Y), [X]).",
        ":- module(b, [y/1]). h(2). y(X) :- G = h, maplist(G, [X])."},
       "[0,1,2,1]"},
      {"MetaPredicate",
       {":- use_module(a). h(0). p(X) :- mine(h, X) ; yours(h, X).",
        ":- module(a, [mine/2, yours/2]). :- meta_predicate yours(1, ?). h(1). mine(G, X) :- call(G, X). "
        "yours(G, X) :- call(G, X)."},
       "[1,0]"},
      {"ImportLists",
       {":- use_module(a, [q/1 as p]). :- use_module(b, except([p/1])).", ":- module(a, [q/1]). q(1).",
        ":- module(b, [p/1]). p(2)."},
       "[1]"},
      {"Reexport",
       {":- use_module(a).", ":- module(a, []). :- reexport(b).",
        ":- module(b, [p/1]). p(X) :- member(X, [1])."},
       "[1]"},
      {"AModuleSeesUser", {"q(1). :- use_module(a).", ":- module(a, [p/1]). p(X) :- q(X)."}, "[1]"},
      {"ExportedOperators",
       {":- use_module(a). p(X) :- X = (a ~> b) ; current_op(X, _, ~~).",
        ":- module(a, [op(700, xfx, ~>)]). :- op(200, xfy, ~~)."},
       "[a~>b]"},
      {"RedefinedLibraryPredicate",
       {"append(_, _, mine). member(mine, _). p(X) :- append([], [], X) ; flatten([[a]], X) ; memberchk(X, "
        "[b])."},
       "[mine,[a],b]"},
      {"IsoBuiltinsStay", {"atom_length(_, mine). p(X) :- atom_length(ab, X)."}, "[2]"},
      {"DoubleQuotesByModule",
       {":- set_prolog_flag(double_quotes, chars). :- [a], use_module(b). p(X) :- x(X) ; y(X).", "x(\"a\").",
        ":- module(b, [y/1]). y(\"b\")."},
       "[[a],\"b\"]"},
      {"UnknownFails", {":- set_prolog_flag(unknown, fail). p(1) :- \\+ nothing."}, "[1]"},
      {"ConditionalCompilation",
       {":- if(fail). p(1). :- if(true). p(2). :- endif. :- elif(current_prolog_flag(dialect, swi)). p(3). "
        ":- else. p(4). :- endif."},
       "[3]"},
      {"TermExpansion", {"term_expansion(both(A, B), [p(A), (p(X) :- X is B)]). both(1, 1 + 1)."}, "[1,2]"},
      {"GlobalVariables",
       {":- dynamic p/1. :- nb_setval(k, 5), flag(n, _, 2), flag(n, N, N + 1), flag(n, M, M), assertz(p(M)). "
        "p(X) :- nb_getval(k, X)."},
       "[3,5]"},
      {"ReadingAFile",
       {":- dynamic p/1. :- prolog_load_context(directory, D), directory_file_path(D, 'a.pl', F),\n"
        "setup_call_cleanup(open(F, read, S), (repeat, read(S, T), (T == end_of_file -> ! ; assertz(p(T)), "
        "fail)), close(S)).",
        "one. two(2)."},
       "[one,two(2)]"},
      {"SearchPath",
       {":- prolog_load_context(directory, D), assertz(file_search_path(data, D)). :- consult(data(a)).",
        "p(1)."},
       "[1]"},
      {"AMissingFileCanBeCaught", {":- catch(consult(missing), _, consult(a)).", "p(1)."}, "[1]"},
      {"LookingAtTheProgram",
       {"q(1). q(X) :- r(X). p(B) :- clause(q(2), B). p(N) :- current_predicate(q/N). p(no) :- \\+ "
        "current_predicate(r/1)."},
       "[r(2),1,no]"},
      {"HarmlessDirectives",
       {":- set_random(seed(1)). :- get_time(T), format('~i', [T]). :- use_module(library(random)). "
        "unused(X) :- random(X), X = 1r2. p(1)."},
       "[1]"},
  };
}

class Load : public testing::TestWithParam<Loading>, public testing_support::Scratch {};

TEST_P(Load, LeavesWhatSwiPrologLeaves) {
  for (size_t at = 0; at < GetParam().files.size(); ++at)
    write(std::array{"main.pl", "a.pl", "b.pl"}.at(at), GetParam().files[at] + "\n");
  Database database;
  Warnings warnings;
  Consulter(database, warnings).consult(read_source(path() / "main.pl", warnings));
  TermStore& terms = database.terms;
  Machine machine(database, terms);
  std::vector<Term> answers;
  machine.solve({terms.compound(terms.atom("p"), {terms.variable(0)}), 10'000}, [&] {
    answers.push_back(machine.instance(terms.variable(0)));
    return true;
  });
  EXPECT_EQ(term_text(terms, database.operators, terms.list(answers), {.quoted = true}), GetParam().answers);
  if (!has_program("swipl")) GTEST_SKIP() << "swipl is not installed";
  EXPECT_EQ(run("swipl -q -g 'consult(main), findall(X, p(X), L), writeq(L)' -t halt").out,
            GetParam().answers);
}

INSTANTIATE_TEST_SUITE_P(Files, Load, testing::ValuesIn(loadings()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace musper::prolog
