cmake_minimum_required(VERSION 3.21)
project(fit_counts LANGUAGES CXX)

find_package(epiweave 0.1 REQUIRED)
add_executable(fit_counts fit_counts.cpp)
target_link_libraries(fit_counts PRIVATE epiweave::epiweave)
