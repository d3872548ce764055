head_pred(ready,1).
body_pred(member_of,2). body_pred(trained,1).
neg_bk((trained,)). enable_nepi.
max_vars(3). max_body(2).
