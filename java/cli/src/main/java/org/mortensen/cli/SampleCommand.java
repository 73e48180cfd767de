package org.mortensen.cli;

import org.jspecify.annotations.Nullable;
import org.mortensen.Estimator;
import org.mortensen.Share;
import org.mortensen.internal.problem.Method;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "sample",
    description = "Compute a share of an estimate's samples, and keep them in a store.",
    footer = {
      "",
      "Example:",
      "  mortensen sample examples/duffing.toml --store samples --shard 1/2",
      "  mortensen sample examples/duffing.toml --store samples --shard 2/2",
      "  mortensen estimate examples/duffing.toml --store samples"
    })
final class SampleCommand extends LibraryCommand {
  @Option(
      names = "--shard",
      paramLabel = "K/N",
      order = 1,
      converter = ShardOption.Converter.class,
      description = "Compute share K of N, with K from 1 (default: 1/1).")
  ShardOption shard = new ShardOption(1, 1);

  @Option(
      names = "--method",
      paramLabel = "NAME",
      order = 2,
      completionCandidates = Choices.Methods.class,
      converter = Choices.Methods.class,
      description = "The method of the estimate that will gather the samples.")
  @Nullable Method method;

  @Override
  int run(Estimator.Builder settings) {
    if (solve.store == null) {
      throw new BadInputException("sample needs a folder for its samples. Give --store DIR.");
    }
    if (method != null) {
      settings.method(org.mortensen.Method.valueOf(method.name()));
    }
    Share share =
        settings.build().sampleShare(withRecord(problem()), shard.number(), shard.count());
    say(
        "Shard %s has %s samples: %s were in %s already, and %s are new."
            .formatted(
                shard,
                share.samples(),
                share.reused(),
                solve.store,
                share.samples() - share.reused() - share.failed()));
    if (share.failed() > 0) {
      complain(
          share.failed()
              + " solves of this shard failed and are not stored. Run estimate with the same store: it tries them again, and names the cause.");
      return ExitStatus.NO_RESULT;
    }
    return ExitStatus.DONE;
  }
}
