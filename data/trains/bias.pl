head_pred(east,1). type(east,(train,)). direction(east,(in,)).
body_pred(has_car,2). type(has_car,(train,car)). direction(has_car,(in,out)).
body_pred(has_load,2). type(has_load,(car,load)). direction(has_load,(in,out)).
trait((short;long;two_wheels;three_wheels;open;closed;flat),car).
trait((circle;triangle;square;hexagon),load).
body_pred(P,1) :- trait(P,_).
type(P,(T,)) :- trait(P,T).
direction(P,(in,)) :- trait(P,_).
max_vars(5).
max_body(7).
