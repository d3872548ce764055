pos(final([4],4)).
pos(final([7,2,9],9)).
pos(final([5,8,1,6,3],3)).
pos(final([2,2,7,1,8,5,6],6)).
neg(final([7,2,9],2)).
neg(final([5,8,1,6,3],5)).
neg(final([3,4],3)).
neg(final([1,6,4],9)).
