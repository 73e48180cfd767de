package org.mortensen.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mortensen.cli.reproduce.Experiment;
import org.mortensen.cli.reproduce.Findings;
import org.mortensen.cli.reproduce.Laboratory;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.report.image.Images;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.internal.support.files.AtomicFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reproduce",
    description = "Run the paper's experiments, and print its figures beside ours.",
    footer = {"", "Example:", "  mortensen reproduce duffing --out paper"})
final class ReproduceCommand extends Subcommand {
  private static final Path DEFAULT_FOLDER = Path.of("results", "paper");

  @Parameters(
      arity = "0..1",
      paramLabel = "EXPERIMENT",
      description = "harmonic, van-der-pol, duffing, gains, cucker-smale, or all (the default).")
  String experiment = "all";

  @Option(
      names = "--out",
      paramLabel = "DIR",
      order = 1,
      description =
          "Write the tables here, and draw the paper's figures as SVG and PNG (default: only the"
              + " tables, in results/paper).")
  @Nullable Path out;

  @Override
  int run(Execution execution) throws IOException {
    List<Experiment> experiments = Experiment.named(experiment);
    Path folder = Objects.requireNonNullElse(out, DEFAULT_FOLDER);
    ResultFolder.requireWritable(folder);
    if (out != null) {
      Images.requireFonts();
    }
    if (!shared.overrides.isEmpty()) {
      warn("--set changes the problems, so the published figures may not apply");
    }
    RunOptions options =
        shared.runOptions(Optional.empty(), OptionalDouble.empty(), Optional.empty(), false);
    Laboratory laboratory = new Laboratory(shared.overrides, options, out != null, execution);
    for (Experiment next : experiments) {
      Findings findings = next.run(laboratory);
      display().close();
      terminal().out().println(findings.text());
      terminal().flushOutput();
      printWarnings(execution);
      write(findings, folder);
    }
    say((out == null ? "The tables are in " : "The tables and figures are in ") + folder);
    return ExitStatus.DONE;
  }

  private void write(Findings findings, Path folder) throws IOException {
    AtomicFiles.createFolder(folder);
    try (AtomicFiles files = new AtomicFiles()) {
      findings
          .data()
          .forEach(data -> files.stageText(folder.resolve(data.fileName()), data::write));
      if (out != null) {
        Images.render(findings.figures())
            .forEach((name, bytes) -> files.stage(folder.resolve(name), to -> to.write(bytes)));
      }
      files.commit();
    }
  }
}
