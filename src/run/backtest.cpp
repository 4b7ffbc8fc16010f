#include "run/backtest.hpp"

#include <algorithm>

#include "backtest/known_data.hpp"
#include "backtest/scoring.hpp"
#include "run/machine.hpp"
#include "run/serial_fit.hpp"
#include "run/streams.hpp"
#include "run/task_pool.hpp"
#include "store/writer.hpp"

namespace epiweave {
namespace {

/// What every rank needs for a backtest.
struct BacktestSetup {
  Options options;
  Tree data;
  BacktestDesign design;

  std::unique_ptr<Model> model_at(std::size_t row, const Catalogue& catalogue) const {
    return catalogue.bind(options, data_known_at(data, row, design));
  }
  FitPlan plan_for(const Model& model, const Catalogue& catalogue) const {
    return FitPlan::of(catalogue.sampling(options), model.default_length());
  }
  void archive(Archive& archive) { archive(options, data, design); }
};

/// Binds the models of the fewest and the most rows, so that a bad option is an error now.
void try_origins(const BacktestSetup& setup, const std::vector<std::size_t>& rows,
                 const Catalogue& catalogue, NodeShare node, std::size_t threads) {
  constexpr double kForecastBytesPerCell = 2000 * (sizeof(double) + sizeof(CountLaw));
  if (rows.empty()) return;
  const auto model = setup.model_at(std::ranges::max(rows), catalogue);
  const FitPlan plan = setup.plan_for(*model, catalogue);
  const double draws = 16.0 * static_cast<double>(plan.next_check(0) * model->layout().width());
  const auto cells = static_cast<double>(CountRows(setup.data).units * setup.design.horizon);
  const double fit = (model->bytes_per_chain() + draws) * static_cast<double>(plan.chains);
  require_memory(
      (fit + kForecastBytesPerCell * cells) * static_cast<double>(std::min(threads, rows.size())),
      node.ranks, "Each thread holds one fit: ask for fewer --threads, --chains or --draws.");
  try {
    setup.model_at(std::ranges::min(rows), catalogue);
  } catch (const InputError& error) {
    fail_input("at the first origin, {}: {}",
               setup.data.at("observed_data", "time").texts[std::ranges::min(rows)], error.what());
  }
}

void note_worst_mixing(const Layout& layout, const DrawsInMemory& draws, OriginForecast& origin) {
  for (const auto& [name, place] : layout.monitored()) {
    ChainDraws trace(draws.chains());
    for (std::size_t chain = 0; chain < draws.chains(); ++chain) {
      for (const Draw& draw : draws.by_chain[chain]) trace[chain].push_back(draw.values[place]);
    }
    const Mixing found = mixing(trace);
    origin.rhat = std::fmax(origin.rhat, found.rhat);
    origin.ess = std::fmin(origin.ess, found.ess_bulk);
  }
}

/// False if it was cancelled.
bool forecast_origin(const BacktestSetup& setup, const Catalogue& catalogue, OriginForecast& origin,
                     const std::atomic<bool>& cancelled) {
  const auto model = setup.model_at(origin.row, catalogue);
  const FitPlan plan = setup.plan_for(*model, catalogue);
  DrawsInMemory draws;
  draws.by_chain.resize(plan.chains);
  const std::optional<SerialFit> fit = fit_serially(
      *model, plan, /*watches_edges=*/true, cancelled,
      [&](std::size_t chain, Draw draw) { draws.by_chain[chain].push_back(std::move(draw)); });
  if (!fit) return false;
  for (const auto& chain : fit->chains) draws.states.push_back(to_bytes(*chain));
  const Forecast forecast =
      model->forecast(draws, setup.design.horizon, forecast_stream(plan.seed));
  origin.cells = score_forecast(forecast, CountRows(setup.data), origin.row);
  origin.draws = fit->draws;
  origin.converged = fit->converged && plan.chains > 1;
  note_worst_mixing(model->layout(), draws, origin);
  return true;
}

/// A task's number is its origin's row. An error becomes part of the outcome, so that one odd
/// origin cannot block the others.
TaskWork origin_work(const Catalogue& catalogue, const Bytes& described) {
  const auto setup = std::make_shared<BacktestSetup>();
  from_bytes(described, *setup);
  return [setup, &catalogue](std::size_t row,
                             const std::atomic<bool>& cancelled) -> std::optional<Bytes> {
    const double start = elapsed_seconds();
    OriginForecast origin{.row = row};
    try {
      if (!forecast_origin(*setup, catalogue, origin, cancelled)) return std::nullopt;
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      origin = {.row = row, .failure = error.what()};
    }
    origin.seconds = elapsed_seconds() - start;
    return to_bytes(origin);
  };
}

}  // namespace

Backtest Backtest::read(const std::string& path) {
  Document document = read_document(path, Provenance::Kind::kBacktest);
  BacktestRecord record = BacktestRecord::from_tree(document.tree);
  document.tree.groups.erase(kBacktestGroup);
  return {std::move(document.provenance), std::move(document.tree), std::move(record)};
}

void Backtest::write(const OutputFile& out) {
  std::ranges::sort(record.origins, {}, &OriginForecast::row);
  Document document{provenance, data};
  document.tree[kBacktestGroup] = record.to_group();
  write_document(out, document);
}

bool run_backtest(World& world, const Catalogue& catalogue, Backtest& backtest,
                  const std::vector<std::size_t>& rows, const Limits& limits, const OutputFile& out,
                  Progress& progress) {
  BacktestRecord& record = backtest.record;
  const auto setup = std::make_shared<BacktestSetup>(
      BacktestSetup{backtest.provenance.options, backtest.data, record.design});
  TaskList list{.subject = Message::Subject::kBacktest,
                .setup = to_bytes(*setup),
                .make_work = origin_work,
                .noun = "origin",
                .done_before = record.origins.size(),
                .tasks = rows};
  list.check = [setup, rows, &catalogue](NodeShare node, std::size_t threads) {
    try_origins(*setup, rows, catalogue, node, threads);
  };
  list.check_status = [] { return "checking the model"; };
  list.record = [&](const Bytes& outcome) { from_bytes(outcome, record.origins.emplace_back()); };
  list.save = [&, earlier = record.seconds](double seconds, bool finished) {
    record.seconds = earlier + seconds;
    backtest.provenance.finished = finished;
    backtest.write(out);
  };
  return run_tasks(world, catalogue, list, limits, progress);
}

Message serve_origins(World& world, const Catalogue& catalogue) {
  return serve_tasks(world, catalogue, origin_work);
}

}  // namespace epiweave
