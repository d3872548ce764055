pos(ready(owls)). pos(ready(foxes)). pos(ready(hares)).
neg(ready(moles)). neg(ready(newts)). neg(ready(wrens)).
