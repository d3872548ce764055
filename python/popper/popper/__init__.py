"""Not Popper: the names that Popper's callers import, answered by the musper learner."""
