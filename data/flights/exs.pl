pos(reaches(oslo,norway)). pos(reaches(oslo,qatar)). pos(reaches(riga,azerbaijan)). pos(reaches(lima,ecuador)).
neg(reaches(doha,norway)). neg(reaches(oslo,peru)). neg(reaches(quito,peru)). neg(reaches(kyiv,latvia)).
