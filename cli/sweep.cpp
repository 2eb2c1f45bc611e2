// blastopt sweep
#include <algorithm>

#include "cli/flags.hpp"
#include "cli/sweep_summary.hpp"
#include "cli/terminal.hpp"
#include "host/experiments/sweep/cluster.hpp"
#include "host/experiments/sweep/dispatcher.hpp"
#include "host/support/errors.hpp"

namespace blastopt::cli {
namespace {

using detail::Plan;
using detail::Shard;
using detail::SweepFolder;

void warn(const std::string& message) { complain(message.c_str()); }

std::string folder_of(const std::string& out, Shard shard) {
  return fmt::format("{}/shard-{}-of-{}", out, shard.index + 1, shard.count);
}

/// The work of the process that reads the plan and writes the folder.
class Leader {
 public:
  Leader(const Arguments& arguments, const detail::Cluster& cluster, const detail::Staff& staff, detail::Abandon stop)
      : arguments_(arguments),
        cluster_(cluster),
        staff_(staff),
        stop_(std::move(stop)),
        plan_(detail::parse_plan(detail::read_file(arguments.required("plan")),
                                 detail::quote(arguments.required("plan")), arguments.text("--data-dir").value_or(""))),
        dry_(arguments.has("--dry-run")),
        // A dry run needs no folder, and nothing can be inside this one.
        out_(dry_ ? arguments.text("--out").value_or("/dev/null") : arguments.required("--out")),
        redo_{arguments.has("--redo-older"), arguments.has("--redo-failed")} {
    adopt_aliases(plan_, out_);
    for (const std::string& other : arguments.all("--merge")) {
      if (!detail::is_folder(other)) detail::refuse("--merge is {}, which is not a folder", detail::quote(other));
      adopt_aliases(plan_, other);
    }
  }

  ExitStatus lead() {
    if (const auto text = arguments_.text("--shard")) {
      const Shard shard = detail::parse_shard(*text);
      return sweep_in(folder_of(out_, shard), shard);
    }
    const std::optional<Shard> part = cluster_.shard();
    return part && !dry_ ? share_through_files(*part) : sweep_in(out_, {});
  }

 private:
  void merge_into(SweepFolder& folder, const std::string& path) const {
    folder.merge(path);
    for (const std::string& other : arguments_.all("--merge")) {
      if (!folder.merge(other)) warn(fmt::format("--merge is {}, which holds no sweep", detail::quote(other)));
    }
  }

  detail::SweepProgress make_runs(SweepFolder& folder, Shard shard) {
    detail::Dispatcher dispatcher(plan_, folder, shard, redo_, stop_);
    ProgressBar bar;
    dispatcher.on_progress = [&](const detail::SweepProgress& progress) {
      if (bar.due()) bar.draw(progress.share, fmt::format("{} of {} runs", progress.finished, progress.runs));
    };
    cluster_.lead(
        plan_, staff_, [&](const detail::Request& request) { return dispatcher.exchange(request); }, stop_);
    dispatcher.finish();
    made_ += dispatcher.progress().finished;
    return dispatcher.progress();
  }

  ExitStatus sweep_in(const std::string& path, Shard shard) {
    SweepFolder folder(path, plan_, dry_ ? SweepFolder::Access::look : SweepFolder::Access::own, warn);
    merge_into(folder, path);
    if (dry_) {
      cluster_.dismiss();
      return preview(arguments_, plan_, detail::Dispatcher(plan_, folder, shard, redo_, stop_).progress().runs);
    }
    const detail::SweepProgress progress = make_runs(folder, shard);
    const ExitStatus status = conclude(arguments_, plan_, folder, path, made_);
    if (progress.outranked > 0)
      warn(fmt::format("{} runs failed when made again, so their earlier results stand: {}", progress.outranked,
                       progress.cause));
    return progress.finished < progress.runs ? interrupted : progress.outranked > 0 ? failed : status;
  }

  /// Processes that cannot talk each make a shard, and the one that finishes last merges them.
  ExitStatus share_through_files(Shard part) {
    const std::string path = folder_of(out_, part);
    {
      SweepFolder folder(path, plan_, SweepFolder::Access::own, warn);
      merge_into(folder, path);
      const detail::SweepProgress progress = make_runs(folder, part);
      folder.write_runs();
      if (progress.finished < progress.runs) return interrupted;
    }
    try {
      if (!others_are_at_work(part)) return sweep_in(out_, {});
    } catch (const detail::FolderInUse&) {  // NOLINT(bugprone-empty-catch): another has finished at the same time
    }
    warn(fmt::format("{} is finished; the last process to finish merges the shards", detail::quote(path)));
    return done;
  }

  /// If there is no sign of them, they were given other folders, and the whole plan is this process's.
  [[nodiscard]] bool others_are_at_work(Shard part) const {
    const auto is_of_this_launch = [&](const std::string& name) {
      return name.starts_with("shard-") && name.ends_with(fmt::format("-of-{}", part.count));
    };
    if (std::ranges::count_if(detail::names_in(out_), is_of_this_launch) < 2) return false;
    // A line that is being written looks torn, which is no news.
    SweepFolder all(out_, plan_, SweepFolder::Access::look, [](const std::string& /*message*/) {});
    all.merge(out_);
    return detail::Dispatcher(plan_, all, {}, {.older = redo_.older}, stop_).progress().runs > 0;
  }

  const Arguments& arguments_;
  const detail::Cluster& cluster_;
  const detail::Staff& staff_;
  const detail::Abandon stop_;
  Plan plan_;
  const bool dry_;
  const std::string out_;
  const detail::Redo redo_;
  std::size_t made_ = 0;
};

ExitStatus sweep(const Arguments& arguments) {
  std::string job;
  for (const char* name : {"plan", "--out", "--shard"}) job += arguments.text(name).value_or("") + '\n';
  const detail::Cluster cluster(job);
  const detail::Staff staff = cluster.staff(options_from(arguments));
  const detail::Abandon stop = catch_interrupts();
  if (cluster.leads()) return Leader(arguments, cluster, staff, stop).lead();
  cluster.follow(arguments.text("--data-dir").value_or(""), staff, stop);
  return done;
}

}  // namespace

Command sweep_command() {
  Flags machine = machine_flags();
  // It changes results, so it is the plan's.
  std::erase_if(machine, [](const Flag& flag) { return flag.name == "--precision"; });
  const Flags own = {{"plan", "PLAN.toml", "Every combination in it is run"},
                     {"--out", "DIR", "The sweep's folder. The same command resumes it"},
                     {"--dry-run", "", "Check the plan and show what would run"},
                     {"--redo-older", "", "Make again the runs of an older revision of their algorithm"},
                     {"--redo-failed", "", "Make again the runs that failed"},
                     {"--shard", "I/N", "Run part I of N, in a folder of its own inside DIR"},
                     {"--merge", "DIR", "Take in another folder's runs first; repeatable", "Options", true},
                     data_dir_flag(),
                     json_flag()};
  return {"sweep", "Run a grid of experiments",
          "  blastopt sweep examples/plan.toml --out results\n"
          "  mpirun -n 8 blastopt sweep plan.toml --out results    (or srun)\n"
          "  blastopt sweep plan.toml --out results --shard 3/10    (without --shard, it then merges them)",
          own + machine, sweep};
}

}  // namespace blastopt::cli
