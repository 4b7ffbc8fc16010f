#include "families/option_words.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace epiweave {
namespace {

using Texts = std::vector<std::string>;

bool ends_in_file(const Field& row) {
  return row.placeholder.ends_with("|FILE");
}

// Each kind of slot is read from its option, which is set, and written as that option's values.

void read_slot(const Field& /*row*/, Field::File /*file*/, const Options& /*options*/) {}
Texts slot_texts(const Field& /*row*/, Field::File /*file*/) {
  return {};
}

void read_slot(const Field& row, bool* flag, const Options& options) {
  *flag = options.flag(row.name);
}
Texts slot_texts(const Field& /*row*/, const bool* flag) {
  return *flag ? Texts{"true"} : Texts{};
}

void read_slot(const Field& row, std::string* text, const Options& options) {
  *text = options.text(row.name);
}
Texts slot_texts(const Field& /*row*/, const std::string* text) {
  return text->empty() ? Texts{} : Texts{*text};
}

void read_slot(const Field& row, const Field::Number& number, const Options& options) {
  if (number.kind == Field::Number::Kind::kWhole) {
    number.set(static_cast<double>(options.integer(row.name, static_cast<std::int64_t>(number.low),
                                                   static_cast<std::int64_t>(number.high))));
  } else {
    number.set(options.real(row.name));
  }
}
Texts slot_texts(const Field& /*row*/, const Field::Number& number) {
  return number.value ? Texts{fmt::format("{}", *number.value)} : Texts{};
}

void read_slot(const Field& row, const Field::Choice& choice, const Options& options) {
  const Texts words = split(row.placeholder, '|');
  const std::string word =
      ends_in_file(row) ? options.text(row.name) : options.choice(row.name, words);
  choice.set(std::find(words.begin(), words.end() - 1, word) - words.begin());
}
Texts slot_texts(const Field& row, const Field::Choice& choice) {
  return choice.value ? Texts{split(row.placeholder, '|').at(*choice.value)} : Texts{};
}

void read_slot(const Field& row, const Field::Words& words, const Options& options) {
  const std::string text =
      words.repeatable ? join(options.list(row.name), ",") : options.text(row.name);
  *words.values = text == "none" ? Texts{} : split(lowercase(text), ',');
}
Texts slot_texts(const Field& /*row*/, const Field::Words& words) {
  return words.values->empty() ? Texts{} : Texts{join(*words.values, ",")};
}

/// The last value of a name wins, so the command line overrides a config file name by name.
std::map<std::string, std::string> assigned_texts(const Field& row, const Field::Aliases& aliases,
                                                  const Options& options) {
  std::map<std::string, std::string> texts;
  for (const std::string& item : options.list(row.name)) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos)
      options.reject(row.name, fmt::format("'{}' is not NAME=VALUE", item));
    const std::string name = lowercase(trim(item.substr(0, equals)));
    texts[aliases.contains(name) ? aliases.at(name) : name] = trim(item.substr(equals + 1));
  }
  return texts;
}

void read_slot(const Field& row, const Field::ByParameter<FixedValues>& fixed,
               const Options& options) {
  for (const auto& [name, text] : assigned_texts(row, fixed.aliases, options)) {
    std::vector<double>& values = (*fixed.values)[name];
    values.clear();
    if (lowercase(text) == "none") continue;
    for (const std::string& part : split(text, ',')) {
      const std::optional<double> value = parse_real(part);
      if (!value) options.reject(row.name, fmt::format("{}: '{}' is not a number", name, part));
      values.push_back(*value);
    }
  }
}
Texts slot_texts(const Field& /*row*/, const Field::ByParameter<FixedValues>& fixed) {
  Texts texts;
  for (const auto& [name, values] : *fixed.values)
    texts.push_back(name + "=" + (values.empty() ? "none" : prior_text({"", values})));
  return texts;
}

void read_slot(const Field& row, const Field::ByParameter<Priors>& priors, const Options& options) {
  for (const auto& [name, text] : assigned_texts(row, priors.aliases, options)) {
    try {
      (*priors.values)[name] = parse_prior(text);
    } catch (const std::invalid_argument& error) {
      options.reject(row.name, fmt::format("{}: {}", name, error.what()));
    }
  }
}
Texts slot_texts(const Field& /*row*/, const Field::ByParameter<Priors>& priors) {
  Texts texts;
  for (const auto& [name, prior] : *priors.values) texts.push_back(name + "=" + prior_text(prior));
  return texts;
}

Texts row_texts(const Field& row) {
  return std::visit([&](const auto& slot) { return slot_texts(row, slot); }, row.slot);
}

OptionSpec::Kind option_kind(const Field& row) {
  using enum OptionSpec::Kind;
  if (std::holds_alternative<bool*>(row.slot)) return kFlag;
  if (std::holds_alternative<Field::File>(row.slot) || ends_in_file(row)) return kPath;
  const auto* words = std::get_if<Field::Words>(&row.slot);
  const bool repeatable = (words != nullptr && words->repeatable) ||
                          std::holds_alternative<Field::ByParameter<FixedValues>>(row.slot) ||
                          std::holds_alternative<Field::ByParameter<Priors>>(row.slot);
  return repeatable ? kList : kValue;
}

}  // namespace

std::vector<OptionSpec> specs_of(const Fields& fields) {
  std::vector<OptionSpec> specs;
  for (const Field& row : fields) {
    OptionSpec spec{row.name, option_kind(row), row.placeholder, row.help,
                    join(row_texts(row), "")};
    if (ends_in_file(row)) {
      spec.keywords = split(row.placeholder, '|');
      spec.keywords.pop_back();
    }
    specs.push_back(std::move(spec));
  }
  return specs;
}

std::vector<OptionSpec> concatenate(std::initializer_list<std::vector<OptionSpec>> lists) {
  std::vector<OptionSpec> all;
  for (const std::vector<OptionSpec>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

void read_fields(const Fields& fields, const Options& options) {
  for (const Field& row : fields) {
    if (options.has(row.name))
      std::visit([&](const auto& slot) { read_slot(row, slot, options); }, row.slot);
  }
}

void write_fields(const Fields& fields, Options& options) {
  for (const Field& row : fields) {
    if (Texts texts = row_texts(row); !texts.empty())
      options.set(row.name, Options::Entry{std::move(texts), "", true});
  }
}

Prior parse_prior(std::string_view text) {
  Prior prior;
  if (const std::size_t opening = text.find_first_of("(:"); opening != std::string_view::npos) {
    prior.family = lowercase(trim(text.substr(0, opening)));
    text.remove_prefix(opening + 1);
  }
  if (text.ends_with(')')) text.remove_suffix(1);
  for (const std::string& part : split(text, ',')) {
    const std::optional<double> number = parse_real(part);
    if (!number) {
      throw std::invalid_argument(
          fmt::format("'{}' is not a number; a prior looks like gamma(2,0.5)", part));
    }
    prior.arguments.push_back(*number);
  }
  return prior;
}

}  // namespace epiweave
