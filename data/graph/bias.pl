head_pred(reaches,2).
body_pred(edge,2).
body_pred(marked,1).
enable_recursion.
max_vars(4).
max_body(4).
