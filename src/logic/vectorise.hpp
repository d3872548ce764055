#pragma once

// Compiles a function for newer x86-64 processors too and picks the version at load time, so one binary
// is fast on those and still runs on any. ThreadSanitizer cannot run the resolvers that this needs.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define MUSPER_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define MUSPER_VECTORISED
#endif
