#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace epiweave {

/// Bad input or usage: exit status 2. The message names the file or option, the place and the
/// cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void fail_input(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace epiweave
