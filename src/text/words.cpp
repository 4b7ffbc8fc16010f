#include "text/words.hpp"

#include <algorithm>
#include <bit>
#include <clocale>
#include <cwctype>
#include <functional>
#include <stdexcept>
#include <unordered_map>

namespace epiweave::text {
namespace {

/// The C library's Unicode tables, whatever the user's locale.
locale_t unicode_locale() {
  static const locale_t found = [] {
    for (const char* name : {"C.UTF-8", "en_US.UTF-8"}) {
      if (const locale_t locale = newlocale(LC_CTYPE_MASK, name, nullptr)) return locale;
    }
    throw std::runtime_error("splitting text into words needs the locale C.UTF-8 or en_US.UTF-8");
  }();
  return found;
}

/// Removes the first character of `text`, which is not empty.
wint_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const int ones = std::countl_one(lead);
  const std::size_t length = std::min<std::size_t>(std::max(ones, 1), text.size());
  wint_t code = lead & (0x7FU >> ones);
  for (std::size_t k = 1; k < length; ++k) code = code << 6 | (text[k] & 0x3F);
  text.remove_prefix(length);
  return code;
}

void append_character(std::string& text, wint_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : 0xFF80U >> more | code >> 6 * more);
  for (int k = more - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
}

}  // namespace

Words split_words(std::string_view text) {
  const locale_t locale = unicode_locale();
  Words words;
  for (bool inside = false; !text.empty();) {
    const wint_t code = take_character(text);
    const bool letter = code == '_' || iswalnum_l(code, locale) != 0;
    if (letter && !inside) words.emplace_back();
    if (letter) append_character(words.back(), towlower_l(code, locale));
    inside = letter;
  }
  return words;
}

std::vector<WordCount> count_words(const std::vector<Words>& messages) {
  struct Tally {
    std::size_t count = 0, messages = 0;
    const Words* last = nullptr;
  };
  std::unordered_map<std::string_view, Tally> tallies;
  for (const Words& message : messages) {
    for (const std::string& word : message) {
      Tally& tally = tallies[word];
      ++tally.count;
      if (tally.last != &message) ++tally.messages;
      tally.last = &message;
    }
  }
  std::vector<WordCount> counts;
  counts.reserve(tallies.size());
  for (const auto& [word, tally] : tallies) {
    counts.push_back({std::string(word), tally.count, tally.messages});
  }
  std::ranges::sort(counts, [](const WordCount& a, const WordCount& b) {
    return a.count != b.count ? a.count > b.count : a.word < b.word;
  });
  return counts;
}

void Lexicon::add(const Words& phrase, double score) {
  Scores& scores = phrases_[phrase];
  scores.sum += score;
  ++scores.count;
  longest_ = std::max(longest_, phrase.size());
}

std::optional<double> Lexicon::sentiment(const Words& message) const {
  Scores found;
  for (auto next = message.begin(); next != message.end();) {
    Words phrase(next, next + std::min<std::ptrdiff_t>(longest_, message.end() - next));
    while (!phrase.empty() && !phrases_.contains(phrase)) phrase.pop_back();
    next += std::max<std::ptrdiff_t>(std::ssize(phrase), 1);
    if (phrase.empty()) continue;
    const Scores& scores = phrases_.at(phrase);
    found.sum += scores.sum / scores.count;
    if (scores.sum != 0) ++found.count;
  }
  return found.count > 0 ? std::optional(found.sum / found.count) : std::nullopt;
}

}  // namespace epiweave::text
