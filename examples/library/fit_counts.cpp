// Fits a table of counts, and asks the posterior a question that the summary does not answer.

#include <epiweave/epiweave.hpp>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: fit_counts COUNTS.csv RUN.h5\n";
    return 2;
  }
  try {
    epiweave::fit({"--counts", argv[1], "--out", argv[2], "--draws", "500", "--quiet"});

    const epiweave::FitResult result(argv[2]);
    if (!result.converged()) std::cerr << "The chains have not converged.\n";
    for (const epiweave::ParameterSummary& parameter : result.parameters()) {
      std::cout << "mean of " << parameter.name << ": " << parameter.mean << '\n';
    }
    double above = 0;
    double all = 0;
    for (const std::vector<double>& chain : result.draws("migration")) {
      for (const double migration : chain) {
        above += migration > 0.1 ? 1 : 0;
        all += 1;
      }
    }
    std::cout << "P(migration > 0.1): " << above / all << '\n';
  } catch (const epiweave::Error& error) {
    std::cerr << error.what() << '\n';
    return 2;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
