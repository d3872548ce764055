% This bias has two faults, which docs/steering.md finds and mends.
head_pred(reaches,2).
body_pred(flight,2).
body_pred(lies_in,2).
type(reaches,(city,country)).
type(flight,(airport,airport)).
type(lies_in,(city,country)).
