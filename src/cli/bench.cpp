#include "cli/run.hpp"
int musper::cli::run_bench(const Arguments&) { return 1; }
