# A project of its own. It builds against an installed musper, or with -DMUSPER_GIT=URL fetches one.
cmake_minimum_required(VERSION 3.24)
project(musper_examples LANGUAGES CXX)

if(MUSPER_GIT)
  include(FetchContent)
  FetchContent_Declare(musper GIT_REPOSITORY ${MUSPER_GIT} GIT_TAG HEAD)
  FetchContent_MakeAvailable(musper)
else()
  find_package(musper REQUIRED)
endif()

foreach(example stages own_pruning)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE musper::musper)
endforeach()

find_library(PICOSAT_LIBRARY picosat)
if(PICOSAT_LIBRARY)
  add_executable(with_picosat with_picosat.cpp)
  target_link_libraries(with_picosat PRIVATE musper::musper ${PICOSAT_LIBRARY})
endif()
