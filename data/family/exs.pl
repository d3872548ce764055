pos(grandmother(ada,dev)). pos(grandmother(ada,eve)).
neg(grandmother(ada,ben)). neg(grandmother(ben,fay)). neg(grandmother(gus,eve)). neg(grandmother(cleo,dev)).
neg(grandmother(ada,fay)).
