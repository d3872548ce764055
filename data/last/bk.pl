head([H|_],H).
tail([_|T],T).
empty([]).
even(N) :- integer(N), N mod 2 =:= 0.
