#include "input/neighbour_file.hpp"

#include <algorithm>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "input/numbers.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

/// The words of a text, without # comments.
class WordReader {
 public:
  explicit WordReader(std::string_view text) : rest_(text) {}

  /// Empty at the end.
  std::string_view next() {
    while (!rest_.empty() && std::string_view(" \t\n#").find(rest_[0]) != rest_.npos) {
      if (rest_[0] == '\n') ++line_;
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\n"));
    rest_.remove_prefix(word.size());
    return word;
  }
  std::size_t line() const { return line_; }

 private:
  std::string_view rest_;
  std::size_t line_ = 1;
};

NeighbourFile read_neighbour_lists(WordReader words, std::int64_t nodes, const std::string& file) {
  NeighbourFile read;
  std::unordered_map<std::string_view, int> position;
  struct Mention {
    int node;
    std::string_view label;
    std::size_t line;
  };
  std::vector<Mention> mentions;
  const auto next = [&] {
    const std::string_view word = words.next();
    if (word.empty()) {
      fail_input("{}: the file ends within the neighbours of its {} nodes", file, nodes);
    }
    return word;
  };
  for (int node = 0; node < nodes; ++node) {
    const std::string_view label = next();
    if (!position.try_emplace(label, node).second) {
      fail_input("{}, line {}: the node {} is repeated", file, words.line(), cite(label));
    }
    read.labels.emplace_back(label);
    const std::string_view text = next();
    const std::int64_t neighbours = parse_integer(text).value_or(-1);
    if (neighbours < 0 || neighbours > nodes) {
      fail_input("{}, line {}: {} is not a number of neighbours", file, words.line(), cite(text));
    }
    for (std::int64_t k = 0; k < neighbours; ++k) mentions.push_back({node, next(), words.line()});
  }
  if (!words.next().empty()) {
    fail_input("{}, line {}: the file goes on after its {} nodes", file, words.line(), nodes);
  }
  for (const auto& [node, label, line] : mentions) {
    const auto other = position.find(label);
    if (other == position.end()) {
      fail_input("{}, line {}: the neighbour {} is not a node", file, line, cite(label));
    }
    read.pairs.push_back({node, other->second});
  }
  for (const int first : {0, 1}) {
    bool all = true;
    for (int k = 0; all && k < nodes; ++k) all = position.contains(std::to_string(first + k));
    if (all) read.numbered_from = first;
  }
  return read;
}

}  // namespace

std::optional<NeighbourFile> read_neighbour_file(const TextFile& source) {
  WordReader words(source.text);
  std::vector<std::string_view> header{words.next()};
  if (!is_digits(header[0])) return std::nullopt;
  for (WordReader ahead = words; !ahead.next().empty() && ahead.line() == words.line();) {
    header.push_back(words.next());
  }
  // GeoDa's header is 0, the number of nodes, a name and the column of ids.
  const bool named = lowercase(source.file).ends_with(".gal");
  const bool geoda = header.size() > 1 && header[0] == "0" && is_digits(header[1]) &&
                     (named || (header.size() > 3 && !parse_real(header.back())));
  const std::int64_t nodes = parse_integer(header[geoda ? 1 : 0]).value_or(0);
  if ((header.size() > 1 && !geoda) || nodes < 1 || nodes > INT32_MAX) return std::nullopt;
  try {
    return read_neighbour_lists(words, nodes, source.file);
  } catch (const InputError&) {
    if (named || geoda || source.file.ends_with(".graph") || source.file.ends_with(".adj")) throw;
    return std::nullopt;
  }
}

}  // namespace epiweave
