package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.internal.cuda.vendor.Library;

/** The command line on a machine without an NVIDIA driver. */
class DoctorCommandTest {
  private static final Path PROBLEM = CommandRun.ROOT.resolve("examples/harmonic.toml");

  @TempDir Path out;

  @BeforeEach
  void needsNoDriver() {
    assumeFalse(Library.driverLikely());
  }

  @Test
  void doctorProbesEachPartAndSaysHowToGetIt() {
    CommandRun run = CommandRun.of("doctor");
    assertThat(run.status()).isZero();
    assertThat(run.err()).isEmpty();
    assertThat(run.out())
        .containsPattern("cpu +yes")
        .containsPattern("native BLAS +(yes|no)")
        .containsPattern("driver +no .*\\R +(Install an NVIDIA driver|Use the cpu back end)")
        .containsPattern("NVRTC +(yes|no)")
        .containsPattern("cuBLAS +(yes|no)")
        .containsPattern("cuda +no");
    assertThat(CommandRun.of("doctor", "--backend", "cuda").status()).isEqualTo(4);
  }

  @Test
  void cudaExitsWithAPlainReasonAndWritesNothing() {
    CommandRun run = CommandRun.of("estimate", PROBLEM, "--backend", "cuda", "--out", out);
    assertThat(run.status()).isEqualTo(4);
    assertThat(run.err()).contains("mortensen doctor").doesNotContain("Error:", "\tat ");
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void autoRunsOnTheCpuWithoutAWord() {
    CommandRun run = CommandRun.of("estimate", PROBLEM, "--quiet", "--no-report", "--out", out);
    assertThat(run.status()).isZero();
    assertThat(run.err()).isEmpty();
    assertThat(out.resolve("summary.json")).content().containsPattern("\"backend\": *\"cpu\"");
  }
}
