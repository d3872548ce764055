// Empty: the shared object that the tests load consists of CaDiCaL's static library alone.
