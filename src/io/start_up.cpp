#include "io/start_up.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <tbb/task_arena.h>
#include <cstdlib>
#include <memory>

#include "logic/budget.hpp"

namespace musper::io {

void prepare_heap() {
  constexpr size_t huge_page = megabytes(2);
  constexpr size_t first_part = megabytes(12);
  // NOLINTBEGIN(concurrency-mt-unsafe, cppcoreguidelines-no-malloc)
  mallopt(M_TOP_PAD, megabytes(2));
  mallopt(M_MMAP_THRESHOLD, megabytes(16));
  mallopt(M_TRIM_THRESHOLD, megabytes(16));
  // The block goes back to the top of the heap, and its pages keep the advice.
  void* const block = std::malloc(first_part);
  void* start = block;
  size_t room = first_part;
  if (block != nullptr && std::align(huge_page, huge_page, start, room) != nullptr)
    madvise(start, room / huge_page * huge_page, MADV_HUGEPAGE);
  std::free(block);
  // Large blocks go back to the system when they are freed.
  mallopt(M_MMAP_THRESHOLD, megabytes(1));
  // NOLINTEND(concurrency-mt-unsafe, cppcoreguidelines-no-malloc)
}

std::jthread prepare_tbb() {
  return std::jthread([] { tbb::task_arena(1).initialize(); });
}

}  // namespace musper::io
