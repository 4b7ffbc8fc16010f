cmake_minimum_required(VERSION 3.21)
project(fit_in_memory LANGUAGES CXX)

find_package(epiweave 0.1 REQUIRED)
add_executable(fit_in_memory fit_in_memory.cpp)
target_link_libraries(fit_in_memory PRIVATE epiweave::epiweave)
