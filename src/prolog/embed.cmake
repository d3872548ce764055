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
