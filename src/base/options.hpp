#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace epiweave {

class Archive;

/// Declares an option, so that a model can have options without knowing how they are parsed.
struct OptionSpec {
  enum class Kind : std::uint8_t {
    kFlag,   ///< No value on the command line; true or false in a config file.
    kValue,  ///< One value.
    kList,   ///< Repeatable.
    kPath,   ///< One file, or one of `keywords`. Relative to the config file that names it.
    kPaths,  ///< One or more files.
  };

  std::string name;  ///< Without the dashes.
  Kind kind = Kind::kValue;
  std::string placeholder{};  ///< As in `--help`: N, FILE, poisson|negbin.
  std::string help{};
  std::string fallback{};               ///< The default; empty for none.
  std::vector<std::string> keywords{};  ///< Values of a kPath option that are not files.
};

/// Option values by name. Each getter validates, and throws an InputError that says where the
/// value came from. Getters other than `has`, `flag` and `list` need the option to be set.
class Options {
 public:
  struct Entry {
    std::vector<std::string> values;
    std::string origin;  ///< Such as "run.ini, line 3"; empty for the command line.
    bool given = true;   ///< False for a default.
    void archive(Archive& archive);
  };
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  Options() = default;
  /// A name that is repeated makes a list.
  Options(std::initializer_list<std::pair<std::string, std::string>> values);

  void set(const std::string& name, Entry entry);
  void set(const std::string& name, std::string value);
  void erase(const std::string& name);
  /// Sets each unset option that has a default.
  Options& add_defaults(const std::vector<OptionSpec>& specs);

  bool has(std::string_view name) const;
  /// True if the user set it, as opposed to a default.
  bool given(std::string_view name) const;
  bool flag(std::string_view name) const;
  const std::string& text(std::string_view name) const;
  std::vector<std::string> list(std::string_view name) const;
  std::string choice(std::string_view name, const std::vector<std::string>& allowed) const;
  /// Both ends of the range are allowed.
  std::int64_t integer(std::string_view name, std::int64_t low, std::int64_t high) const;
  double real(std::string_view name, double low = -kInfinity, double high = kInfinity) const;
  double positive(std::string_view name) const;
  /// Finite numbers separated by commas, from `text`, which is all or part of the option's value.
  std::vector<double> reals_in(std::string_view name, std::string_view text) const;
  /// A list of KEY=VALUE, as in `--fix` and `--prior`. Each key must be one of `keys`. The last
  /// value of a key wins, so the command line overrides a config file key by key.
  std::map<std::string, std::string> assignments(std::string_view name,
                                                 const std::vector<std::string>& keys) const;

  /// Throws an InputError about this option: "run.ini, line 3: --name: cause".
  [[noreturn]] void reject(std::string_view name, std::string_view cause) const;

  const std::map<std::string, Entry, std::less<>>& entries() const { return entries_; }
  void archive(Archive& archive);

 private:
  std::map<std::string, Entry, std::less<>> entries_;
};

}  // namespace epiweave
