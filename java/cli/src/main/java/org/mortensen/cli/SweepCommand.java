package org.mortensen.cli;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Digest;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sampling.store.Shard;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.internal.support.files.AtomicFiles;
import org.mortensen.internal.support.files.TextFiles;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sweep",
    description = {
      "Compare the methods with the truth over a grid of settings and noise seeds.",
      "Each --set may list several values, with commas between them."
    },
    footer = {
      "",
      "Example:",
      "  mortensen sweep examples/duffing.toml --set parameters.damping=0.1,0.3 \\",
      "    --seeds 1:3 --methods exact,ekf --out damping"
    })
final class SweepCommand extends ProblemCommand {
  @Option(
      names = "--seeds",
      paramLabel = "S",
      split = ",",
      order = 1,
      description = "The seeds of the simulation's random noise, such as 1,2,7 or 1:20.")
  List<String> seeds = new ArrayList<>();

  @Option(
      names = {"--methods", "--method"},
      paramLabel = "NAME",
      split = ",",
      order = 2,
      completionCandidates = Choices.Methods.class,
      converter = Choices.Methods.class,
      description = "The methods to compare (default: the problem's, and ekf).")
  List<Method> methods = new ArrayList<>();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      order = 3,
      description = "The folder for sweep.csv and the finished runs (default: sweep).")
  Path out = Path.of("sweep");

  @Option(
      names = "--shard",
      paramLabel = "K/N",
      order = 4,
      converter = ShardOption.Converter.class,
      description = "Run share K of N. A last run without this option writes the table.")
  @Nullable ShardOption shard;

  @Mixin final SolveOptions solve = new SolveOptions();

  private final List<Row> rows = new ArrayList<>();

  private record Row(SweepGrid.Case at, Method method, SweepOutcome outcome, boolean reused) {}

  @Override
  int run(Execution execution) {
    SweepGrid grid = checkedGrid();
    ResultFolder.requireWritable(out);
    SweepLedger ledger = new SweepLedger(out.resolve("runs"), this::warn);
    for (int index = 0; index < grid.size(); index++) {
      if (shard == null || new Shard(shard.number(), shard.count()).takes(index)) {
        execution.checkCancelled();
        runCase(grid, index, ledger, execution);
      }
    }
    long reused = rows.stream().filter(Row::reused).count();
    say("Of %s runs, %s were finished already.".formatted(rows.size(), reused));
    if (shard == null) {
      Path table = out.resolve("sweep.csv");
      AtomicFiles.writeText(table, writer -> write(writer, grid));
      say("The table is " + table);
    }
    List<Row> undone = rows.stream().filter(row -> !row.outcome().done()).toList();
    if (!undone.isEmpty()) {
      complain(
          "%s of %s runs gave no result within the tolerance. The first is %s: %s"
              .formatted(
                  undone.size(),
                  rows.size(),
                  name(undone.get(0)),
                  undone.get(0).outcome().message()));
    }
    return undone.isEmpty() ? ExitStatus.DONE : ExitStatus.NO_RESULT;
  }

  /** Returns the grid, once each of its values has loaded: a slip should not show after hours. */
  SweepGrid checkedGrid() {
    if (solve.readsStandardInput()) {
      throw new BadInputException("a sweep reads its record many times. Give --data a file.");
    }
    SweepGrid grid = new SweepGrid(shared.overrides, seeds);
    for (SweepGrid.Case trial : grid.trials()) {
      ProblemDefinition problem = ProblemFile.load(problemFile, trial.overrides());
      if (!seeds.isEmpty() && solve.dataFile().or(problem::dataFile).isPresent()) {
        throw new BadInputException(
            "--seeds varies a simulated record, but this one is read from a file. Leave out --seeds, or the data file (--set data.file=).");
      }
      if (!problem.layout().horizon().continuous()
          && methods(problem).stream()
              .anyMatch(m -> m == Method.EQUATION || m == Method.MINIMIZE)) {
        throw new BadInputException(
            problemFile
                + ": equation and minimize need continuous sampling, and this record is discrete. Use --methods exact,ekf.");
      }
    }
    return grid;
  }

  private void runCase(SweepGrid grid, int index, SweepLedger ledger, Execution execution) {
    SweepGrid.Case at = grid.get(index);
    ProblemDefinition problem = ProblemFile.load(problemFile, at.overrides());
    Measurements record;
    try {
      record = problem.measurements(solve.dataFile());
    } catch (NoSolutionException | BadInputException failure) {
      if (grid.size() == 1 || solve.dataFile().or(problem::dataFile).isPresent()) {
        throw failure;
      }
      // A simulation that blows up for some values is a finding, and no reason to stop.
      SweepOutcome outcome = SweepOutcome.failed(String.valueOf(failure.getMessage()), 0);
      methods(problem).forEach(method -> rows.add(new Row(at, method, outcome, false)));
      return;
    }
    if (record.truth().isEmpty()) {
      execution.warn("the record is not simulated, so there is no truth and the errors are NaN");
    }
    for (Method method : methods(problem)) {
      String key = key(at, record, method);
      Optional<SweepOutcome> stored = ledger.find(key);
      Row row =
          new Row(
              at,
              method,
              stored.orElseGet(() -> estimate(problem, record, method)),
              stored.isPresent());
      rows.add(row);
      if (stored.isEmpty()) {
        ledger.keep(key, row.outcome());
        say(
            String.format(
                Locale.ROOT,
                "Case %d of %d, %s: %s, rms error %.3g",
                index + 1,
                grid.size(),
                name(row),
                row.outcome().status(),
                row.outcome().rmsError()));
      }
    }
  }

  private SweepOutcome estimate(ProblemDefinition problem, Measurements record, Method method) {
    RunOptions options =
        shared.runOptions(
            Optional.of(method), solve.tolerance(), Optional.ofNullable(solve.store), false);
    long begin = System.nanoTime();
    try (Pipeline pipeline =
        new Pipeline(problem, record, options, new Execution(shared.threads(), display()))) {
      return SweepOutcome.of(pipeline.estimate(), (System.nanoTime() - begin) * 1e-9);
    } catch (NoSolutionException failure) {
      return SweepOutcome.failed(
          String.valueOf(failure.getMessage()), (System.nanoTime() - begin) * 1e-9);
    }
  }

  private List<Method> methods(ProblemDefinition problem) {
    Method usual = problem.layout().horizon().continuous() ? Method.EQUATION : Method.EXACT;
    Stream<Method> chosen =
        methods.isEmpty()
            ? Stream.of(problem.method().name().orElse(usual), Method.EKF)
            : methods.stream();
    return chosen.distinct().toList();
  }

  /** The release is part of the key, since the table also measures the methods themselves. */
  private String key(SweepGrid.Case at, Measurements record, Method method) {
    Digest digest = new Digest("sweep").add(VersionLine.release());
    digest.add(TextFiles.read(problemFile, Integer.MAX_VALUE)).add(at.overrides().size());
    at.overrides().forEach(digest::add);
    digest.add(record.signals().fingerprint()).add(method.label());
    return digest.add(solve.tolerance == null ? 0 : solve.tolerance).hex();
  }

  private static String name(Row row) {
    return String.join(" ", row.at().overrides())
        + (row.at().overrides().isEmpty() ? "" : " ")
        + row.method().label();
  }

  private void write(Writer writer, SweepGrid grid) throws IOException {
    List<String> columns = new ArrayList<>(grid.headings());
    columns.add("method");
    columns.addAll(SweepOutcome.COLUMNS);
    TableWriter table = new TableWriter(writer, columns);
    for (Row row : rows) {
      for (String value : row.at().values()) {
        // As text, a negative number would be taken for a formula and escaped.
        if (value.matches("-\\d*\\.?\\d+(?:[eE][-+]?\\d+)?")) {
          table.numbers(Double.parseDouble(value));
        } else {
          table.text(value);
        }
      }
      row.outcome().writeTo(table.text(row.method().label()));
    }
  }
}
