pos(trip(a,c)). pos(trip(d,f)). pos(trip(g,i)). pos(trip(j,l)).
neg(trip(a,b)). neg(trip(j,k)). neg(trip(a,m)). neg(trip(a,f)). neg(trip(c,a)). neg(trip(d,l)). neg(trip(j,c)).
neg(trip(g,c)). neg(trip(b,n)).
