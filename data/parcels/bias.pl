head_pred(late,1).     type(late,(id,)).
body_pred(parcel,3).   type(parcel,(id,real,service)).
magic_value_type(service).
numerical_pred(geq,2). type(geq,(real,real)).
numerical_pred(leq,2). type(leq,(real,real)).
max_body(3).
