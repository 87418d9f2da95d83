# What ns-3's own build would provide: its libraries' names, the ns3/ header folder, and targets.

option(EQPO_TESTS "Build the tests and benchmarks, if GoogleTest is installed" ON)
option(EQPO_WERROR "Treat warnings as errors" OFF)
option(EQPO_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(GNUInstallDirs)
set(CMAKE_INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}" "$ORIGIN")

file(STRINGS model/eqpo-version.h eqpo_version REGEX "VERSION = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" eqpo_version "${eqpo_version}")

add_compile_options(-Wall -Wextra)
if(EQPO_WERROR)
  add_compile_options(-Werror)
endif()
if(EQPO_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(ns3 QUIET)
if(NOT ns3_FOUND)
  message(FATAL_ERROR "eqpo needs an installed ns-3. On Debian 12, utils/install-packages "
                      "installs it. With an ns-3 source tree, put this folder into contrib/.")
endif()
foreach(module core network internet mobility propagation traffic-control wifi applications aodv
               olsr dsdv flow-monitor netanim internet-apps point-to-point energy wave mesh dsr)
  if(TARGET ns3::lib${module})
    set(lib${module} ns3::lib${module})
    list(APPEND eqpo_ns3_modules ${module})
  endif()
endforeach()
set(libeqpo eqpo)

function(eqpo_add_library name sources headers)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/ns3)
  foreach(header ${headers})
    get_filename_component(file ${header} NAME)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header} ${PROJECT_BINARY_DIR}/include/ns3/${file}
         SYMBOLIC)
  endforeach()
  add_library(${name} SHARED ${sources})
  add_library(ns3::lib${name} ALIAS ${name})
  set_target_properties(${name} PROPERTIES OUTPUT_NAME ns3-${name} EXPORT_NAME lib${name}
                                           VERSION ${eqpo_version} SOVERSION ${eqpo_version})
  target_compile_features(${name} PUBLIC cxx_std_17)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(TARGETS ${name} EXPORT ns3-eqpo LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
  install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
endfunction()

function(eqpo_build_library)
  eqpo_add_library(eqpo "${eqpo_sources}" "${eqpo_headers}")
  set(module_header "#pragma once\n")
  foreach(header ${eqpo_headers})
    get_filename_component(name ${header} NAME)
    string(APPEND module_header "#include \"${name}\"\n")
  endforeach()
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/include/ns3/eqpo-module.h CONTENT "${module_header}")
  # An installed ns-3 has no logging of its own, but NS_LOG still reaches this module's.
  target_compile_definitions(eqpo PRIVATE NS3_LOG_ENABLE)
  target_link_libraries(eqpo PUBLIC ${eqpo_libraries})
endfunction()
