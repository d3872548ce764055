% Two legs, each by bus or by train, make a trip.
bus(a,b). bus(b,c). bus(d,e). bus(h,i). bus(m,n).
train(e,f). train(g,h). train(j,k). train(k,l). train(c,m).
