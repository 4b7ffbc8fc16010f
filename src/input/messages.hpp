#pragma once

// Tables of free text, and lists of words.

#include <cstdint>
#include <string>
#include <vector>

#include "input/table.hpp"

namespace epiweave {

/// The column of `--text-column`, or one named like text or message.
std::vector<std::string> read_message_texts(const Table& table, const Options& options);
/// The column of `--label-column`, or one named like label or class. None may be missing.
std::vector<std::string> read_message_labels(const Table& table, const Options& options);
/// Day numbers, from the column of `--date-column` or the one that is headed as a date.
std::vector<std::int64_t> read_message_days(const Table& table, const Options& options);

/// Words or phrases in the first column and their scores in the second, with or without a header.
std::vector<std::pair<std::string, double>> read_lexicon(const std::string& path,
                                                         std::vector<std::string>& notes);

}  // namespace epiweave
