// The shared object that the tests load is CaDiCaL's static library, made to print as many solvers do.
#include <cstdio>

namespace {

struct Chatter {
  Chatter() noexcept { std::puts("c solver loaded"); }
  ~Chatter() { std::puts("c solver unloaded"); }
};

const Chatter chatter;

}  // namespace
