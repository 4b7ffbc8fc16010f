#pragma once

// Between typed settings and option words, which a command line, a config file, Python's keywords
// and a stored result all consist of.

#include "base/error.hpp"
#include "base/fields.hpp"
#include "base/options.hpp"

namespace epiweave {

/// The options of these rows, with the rows' values as their defaults.
std::vector<OptionSpec> specs_of(const Fields& fields);
std::vector<OptionSpec> concatenate(std::initializer_list<std::vector<OptionSpec>> lists);
/// Sets the fields whose options are set.
void read_fields(const Fields& fields, const Options& options);
/// Sets the options from which `read_fields` gets these values back.
void write_fields(const Fields& fields, Options& options);

/// Reads text such as `gamma(2, 0.5)` or `2, 0.5`. Throws std::invalid_argument with the cause.
Prior parse_prior(std::string_view text);

/// Runs `work`, and adds to an error about a setting the config line that set it.
template <class Work>
auto with_origins(const Options& options, const Work& work) {
  try {
    return work();
  } catch (const SettingError& error) {
    options.reject(error.option(), error.cause());
  }
}

// The same for a struct that has a table, `Fields fields_of(Settings&)`.

template <class Settings>
std::vector<OptionSpec> specs_of(Settings defaults = {}) {
  return specs_of(fields_of(defaults));
}

template <class Settings>
Settings settings_from(const Options& options, Settings settings = {}) {
  read_fields(fields_of(settings), options);
  with_origins(options, [&] { check_fields(fields_of(settings)); });
  return settings;
}

template <class Settings>
void write_settings(Settings settings, Options& options) {
  write_fields(fields_of(settings), options);
}

}  // namespace epiweave
