# Builds the package musper in this folder of the build tree. setup.py takes its extension module from there.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

Python_add_library(musper_python MODULE WITH_SOABI binding.cpp)
set_target_properties(musper_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY musper CXX_VISIBILITY_PRESET hidden)
target_link_libraries(musper_python PRIVATE musper_core pybind11::headers)
# The CaDiCaL inside must not clash with one that another module brings.
target_link_options(musper_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} musper/*.py musper/*.pyi musper/py.typed)
foreach(module ${modules})
  configure_file(${module} ${module} COPYONLY)
endforeach()

# Only the Debian packages take these. Anywhere else, pip knows better where they belong.
set(packages lib/python3/dist-packages)
set(egg_info ${CMAKE_CURRENT_BINARY_DIR}/musper-${PROJECT_VERSION}.egg-info)
file(CONFIGURE OUTPUT ${egg_info} CONTENT "Metadata-Version: 2.1\nName: musper\nVersion: ${PROJECT_VERSION}\n")
install(TARGETS musper_python DESTINATION ${packages}/musper COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${modules} DESTINATION ${packages}/musper COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${egg_info} DESTINATION ${packages} COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY popper/popper DESTINATION ${packages} COMPONENT popper EXCLUDE_FROM_ALL PATTERN __pycache__ EXCLUDE)
install(PROGRAMS ../packaging/popper-ilp TYPE BIN COMPONENT popper EXCLUDE_FROM_ALL)

set(MUSPER_PYTHON_VERSION ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR} PARENT_SCOPE)
set(MUSPER_PYTHON_EXECUTABLE ${Python_EXECUTABLE} PARENT_SCOPE)
