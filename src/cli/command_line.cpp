#include "cli/command_line.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/named_configs.hpp"
#include "cli/study_cells.hpp"
#include "cli/suggest.hpp"
#include "families/families.hpp"
#include "store/result.hpp"

namespace epiweave {
namespace {

namespace po = boost::program_options;

/// Reads one command's options from its words and config files. Without a family, a command that
/// takes one skips what it does not know: that is the pass which finds `--model`.
class OptionReader {
 public:
  OptionReader(const Command& command, const ModelFamily* family)
      : command_(command),
        family_(family),
        specs_(option_specs(command, family)),
        lenient_(command.family_options && family == nullptr) {}

  CommandLine read(const std::vector<std::string>& words) const {
    CommandLine typed = read_words(words);
    std::vector<ConfigFile> files;
    for (const std::string& path : typed.options.list("config")) files.push_back(load_config(path));
    const auto forecast = std::ranges::find_if(
        files, [](const ConfigFile& file) { return is_named_config(file, "forecast"); });
    if (forecast != files.end() && !typed.options.has("history") &&
        means_endemic_epidemic(merge(files, typed.options))) {
      *forecast = load_config("endemic-epidemic");
      typed.notes.emplace_back(
          "--config forecast has no epidemic part, which this command needs, so it stands for "
          "--config endemic-epidemic here. That forecasts less well.");
    }
    const auto network = [](const ConfigFile& file) { return is_named_config(file, "network"); };
    if (std::ranges::any_of(files, network))
      keep_earlier_network(merge(files, typed.options), typed.options, typed.notes);
    typed.options = merge(files, typed.options);
    typed.options.add_defaults(specs_);
    return typed;
  }

  std::string unknown(const std::string& name) const {
    for (const ModelFamily* other : all_families()) {
      if (family_ == nullptr || find_spec(command_.family_options(*other), name) == nullptr)
        continue;
      return fmt::format("--{} is an option of --model {}, and the model is {}.", name,
                         other->name(), family_->name());
    }
    std::vector<std::string> names{"--help"};
    for (const OptionSpec& spec : specs_) names.push_back("--" + spec.name);
    return fmt::format("{} has no option --{}.{} See `epiweave {} --help`.", command_.name, name,
                       suggestion(name, names), command_.name);
  }

 private:
  using Kind = OptionSpec::Kind;

  Options merge(const std::vector<ConfigFile>& files, const Options& typed) const {
    Options merged;
    for (const ConfigFile& file : files) {
      overlay(merged, read_config(file, false));
      overlay(merged, read_config(file, true));
    }
    overlay(merged, typed);
    merged.erase("config");
    return merged;
  }

  static void append(Options& options, const OptionSpec& spec, std::vector<std::string> values,
                     const std::string& origin) {
    if (spec.kind == Kind::kList || spec.kind == Kind::kPaths) {
      const std::vector<std::string> earlier = options.list(spec.name);
      values.insert(values.begin(), earlier.begin(), earlier.end());
    }
    options.set(spec.name, Options::Entry{std::move(values), origin, true});
  }

  CommandLine read_words(const std::vector<std::string>& words) const {
    po::options_description known;
    for (const OptionSpec& spec : specs_) {
      auto* value = po::value<std::vector<std::string>>();
      known.add_options()(spec.name.c_str(),
                          spec.kind == Kind::kPaths ? value->multitoken() : value);
    }
    // A flag becomes --flag=true, so that --flag=false can overrule a config file.
    std::vector<std::string> spelt = words;
    for (auto word = spelt.begin(); word != spelt.end() && *word != "--"; ++word) {
      const OptionSpec* spec =
          word->starts_with("--") ? find_spec(specs_, word->substr(2)) : nullptr;
      if (spec == nullptr) continue;
      if (spec->kind == Kind::kFlag) {
        *word += "=true";
      } else if (word + 1 == spelt.end() || word[1].empty() || word[1].starts_with("--")) {
        fail_input("{} needs a value: {}", *word, spec->placeholder);
      }
    }
    // Without short options, -1 is a value.
    namespace style = po::command_line_style;
    po::command_line_parser parser(spelt);
    parser.options(known).allow_unregistered().style(
        style::allow_long | style::long_allow_adjacent | style::long_allow_next);
    CommandLine line;
    try {
      const po::parsed_options parsed = parser.run();
      for (const po::option& option : parsed.options) {
        if (option.position_key >= 0) {
          line.arguments.insert(line.arguments.end(), option.value.begin(), option.value.end());
        } else if (const OptionSpec* spec = find_spec(specs_, option.string_key)) {
          append(line.options, *spec, option.value, "");
        } else if (!lenient_) {
          throw InputError(unknown(option.string_key));
        }
      }
    } catch (const po::error& error) {
      throw InputError(error.what());
    }
    return line;
  }

  /// One file may serve several commands, so the keys of those that take a model are no error.
  bool belongs_elsewhere(const std::string& key) const {
    for (const Command& other : all_commands()) {
      for (const ModelFamily* family : all_families()) {
        if (!other.family_options || (family_ != nullptr && family != family_)) continue;
        if (find_spec(option_specs(other, family), key) != nullptr) return true;
      }
    }
    return false;
  }

  /// Makes the files in a KEY=VALUE of `--sweep` or `--simulate-with` relative to the config file.
  std::string resolve_setting(const ConfigFile& file, const std::string& option,
                              const std::string& item) const {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos) return item;
    const std::string key = item.substr(0, equals);
    const OptionSpec* spec = find_spec(specs_, lowercase(split(key, '.').back()));
    if (spec == nullptr || spec->kind != Kind::kPath) return item;
    const std::string text(trim(item.substr(equals + 1)));
    std::vector<std::string> paths = option == "sweep" ? sweep_values(text) : std::vector{text};
    for (std::string& path : paths) {
      if (!path.empty()) path = file.resolve(path, *spec);
    }
    return key + "=" + join(paths, "|");
  }

  /// The lines in the command's own section, or else those for every command.
  Options read_config(const ConfigFile& file, bool own_section) const {
    const std::vector<Command> commands = all_commands();
    Options options;
    for (const ConfigLine& line : file.lines) {
      const bool general = std::ranges::count(commands, line.section, &Command::name) == 0;
      if (own_section ? line.section != command_.name : !general) continue;
      if (line.key == "config")
        fail_input("{}: a config file cannot name another", file.place(line));
      const OptionSpec* spec = find_spec(specs_, line.key);
      if (spec == nullptr) {
        if (lenient_ || (general && belongs_elsewhere(line.key))) continue;
        fail_input("{}: {}", file.place(line), unknown(line.key));
      }
      std::string origin = file.place(line);
      if (options.has(line.key)) {
        const std::string& first = options.entries().at(line.key).origin;
        if (spec->kind != Kind::kList && spec->kind != Kind::kPaths) {
          fail_input("{}: {} is already set at {}", origin, line.key, first);
        }
        origin = fmt::format("{} or {}", first, line.number);
      }
      std::vector<std::string> values = file.values(line, *spec);
      if (line.key == "sweep" || line.key == "simulate-with")
        values = {resolve_setting(file, line.key, values[0])};
      append(options, *spec, values, origin);
    }
    return options;
  }

  /// Options of `top` replace those of `base`; in a list of KEY=VALUE, key by key.
  void overlay(Options& base, const Options& top) const {
    const auto key = [](const std::string& item) { return lowercase(split(item, '=')[0]); };
    for (auto [name, entry] : top.entries()) {
      std::vector<std::string> kept;
      for (const std::string& item : base.list(name)) {
        if (find_spec(specs_, name)->kind == Kind::kList && item.find('=') != std::string::npos &&
            std::ranges::count(entry.values, key(item), key) == 0) {
          kept.push_back(item);
        }
      }
      if (!kept.empty()) {
        entry.origin = fmt::format("{} or {}", entry.origin.empty() ? "command line" : entry.origin,
                                   base.entries().at(name).origin);
        entry.values.insert(entry.values.begin(), kept.begin(), kept.end());
      }
      base.set(name, entry);
    }
  }

  const Command& command_;
  const ModelFamily* family_;
  std::vector<OptionSpec> specs_;
  bool lenient_;
};

void check_arguments(const Command& command, const std::vector<std::string>& arguments) {
  const std::vector<std::string>& names = command.arguments;
  for (const std::string& word : arguments) {
    const bool dashed = word.size() > 1 && word[0] == '-' && !parse_real(word);
    if (dashed && !std::filesystem::exists(word)) {
      fail_input("'{}': options start with two dashes, as in -{}", word, word);
    }
  }
  const bool repeated = !names.empty() && names.back().find("...") != std::string::npos;
  if (arguments.size() > names.size() && !repeated) {
    fail_input("{} did not expect '{}'. See `epiweave {} --help`.", command.name,
               arguments[names.size()], command.name);
  }
  if (arguments.size() < names.size() && !names[arguments.size()].starts_with('[')) {
    fail_input("{} needs {}. See `epiweave {} --help`.", command.name, names[arguments.size()],
               command.name);
  }
}

}  // namespace

const OptionSpec* find_spec(const std::vector<OptionSpec>& specs, std::string_view name) {
  const auto spec = std::ranges::find(specs, name, &OptionSpec::name);
  return spec == specs.end() ? nullptr : &*spec;
}

std::vector<OptionSpec> option_specs(const Command& command, const ModelFamily* family) {
  std::vector<OptionSpec> specs;
  const auto add = [&](const std::vector<OptionSpec>& more) {
    for (const OptionSpec& spec : more) {
      if (find_spec(specs, spec.name) == nullptr) specs.push_back(spec);
    }
  };
  add(command.options);
  add({{"config", OptionSpec::Kind::kList, "FILE.ini",
        fmt::format("Read options from lines of KEY = VALUE, or name a recommended model: {}. The "
                    "command line wins.",
                    config_names())}});
  if (!command.family_options) return specs;
  std::vector<std::string> names;
  for (const ModelFamily* known : all_families()) names.push_back(known->name());
  add({{"model", OptionSpec::Kind::kValue, "NAME", "One of " + join(names, ", "), kDefaultFamily}});
  if (family != nullptr) add(command.family_options(*family));
  return specs;
}

const ModelFamily* chosen_family(const Command& command, const std::vector<std::string>& words) {
  if (!command.family_options) return nullptr;
  const Options options = OptionReader(command, nullptr).read(words).options;
  std::error_code unreadable;
  if (!options.given("model") && options.flag("resume") && options.has("out") &&
      std::filesystem::is_regular_file(options.text("out"), unreadable)) {
    return &find_family(read_provenance(options.text("out")).model);
  }
  return &find_family(options.text("model"));
}

CommandLine parse_command_line(const Command& command, const std::vector<std::string>& words) {
  const ModelFamily* family = chosen_family(command, words);
  const OptionReader reader(command, family);
  CommandLine line = reader.read(words);
  check_arguments(command, line.arguments);
  if (family != nullptr) line.options.set("model", family->name());
  return line;
}

}  // namespace epiweave
