% answers(Line, Template, Goal, AllAnswers), as SWI-Prolog 9 gives them.
:- encoding(utf8).
:- style_check(-singleton).
answers(4, X, (member(X,[1,2,3]), X > 1, !), [2]).
answers(5, X, (member(X,[1,2,3]), (X =:= 2 -> fail ; true)), [1,3]).
answers(6, X, (member(X,[1,2]) *-> true ; X = none), [1,2]).
answers(7, X, (fail *-> X = a ; X = b), [b]).
answers(8, X, (member(X,[a,b]), \+ X = a), [b]).
answers(9, X, (member(X,[a,b]), not(X == b)), [a]).
answers(10, X, (member(X,[1,2]), call((!, true))), [1,2]).
answers(11, X, (G = member(X), call(G,[p,q])), [p,q]).
answers(12, X, (member(X,[[1,2],[2,4]]), forall(member(Y,X), Y mod 2 =:= 0)), [[2,4]]).
answers(13, X, once(member(X,[1,2])), [1]).
answers(14, X, (ignore(fail), X = 1), [1]).
answers(15, X, catch(throw(ball(1)), ball(X), true), [1]).
answers(16, X, catch(_ is foo + 1, error(type_error(X,_),_), true), [evaluable]).
answers(17, X, catch(_ is 1 / 0, error(evaluation_error(X),_), true), [zero_divisor]).
answers(18, X, catch(_ is _ + 1, error(X,_), true), [instantiation_error]).
answers(19, X, catch((member(X,[1,2]), X > 1), _, fail), [2]).
answers(20, X, findall(A-B, append(A,B,[1,2]), X), [[[]-[1,2],[1]-[2],[1,2]-[]]]).
answers(21, K-X, bagof(V, member(K-V,[b-1,a-2,b-3]), X), [a-[2],b-[1,3]]).
answers(22, X, setof(V, K^member(K-V,[b-3,a-2,b-3]), X), [[2,3]]).
answers(23, X, bagof(V, member(V,[]), X), []).
answers(24, X, aggregate_all(count, member(_,[a,b,a]), X), [3]).
answers(25, X, aggregate_all(sum(V), member(V,[1,2.5]), X), [3.5]).
answers(26, X, aggregate_all(max(V), member(V,[1,7,3]), X), [7]).
answers(27, X, aggregate_all(min(V), member(V,[]), X), []).
answers(28, X, aggregate_all(max(V,W), member(V-W,[1-a,7-b]), X), [max(7,b)]).
answers(29, X, aggregate_all(set(V), member(V,[c,a,c]), X), [[a,c]]).
answers(30, X, aggregate_all(bag(V), member(V,[c,a,c]), X), [[c,a,c]]).
answers(31, X, (member(X,[a,1,1.0,"s",f(x),[],[1]]), atomic(X)), [a,1,1.0,"s",[]]).
answers(32, X, (member(X,[a,1,"s",f(x),[]]), atom(X)), [a]).
answers(33, X, (member(X,[a,1,"s",f(x),[1]]), callable(X)), [a,f(x),[1]]).
answers(34, X, (member(X,[[],[1],[a|b],x]), is_list(X)), [[],[1]]).
answers(35, X, msort([f(x),b,2,1.0,1,"s",a,g(a,b),[1],0.5], X), [[0.5,1.0,1,2,"s",a,b,f(x),[1],g(a,b)]]).
answers(36, X, compare(X, f(a,b), g(a)), [>]).
answers(37, X, compare(X, 1, 1.0), [>]).
answers(38, X, (member(X,[1,1.0]), X =:= 1), [1,1.0]).
answers(39, X, sort(0, @>=, [1,3,2,3], X), [[3,3,2,1]]).
answers(40, X, sort(1, @<, [f(2,a),f(1,b),f(2,c)], X), [[f(1,b),f(2,a)]]).
answers(41, X, keysort([b-1,a-2,b-0], X), [[a-2,b-1,b-0]]).
answers(42, X, predsort(compare, [3,1,2,1], X), [[1,2,3]]).
answers(43, X, (member(E,[7/2,6/2,-7//2,-7 mod 2,-7 rem 2,7 div -2,7 mod -2]), X is E), [3.5,3,-3,1,-1,-4,-1]).
answers(44, X, (member(E,[2**3,2** -1,2^10,2.0^2,2**0.5,0^0,-1^3]), X is E), [8,0.5,1024,4.0,1.4142135623730951,1,-1]).
answers(45, X, (member(E,[round(2.5),round(-2.5),truncate(-1.7),floor(-1.2),ceiling(1.2),integer(2.5)]), X is E), [3,-3,-1,-2,2,3]).
answers(46, X, (member(E,[abs(-3),sign(-2.0),min(1,2.0),max(1,2.0),gcd(12,-18),msb(1000),5/\3,5\/3,5 xor 3,\ 5]), X is E), [3,-1.0,1,2.0,6,9,1,7,6,-6]).
answers(47, X, (member(E,[1<<4,-16>>2,-1>>70,sqrt(16),exp(0),float(3),pi,atan2(1,1),[97]]), X is E), [16,-4,-1,4.0,1.0,3.0,3.141592653589793,0.7853981633974483,97]).
answers(48, X, (member(E,[9223372036854775807+1,2**100,-(2**64)//3,1<<70,(2**80) mod 1000,2**65-2**65+1]), X is E), [9223372036854775808,1267650600228229401496703205376,-6148914691236517205,1180591620717411303424,176,1]).
answers(49, X, (X is 2**70, X > 2**70-1, integer(X)), [1180591620717411303424]).
answers(50, X, X is truncate(1.0e20), [100000000000000000000]).
answers(51, X, X is 2^(-1), [0.5]).
answers(52, X, X is 1.0e308*10, error).
answers(53, X, X is 1.5 mod 2, error).
answers(54, X, X is log(0), error).
answers(55, X, X is sqrt(-1), error).
answers(56, X, succ(X,4), [3]).
answers(57, X, succ(X,0), []).
answers(58, X, succ(9223372036854775807,X), [9223372036854775808]).
answers(59, X, succ(a,X), error).
answers(60, X, succ(X,_), error).
answers(61, X, plus(2,X,5), [3]).
answers(62, X, between(1,3,X), [1,2,3]).
answers(63, X, (between(1,inf,X), X > 2, !), [3]).
answers(64, X, between(1,a,X), error).
answers(65, X, length([a,b],X), [2]).
answers(66, X, (length(L,X), X >= 2, !, L = [_,_]), [2]).
answers(67, X, length(a,X), error).
answers(68, X, atom_length(hello,X), [5]).
answers(69, X, atom_length(12.5,X), [4]).
answers(70, X, atom_codes(abc,X), [[97,98,99]]).
answers(71, X, atom_chars(X,[a,b]), [ab]).
answers(72, X, atom_chars(12,X), [['1','2']]).
answers(73, X, number_codes(X,"  42"), [42]).
answers(74, X, (member(A,['12','1.5','0x1F',abc,'-3']), atom_number(A,X)), [12,1.5,31,-3]).
answers(75, X, char_code(X,97), [a]).
answers(76, X, atom_string(abc,X), ["abc"]).
answers(77, X, string_chars(X,[a,b]), ["ab"]).
answers(78, X, string_codes("ab",X), [[97,98]]).
answers(79, X, string_to_atom("ab",X), [ab]).
answers(80, X, number_string(X,"7"), [7]).
answers(81, X, upcase_atom('école',X), ['ÉCOLE']).
answers(82, X-Y, atom_concat(X,Y,ab), [''-ab,a-b,ab-'']).
answers(83, X, string_concat("a",1,X), ["a1"]).
answers(84, X, sub_atom(hello,1,3,_,X), [ell]).
answers(85, X, sub_atom(abab,X,_,_,ab), [0,2]).
answers(86, X, atomic_list_concat([a,1,"s"],X), [a1s]).
answers(87, X, atomic_list_concat(X,'-','a-b--c'), [[a,b,'',c]]).
answers(88, X, split_string("a, b,c",","," ",X), [["a","b","c"]]).
answers(89, X, (member(X,[a,'A','1',' ']), char_type(X,alpha)), [a,'A']).
answers(90, X, char_type('7',digit(X)), [7]).
answers(91, X, f(a,b) =.. X, [[f,a,b]]).
answers(92, X, X =.. [g,1], [g(1)]).
answers(93, X-Y, functor(f(a,b),X,Y), [f-2]).
answers(94, X, (functor(X,f,2), X = f(1,2)), [f(1,2)]).
answers(95, X-Y, arg(X,f(a,b),Y), [1-a,2-b]).
answers(96, X, (copy_term(f(A,A,_),X), X = f(1,_,2)), [f(1,1,2)]).
answers(97, X, (dif(a,b), X = 1), [1]).
answers(98, X, (f(A,B) =@= f(B,A), X = 1), [1]).
answers(99, X, unify_with_occurs_check(X,f(X)), []).
answers(100, X, (term_variables(f(A,g(B,A)),X), A = 1, B = 2), [[1,2]]).
answers(101, X, append([[1],[],[2,3]],X), [[1,2,3]]).
answers(102, X-Y, select(X,[a,b],Y), [a-[b],b-[a]]).
answers(103, X, select(b,[a,b],z,X), [[a,z]]).
answers(104, X, permutation([1,2,3],X), [[1,2,3],[1,3,2],[2,1,3],[2,3,1],[3,1,2],[3,2,1]]).
answers(105, X-Y, nth0(X,[a,b],Y), [0-a,1-b]).
answers(106, X, nth1(2,[a,b],X), [b]).
answers(107, X, nth1(1,[a,b],_,X), [[b]]).
answers(108, X, last([1,2],X), [2]).
answers(109, X, reverse([1,2,3],X), [[3,2,1]]).
answers(110, X, memberchk(a-X,[b-1,a-2,a-3]), [2]).
answers(111, X, delete([a,b,a],a,X), [[b]]).
answers(112, X, subtract([1,2,3],[2],X), [[1,3]]).
answers(113, X, intersection([1,2,3],[3,1],X), [[1,3]]).
answers(114, X, union([1,2],[2,3],X), [[1,2,3]]).
answers(115, X, list_to_set([b,a,b],X), [[b,a]]).
answers(116, X, flatten([1,[2,[],[3]]],X), [[1,2,3]]).
answers(117, X, numlist(2,4,X), [[2,3,4]]).
answers(118, X, sum_list([1,2.5],X), [3.5]).
answers(119, X, max_list([1,3,2],X), [3]).
answers(120, X, min_member(X,[b,a]), [a]).
answers(121, X-Y, nextto(X,Y,[1,2,3]), [1-2,2-3]).
answers(122, X, clumped([a,a,b],X), [[a-2,b-1]]).
answers(123, X-Y, pairs_keys_values([a-1,b-2],X,Y), [[a,b]-[1,2]]).
answers(124, X, ord_union([a,c],[b,c],X), [[a,b,c]]).
answers(125, X, maplist(succ,[1,2],X), [[2,3]]).
answers(126, X, maplist([A,B]>>(B is A*2),[1,2],X), [[2,4]]).
answers(127, X, include(<(1),[1,2,3],X), [[2,3]]).
answers(128, X, exclude(==(a),[a,b],X), [[b]]).
answers(129, X-Y, partition(>(2),[1,2,3],X,Y), [[1]-[2,3]]).
answers(130, X, foldl(plus,[1,2,3],0,X), [6]).
answers(131, X, phrase(greeting(X),[hello,world]), [world]).
answers(132, X, phrase(digits(X),`12`), [[49,50]]).
answers(133, X, X likes _, [ada]).
answers(134, X, sumlist([1,2],X), [overridden]).
answers(135, X, setof(Y,linked(a,Y),X), [[a,b,c]]).
answers(136, X, counter(X), []).
answers(137, X, X = [0'a,0b101,0o17,1.0e3,"a\n",'it''s','\x41\',- 1,-(1),1-2-3,2^3^4,{a,b},- a,\+a], [[97,5,15,1000.0,"a\n",'it\'s','A',- 1,- 1,1-2-3,2^3^4,{a,b},-a,\+a]]).
answers(138, X, (T = (a:-b,c;d->e), T =.. X), [[:-,a,(b,c;d->e)]]).
answers(139, X-Y, append([1,2], X, [Y,2,3]), [[3]-1]).
answers(140, X, (append([1,2], [3], [1|X]) ; append([1|b], [], X) ; append([1,2], X, [1,3])), [[2,3]]).
answers(141, X, (9007199254740993 =:= 9007199254740992.0 -> X = equal ; X = unequal), [equal]).
answers(142, X, (100000000000000000001 > 1.0e20 -> X = above ; X = not_above), [not_above]).
answers(143, X, compare(X, 9007199254740995, 9007199254740996.0), [>]).
answers(144, X, X is max(9007199254740993, 9007199254740992.0), [9007199254740992.0]).
answers(145, X, (member(X, [Ⓐ, ², é, +Ⓐ]), atom(X)), ['Ⓐ', '²', 'é', '+Ⓐ']).
