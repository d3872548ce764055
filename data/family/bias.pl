head_pred(grandmother,2). body_pred(parent,2). body_pred(female,1).
