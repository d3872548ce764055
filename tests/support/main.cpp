#include <gmock/gmock.h>

#include <iostream>

#include "support/cluster.hpp"

#ifdef MUSPER_HAS_MPI
#include "mpi/helper.hpp"
#include "mpi/leader.hpp"
#endif

namespace {
// GoogleTest has no other way to hand something to every test.
musper::search::Cluster* other_ranks = nullptr;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)
}  // namespace

musper::search::Cluster* reference::cluster() { return other_ranks; }

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  testing::InitGoogleMock(&argc, argv);
#ifdef MUSPER_HAS_MPI
  if (argc == 2 && std::string_view(argv[1]) == "--on-ranks") {
    musper::mpi::Link link;
    if (link.rank() > 0) {
      musper::mpi::help(link, [] { return musper::cadical_solver(); });
      return 0;
    }
    musper::mpi::Leader leader(link);
    other_ranks = &leader;
    const int status = RUN_ALL_TESTS();
    other_ranks = nullptr;
    std::cout << "pieces on other ranks: " << leader.done_elsewhere() << '\n';
    return status;
  }
#endif
  return RUN_ALL_TESTS();
}
