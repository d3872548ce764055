% Association lists: AVL trees, in SWI-Prolog's form. A tree is t, or t(Key, Value, Tilt, Left, Right), where
% Tilt is < if the left side is the deeper, > if the right is, and otherwise -.

empty_assoc(t).
is_assoc(T) :- nonvar(T), '$avl_depth'(T, _), assoc_to_keys(T, Ks), is_ordset(Ks).
'$avl_depth'(T, D) :-
    nonvar(T),
    (   T == t -> D = 0
    ;   T = t(_, _, Tilt, L, R), '$avl_depth'(L, DL), '$avl_depth'(R, DR), abs(DL - DR) < 2, '$tilt'(DL, DR, Own), Tilt == Own, D is max(DL, DR) + 1
    ).
'$tilt'(DL, DR, Tilt) :- ( DL > DR -> Tilt = (<) ; DL < DR -> Tilt = (>) ; Tilt = (-) ).
'$assoc'(T) :- ( nonvar(T), ( T == t ; T = t(_, _, _, _, _) ) -> true ; '$type_error'(assoc, T) ).
'$tree'(T) :- ( nonvar(T), ( T == t ; T = t(_, _, _, _, _) ) -> true ; '$no_rule'(T) ).

get_assoc(K, T, V) :- '$assoc'(T), '$get'(T, K, V).
'$get'(t(K0, V0, _, L, R), K, V) :- ( K == K0 -> V = V0 ; K @< K0 -> '$get'(L, K, V) ; '$get'(R, K, V) ).
gen_assoc(K, T, V) :- nonvar(K), !, get_assoc(K, T, V).
gen_assoc(K, T, V) :- '$tree'(T), assoc_to_list(T, Ps), member(K-V, Ps).
assoc_to_list(T, Ps) :- '$in_order'(T, Ps, []).
assoc_to_keys(T, Ks) :- assoc_to_list(T, Ps), pairs_keys(Ps, Ks).
assoc_to_values(T, Vs) :- assoc_to_list(T, Ps), pairs_values(Ps, Vs).
'$in_order'(t, Ps, Ps).
'$in_order'(t(K, V, _, L, R), Ps, Rest) :- '$in_order'(L, Ps, [K-V|Mid]), '$in_order'(R, Mid, Rest).
min_assoc(T, K, V) :- '$tree'(T), assoc_to_list(T, [K-V|_]).
max_assoc(T, K, V) :- '$tree'(T), assoc_to_list(T, Ps), last(Ps, K-V).
map_assoc(G, T) :- '$tree'(T), assoc_to_values(T, Vs), maplist(G, Vs).
map_assoc(G, T0, T) :- '$tree'(T0), '$map_tree'(T0, G, T).
'$map_tree'(t, _, t).
'$map_tree'(t(K, V0, Tilt, L0, R0), G, t(K, V, Tilt, L, R)) :- '$map_tree'(L0, G, L), call(G, V0, V), '$map_tree'(R0, G, R).

list_to_assoc(Ps, T) :- keysort(Ps, Sorted), ( '$rising_keys'(Sorted) -> '$tree_of'(Sorted, T) ; '$domain_error'(unique_key_pairs, Ps) ).
ord_list_to_assoc(Ps, T) :- keysort(Ps, _), ( '$rising_keys'(Ps) -> '$tree_of'(Ps, T) ; '$domain_error'(key_ordered_pairs, Ps) ).
'$rising_keys'(Ps) :- pairs_keys(Ps, Ks), is_ordset(Ks).
'$tree_of'(Ps, T) :- length(Ps, N), '$build_tree'(N, Ps, [], _, T0), T = T0.
'$build_tree'(0, Ps, Ps, 0, t) :- !.
'$build_tree'(N, Ps, Rest, Depth, t(K, V, Tilt, L, R)) :-
    OnLeft is N // 2, OnRight is N - 1 - OnLeft,
    '$build_tree'(OnLeft, Ps, [K-V|Mid], DL, L), '$build_tree'(OnRight, Mid, Rest, DR, R),
    '$tilt'(DL, DR, Tilt), Depth is DL + 1.

% The last argument of each helper below is how the tree's depth changed: -1, 0 or 1.
put_assoc(K, T0, V, T) :- '$tree'(T0), '$put'(T0, K, V, T1, _), T = T1.
'$put'(t, K, V, t(K, V, -, t, t), 1).
'$put'(t(K0, V0, Tilt, L, R), K, V, T, Change) :-
    (   K == K0 -> T = t(K, V, Tilt, L, R), Change = 0
    ;   K @< K0 -> '$put'(L, K, V, L1, C), '$retilt'(t(K0, V0, Tilt, L1, R), C, 0, T, Change)
    ;   '$put'(R, K, V, R1, C), '$retilt'(t(K0, V0, Tilt, L, R1), 0, C, T, Change)
    ).
del_min_assoc(T0, K, V, T) :- '$del_min'(T0, K, V, T1, _), T = T1.
del_max_assoc(T0, K, V, T) :- '$del_max'(T0, K, V, T1, _), T = T1.
del_assoc(K, T0, V, T) :- '$tree'(T0), '$del'(T0, K, V, T1, _), T = T1.
'$del_min'(t(K0, V0, Tilt, L, R), K, V, T, Change) :-
    ( L == t -> K-V = K0-V0, T = R, Change = -1 ; '$del_min'(L, K, V, L1, C), '$retilt'(t(K0, V0, Tilt, L1, R), C, 0, T, Change) ).
'$del_max'(t(K0, V0, Tilt, L, R), K, V, T, Change) :-
    ( R == t -> K-V = K0-V0, T = L, Change = -1 ; '$del_max'(R, K, V, R1, C), '$retilt'(t(K0, V0, Tilt, L, R1), 0, C, T, Change) ).
'$del'(t(K0, V0, Tilt, L, R), K, V, T, Change) :-
    (   K @< K0 -> '$del'(L, K, V, L1, C), '$retilt'(t(K0, V0, Tilt, L1, R), C, 0, T, Change)
    ;   K @> K0 -> '$del'(R, K, V, R1, C), '$retilt'(t(K0, V0, Tilt, L, R1), 0, C, T, Change)
    ;   V = V0,
        (   L == t -> T = R, Change = -1
        ;   R == t -> T = L, Change = -1
        ;   Tilt == (>) -> '$del_min'(R, K1, V1, R1, C), '$retilt'(t(K1, V1, Tilt, L, R1), 0, C, T, Change)
        ;   '$del_max'(L, K1, V1, L1, C), '$retilt'(t(K1, V1, Tilt, L1, R), C, 0, T, Change)
        )
    ).

% Mends a node whose sides changed depth by CL and CR. Depths are counted from the old node's, as 0.
'$retilt'(t(K, V, Tilt, L, R), CL, CR, T, Change) :-
    '$side_depths'(Tilt, 0, DL0, DR0), DL is DL0 + CL, DR is DR0 + CR, '$balanced'(K, V, L-DL, R-DR, T-Change).
'$side_depths'(Tilt, D, DL, DR) :- ( Tilt == (>) -> DL is D - 2 ; DL is D - 1 ), ( Tilt == (<) -> DR is D - 2 ; DR is D - 1 ).
'$opened'(t(K, V, Tilt, L, R)-D, K, V, L-DL, R-DR) :- '$side_depths'(Tilt, D, DL, DR).
'$joined'(K, V, L-DL, R-DR, t(K, V, Tilt, L, R)-D) :- '$tilt'(DL, DR, Tilt), D is max(DL, DR) + 1.
'$balanced'(K, V, L-DL, R-DR, T) :-
    (   DL > DR + 1
    ->  '$opened'(L-DL, K1, V1, A-DA, B-DB),
        (   DA >= DB -> '$joined'(K, V, B-DB, R-DR, Right), '$joined'(K1, V1, A-DA, Right, T)
        ;   '$opened'(B-DB, K2, V2, B1, B2), '$joined'(K1, V1, A-DA, B1, Left), '$joined'(K, V, B2, R-DR, Right), '$joined'(K2, V2, Left, Right, T)
        )
    ;   DR > DL + 1
    ->  '$opened'(R-DR, K1, V1, A-DA, B-DB),
        (   DB >= DA -> '$joined'(K, V, L-DL, A-DA, Left), '$joined'(K1, V1, Left, B-DB, T)
        ;   '$opened'(A-DA, K2, V2, A1, A2), '$joined'(K, V, L-DL, A1, Left), '$joined'(K1, V1, A2, B-DB, Right), '$joined'(K2, V2, Left, Right, T)
        )
    ;   '$joined'(K, V, L-DL, R-DR, T)
    ).
