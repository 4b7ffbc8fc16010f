#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <utility>

#include "epiweave/error.hpp"

namespace epiweave {

/// Bad input or usage: exit status 2. The message names the file or option, the place and the
/// cause.
class InputError : public Error {
 public:
  using Error::Error;
};

template <class... Args>
[[noreturn]] void fail_input(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

/// A typed setting is at fault. It is named as its option is, so that a front end can add the line
/// of the config file that it came from.
class SettingError : public InputError {
 public:
  SettingError(std::string_view option, std::string_view cause)
      : InputError("--" + std::string(option) + ": " + std::string(cause)),
        length_(option.size()) {}

  std::string_view option() const { return std::string_view(what()).substr(2, length_); }
  std::string_view cause() const { return std::string_view(what()).substr(length_ + 4); }

 private:
  std::size_t length_;
};

[[noreturn]] inline void reject_setting(std::string_view option, std::string_view cause) {
  throw SettingError(option, cause);
}

}  // namespace epiweave
