# Writes generated/embedded.cpp, which holds this folder's Prolog and text files.
file(GLOB library_paths CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/library/*.pl)
set(MUSPER_LIBRARY_FILES "")
foreach(path ${library_paths})
  cmake_path(GET path STEM name)
  file(READ ${path} text)
  string(APPEND MUSPER_LIBRARY_FILES "EmbeddedFile{\"${name}\", R\"embedded(${text})embedded\"sv},\n")
endforeach()
file(READ ${CMAKE_CURRENT_LIST_DIR}/swi_prolog.txt MUSPER_SWI_PROLOG)
file(READ ${CMAKE_CURRENT_LIST_DIR}/swipl_server.pl MUSPER_SWIPL_SERVER)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
  ${library_paths} ${CMAKE_CURRENT_LIST_DIR}/swi_prolog.txt ${CMAKE_CURRENT_LIST_DIR}/swipl_server.pl)
configure_file(${CMAKE_CURRENT_LIST_DIR}/embedded.cpp.in generated/embedded.cpp @ONLY)

# Writes generated/library_image.cpp, which holds the library as parsed terms.
add_executable(musper-library-image src/library_image_main.cpp ${PROJECT_BINARY_DIR}/generated/embedded.cpp
  src/logic/terms.cpp src/logic/text.cpp src/prolog/image.cpp src/prolog/lexer.cpp src/prolog/library.cpp
  src/prolog/operators.cpp src/prolog/procedure.cpp src/prolog/reader.cpp src/prolog/swi_prolog.cpp)
set_target_properties(musper-library-image PROPERTIES UNITY_BUILD ${MUSPER_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(musper-library-image PRIVATE include src)
target_link_libraries(musper-library-image PRIVATE Boost::headers fmt::fmt)
# It runs once, and the rest of the build waits for it.
target_compile_options(musper-library-image PRIVATE -O0)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/generated/library_image.cpp
  COMMAND musper-library-image ${PROJECT_BINARY_DIR}/generated/library_image.cpp
  DEPENDS musper-library-image VERBATIM)
