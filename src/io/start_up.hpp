#pragma once

#include <thread>

// What shortens a run that takes only milliseconds.
namespace musper::io {

/// Has malloc take memory in large steps, and the first of it in huge pages. That spares many page faults. It
/// is for a program's `main`, since it affects the whole process.
void prepare_heap();

/// TBB takes a millisecond to load its own libraries. This has it do so on a thread of its own, while the
/// task is read.
std::jthread prepare_tbb();

}  // namespace musper::io
