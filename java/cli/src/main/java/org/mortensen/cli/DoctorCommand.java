package org.mortensen.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.mortensen.internal.cuda.Benchmark;
import org.mortensen.internal.cuda.Diagnosis;
import org.mortensen.internal.cuda.Diagnosis.Finding;
import org.mortensen.internal.estimation.RunOptions.BackendChoice;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "doctor",
    description = "Say which back ends work here, and how to get the others.",
    footer = {
      "",
      "With --backend cuda, the exit status is 4 unless that back end works.",
      "",
      "Example:",
      "  mortensen doctor --benchmark"
    })
final class DoctorCommand extends Subcommand {
  private static final int BENCHMARK_SIZE = 64;
  private static final String INDENT = " ".repeat(18);

  @Option(
      names = "--benchmark",
      description = "Compare the back ends for agreement and speed, for a bug report.")
  boolean benchmark;

  @Override
  int run(Execution execution) throws IOException {
    print(
        "%s, %s %s, %d threads",
        new VersionLine().getVersion()[0],
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        execution.threads());
    print(new Finding("cpu", true, "it needs nothing but Java", ""));
    print(DoctorLapack.probe());
    List<Finding> findings = Diagnosis.probe(shared.devices, execution);
    findings.forEach(this::print);
    boolean cuda = findings.get(findings.size() - 1).works();
    if (benchmark) {
      compare(new Benchmark(shared.devices, execution).run(BENCHMARK_SIZE, cuda));
    }
    if (!cuda && shared.backend == BackendChoice.CUDA) {
      throw new BackendUnavailableException("the cuda back end does not work here");
    }
    return ExitStatus.DONE;
  }

  private void compare(List<Benchmark.Row> rows) {
    print("%n| Work | cpu, s | cuda, s | Difference |%n|---|---|---|---|");
    for (Benchmark.Row row : rows) {
      print(
          "| %s | %.3f | %s | %s |",
          row.work(),
          row.cpuSeconds(),
          cell("%.3f", row.cudaSeconds()),
          cell("%.1e", row.difference()));
    }
    if (!rows.stream().allMatch(row -> row.difference().orElse(0) <= Benchmark.AGREEMENT)) {
      throw new BackendUnavailableException(
          "the back ends disagree. Use --backend cpu, and please report the lines above");
    }
  }

  private static String cell(String format, OptionalDouble value) {
    return value.isPresent() ? String.format(Locale.ROOT, format, value.getAsDouble()) : "-";
  }

  private void print(Finding finding) {
    String text = (finding.detail() + "\n" + finding.remedy()).strip();
    print(
        "%-13s%-5s%s",
        finding.part(),
        finding.works() ? "yes" : "no",
        text.replace("\n", System.lineSeparator() + INDENT));
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  private void print(String format, Object... values) {
    terminal().out().println(String.format(Locale.ROOT, format, values));
    terminal().out().flush();
  }
}
