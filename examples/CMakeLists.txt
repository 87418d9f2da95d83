set(study_libraries ${libeqpo} ${eqpo_program_libraries})

if(COMMAND build_lib)
  file(STRINGS ${PROJECT_SOURCE_DIR}/VERSION ns3_VERSION)
endif()
find_package(Threads REQUIRED)

# What the programs share. It is no part of the module's interface.
file(GLOB study_sources CONFIGURE_DEPENDS study/*.cc)
add_library(eqpo-study STATIC ${study_sources})
target_link_libraries(eqpo-study PUBLIC ${study_libraries} Threads::Threads)
set_source_files_properties(study/eqpo-result-folder.cc PROPERTIES
                            COMPILE_DEFINITIONS EQPO_NS3_VERSION="${ns3_VERSION}")
if(netanim IN_LIST eqpo_ns3_modules)
  target_link_libraries(eqpo-study PUBLIC ${libnetanim})
  set_source_files_properties(study/eqpo-simulation.cc PROPERTIES
                              COMPILE_DEFINITIONS EQPO_HAVE_NETANIM)
endif()

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} eqpo-*.cc)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  if(COMMAND build_lib)
    build_lib_example(NAME ${name} SOURCE_FILES ${source} LIBRARIES_TO_LINK ${study_libraries})
    target_link_libraries(${name} eqpo-study)
  else()
    add_executable(${name} ${source})
    target_link_libraries(${name} eqpo-study)
  endif()
endforeach()
