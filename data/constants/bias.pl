head_pred(loses,1). type(loses,(hand,)).
body_pred(card,3).  type(card,(hand,rank,suit)).
magic_value_type(rank). magic_value_type(suit).
max_body(3).
