% What the goals in answers.pl call, and how they are judged. musper and SWI-Prolog both run this file.
:- encoding(utf8).
:- op(700, xfx, likes).
:- dynamic counter/1.
:- table linked/2.

ada likes logic.

link(a,b). link(b,a). link(b,c).
linked(X,Y) :- linked(X,Z), link(Z,Y).
linked(X,Y) :- link(X,Y).

greeting(Name) --> [hello], [Name].
digits([D|Ds]) --> [D], { code_type(D, digit) }, !, digits(Ds).
digits([]) --> [].

% A user's definition takes the place of the library's.
sumlist(_, overridden).

outcome(Template, Goal, Outcome) :- catch(findall(Template, Goal, Outcome), error(_, _), Outcome = error).

disagrees(Number) :- answers(Number, Template, Goal, Expected), \+ (outcome(Template, Goal, Found), Found == Expected).
