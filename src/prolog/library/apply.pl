% Applying a goal to the items of lists.

maplist(G, A) :- '$map'(A, G).
maplist(G, A, B) :- '$map'(A, B, G).
maplist(G, A, B, C) :- '$map'(A, B, C, G).
maplist(G, A, B, C, D) :- '$map'(A, B, C, D, G).
'$map'([], _).
'$map'([A|As], G) :- call(G, A), '$map'(As, G).
'$map'([], [], _).
'$map'([A|As], [B|Bs], G) :- call(G, A, B), '$map'(As, Bs, G).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], G) :- call(G, A, B, C), '$map'(As, Bs, Cs, G).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], G) :- call(G, A, B, C, D), '$map'(As, Bs, Cs, Ds, G).
partition(_, [], [], []).
partition(G, [H|T], In, Out) :- ( call(G, H) -> In = [H|I], Out = O ; In = I, Out = [H|O] ), partition(G, T, I, O).
partition(_, [], [], [], []).
partition(G, [H|T], Less, Equal, Greater) :-
    call(G, H, Order),
    (   Order = (<) -> Less = [H|L], partition(G, T, L, Equal, Greater)
    ;   Order = (=) -> Equal = [H|E], partition(G, T, Less, E, Greater)
    ;   Order = (>) -> Greater = [H|R], partition(G, T, Less, Equal, R)
    ;   '$domain_error'(oneof([<, =, >]), Order)
    ).
include(G, L, In) :- partition(G, L, In, _).
exclude(G, L, Out) :- partition(G, L, _, Out).
convlist(_, [], []).
convlist(G, [H|T], L) :- ( call(G, H, X) -> L = [X|R] ; L = R ), convlist(G, T, R).
foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).
foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], V0, V) :- call(G, A, B, C, V0, V1), foldl(G, As, Bs, Cs, V1, V).
scanl(G, L, V0, [V0|Vs]) :- '$scan'(L, G, V0, Vs).
'$scan'([], _, _, []).
'$scan'([A|As], G, V0, [V|Vs]) :- call(G, A, V0, V), '$scan'(As, G, V, Vs).
