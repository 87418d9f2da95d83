# Finds an installed ns-3, and works out what its package does not tell. It sets lib<module> to each
# module's target, as ns-3's own build does, and eqpo_ns3_modules and eqpo_cxx_standard.

find_package(ns3 QUIET)
if(NOT ns3_FOUND)
  message(FATAL_ERROR "eqpo needs ns-3. On Debian and Ubuntu, utils/install-packages installs it. "
                      "Elsewhere, put this folder into contrib/ of an ns-3 source tree, or name an "
                      "installation in CMAKE_PREFIX_PATH. See doc/install.rst.")
endif()

foreach(module core network internet mobility propagation spectrum traffic-control wifi applications
               aodv olsr dsdv flow-monitor netanim internet-apps point-to-point energy wave mesh dsr)
  foreach(target ns3::${module} ns3::lib${module})
    if(TARGET ${target})
      set(lib${module} ${target})
      list(APPEND eqpo_ns3_modules ${module})
      break()
    endif()
  endforeach()
endforeach()

# The oldest standard in which ns-3's headers compile, unless the user has named one.
if(CMAKE_CXX_STANDARD)
  set(eqpo_cxx_standard ${CMAKE_CXX_STANDARD})
elseif(NOT eqpo_cxx_standard)
  get_target_property(folders ${libcore} INTERFACE_INCLUDE_DIRECTORIES)
  list(GET folders 0 folder)
  set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/standard.cc)
  file(WRITE ${probe} "#include <ns3/wifi-mac.h>\n#include <ns3/wifi-phy.h>\n")
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  foreach(standard 17 20 23 26)
    if(cxx_std_${standard} IN_LIST CMAKE_CXX_COMPILE_FEATURES AND NOT eqpo_cxx_standard)
      try_compile(compiles ${PROJECT_BINARY_DIR} ${probe} CXX_STANDARD ${standard}
                  CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${folder} OUTPUT_VARIABLE complaint)
      if(compiles)
        set(eqpo_cxx_standard ${standard} CACHE INTERNAL "The C++ standard that ns-3 needs")
      endif()
    endif()
  endforeach()
  unset(CMAKE_TRY_COMPILE_TARGET_TYPE)
  if(NOT eqpo_cxx_standard)
    message(FATAL_ERROR "This compiler cannot read the headers of ns-3 ${ns3_VERSION} in any C++ "
                        "standard that it knows. Name a newer one in CXX. It said:\n${complaint}")
  endif()
endif()
set(CMAKE_CXX_STANDARD ${eqpo_cxx_standard})
