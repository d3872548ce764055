:- use_module(library(metagol)).

body_pred(mother/2).
body_pred(father/2).

metarule(identity, [P,Q], [P,A,B], [[Q,A,B]]).
metarule(tailrec, [P,Q], [P,A,B], [[Q,A,C],[P,C,B]]).

mother(ada,ben). mother(cleo,dev). mother(eve,fay).
father(ben,cleo). father(dev,eve). father(gus,ben).

:- learn([ancestor(ada,ben), ancestor(ben,cleo), ancestor(gus,dev), ancestor(ada,fay)],
         [ancestor(ben,ada), ancestor(ada,gus), ancestor(fay,cleo)]).
