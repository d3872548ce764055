enable_pi.
max_clauses(3).
max_vars(3).
max_body(2).

head_pred(trip,2). body_pred(bus,2). body_pred(train,2).
