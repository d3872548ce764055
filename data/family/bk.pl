parent(ada,ben). parent(ada,cleo). parent(ben,dev). parent(cleo,eve). parent(dev,fay). parent(gus,cleo).
female(ada). female(cleo). female(eve). female(fay).
