cmake_minimum_required(VERSION 3.24)
project(musper VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Learns the smallest logic program that explains a set of examples")

option(MUSPER_TESTS "Build the tests, if GoogleTest is installed" ${PROJECT_IS_TOP_LEVEL})
option(MUSPER_PYTHON "Build the Python package (needs pybind11)" OFF)
option(MUSPER_MPI "Build musper-mpi, if MPI and cereal are installed" ${PROJECT_IS_TOP_LEVEL})
option(MUSPER_STATIC_SQLITE "Link SQLite into musper, which shortens each start" ${PROJECT_IS_TOP_LEVEL})
option(MUSPER_UNITY "Compile each folder as one file: a faster first build, slower rebuilds" ON)
option(MUSPER_WERROR "Treat compiler warnings as errors" OFF)
option(MUSPER_ASSERTIONS "Check the premises of pruning as the search runs" OFF)
option(MUSPER_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MUSPER_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
find_package(Threads REQUIRED)
option(Boost_USE_STATIC_LIBS "Link Boost statically, which shortens each start" ${PROJECT_IS_TOP_LEVEL})
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(TBB REQUIRED)
find_path(CADICAL_INCLUDE_DIR cadical.hpp REQUIRED)
find_library(CADICAL_LIBRARY cadical REQUIRED)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${MUSPER_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 raises these falsely, inside std::string and Boost's small_vector.
  add_compile_options(-Wno-restrict -Wno-stringop-overread)
  # And this one wherever a unity build includes a source file.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(MUSPER_ASSERTIONS)
  # Boost's own would check each index of the innermost loops, which the build with sanitizers does.
  add_compile_options(-UNDEBUG -DBOOST_DISABLE_ASSERTS)
  # With fmt 9's own assertions, g++ 12 sees an overflow that is none in its header.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>)
endif()
if(MUSPER_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
if(MUSPER_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(src/prolog/embed.cmake)

function(musper_objects target)
  add_library(${target} OBJECT)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MUSPER_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(folder ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
    target_sources(${target} PRIVATE ${sources})
  endforeach()
endfunction()

# The readers, the encoding and the checker of proofs. musper-check is made of these alone.
musper_objects(musper_base prolog check bias encode sat logic task)
target_sources(musper_base PRIVATE
  ${PROJECT_BINARY_DIR}/generated/embedded.cpp ${PROJECT_BINARY_DIR}/generated/library_image.cpp)
target_include_directories(musper_base PUBLIC include src)
target_include_directories(musper_base SYSTEM PRIVATE ${CADICAL_INCLUDE_DIR})
target_link_libraries(musper_base PUBLIC
  Boost::headers fmt::fmt nlohmann_json::nlohmann_json TBB::tbb Threads::Threads ${CADICAL_LIBRARY} ${CMAKE_DL_LIBS})
add_executable(musper-check src/check_main.cpp)
target_link_libraries(musper-check PRIVATE musper_base)

# With those, everything behind the public API. The tests link it directly, to reach the parts that the library hides.
musper_objects(musper_core tables search anytime constants prune family combine eval api musp proof)
target_sources(musper_core INTERFACE $<TARGET_OBJECTS:musper_base>)
target_compile_definitions(musper_core PRIVATE MUSPER_VERSION="${PROJECT_VERSION}")
target_link_libraries(musper_core PUBLIC musper_base SQLite::SQLite3)
foreach(target musper_base musper_core)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    # Fetched into a project that names no build type, the search should still be fast.
    target_compile_options(${target} PRIVATE -O2)
  endif()
endforeach()

add_library(musper_library SHARED)
add_library(musper::musper ALIAS musper_library)
set_target_properties(musper_library PROPERTIES
  OUTPUT_NAME musper EXPORT_NAME musper VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(musper_library PUBLIC cxx_std_20)
target_include_directories(musper_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(musper_library PRIVATE musper_core)
# The CaDiCaL inside must not clash with one that the user's program links.
target_link_options(musper_library PRIVATE LINKER:--exclude-libs,ALL)

# The command line uses only the public API. It holds its own copy, so the one file can be moved anywhere.
musper_objects(musper_tools io bench cli)
target_include_directories(musper_tools PUBLIC include src)
target_link_libraries(musper_tools PUBLIC Boost::program_options fmt::fmt nlohmann_json::nlohmann_json TBB::tbb)
add_executable(musper src/main.cpp)
find_library(SQLITE_ARCHIVE libsqlite3.a)
if(MUSPER_STATIC_SQLITE AND SQLITE_ARCHIVE)
  # It comes first, so that nothing needs the shared one.
  target_link_libraries(musper PRIVATE ${SQLITE_ARCHIVE})
  target_link_options(musper PRIVATE LINKER:--as-needed)
endif()
target_link_libraries(musper PRIVATE musper_tools musper_core)

if(MUSPER_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  find_package(cereal QUIET)
endif()
if(MUSPER_MPI AND MPI_FOUND AND cereal_FOUND)
  musper_objects(musper_ranks mpi)
  target_link_libraries(musper_ranks PUBLIC musper_core MPI::MPI_CXX cereal::cereal)
  add_executable(musper-mpi src/mpi_main.cpp)
  target_link_libraries(musper-mpi PRIVATE musper_ranks musper_tools musper_core)
  add_executable(musper-scaling bench/scaling.cpp)
  target_link_libraries(musper-scaling PRIVATE musper_ranks musper_core)
elseif(MUSPER_MPI)
  message(STATUS "MPI or cereal was not found, so musper-mpi is left out")
endif()

if(MUSPER_PYTHON)
  add_subdirectory(python)
endif()

if(PROJECT_IS_TOP_LEVEL)
  add_executable(musper-generate bench/generate.cpp)
  target_link_libraries(musper-generate PRIVATE fmt::fmt)
  include(packaging/install.cmake)
else()
  set_target_properties(musper musper-check musper_tools PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(MUSPER_TESTS)
  find_package(GTest)
  if(GTest_FOUND)
    enable_testing()
    add_subdirectory(tests)
  else()
    message(STATUS "GoogleTest was not found, so the tests are left out")
  endif()
endif()
