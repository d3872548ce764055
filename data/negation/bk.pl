% member_of(Team, Person)
member_of(owls,ada). member_of(owls,ben).
member_of(foxes,ben). member_of(foxes,cleo). member_of(foxes,dev).
member_of(hares,dev).
member_of(moles,ada). member_of(moles,eve).
member_of(newts,eve). member_of(newts,fay).
member_of(wrens,cleo). member_of(wrens,gus). member_of(wrens,ada).
trained(ada). trained(ben). trained(cleo). trained(dev).
