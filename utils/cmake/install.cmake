# cmake --install and CPack, for the stand-alone build.

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ns3-eqpo)

install(FILES ${PROJECT_BINARY_DIR}/include/ns3/eqpo-module.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES examples/eqpo-minimal.cc examples/eqpo-qos-classes.cc examples/eqpo-extensions.cc
              examples/eqpo-guarantees.cc examples/eqpo-trust.cc examples/eqpo-nsga2.py examples/eqpo-qaoa.py
              examples/eqpo-own-protocol.cc examples/eqpo-own-scenario.cc
        DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

install(EXPORT ns3-eqpo NAMESPACE ns3:: FILE ns3-eqpo-targets.cmake DESTINATION ${config_folder})
write_basic_package_version_file(ns3-eqpo-config-version.cmake VERSION ${eqpo_version}
                                 COMPATIBILITY AnyNewerVersion)
configure_file(utils/cmake/ns3-eqpo-config.cmake.in ns3-eqpo-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ns3-eqpo-config.cmake
              ${PROJECT_BINARY_DIR}/ns3-eqpo-config-version.cmake DESTINATION ${config_folder})

# Debian's own ns3-*.pc files hold a broken flag, so this one names ns-3's libraries itself.
get_target_property(ns3_core ${libcore} LOCATION)
get_filename_component(ns3_library_folder ${ns3_core} DIRECTORY)
get_target_property(ns3_include_folders ${libcore} INTERFACE_INCLUDE_DIRECTORIES)
list(GET ns3_include_folders 0 ns3_include_folder)
file(RELATIVE_PATH pc_to_prefix /prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig /prefix)
# ns-3 finds many types by name alone, so GNU's linker must keep the libraries that seem unused.
if(NOT APPLE)
  set(pc_keep -Wl,--no-as-needed)
  set(pc_stop_keeping -Wl,--as-needed)
endif()
# Scripts may choose a later standard than 17, which is every compiler's default.
if(eqpo_cxx_standard GREATER 17)
  set(pc_standard ${CMAKE_CXX${eqpo_cxx_standard}_STANDARD_COMPILE_OPTION})
endif()
function(install_pkg_config name description)
  list(REMOVE_ITEM ARGN eqpo)
  string(REGEX REPLACE "ns3::(lib)?" "-lns3-" pc_libraries "${ARGN}")
  string(REPLACE ";" " " pc_libraries "${pc_libraries}")
  configure_file(utils/cmake/ns3-eqpo.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
install_pkg_config(ns3-eqpo "Pareto-optimal routing with BTA-EQPO for ns-3"
                   ${eqpo_libraries} ${libapplications})
if(eqpo_study)
  install_pkg_config(ns3-eqpo-study "Comparisons of routing protocols in ns-3"
                     ns3::libeqpo-tools ns3::libeqpo-study ${eqpo_libraries} ${eqpo_study_modules})
  install(TARGETS eqpo-compare eqpo-front eqpo-paper eqpo-report
          RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_VERSION ${eqpo_version})
set(CPACK_PACKAGE_CONTACT "The eqpo developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Pareto-optimal routing with BTA-EQPO for ns-3")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The library, its headers, and programs for QoS studies.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Beyond the shared libraries: what the headers, find_package(ns3) and the programs need.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libns3-dev, ns3, libboost-dev, libgsl-dev, libsqlite3-dev, \
libxml2-dev, libpython3-dev, gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS parallel)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)
