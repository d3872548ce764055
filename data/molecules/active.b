:- modeh(1,active(+drug)).
:- modeb(*,atom(+drug,-atom,#element,-charge)).
:- modeb(1,gteq(+charge,#charge)).
:- modeb(1,aromatic(+drug)).
:- modeb(1,not(aromatic(+drug))).
:- determination(active/1,atom/4).
:- determination(active/1,gteq/2).
:- determination(active/1,aromatic/1).
:- determination(active/1,not/1).

% With Y unbound it suggests a threshold, and with Y bound it compares.
gteq(X,Y) :- var(Y), !, Y = X.
gteq(X,Y) :- X >= Y.

atom(d1,d1_1,o,0.12). atom(d1,d1_2,c,0.05). atom(d1,d1_3,c,0.9).
atom(d2,d2_1,c,0.01). atom(d2,d2_2,c,0.17). atom(d2,d2_3,o,0.24).
atom(d3,d3_1,n,0.05). atom(d3,d3_2,c,0.34). atom(d3,d3_3,o,0.97).
atom(d4,d4_1,c,0.35). atom(d4,d4_2,c,0.12). atom(d4,d4_3,c,0.17).
atom(d5,d5_1,c,0.82). atom(d5,d5_2,c,0.49). atom(d5,d5_3,n,0.05).
atom(d6,d6_1,o,0.62). atom(d6,d6_2,n,0.05). atom(d6,d6_3,o,0.78).
atom(d7,d7_1,c,0.78). atom(d7,d7_2,c,0.12). atom(d7,d7_3,c,0.48).
atom(d8,d8_1,c,0.52). atom(d8,d8_2,n,0.32). atom(d8,d8_3,o,0.07).
atom(d9,d9_1,n,0.59). atom(d9,d9_2,o,0.26). atom(d9,d9_3,o,0.43).
atom(d10,d10_1,c,0.72). atom(d10,d10_2,n,0.8). atom(d10,d10_3,c,0.04).
atom(d11,d11_1,n,0.64). atom(d11,d11_2,c,0.62). atom(d11,d11_3,n,0.05).
atom(d12,d12_1,o,0.42). atom(d12,d12_2,n,0.46). atom(d12,d12_3,c,0.22).
atom(d13,d13_1,c,0.8). atom(d13,d13_2,c,0.43). atom(d13,d13_3,c,0.94).
atom(d14,d14_1,o,0.12). atom(d14,d14_2,c,0.94). atom(d14,d14_3,n,0.67).
atom(d15,d15_1,c,0.81). atom(d15,d15_2,c,0.47). atom(d15,d15_3,c,0.77).
atom(d16,d16_1,c,0.56). atom(d16,d16_2,n,0.18). atom(d16,d16_3,c,0.34).
atom(d17,d17_1,c,0.84). atom(d17,d17_2,n,0.84). atom(d17,d17_3,o,0.58).
atom(d18,d18_1,c,1.0). atom(d18,d18_2,c,0.11). atom(d18,d18_3,c,0.93).
atom(d19,d19_1,o,0.87). atom(d19,d19_2,c,0.83). atom(d19,d19_3,c,1.0).
atom(d20,d20_1,n,0.62). atom(d20,d20_2,n,0.25). atom(d20,d20_3,n,0.94).
atom(d21,d21_1,c,0.38). atom(d21,d21_2,c,0.97). atom(d21,d21_3,n,0.84).
atom(d22,d22_1,n,0.69). atom(d22,d22_2,n,0.16). atom(d22,d22_3,n,0.9).
atom(d23,d23_1,c,0.5). atom(d23,d23_2,n,0.92). atom(d23,d23_3,n,0.59).
atom(d24,d24_1,c,0.27). atom(d24,d24_2,c,0.15). atom(d24,d24_3,o,0.93).
atom(d25,d25_1,o,0.67). atom(d25,d25_2,n,0.6). atom(d25,d25_3,o,0.89).
atom(d26,d26_1,o,0.48). atom(d26,d26_2,n,0.2). atom(d26,d26_3,o,0.24).
atom(d27,d27_1,c,0.42). atom(d27,d27_2,n,0.7). atom(d27,d27_3,c,0.47).
atom(d28,d28_1,c,0.48). atom(d28,d28_2,c,0.86). atom(d28,d28_3,n,0.78).
atom(d29,d29_1,c,0.47). atom(d29,d29_2,c,0.89). atom(d29,d29_3,c,0.96).
atom(d30,d30_1,c,0.89). atom(d30,d30_2,o,0.14). atom(d30,d30_3,c,0.9).
atom(d31,d31_1,c,0.31). atom(d31,d31_2,n,0.09). atom(d31,d31_3,c,0.12).
atom(d32,d32_1,o,0.04). atom(d32,d32_2,n,0.58). atom(d32,d32_3,o,0.01).
atom(d33,d33_1,n,0.38). atom(d33,d33_2,c,0.21). atom(d33,d33_3,n,0.39).
atom(d34,d34_1,c,0.88). atom(d34,d34_2,c,0.67). atom(d34,d34_3,c,0.44).
atom(d35,d35_1,o,0.1). atom(d35,d35_2,o,0.68). atom(d35,d35_3,o,0.76).
atom(d36,d36_1,o,0.11). atom(d36,d36_2,o,0.67). atom(d36,d36_3,c,0.67).
atom(d37,d37_1,c,0.72). atom(d37,d37_2,c,0.65). atom(d37,d37_3,c,0.18).
atom(d38,d38_1,n,0.12). atom(d38,d38_2,c,0.92). atom(d38,d38_3,n,0.55).
atom(d39,d39_1,n,0.48). atom(d39,d39_2,c,0.71). atom(d39,d39_3,c,0.72).
atom(d40,d40_1,n,0.36). atom(d40,d40_2,o,0.27). atom(d40,d40_3,c,0.87).

aromatic(d2).
aromatic(d5).
aromatic(d6).
aromatic(d7).
aromatic(d9).
aromatic(d12).
aromatic(d15).
aromatic(d18).
aromatic(d22).
aromatic(d30).
aromatic(d31).
aromatic(d35).
aromatic(d40).
