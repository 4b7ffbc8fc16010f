#include <gmock/gmock.h>

#include <filesystem>
#include <sstream>

#include "base/text.hpp"
#include "cli/command_line.hpp"
#include "cli/config_file.hpp"
#include "cli/help.hpp"
#include "cli/study_cells.hpp"
#include "families/families.hpp"
#include "mcmc/random.hpp"
#include "support/scratch_folder.hpp"

namespace epiweave {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Parsing : public testing::Test {
 protected:
  /// `line` starts with a command, and `config` is saved as its config file.
  Options parse(const std::string& line, const std::string& config = "") const {
    std::vector<std::string> words = split(line, ' ');
    words.insert(words.end(), {"--config", folder_.write("run.ini", config)});
    const std::vector<Command> commands = all_commands();
    const Command command = *std::ranges::find(commands, words[0], &Command::name);
    return parse_command_line(command, {words.begin() + 1, words.end()}).options;
  }
  std::string error(const std::string& line, const std::string& config = "") const {
    return input_error_of([&] { parse(line, config); });
  }

  ScratchFolder folder_;
};

TEST_F(Parsing, ReadsEveryKindOfOption) {
  const Options options = parse("fit --counts a.csv b.csv --seed -3 --force --fix a=-1 --fix=b=2");
  EXPECT_THAT(options.list("counts"), ElementsAre("a.csv", "b.csv"));
  EXPECT_EQ(options.text("seed"), "-3");
  EXPECT_TRUE(options.flag("force"));
  EXPECT_THAT(options.list("fix"), ElementsAre("a=-1", "b=2"));
  EXPECT_EQ(options.text("model"), "two-component");
}

TEST_F(Parsing, KnowsTheRecommendedModelsByName) {
  for (const std::string name : {"network", "forecast", "germany", "endemic-epidemic"}) {
    const Options named = parse("fit --config " + name);
    const Options filed = parse("fit --config " EPIWEAVE_SOURCE_DIR "/configs/" + name + ".ini");
    EXPECT_EQ(named.entries().size(), filed.entries().size());
    for (const auto& [key, entry] : filed.entries()) EXPECT_EQ(named.list(key), entry.values);
  }
  EXPECT_THAT(error("fit --config netwrok"), HasSubstr("recommended models: network"));
}

TEST_F(Parsing, AFileHidesARecommendedModelButAFolderDoesNot) {
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(
      std::filesystem::path(folder_.write("network", "seed = 7")).parent_path());
  std::filesystem::create_directory("germany");
  const Options file = parse("fit --config network");
  const Options folder = parse("fit --config germany");
  std::filesystem::current_path(before);
  EXPECT_EQ(file.text("seed"), "7");
  EXPECT_FALSE(file.flag("shocks"));
  EXPECT_EQ(folder.text("family"), "negbin");
}

TEST_F(Parsing, ExplainsMistakes) {
  EXPECT_THAT(error("fit --chians 2"), HasSubstr("Did you mean --chains?"));
  EXPECT_THAT(error("fit --ess 2"), HasSubstr("Did you mean --target-ess?"));
  EXPECT_THAT(error("fit --out --force"), HasSubstr("--out needs a value"));
  EXPECT_THAT(error("fit -out x"), HasSubstr("two dashes"));
  EXPECT_THAT(error("fit --events x"), HasSubstr("is an option of --model"));
  EXPECT_THAT(error("fit --model hawks"), HasSubstr("hawkes"));
  EXPECT_THAT(error("merge --out x"), HasSubstr("needs STUDY.h5"));
  EXPECT_THAT(error("fit", "\n\nsede = 1"), HasSubstr("run.ini, line 3: fit has no option --sede"));
  EXPECT_THAT(error("fit", "seed = 1\nseed = 2"), HasSubstr("line 2: seed is already set"));
  EXPECT_THAT(error("fit", "seed,1"), HasSubstr("line 1: 'seed,1' is not KEY = VALUE"));
  EXPECT_THAT(error("fit", "[fit]\nreplicates = 2"), HasSubstr("no option --replicates"));
  EXPECT_THAT(input_error_of([&] { parse("fit", "\nchains = x").integer("chains", 1, 9); }),
              HasSubstr("run.ini, line 2: --chains"));
}

TEST_F(Parsing, TheCommandLineWinsKeyByKey) {
  const Options options = parse("fit --seed 2 --fix b=3 --force=no --counts c.csv",
                                "seed = 1\nfix = a=1\nfix = b=2\nforce\ncounts = d.csv");
  EXPECT_EQ(options.text("seed"), "2");
  EXPECT_THAT(options.list("fix"), ElementsAre("a=1", "b=3"));
  EXPECT_FALSE(options.flag("force"));
  EXPECT_THAT(options.list("counts"), ElementsAre("c.csv"));
}

TEST_F(Parsing, OneFileServesSeveralCommands) {
  const std::string config =
      "seed = 1 ; all\nreplicates = 5\n[simulate]\nseed = 2\n[prior]\nmigration = 2,8\n";
  EXPECT_EQ(parse("fit", config).text("seed"), "1");
  EXPECT_EQ(parse("simulate", config).text("seed"), "2");
  EXPECT_EQ(parse("calibrate", config).text("replicates"), "5");
  EXPECT_THAT(parse("fit", config).list("prior"), ElementsAre("migration=2,8"));
}

TEST_F(Parsing, PathsAreRelativeToTheFile) {
  const Options options = parse("fit", "counts = a.csv \"b #1.csv\" /c.csv\ngraph = None");
  EXPECT_THAT(options.list("counts"),
              ElementsAre(folder_ / "a.csv", folder_ / "b #1.csv", "/c.csv"));
  EXPECT_EQ(options.text("graph"), "none");
  const std::string spaced = folder_.write("my cases.csv", "");
  EXPECT_THAT(parse("fit", "counts = my cases.csv").list("counts"), ElementsAre(spaced));
  EXPECT_EQ(parse("calibrate", "sweep = graph=none,a.csv").text("sweep"),
            "graph=none|" + folder_ / "a.csv");
}

TEST_F(Parsing, ReadsFilesAsWindowsSavesThem) {
  const std::string text = "# Note\r\n\r\nMAX_Time = 5\r\n";
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += {c, '\0'};
  for (const std::string& bytes : {text, "\xEF\xBB\xBF" + text, wide}) {
    EXPECT_EQ(parse("fit", bytes).text("max-time"), "5");
  }
}

TEST_F(Parsing, AnyConfigIsReadOrRefusedByLine) {
  const std::vector<std::string> pieces{"seed", "counts", "fix", "=", " ", "\n", "\"", "'",
                                        "#",    "[",      "]",   ",", "1", "--", "ä",  "force"};
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::string config;
    for (std::size_t k = random.below(12); k > 0; --k)
      config += pieces[random.below(pieces.size())];
    EXPECT_THAT(error("fit", config), testing::AnyOf("no error", HasSubstr("run.ini, line ")))
        << config;
  }
}

TEST_F(Parsing, SweepsMakeAGrid) {
  const std::vector<StudyCell> cells = make_cells(
      parse("calibrate --sweep n-units=3,4 --sweep simulate.migration=0.1,0.2 --fix lambda=0.3 "
            "--sweep prior.gamma=0,1|0,2 --simulate-with family=negbin --simulate-with lambda="));
  ASSERT_EQ(cells.size(), 8);
  const StudyCell& cell = cells[6];
  EXPECT_EQ(cell.label, "n-units=4, simulate.migration=0.2, prior.gamma=0,1");
  EXPECT_EQ(cell.simulated.text("n-units"), "4");
  EXPECT_THAT(cell.simulated.list("fix"), ElementsAre("migration=0.2"));
  EXPECT_THAT(cell.fitted.list("fix"), ElementsAre("lambda=0.3"));
  EXPECT_THAT(cell.fitted.list("prior"), ElementsAre("gamma=0,1"));
  EXPECT_EQ(cell.simulated.text("family"), "negbin");
  EXPECT_EQ(cell.fitted.text("family"), "poisson");
}

TEST(Help, EveryCommandHasAnExample) {
  for (const Command& command : all_commands()) {
    std::ostringstream help;
    print_help(help, command, chosen_family(command, {}));
    const std::string text = help.str();
    EXPECT_THAT(text.substr(text.rfind("\nExample")), HasSubstr("epiweave " + command.name));
  }
}

TEST(StoredOptions, LoseOnlyWhatTheFirstReleaseNeverRead) {
  Options stored{
      {"max-order", "1"}, {"prior", "trend=wide"}, {"prior", "migration=2,3"}, {"lags", "2"}};
  two_component_family().migrate(stored);
  EXPECT_FALSE(stored.has("max-order"));
  EXPECT_THAT(stored.list("prior"), ElementsAre("migration=2,3"));
  EXPECT_EQ(stored.text("lags"), "2");
}

}  // namespace
}  // namespace epiweave
