flight(oslo,riga). flight(riga,kyiv). flight(kyiv,baku). flight(baku,doha). flight(lima,quito).

lies_in(oslo,norway). lies_in(riga,latvia). lies_in(kyiv,ukraine). lies_in(baku,azerbaijan).
lies_in(doha,qatar). lies_in(lima,peru). lies_in(quito,ecuador).
