#include "cli/run.hpp"
#include "io/start_up.hpp"

int main(int argc, char** argv) {
  musper::io::prepare_heap();
  return musper::cli::run({argv + 1, argv + argc});
}
