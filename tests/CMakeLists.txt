file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp support/*.cpp)
add_executable(musper_tests ${test_sources})
set_target_properties(musper_tests PROPERTIES UNITY_BUILD ${MUSPER_UNITY} UNITY_BUILD_BATCH_SIZE 8)
target_include_directories(musper_tests PRIVATE .)
target_compile_definitions(musper_tests PRIVATE
  MUSPER_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MUSPER_BINARY_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(musper_tests PRIVATE musper_tools musper_core GTest::gmock)
if(TARGET musper-mpi)
  target_link_libraries(musper_tests PRIVATE musper_ranks)
  target_compile_definitions(musper_tests PRIVATE MUSPER_HAS_MPI)
  add_dependencies(musper_tests musper-mpi musper-scaling)
endif()

# A real IPASIR solver: Debian's static CaDiCaL has the symbols.
add_library(ipasir_cadical MODULE ipasir_cadical.cpp)
target_link_libraries(ipasir_cadical PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,${CADICAL_LIBRARY}>")
set_target_properties(ipasir_cadical PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(musper_tests musper musper-check musper-generate ipasir_cadical)

include(GoogleTest)
gtest_discover_tests(musper_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 2400)

if(MUSPER_PYTHON)
  add_test(NAME Python COMMAND ${MUSPER_PYTHON_EXECUTABLE} -B -m pytest -p no:cacheprovider -ra ${PROJECT_SOURCE_DIR}/python/tests)
  set_tests_properties(Python PROPERTIES TIMEOUT 600 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/python/popper;MUSPER=$<TARGET_FILE:musper>")
endif()

foreach(reader prolog_reader bias_reader)
  # Without libFuzzer they are only compiled, so that they cannot rot.
  add_library(${reader} OBJECT fuzz/${reader}.cpp)
  target_link_libraries(${reader} PRIVATE musper_core)
  if(MUSPER_FUZZ)
    add_executable(fuzz_${reader})
    target_link_libraries(fuzz_${reader} PRIVATE ${reader} musper_core -fsanitize=fuzzer)
  endif()
endforeach()
