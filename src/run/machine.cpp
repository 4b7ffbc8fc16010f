#include "run/machine.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "run/threads.hpp"
#include "run/world.hpp"

namespace epiweave {
namespace {

std::optional<double> environment_number(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? std::nullopt : parse_real(value);
}

/// The leading numbers of a file. "max", which means no limit, ends them.
std::vector<double> numbers_in_file(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<double> numbers;
  for (double number = 0; file >> number;) numbers.push_back(number);
  return numbers;
}

std::vector<std::filesystem::path> own_control_groups(const std::string& controller) {
  std::ifstream file("/proc/self/cgroup");
  return control_groups(file, controller);
}

double core_quota() {
  double cores = HUGE_VAL;
  for (const std::filesystem::path& folder : own_control_groups("cpu")) {
    std::vector<double> limit = numbers_in_file(folder / "cpu.max");
    for (const char* name : {"cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
      for (const double number : numbers_in_file(folder / name)) limit.push_back(number);
    }
    if (limit.size() == 2 && limit[0] > 0) cores = std::min(cores, limit[0] / limit[1]);
  }
  return cores;
}

double node_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const std::filesystem::path& folder : own_control_groups("memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      for (const double limit : numbers_in_file(folder / name)) bytes = std::min(bytes, limit);
    }
  }
  const double megabytes = environment_number("SLURM_MEM_PER_NODE").value_or(0);
  return megabytes > 0 ? std::min(bytes, megabytes * 0x1p20) : bytes;
}

std::size_t count_cores(int process) {
  return static_cast<std::size_t>(std::ranges::count(allowed_cores(process), 1));
}

}  // namespace

std::vector<std::filesystem::path> control_groups(std::istream& lines,
                                                  const std::string& controller) {
  std::vector<std::filesystem::path> folders;
  for (std::string line; std::getline(lines, line);) {
    // ID:CONTROLLERS:PATH, and the path may have colons of its own.
    const std::size_t first = line.find(':'), second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    if (!controllers.empty() && std::ranges::count(split(controllers, ','), controller) == 0)
      continue;
    folders.push_back(std::filesystem::path("/sys/fs/cgroup") / controllers);
    for (const auto& part : std::filesystem::path(line.substr(second + 1)).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

bool launched_with_mpi() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const auto size = environment_number(name)) return *size > 1;
  }
  return std::getenv("PMIX_RANK") != nullptr &&
         environment_number("SLURM_STEP_NUM_TASKS").value_or(2) > 1;
}

std::vector<int> allowed_cores(int process) {
  std::vector<int> cores(CPU_SETSIZE);
  cpu_set_t mask;
  const bool known = sched_getaffinity(process, sizeof mask, &mask) == 0;
  const long online = sysconf(_SC_NPROCESSORS_ONLN);
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    cores[core] = (known ? CPU_ISSET(core, &mask) : core < online) ? 1 : 0;
  }
  return cores;
}

std::size_t usable_cores(double share, std::size_t ranks_on_node) {
  const auto ranks = static_cast<double>(ranks_on_node);
  const double granted = environment_number("SLURM_CPUS_ON_NODE").value_or(HUGE_VAL);
  const double cores = std::min({share, core_quota() / ranks, granted / ranks});
  return static_cast<std::size_t>(std::max(1.0, cores + 1e-6));
}

std::vector<std::string> launch_warnings(std::size_t threads, const World& world) {
  std::vector<std::string> warnings;
  const std::size_t ranks_on_node = world.node().ranks;
  const std::size_t bound = count_cores(0);
  const bool mpirun = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
  const double tasks = environment_number("SLURM_STEP_NUM_TASKS").value_or(0);
  const auto asked =
      static_cast<std::size_t>(environment_number("SLURM_CPUS_PER_TASK").value_or(1));
  const std::size_t launcher = count_cores(getppid());
  if (mpirun && bound < launcher && bound < std::max(threads, launcher / ranks_on_node)) {
    warnings.push_back(fmt::format(
        "mpirun bound each rank to {} of {} cores, which starves its threads. Use `mpirun "
        "--bind-to none`, or `--map-by slot:PE=N` for N cores per rank.",
        bound, launcher));
  } else if (!mpirun && tasks > 0 && bound < std::max(threads, asked)) {
    warnings.push_back(fmt::format(
        "srun gave each rank {} core(s), which starves its threads. Use `srun --cpus-per-task={}`: "
        "from SLURM 22.05 until 23.11, srun does not inherit it from sbatch.",
        bound, std::max(threads, asked)));
  } else if (bound < threads) {
    warnings.push_back(fmt::format("--threads {} is more than the {} core(s) that a rank may use.",
                                   threads, bound));
  }
  if (!mpirun && tasks > 1 && !launched_with_mpi()) {
    warnings.emplace_back(
        "srun started several tasks without MPI, so each runs alone. To join them, use `srun "
        "--mpi=pmix`.");
  } else if (launched_with_mpi() && !world.uses_mpi()) {
    warnings.emplace_back(
        "several tasks were started, but this epiweave is built without MPI, so each runs alone.");
  } else if (const double started = environment_number("PMI_SIZE").value_or(1);
             !mpirun && started > world.size()) {
    warnings.push_back(
        fmt::format("{} tasks were started, but MPI joined {}, so each runs alone. Open MPI 5 has "
                    "no PMI-1 or PMI-2: use `srun --mpi=pmix`, or its own mpirun.",
                    started, world.size()));
  }
  const std::size_t wanted = threads > 0 ? threads : world.node().cores;
  if (const std::size_t startable = startable_threads(wanted); startable < wanted) {
    warnings.push_back(fmt::format(
        "the system refuses {} threads, so a rank uses {}. See `ulimit -u` and `ulimit -v`.",
        wanted, startable));
  }
  return warnings;
}

void require_memory(double bytes, std::size_t ranks_on_node, const std::string& advice) {
  double allowed = node_memory() / static_cast<double>(ranks_on_node);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      allowed = std::min(allowed, static_cast<double>(limit.rlim_cur));
    }
  }
  if (bytes > allowed) {
    fail_input("this run needs about {:.2f} GB of memory per rank, and a rank has {:.2f} GB. {}",
               bytes / 1e9, allowed / 1e9, advice);
  }
}

}  // namespace epiweave
