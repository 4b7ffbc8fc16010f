#pragma once

#include <stdexcept>

#define EPIWEAVE_API __attribute__((visibility("default")))

namespace epiweave {
inline namespace v1 {

/// Bad input or usage. The message names the file or option, the place and the cause.
class EPIWEAVE_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace v1
}  // namespace epiweave
