pos(loses(h1)). pos(loses(h2)). pos(loses(h3)).
neg(loses(h4)). neg(loses(h5)). neg(loses(h6)). neg(loses(h7)).
neg(loses(h8)). neg(loses(h9)). neg(loses(h10)). neg(loses(h11)).
