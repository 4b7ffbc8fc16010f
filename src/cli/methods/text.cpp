#include "base/text.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <numeric>
#include <set>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "cli/command.hpp"
#include "cli/network_tools.hpp"
#include "input/encoding.hpp"
#include "input/messages.hpp"
#include "input/times.hpp"
#include "input/unit_column.hpp"
#include "text/classifier.hpp"
#include "text/signal.hpp"

namespace epiweave {
namespace {

using Messages = std::vector<text::Words>;

Table read_message_table(const std::string& path, const Options& options) {
  Table table = read_table(path, options);
  table.restore_comments();
  print_remarks(table.notes());
  return table;
}

Messages words_of(const Table& table, const Options& options) {
  Messages messages;
  for (const std::string& message : read_message_texts(table, options)) {
    messages.push_back(text::split_words(message));
  }
  return messages;
}

Messages without_stop_words(Messages messages, const Options& options) {
  if (!options.has("stop-words")) return messages;
  const text::Words listed = text::split_words(read_text(options.text("stop-words")));
  const std::set stop(listed.begin(), listed.end());
  for (text::Words& words : messages) {
    std::erase_if(words, [&](const std::string& word) { return stop.contains(word); });
  }
  return messages;
}

text::RidgeClassifier train_classifier(const Table& table, const Options& options) {
  const Messages messages = without_stop_words(words_of(table, options), options);
  const std::vector<std::string> labels = read_message_labels(table, options);
  const double penalty = options.real("penalty", 1e-6, 1e9);
  try {
    text::RidgeClassifier classifier(messages, labels, penalty);
    const text::HeldOutAccuracy check = text::held_out_accuracy(messages, labels, penalty);
    print_remarks(
        {check.tested == 0
             ? "warning: there are too few labelled messages to test the classifier"
             : fmt::format("Accuracy on a held-out third ({}): {:.3f}, against {:.3f} "
                           "for the commonest label",
                           how_many(check.tested, "message"), check.accuracy, check.baseline)});
    return classifier;
  } catch (const InputError& error) {
    fail_input("{}: {}", table.file(), error.what());
  }
}

text::Measure sentiment_measure(const Messages& messages, const std::string& path) {
  std::vector<std::string> notes;
  text::Lexicon lexicon;
  std::size_t wordless = 0;
  for (const auto& [entry, score] : read_lexicon(path, notes)) {
    const text::Words phrase = text::split_words(entry);
    // An emoticon such as :-D would otherwise score the word "d".
    if (phrase.empty() || text::split_words("a" + entry + "a").size() > phrase.size()) {
      ++wordless;
    } else {
      lexicon.add(phrase, score);
    }
  }
  if (wordless > 0) {
    notes.push_back(
        fmt::format("{}: left out {} with a symbol at one end", path, how_many(wordless, "row")));
  }
  text::Measure measure{"sentiment", {}};
  bool any = false;
  for (const text::Words& words : messages) {
    const std::optional<double> score = lexicon.sentiment(words);
    any = any || score.has_value();
    measure.values.push_back(score.value_or(0));
  }
  if (!any) notes.push_back(fmt::format("warning: no message holds a word of {}", path));
  print_remarks(notes);
  return measure;
}

/// The sentiment, then 0 or 1 for each keyword.
std::vector<text::Measure> word_measures(const Messages& messages, const Options& options) {
  std::vector<text::Measure> measures;
  if (options.has("lexicon")) {
    measures.push_back(sentiment_measure(messages, options.text("lexicon")));
  }
  if (!options.has("keywords")) return measures;
  std::set<text::Words> seen;
  for (const std::string& keyword : split(options.text("keywords"), ',')) {
    const text::Words phrase = text::split_words(keyword);
    if (phrase.empty()) options.reject("keywords", cite(keyword) + " holds no word");
    if (!seen.insert(phrase).second) options.reject("keywords", cite(keyword) + " is named twice");
    measures.push_back({"word_" + join(phrase, "_"), {}});
    for (const text::Words& words : messages) {
      measures.back().values.push_back(
          std::search(words.begin(), words.end(), phrase.begin(), phrase.end()) == words.end() ? 0
                                                                                               : 1);
    }
  }
  return measures;
}

void print_coefficients(const text::RidgeClassifier& classifier) {
  std::cout << "label,word,coefficient\n";
  const text::Words& words = classifier.vocabulary();
  for (std::size_t label = 0; label < classifier.classes().size(); ++label) {
    const std::vector<double>& values = classifier.coefficients(label);
    std::vector<std::size_t> order(words.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t k) { return values[k]; });
    order.push_back(words.size());
    for (const std::size_t k : order) {
      write_csv_row(std::cout,
                    {classifier.classes()[label], k < words.size() ? words[k] : "(intercept)",
                     csv_number(values[k])});
    }
  }
}

void print_message_scores(const Table& table, const Messages& messages, const Options& options) {
  const std::vector<text::Measure> measures = word_measures(messages, options);
  std::vector<std::string> cells{"line"};
  for (const text::Measure& measure : measures) cells.push_back(measure.name);
  std::optional<text::RidgeClassifier> classifier;
  if (options.has("train")) {
    classifier = train_classifier(read_message_table(options.text("train"), options), options);
    cells.emplace_back("label");
    for (const std::string& label : classifier->classes()) cells.push_back("score_" + label);
  }
  if (cells.size() == 1) options.reject("what", "scores need --lexicon, --keywords or --train");
  write_csv_row(std::cout, cells);
  for (std::size_t k = 0; k < messages.size(); ++k) {
    cells = {std::to_string(table.line(k))};
    for (const text::Measure& measure : measures) cells.push_back(csv_number(measure.values[k]));
    if (classifier) {
      cells.push_back(classifier->classes()[classifier->predict(messages[k])]);
      for (const double score : classifier->scores(messages[k])) cells.push_back(csv_number(score));
    }
    write_csv_row(std::cout, cells);
  }
}

/// ISO weeks, or weeks that are labelled by their first or last day.
class WeekLabels {
 public:
  explicit WeekLabels(const Options& options) {
    if (options.has("week-starts") && options.has("week-ends")) {
      options.reject("week-starts", "cannot be combined with --week-ends");
    }
    const char* name = options.has("week-ends") ? "week-ends" : "week-starts";
    if (!options.has(name)) return;
    const Times day =
        parse_times({options.text(name)}, Role::kDate, options,
                    [&](std::size_t, const std::string& cause) { options.reject(name, cause); });
    if (day.kind != TimeKind::kDay) options.reject(name, "takes a date, such as 2024-01-06");
    labelled_day_ = day.values[0];
    offset_ = options.has("week-ends") ? 6 : 0;
  }
  std::int64_t week(std::int64_t day) const {
    if (!labelled_day_) return week_of(day);
    return std::llround(std::floor(static_cast<double>(day - *labelled_day_ + offset_) / 7));
  }
  std::string label(std::int64_t week) const {
    return labelled_day_ ? time_label(TimeKind::kDay, *labelled_day_ + 7 * week)
                         : time_label(TimeKind::kWeek, week);
  }

 private:
  std::optional<std::int64_t> labelled_day_;
  std::int64_t offset_ = 0;
};

void add_label_measures(const Messages& messages, const Options& options,
                        std::vector<text::Measure>& measures) {
  const text::RidgeClassifier classifier =
      train_classifier(read_message_table(options.text("train"), options), options);
  const std::size_t first = measures.size();
  for (const std::string& label : classifier.classes()) {
    measures.push_back({"label_" + label, std::vector<double>(messages.size())});
  }
  for (std::size_t k = 0; k < messages.size(); ++k) {
    measures[first + classifier.predict(messages[k])].values[k] = 1;
  }
  // The shares sum to 1, so a fit could not tell all of them from its intercept.
  measures.erase(measures.begin() + static_cast<std::ptrdiff_t>(first));
}

void print_signal(const Table& table, const Messages& messages, const Options& options) {
  const WeekLabels labels(options);
  const std::int64_t lag = options.integer("lag", 0, 1000);
  std::vector<std::int64_t> weeks = read_message_days(table, options);
  for (std::int64_t& time : weeks) time = labels.week(time) + lag;
  const bool by_unit = options.has("unit-column");
  UnitColumn units{{""}, std::vector<std::size_t>(messages.size())};
  if (by_unit) {
    std::vector<std::string> notes;
    std::vector<std::size_t> rows(table.rows());
    std::iota(rows.begin(), rows.end(), 0);
    units =
        read_unit_column(table, table.column(options.text("unit-column")), rows, options, notes);
    print_remarks(notes);
  }
  std::vector<text::Measure> measures = word_measures(messages, options);
  if (options.has("train")) add_label_measures(messages, options, measures);
  const text::WeeklySignal signal =
      text::weekly_signal(weeks, units.of_row, units.ids.size(), measures);

  std::vector<std::string> cells{"time", "unit", "messages"};
  for (const text::Measure& measure : measures) cells.push_back(measure.name);
  const auto print_row = [&] {
    if (!by_unit) cells.erase(cells.begin() + 1);
    write_csv_row(std::cout, cells);
  };
  print_row();
  for (std::size_t cell = 0; cell < signal.messages.size(); ++cell) {
    cells = {labels.label(signal.first_week + static_cast<std::int64_t>(cell / units.ids.size())),
             units.ids[cell % units.ids.size()], csv_number(signal.messages[cell])};
    for (const std::vector<double>& means : signal.means) cells.push_back(csv_number(means[cell]));
    print_row();
  }
}

ExitStatus run_text(const Invocation& call) {
  const Options& options = call.options;
  const bool scored = options.has("lexicon") || options.has("train") || options.has("keywords");
  std::string what = scored ? "scores" : "words";
  if (options.has("what")) what = options.choice("what", {"words", "scores", "signal", "weights"});
  for (const char* name : {"unit-column", "date-column", "week-starts", "week-ends", "lag"}) {
    if (options.given(name) && what != "signal") options.reject(name, "is for --what signal");
  }
  if (options.has("units") && !options.has("unit-column")) {
    options.reject("units", "needs --unit-column");
  }
  const bool trained_apart = what == "weights" && options.has("train");
  const Table table =
      read_message_table(trained_apart ? options.text("train") : call.arguments[0], options);
  if (what == "weights") {
    print_coefficients(train_classifier(table, options));
  } else if (what == "words") {
    const Messages messages = without_stop_words(words_of(table, options), options);
    std::cout << "word,count,messages\n";
    for (const text::WordCount& entry : text::count_words(messages)) {
      std::cout << fmt::format("{},{},{}\n", entry.word, entry.count, entry.messages);
    }
  } else {
    (what == "scores" ? print_message_scores : print_signal)(table, words_of(table, options),
                                                             options);
  }
  return kDone;
}

}  // namespace

Command text_command() {
  using Kind = OptionSpec::Kind;
  Command command{
      .name = "text",
      .summary = "Word counts, sentiment and labels of messages, and a weekly signal from them",
      .arguments = {"MESSAGES.csv"},
      .description =
          "Prints CSV: the words with their counts, the scores of each message, a signal by week "
          "for --time-covariates or by week and unit for --covariates, or the weights that the "
          "classifier learns from labelled messages.",
      .examples = {"epiweave text posts.csv --stop-words stop.txt",
                   "epiweave text posts.csv --lexicon lexicon.csv --train labelled.csv "
                   "--what signal > signal.csv"},
      .options =
          {{"what", Kind::kValue, "words|scores|signal|weights",
            "Default: words, or scores with any of the next three options."},
           {"lexicon", Kind::kPath, "FILE", "Words or phrases, and their scores."},
           {"keywords", Kind::kValue, "WORD,...", "Mark the messages that hold each."},
           {"train", Kind::kPath, "FILE", "Labelled messages, for a tf-idf ridge classifier."},
           {"penalty", Kind::kValue, "X", "Of the ridge regression.", "1"},
           {"stop-words", Kind::kPath, "FILE", "Words to leave out of counts and the classifier."},
           {"text-column", Kind::kValue, "NAME", "Default: text, message, post or the like."},
           {"label-column", Kind::kValue, "NAME", "Default: label, class or category."},
           {"date-column", Kind::kValue, "NAME", "Default: the column that is headed as a date."},
           {"unit-column", Kind::kValue, "NAME", "Give the signal by unit too."},
           {"units", Kind::kPath, "FILE", "All the units, with or without messages."},
           {"week-starts", Kind::kValue, "DATE",
            "In place of ISO weeks: label weeks by their first days, of which this is one."},
           {"week-ends", Kind::kValue, "DATE", "The same, by their last days."},
           {"lag", Kind::kValue, "WEEKS", "Put each week's signal this much later.", "0"}},
      .run = run_text};
  for (const OptionSpec& spec : table_options()) command.options.push_back(spec);
  return command;
}

}  // namespace epiweave
