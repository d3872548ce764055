"""Not Popper: the names that Popper 5's callers import, answered by the musper learner."""
