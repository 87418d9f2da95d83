# The study library. It is apart from the module, which so needs none of what this links.
if(NOT eqpo_study)
  return()
endif()
set(study_modules ${libeqpo} ${eqpo_program_libraries})
set(study_definitions)
foreach(module netanim mesh dsr)
  if(module IN_LIST eqpo_ns3_modules)
    list(APPEND study_modules ${lib${module}})
    string(TOUPPER EQPO_HAVE_${module} definition)
    list(APPEND study_definitions ${definition})
  endif()
endforeach()
find_package(Threads REQUIRED)
set(study_libraries ${CMAKE_THREAD_LIBS_INIT} ${CMAKE_DL_LIBS} ${eqpo_reader_libraries})
include_directories(SYSTEM ${eqpo_reader_includes})

if(COMMAND build_lib)
  file(STRINGS ${PROJECT_SOURCE_DIR}/VERSION ns3_VERSION)
endif()
add_compile_definitions(${study_definitions} EQPO_NS3_VERSION="${ns3_VERSION}")

# The files of the report's page become strings in the library, one for each kind.
set(page_strings)
foreach(kind CSS HTML JS)
  string(TOLOWER ${kind} extension)
  file(GLOB page_files CONFIGURE_DEPENDS report/page/*.${extension})
  string(APPEND page_strings "constexpr const char* PAGE_${kind} =")
  foreach(page_file ${page_files})
    file(READ ${page_file} text)
    string(APPEND page_strings " R\"page(${text})page\"")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_file})
  endforeach()
  string(APPEND page_strings ";\n")
endforeach()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/page/draft "${page_strings}")
# Copied only if it has changed, so that nothing is compiled again.
configure_file(${CMAKE_CURRENT_BINARY_DIR}/page/draft page/eqpo-page-files.inc COPYONLY)
# ns-3 exports a module's include folders, and refuses one that lies in the build.
include_directories($<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/page>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
set(headers ${eqpo_public_headers})
list(FILTER headers INCLUDE REGEX ^helper/study/)
list(TRANSFORM headers REPLACE ^helper/study/ "")

if(COMMAND build_lib)
  # ns-3 names the targets of the folders that it knows. As a module, this reaches scratch programs.
  set(libeqpo-study ${eqpo_study})
  set(libeqpo-study-obj ${eqpo_study}-obj)
  build_lib(
    LIBNAME eqpo-study
    SOURCE_FILES ${sources}
    HEADER_FILES ${headers}
    LIBRARIES_TO_LINK ${study_modules} ${study_libraries}
  )
  eqpo_unite(${eqpo_study})
else()
  # The optimisers' programs get a library of their own, which a comparison need not wait for.
  set(tool_sources ${sources})
  list(FILTER tool_sources INCLUDE REGEX ^tools/)
  list(FILTER sources EXCLUDE REGEX ^tools/)
  eqpo_add_library(eqpo-tools "${tool_sources}" "")
  eqpo_optimize(eqpo-tools 1)
  target_link_libraries(eqpo-tools PUBLIC eqpo-study)

  eqpo_add_library(eqpo-study "${sources}" "${headers}")
  # A simulation spends its time in ns-3 and the module, and this halves the time to compile.
  eqpo_optimize(eqpo-study 1)
  target_link_libraries(eqpo-study PUBLIC ${study_modules} PRIVATE ${study_libraries})
  set(eqpo_study_modules ${study_modules} PARENT_SCOPE)
endif()
