#pragma once

// A table with a row for each field of a settings struct: its option's name, its help and the
// values that it may take. From the table follow the struct's validation, and in the front ends
// `--help`, the defaults, and the conversion from and to option words (families/option_words.hpp).

#include <functional>
#include <limits>
#include <optional>
#include <variant>

#include "epiweave/settings.hpp"

namespace epiweave {

struct Field {
  struct Number {
    enum class Kind : std::uint8_t { kWhole, kReal, kPositive };
    Kind kind;
    std::optional<double> value;
    std::function<void(double)> set;
    double low, high;
  };
  /// An enumeration, whose words are those of the placeholder in order: "poisson|negbin". A last
  /// word FILE stands for any other text.
  struct Choice {
    std::optional<std::size_t> value;
    std::function<void(std::size_t)> set;
  };
  /// Distinct words in lower case, with commas between them, or `none`.
  struct Words {
    std::vector<std::string>* values;
    bool repeatable = false;
  };
  /// Other names of parameters, such as a paper's letters, and what they stand for.
  using Aliases = std::map<std::string, std::string>;
  template <class Map>
  struct ByParameter {
    Map* values;
    Aliases aliases{};
  };
  /// An option without a field: a file, whose content reaches the model as data.
  struct File {};

  std::string name;
  std::string placeholder;
  std::string help;
  std::variant<File, bool*, std::string*, Number, Choice, Words, ByParameter<FixedValues>,
               ByParameter<Priors>>
      slot{};
};

/// The rows refer to the struct that they were made for.
using Fields = std::vector<Field>;

/// Throws a SettingError for the first value that its row does not allow.
void check_fields(const Fields& fields);

/// Throws a SettingError about `option` unless `low <= value <= high`.
void check_whole(const std::string& option, double value, double low, double high);

/// Throws a SettingError about `option` if a key is not one of `names`.
void check_name(const std::string& option, const std::string& name,
                const std::vector<std::string>& names);

/// What stands in a row's last column. Numbers and enumerations may be optional.
namespace field {

inline constexpr double kUnbounded = std::numeric_limits<double>::infinity();

template <class T>
T plain(const T&);
template <class T>
T plain(const std::optional<T>&);

template <class Wide, class T>
std::optional<Wide> widened(const T& value) {
  const std::optional<decltype(plain(value))> held = value;
  if (!held) return std::nullopt;
  return static_cast<Wide>(*held);
}

template <class Wide, class T>
std::function<void(Wide)> setter(T& value) {
  return [&value](Wide wide) { value = static_cast<decltype(plain(value))>(wide); };
}

template <class T>
Field::Number whole(T& value, double low, double high) {
  return {Field::Number::Kind::kWhole, widened<double>(value), setter<double>(value), low, high};
}
template <class T>
Field::Number real(T& value, double low = -kUnbounded, double high = kUnbounded) {
  return {Field::Number::Kind::kReal, widened<double>(value), setter<double>(value), low, high};
}
template <class T>
Field::Number positive(T& value) {
  return {Field::Number::Kind::kPositive, widened<double>(value), setter<double>(value), 0,
          kUnbounded};
}
template <class T>
Field::Choice choice(T& value) {
  return {widened<std::size_t>(value), setter<std::size_t>(value)};
}
inline Field::Words words(std::vector<std::string>& values) {
  return {&values};
}
inline Field::Words repeatable_words(std::vector<std::string>& values) {
  return {&values, true};
}
template <class Map>
Field::ByParameter<Map> by_parameter(Map& values, Field::Aliases aliases = {}) {
  return {&values, std::move(aliases)};
}

}  // namespace field

/// Such as "gamma(2,0.5)", or "2,0.5" without a family.
std::string prior_text(const Prior& prior);

}  // namespace epiweave
