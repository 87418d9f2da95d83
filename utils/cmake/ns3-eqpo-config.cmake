# find_package(ns3-eqpo) gives the targets ns3::libeqpo and ns3::libeqpo-study, and ns-3's own.
include(CMakeFindDependencyMacro)
if(NOT TARGET ns3::libcore)
  find_dependency(ns3)
endif()
if(NOT TARGET ns3::libeqpo)
  include(${CMAKE_CURRENT_LIST_DIR}/ns3-eqpo-targets.cmake)
  # Nearly every script has applications, so they come along.
  set_property(TARGET ns3::libeqpo APPEND PROPERTY INTERFACE_LINK_LIBRARIES ns3::libapplications)
endif()
